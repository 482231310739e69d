/** Addresses and sizes in normal form, so that equal sums are one term, and equations between them. */
import { and, equal } from "../../logic/builders.js";
import { literalsOf } from "../../logic/literals.js";
import { INT } from "../../logic/sorts.js";
import { substituter } from "../../logic/substitution.js";
import { isOperation, type Term, type Variable } from "../../logic/terms.js";
import { freeVariables } from "../../logic/traversal.js";
import { TRUE } from "../../logic/values.js";
import { affineOf } from "../../pure/arithmetic/affine.js";
import { absolute, addScaled, coefficientOf } from "../../pure/arithmetic/linear.js";
import { scaled, shifted, without } from "../../pure/arithmetic/linear.js";
import { atLeastZero, gapBetween, isZero, termOf } from "../../refute/sums.js";

export function normal(term: Term): Term {
  return term.sort === INT ? termOf(affineOf(term)) : term;
}

export function plus(term: Term, addend: Term | bigint): Term {
  const form = affineOf(term);
  return termOf(
    typeof addend === "bigint" ? shifted(form, addend) : addScaled(form, 1n, affineOf(addend)),
  );
}

export function isBelow(low: Term, high: Term): Term {
  return atLeastZero(gapBetween(high, low, 1n));
}

export function isAtMost(low: Term, high: Term): Term {
  return atLeastZero(gapBetween(high, low));
}

export function isEqual(left: Term, right: Term): Term {
  return left.sort === INT ? isZero(gapBetween(left, right)) : equal(left, right);
}

export function areEqual(left: readonly Term[], right: readonly Term[]): Term {
  return and(left.map((term, position) => isEqual(term, right[position])));
}

export function mentionsAny(terms: readonly Term[], variables: readonly Variable[]): boolean {
  if (variables.length === 0) return false;

  const mentioned = freeVariables(terms);
  return variables.some((variable) => mentioned.has(variable));
}

export interface Solved {
  /** No value mentions a variable that has one. */
  readonly values: ReadonlyMap<Variable, Term>;
  readonly unsolved: Variable[];
  /** What the formulas say besides, with the values put in. */
  readonly rest: Term[];
}

/** Solves for as many of the variables as the equations among the conjuncts allow. */
export function solveFor(variables: readonly Variable[], formulas: readonly Term[]): Solved {
  const values = new Map<Variable, Term>();
  const open = new Set<Term>(variables);
  const others: Term[] = [];

  for (const literal of literalsOf(formulas)) {
    const isCandidate = open.size > 0 && isOperation(literal, "=");
    const solution = isCandidate ? solutionOf(substituter(values)(literal), open) : undefined;
    if (solution === undefined) {
      others.push(literal);
      continue;
    }

    const put = substituter(new Map([solution]));
    for (const [variable, value] of values) values.set(variable, normal(put(value)));
    values.set(...solution);
    open.delete(solution[0]);
  }

  const rest = others.map(substituter(values)).map(simplified);
  return { values, unsolved: [...open] as Variable[], rest: rest.filter((one) => one !== TRUE) };
}

function simplified(literal: Term): Term {
  return isOperation(literal, "=") ? isEqual(literal.operands[0], literal.operands[1]) : literal;
}

function solutionOf({ operands }: Term, open: ReadonlySet<Term>): [Variable, Term] | undefined {
  const [left, right] = operands;
  const gap = left.sort === INT ? gapBetween(left, right) : undefined;

  for (const unknown of gap?.keys() ?? operands) {
    if (unknown.kind !== "variable" || !open.has(unknown)) continue;

    const factor = gap ? coefficientOf(gap, unknown) : 1n;
    if (absolute(factor) !== 1n) continue;

    const otherSide = unknown === left ? right : left;
    const value = gap ? termOf(scaled(-factor, without<Term>(gap, unknown))) : otherSide;
    if (!mentionsAny([value], [unknown])) return [unknown, value];
  }
  return undefined;
}
