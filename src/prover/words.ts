/** The normal form of bit-vector terms: sums and exclusive ors are flat and ordered, and what cancels is gone. */
import { isAtMost, isBelow } from "../logic/blocks.js";
import { equal, not } from "../logic/builders.js";
import type { Sort } from "../logic/sorts.js";
import { isOperation, type Operation, operation, type Term, withOperands } from "../logic/terms.js";
import { bitVector, boolean, ONE } from "../logic/values.js";
import { byAge } from "../pure/arithmetic/age.js";
import { coefficientOf, isConstant, type Linear, scaled } from "../pure/arithmetic/linear.js";
import { subtract, unknownsOf, without } from "../pure/arithmetic/linear.js";
import { isWordArithmetic, reduced, termOfWordSum } from "../pure/words/sums.js";
import { widthOf, wordOf, wordSumOf } from "../pure/words/sums.js";

/** Precondition: the operands are in normal form. */
export function normaliseWords(term: Operation, operands: Term[]): Term {
  const [first, second] = operands;
  const { operator, sort } = term;

  switch (operator) {
    case "bvult":
      return below(first, second);
    case "bvugt":
      return below(second, first);
    case "bvule":
      return negateOrder(below(second, first));
    case "bvuge":
      return negateOrder(below(first, second));
    case "bvxor":
      return exclusiveOr(operands, sort);
    case "bvand":
    case "bvor":
      return bitwise(operator, operands, sort);
    default:
      return arithmetic(withOperands(term, operands));
  }
}

function arithmetic(term: Term): Term {
  const value = isOperation(term, "bvnot") ? wordOf(term.operands[0]) : undefined;
  if (value !== undefined) return bitVector(~value, widthOf(term.sort));
  return isWordArithmetic(term) ? termOfWordSum(wordSumOf(term), term.sort) : term;
}

function below(low: Term, high: Term): Term {
  const [one, other] = [low, high].map(wordOf);
  if (one !== undefined && other !== undefined) return boolean(one < other);
  return low === high || other === 0n ? boolean(false) : isBelow(low, high);
}

/** The negation of any formula, which for an unsigned comparison is another. */
export function negateOrder(formula: Term): Term {
  const [low, high] = formula.operands;
  if (isOperation(formula, "bvult")) {
    return wordOf(low) === 0n ? wordEquation(high, low) : isAtMost(high, low);
  }
  return isOperation(formula, "bvule") ? isBelow(high, low) : not(formula);
}

function operandsUnder(operator: string, terms: readonly Term[]): Term[] {
  return terms.flatMap((term) => (isOperation(term, operator) ? term.operands : [term]));
}

function constantsAmong(terms: readonly Term[]): bigint[] {
  return terms.flatMap((term) => wordOf(term) ?? []);
}

function joined(operator: string, terms: Iterable<Term>, constant: Term, neutral: Term): Term {
  const parts = [...terms].filter((term) => wordOf(term) === undefined).sort(byAge);
  if (constant !== neutral || parts.length === 0) parts.push(constant);
  return parts.length > 1 ? operation(operator, parts, constant.sort) : parts[0];
}

function exclusiveOr(operands: readonly Term[], sort: Sort): Term {
  const parts = operandsUnder("bvxor", operands);
  const odd = new Set<Term>();
  for (const part of parts) if (!odd.delete(part)) odd.add(part);

  const constant = constantsAmong(parts).reduce((one, other) => one ^ other, 0n);
  return joined("bvxor", odd, bitVector(constant, widthOf(sort)), bitVector(0n, widthOf(sort)));
}

function bitwise(operator: string, operands: readonly Term[], sort: Sort): Term {
  const parts = operandsUnder(operator, operands);
  const neutral = operator === "bvand" ? -1n : 0n;
  const constant = constantsAmong(parts).reduce((one, other) => {
    return operator === "bvand" ? one & other : one | other;
  }, neutral);

  const word = (value: bigint): Term => bitVector(value, widthOf(sort));
  if (word(constant) === word(~neutral)) return word(constant);
  return joined(operator, new Set(parts), word(constant), word(neutral));
}

/** Each summand stands on the side where it is positive, and the constant opposite the oldest. */
export function wordEquation(first: Term, second: Term): Term {
  const { sort } = first;
  const gap = gapOf(first, second);
  if (isConstant(gap)) return boolean(gap.size === 0);

  const [oldest] = unknownsOf(gap).sort(byAge);
  const form = reduced(scaled(coefficientOf(gap, oldest) < 0n ? -1n : 1n, gap), sort);
  const left: Linear = new Map([...form].filter(([atom, factor]) => atom !== ONE && factor > 0n));

  const sides = [left, subtract(left, form)].map((side) => termOfWordSum(side, sort)).sort(byAge);
  return equal(sides[0], sides[1]);
}

/** first − second. */
export function gapOf(first: Term, second: Term): Linear {
  return reduced(subtract(wordSumOf(first), wordSumOf(second)), first.sort);
}

/** The parts of an equation that a subtraction or an exclusive or isolates, with what each then equals. */
export function isolatedWords(first: Term, second: Term): Map<Term, () => Term> {
  const { sort } = first;
  const gap = gapOf(first, second);
  const values = new Map<Term, () => Term>();

  for (const part of operandsUnder("bvxor", [first, second])) {
    values.set(part, () => exclusiveOr([first, second, part], sort));
  }
  for (const [part, factor] of without(gap, ONE)) {
    if (factor !== 1n && factor !== -1n) continue;
    values.set(part, () => termOfWordSum(scaled(-factor, without(gap, part)), sort));
  }
  return values;
}
