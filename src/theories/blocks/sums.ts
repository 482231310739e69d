/** Addresses and sizes in normal form, so that equal sums are one term, and equations between them. */
import * as order from "../../logic/blocks.js";
import { and, equal } from "../../logic/builders.js";
import { literalsOf } from "../../logic/literals.js";
import { INT } from "../../logic/sorts.js";
import { substituter } from "../../logic/substitution.js";
import { isOperation, type Term, type Variable } from "../../logic/terms.js";
import { TRUE } from "../../logic/values.js";
import { solve } from "../../prover/equations.js";
import { mentions } from "../../prover/variables.js";
import { affineOf } from "../../pure/arithmetic/affine.js";
import { addScaled, shifted } from "../../pure/arithmetic/linear.js";
import { atLeastZero, gapBetween, integerSum, isZero } from "../../pure/arithmetic/sums.js";

export function normal(term: Term): Term {
  return term.sort === INT ? integerSum(affineOf(term)) : term;
}

export function plus(term: Term, addend: Term | bigint): Term {
  const form = affineOf(term);
  return integerSum(
    typeof addend === "bigint" ? shifted(form, addend) : addScaled(form, 1n, affineOf(addend)),
  );
}

export function isBelow(low: Term, high: Term): Term {
  return low.sort === INT ? atLeastZero(gapBetween(high, low, 1n)) : order.isBelow(low, high);
}

export function isAtMost(low: Term, high: Term): Term {
  return low.sort === INT ? atLeastZero(gapBetween(high, low)) : order.isAtMost(low, high);
}

export function isEqual(left: Term, right: Term): Term {
  return left.sort === INT ? isZero(gapBetween(left, right)) : equal(left, right);
}

export function areEqual(left: readonly Term[], right: readonly Term[]): Term {
  return and(left.map((term, position) => isEqual(term, right[position])));
}

export function mentionsAny(terms: readonly Term[], variables: readonly Variable[]): boolean {
  if (variables.length === 0) return false;

  const wanted = new Set(variables);
  return terms.some((term) => mentions(term, (variable) => wanted.has(variable)));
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
  const open = new Set(variables);
  const isOpen = (variable: Variable): boolean => open.has(variable);
  const others: Term[] = [];

  for (const literal of literalsOf(formulas)) {
    const isCandidate = open.size > 0 && isOperation(literal, "=");
    const solution = isCandidate ? solve(substituter(values)(literal), isOpen) : undefined;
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
  return { values, unsolved: [...open], rest: rest.filter((one) => one !== TRUE) };
}

function simplified(literal: Term): Term {
  return isOperation(literal, "=") ? isEqual(literal.operands[0], literal.operands[1]) : literal;
}
