/**
 * The sizes that a chunk may have, and so the lengths that a heap list may have.
 *
 * The lengths are exact if the list has no state, and one disjunct of its guard allows every size that
 * any other does. That disjunct may only bound the size by terms over the fixed parameters, and put
 * satisfiable conditions on other locals. A model that needs any other list is found by unfolding.
 */
import type { Budget } from "../../logic/budget.js";
import { and, ite, or, scale } from "../../logic/builders.js";
import { tuplesOf } from "../../logic/containers.js";
import { alternativesOf, literalsOf } from "../../logic/literals.js";
import type { Model } from "../../logic/model.js";
import { INT } from "../../logic/sorts.js";
import { isOperation, newVariable, operation, type Term } from "../../logic/terms.js";
import type { Variable } from "../../logic/terms.js";
import { freeVariables } from "../../logic/traversal.js";
import { integer, integerOf, ONE } from "../../logic/values.js";
import { decideInProcess } from "../../pure/arithmetic/decide.js";
import { absolute, coefficientOf, complement, constantOf } from "../../pure/arithmetic/linear.js";
import { isConstant, type Linear, scaled, subtract } from "../../pure/arithmetic/linear.js";
import { without } from "../../pure/arithmetic/linear.js";
import { gapBetween, integerSum } from "../../pure/arithmetic/sums.js";
import { isAtMost, isBelow, isEqual, mentionsAny } from "./sums.js";

const MOST_ALTERNATIVES = 64;

/** Up to this least size, the lengths are spelt out by the number of chunks, with no product. */
export const MOST_SPELT_OUT = 64n;

/** Bounds on the size of every chunk. They mention nothing that changes from chunk to chunk. */
export interface Sizes {
  readonly least: Term;
  readonly most?: Term;
  /** Present if each size within the bounds has a chunk, at any address: values for its locals. */
  readonly witness?: Model;
}

/** What a chunk asks of its size and of its other variables. */
export interface Guard {
  readonly size: Variable;
  /** The chunk's existentials, besides the size. */
  readonly locals: readonly Variable[];
  /** The parameters that change from chunk to chunk. */
  readonly changing: readonly Variable[];
  readonly conjuncts: readonly Term[];
}

/** One disjunct of a guard. A bound is a sum that is at least 0, with the size at ±1. */
interface Alternative {
  readonly bounds: Linear[];
  readonly others: Term[];
}

export async function sizesOf(guard: Guard, budget: Budget): Promise<Sizes> {
  const { size, conjuncts } = guard;
  const disjuncts = tuplesOf(conjuncts.map(alternativesOf), MOST_ALTERNATIVES) ?? [conjuncts];
  const alternatives = disjuncts.map((disjunct) => alternativeOf(disjunct, guard));

  const common = alternatives
    .flatMap(({ bounds }) => bounds)
    .filter((bound) => alternatives.every(({ bounds }) => isImplied(bound, bounds)));
  const limitsAt = (factor: bigint): Term[] => {
    const own = common.filter((bound) => coefficientOf(bound, size) === factor);
    return [
      ...new Set(own.map((bound) => integerSum(scaled(-factor, without<Term>(bound, size))))),
    ];
  };
  const least = limitsAt(1n).reduce((one, other) => ite(isBelow(one, other), other, one), ONE);
  const [upper, ...uppers] = limitsAt(-1n);
  const most = uppers.reduce((one, other) => ite(isBelow(one, other), one, other), upper);

  for (const { bounds, others } of alternatives) {
    const isLocal = [...freeVariables(others)].every((one) => guard.locals.includes(one));
    if (!isLocal || !bounds.every((bound) => isImplied(bound, common))) continue;

    const verdict = decideInProcess(others, budget);
    if (verdict.answer === "sat") return { least, most, witness: await verdict.model(budget) };
  }
  return { least, most };
}

function alternativeOf(formulas: readonly Term[], { size, locals, changing }: Guard): Alternative {
  const alternative: Alternative = { bounds: [], others: [] };
  const isBound = (form: Linear): boolean => {
    const limit = integerSum(without<Term>(form, size));
    const isFixed = !mentionsAny([limit], [size, ...locals, ...changing]);
    return isFixed && absolute(coefficientOf(form, size)) === 1n;
  };

  for (const literal of literalsOf(formulas)) {
    const forms = inequalitiesOf(literal);
    if (forms?.every(isBound)) alternative.bounds.push(...forms);
    else alternative.others.push(literal);
  }
  return alternative;
}

/** Sums that are all at least 0 exactly if the literal holds. */
export function inequalitiesOf(literal: Term): Linear[] | undefined {
  const isNegated = isOperation(literal, "not");
  const atom = isNegated ? literal.operands[0] : literal;
  const [low, high] = atom.operands;
  if (low?.sort !== INT) return undefined;

  if (isOperation(atom, "=") && !isNegated) return [gapBetween(high, low), gapBetween(low, high)];
  if (!isOperation(atom, "<") && !isOperation(atom, "<=")) return undefined;

  const gap = gapBetween(high, low, isOperation(atom, "<") ? 1n : 0n);
  return [isNegated ? complement(gap) : gap];
}

function isImplied(bound: Linear, given: readonly Linear[]): boolean {
  const slacks = given.map((other) => subtract(bound, other));
  return slacks.some((slack) => isConstant(slack) && constantOf(slack) >= 0n);
}

/**
 * The length is a sum of k ≥ 1 sizes: k·least ≤ length ≤ k·most. If most > least, these ranges leave no
 * gap from k = least − 1 on, so a constant `least` makes the formula linear whatever `most` is.
 */
export function isSumOfSizes(
  length: Term,
  least: Term,
  most: Term | undefined,
  count: Term = newVariable("count", INT),
): Term {
  if (most === undefined) return isAtMost(least, length);

  const isSumOf = (count: Term): Term => {
    return and([isAtMost(times(count, least), length), isAtMost(length, times(count, most))]);
  };
  const smallest = integerOf(least);
  if (smallest === undefined || smallest > MOST_SPELT_OUT) {
    return and([isAtMost(ONE, count), isSumOf(count)]);
  }

  const gapless = smallest > 1n ? smallest - 1n : 1n;
  const few = Array.from({ length: Number(gapless) - 1 }, (_, index) => integer(index + 1));
  return or([
    ...few.map(isSumOf),
    and([isBelow(least, most), isAtMost(scale(gapless, least), length)]),
    and([isEqual(least, most), isAtMost(ONE, count), isEqual(length, scale(smallest, count))]),
  ]);
}

function times(count: Term, size: Term): Term {
  return operation("*", [count, size], INT);
}
