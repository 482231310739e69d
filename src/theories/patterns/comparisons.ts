/**
 * Heap-free formulas as disjunctions of comparisons between two terms. A term is a mere name here,
 * and any other atom is a Boolean term that equals `true` or `false`. That can only add models.
 *
 * Offsets, as in l = k + 1, are followed up to the largest number in the rules and the tests. Other
 * constraints serve only to build the model.
 */
import { negationNormalForm } from "../../heap/negation-normal-form.js";
import type { Budget } from "../../logic/budget.js";
import { and, equal, not } from "../../logic/builders.js";
import { pairsOf } from "../../logic/containers.js";
import { BOOL, INT } from "../../logic/sorts.js";
import { isOperation, type Term, withOperands } from "../../logic/terms.js";
import { conjuncts, foldTerm } from "../../logic/traversal.js";
import { boolean, integerOf, TRUE, ZERO } from "../../logic/values.js";
import { matchTerms } from "./matching.js";

/** `high` exceeds `low` by `gap` or more. On reals 1 means by anything. With no gap, they differ. */
export interface Comparison<Node> {
  readonly low: Node;
  readonly high: Node;
  readonly gap?: number;
}

/** A disjunction of conjunctions. */
export type Cases = readonly (readonly Comparison<Term>[])[];

/** A formula with more cases than this counts as true. */
const MOST_CASES = 4096;
/** Sums of such offsets stay exact in a `number`. */
const LARGEST_OFFSET = 2n ** 36n;

/** The formula implies each of the results. */
export function casesOfConjuncts(formula: Term, budget: Budget): Cases[] {
  return conjuncts([normalised(formula, budget)]).map((part) => casesOfNormal(part, budget));
}

export function casesOfFormula(formula: Term, budget: Budget): Cases {
  return casesOfNormal(normalised(formula, budget), budget);
}

function normalised(formula: Term, budget: Budget): Term {
  const flat = foldTerm<Term>(formula, (term, operands) => {
    budget.tick();
    return byFields(withOperands(term, operands));
  });
  return negationNormalForm(flat, ({ kind }) => kind === "binder", budget);
}

function byFields(term: Term): Term {
  const { operands } = term;
  if (isOperation(term, "=")) return matchTerms([[operands[0], operands[1]]]);
  if (!isOperation(term, "distinct")) return term;

  return and(Array.from(pairsOf(operands), ([other, one]) => not(byFields(equal(one, other)))));
}

function casesOfNormal(formula: Term, budget: Budget): Cases {
  const combine = (junction: Term, operands: Cases[]): Cases => {
    budget.check();
    if (isOperation(junction, "and")) return operands.reduce(product);

    const cases = operands.flat();
    return cases.length > MOST_CASES ? [[]] : cases;
  };

  return foldTerm(formula, combine, new Map(), (term) => {
    return isOperation(term, "and") || isOperation(term, "or") ? undefined : casesOfLiteral(term);
  });
}

function product(first: Cases, second: Cases): Cases {
  if (first.length * second.length > MOST_CASES) return first;
  return first.flatMap((one) => second.map((other) => [...new Set([...one, ...other])]));
}

function casesOfLiteral(literal: Term): Cases {
  if (literal.kind === "literal") return literal === TRUE ? [[]] : [];

  const holds = !isOperation(literal, "not");
  const atom = holds ? literal : literal.operands[0];
  const [low, high] = atom.operands;

  if (isOperation(atom, "=") && low.sort !== BOOL) {
    return [holds ? atDistance(low, high, 0) : [{ low, high }]];
  }
  if (isOperation(atom, "<") || isOperation(atom, "<=")) {
    const gap = atom.operator === "<" ? 1 : 0;
    return [[holds ? { low, high, gap } : { low: high, high: low, gap: 1 - gap }]];
  }
  return [atDistance(atom, boolean(holds), 0)];
}

export function mapNodes<From, To>(
  comparisons: readonly Comparison<From>[],
  rename: (node: From) => To,
): Comparison<To>[] {
  return comparisons.map(({ low, high, gap }) => ({ low: rename(low), high: rename(high), gap }));
}

/** high = low + distance */
export function atDistance<Node>(low: Node, high: Node, distance: number): Comparison<Node>[] {
  return [
    { low, high, gap: distance },
    { low: high, high: low, gap: 0 - distance },
  ];
}

/** Reads an integer as another term plus a number. A literal is an offset from zero. */
export function offsetOf(term: Term): { base: Term; offset: number } | undefined {
  if (term.sort !== INT || term === ZERO) return undefined;

  const [first, second] = term.operands;
  const from = (base: Term, literal: Term, sign: bigint): ReturnType<typeof offsetOf> => {
    const value = integerOf(literal);
    if (value === undefined || value > LARGEST_OFFSET || -value > LARGEST_OFFSET) return undefined;
    return { base, offset: Number(sign * value) };
  };

  if (isOperation(term, "-") && term.operands.length === 1) return from(ZERO, first, -1n);
  if (term.operands.length !== 2) return from(ZERO, term, 1n);
  if (isOperation(term, "-")) return from(first, second, -1n);
  return isOperation(term, "+") ? (from(first, second, 1n) ?? from(second, first, 1n)) : undefined;
}
