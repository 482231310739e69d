/**
 * Guesses about the index of a range. Whoever uses one also proves that it fits.
 *
 * An address is solved for its index through sums, constant factors, and functions whose other
 * operands agree.
 */
import { isLinearSort } from "../../logic/blocks.js";
import { INT, type Sort } from "../../logic/sorts.js";
import { isOperation, operation, type Term, type Variable } from "../../logic/terms.js";
import { pairUp } from "../../logic/substitution.js";
import { conjuncts } from "../../logic/traversal.js";
import { bitVector, integer } from "../../logic/values.js";
import { affineOf } from "../../pure/arithmetic/affine.js";
import { absolute, addScaled, type Linear, scaled } from "../../pure/arithmetic/linear.js";
import {
  coefficientOf,
  constantOf,
  shifted,
  subtract,
  unknownsOf,
  without,
} from "../../pure/arithmetic/linear.js";
import { isWordSort, reduced, termOfWordSum, widthOf, wordSumOf } from "../../pure/words/sums.js";
import { normalise, rewrite } from "../normal-form.js";
import { integerSum } from "../../pure/arithmetic/sums.js";
import { mentions } from "../variables.js";
import { coordinatesOf, indexOf, variablesOfIndex } from "./coordinates.js";

export function dependsOn(term: Term, index: Term): boolean {
  const coordinates = coordinatesOf(index);
  return mentions(term, (variable) => coordinates.includes(variable));
}

export function at(term: Term, index: Term, value: Term): Term {
  return rewrite(term, pairUp(variablesOfIndex(index), coordinatesOf(normalise(value))));
}

/** An integer or a word as a sum. */
export function linearOf(term: Term): Linear {
  return term.sort === INT ? affineOf(term) : wordSumOf(term);
}

export function numeral(value: bigint, sort: Sort): Term {
  return sort === INT ? integer(value) : bitVector(value, widthOf(sort));
}

/** base + factor · way, for integers or words. */
export function advanced(base: Term, factor: bigint, way: Term = numeral(1n, base.sort)): Term {
  const form = addScaled(linearOf(normalise(base)), factor, linearOf(normalise(way)));
  return base.sort === INT ? integerSum(form) : termOfWordSum(form, base.sort);
}

/** Exact if the divisor divides every factor, and else rounded. */
export function quotient(form: Linear, divisor: bigint, sort: Sort = INT): Term {
  if (sort !== INT)
    return wordQuotient(
      reduced(scaled(divisor < 0n ? -1n : 1n, form), sort),
      absolute(divisor),
      sort,
    );

  if ([...form.values()].every((factor) => factor % divisor === 0n)) {
    return integerSum(form, divisor);
  }
  const dividend = integerSum(scaled(divisor < 0n ? -1n : 1n, form));
  return operation("div", [dividend, integer(absolute(divisor))], INT);
}

function wordQuotient(form: Linear, divisor: bigint, sort: Sort): Term {
  if ([...form.values()].every((factor) => factor % divisor === 0n)) {
    return termOfWordSum(
      new Map([...form].map(([atom, factor]) => [atom, factor / divisor])),
      sort,
    );
  }
  return operation("bvudiv", [termOfWordSum(form, sort), numeral(divisor, sort)], sort);
}

/** The index at which a term has this value, if there is any. */
export function indexAt(term: Term, index: Term, value: Term): Term | undefined {
  if (term.sort !== value.sort) return undefined;
  if (term === index) return value;
  if (index.kind !== "variable") return coordinatesAt(term, index, value);

  if (isLinearSort(term.sort)) {
    const form = linearOf(term);
    const varying = unknownsOf(form).filter((part) => dependsOn(part, index));
    if (varying.length !== 1) return undefined;

    const [part] = varying;
    const rest = subtract(linearOf(value), without(form, part));
    const factor = coefficientOf(form, part);
    if (part !== term) return indexAt(part, index, quotient(rest, factor, term.sort));
  }

  const position = term.operands.findIndex((operand) => dependsOn(operand, index));
  const inner = position < 0 ? undefined : operandAt(term, position, value);
  return inner && !dependsOn(inner, index)
    ? indexAt(term.operands[position], index, inner)
    : undefined;
}

/** An address is a sum with a part for each coordinate. The longest stride takes its share of the value first. */
function coordinatesAt(term: Term, index: Term, value: Term): Term | undefined {
  if (!isLinearSort(term.sort)) return undefined;

  const { sort } = term;
  const form = linearOf(normalise(term));
  const coordinates = coordinatesOf(index);
  const parts = unknownsOf(form).filter((part) => dependsOn(part, index));
  const stride = (part: Term): number =>
    part.kind === "variable" ? Number(absolute(coefficientOf(form, part))) : Number.MAX_VALUE;
  parts.sort((one, other) => stride(other) - stride(one));

  const values = new Map<Term, Term | undefined>();
  let rest = subtract(linearOf(normalise(value)), parts.reduce(without, form));

  for (const part of parts) {
    const factor = coefficientOf(form, part);
    const share =
      part === parts.at(-1) ? quotient(rest, factor, sort) : shareOf(part, factor, rest);
    const coordinate = coordinates.find((one) => dependsOn(part, one)) as Term;

    values.set(coordinate, share && indexAt(part, coordinate, share));
    rest = addScaled(rest, -factor, linearOf(share ?? part));
  }

  const found = coordinates.flatMap((one) => values.get(one) ?? []);
  const isSolved =
    found.length === coordinates.length && !found.some((one) => dependsOn(one, index));
  return isSolved ? indexOf(found) : undefined;
}

/** The value of a part that has this factor, as far as the summands show it. */
function shareOf(part: Term, factor: bigint, rest: Linear): Term | undefined {
  const unknowns = unknownsOf(rest);
  if (part.kind !== "variable") return unknowns.find((one) => headOf(one) === headOf(part));

  // The base of the matrix has not cancelled, so the summands tell nothing.
  const isMultiple = (one: Term): boolean => coefficientOf(rest, one) % factor === 0n;
  if (
    unknowns.some((one) => !isMultiple(one) && coefficientOf(rest, one) < 0n && unknowns.length > 1)
  )
    return quotient(rest, factor, part.sort);

  const multiples = unknowns.filter((one) => !isMultiple(one)).reduce(without, rest);
  return quotient(shifted(multiples, -(constantOf(rest) % factor)), factor, part.sort);
}

/** What one operand has to be, so that the term has the value. */
function operandAt(term: Term, position: number, value: Term): Term | undefined {
  const others = term.operands.filter((_, other) => other !== position);
  const rest = [...value.operands];
  const hasOthers = others.every((other) => {
    return rest.includes(other) && rest.splice(rest.indexOf(other), 1).length === 1;
  });
  return headOf(term) === headOf(value) && hasOthers && rest.length === 1 ? rest[0] : undefined;
}

function headOf(term: Term): unknown {
  if (term.kind === "operation") return term.operator;
  return term.kind === "call" ? term.symbol : term;
}

/** The indices at which a guard in normal form may start, as seen from the lowest address. */
export function firstIndices(guard: Term, index: Term, address: Term): Term[] {
  if (index.kind !== "variable") return cornerOf(index, (one) => firstIndices(guard, one, address));
  if (index.sort !== INT) return firstWords(guard, index);

  const isFalling = address.sort === INT && coefficientOf(affineOf(address), index) < 0n;
  return conjuncts([guard]).flatMap((bound) => {
    if (!isOperation(bound, "<=") || bound.operands[1].sort !== INT) return [];

    const factor = coefficientOf(affineOf(bound.operands[1]), index);
    const isStart = isFalling ? factor < 0n : factor > 0n;
    return isStart ? (indexAt(bound.operands[1], index, bound.operands[0]) ?? []) : [];
  });
}

/** The same at the other end. */
export function lastIndices(guard: Term, index: Term, address: Term): Term[] {
  if (index.kind !== "variable") return cornerOf(index, (one) => lastIndices(guard, one, address));
  if (isWordSort(index.sort)) return lastWords(guard, index);
  if (index.sort !== INT || address.sort !== INT) return [];
  return firstIndices(guard, index, operation("-", [address], INT));
}

/** There is none if the bound of one coordinate depends on another. */
function cornerOf(index: Term, endsOf: (coordinate: Term) => Term[]): Term[] {
  const ends = coordinatesOf(index).flatMap((coordinate) => {
    return endsOf(coordinate).find((end) => !dependsOn(end, index)) ?? [];
  });
  return ends.length === coordinatesOf(index).length ? [indexOf(ends)] : [];
}

function firstWords(guard: Term, index: Variable): Term[] {
  if (!isWordSort(index.sort)) return [];

  const bounds = wordBounds(guard, index, 1);
  return bounds.length > 0 ? bounds : [numeral(0n, index.sort)];
}

function lastWords(guard: Term, index: Variable): Term[] {
  const ends = wordBounds(guard, index, 0);
  return ends.length > 0 ? ends.map((end) => advanced(end, -1n)) : [numeral(-1n, index.sort)];
}

/** Where the comparisons that have the index on this side change their truth value. */
function wordBounds(guard: Term, index: Term, side: 0 | 1): Term[] {
  return conjuncts([guard]).flatMap((bound) => {
    const isStrict = isOperation(bound, "bvult");
    if (!isStrict && !isOperation(bound, "bvule")) return [];

    const limit = indexAt(bound.operands[side], index, bound.operands[1 - side]);
    if (limit === undefined) return [];
    return isStrict === (side === 1) ? advanced(limit, 1n) : limit;
  });
}
