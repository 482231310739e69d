/**
 * The meaning of the built-in pure operators. Given reduced operands, each gives a value if it can,
 * and otherwise an equivalent term. What only a backend interprets is left as it is.
 */
import { addressOfValue } from "../../logic/blocks.js";
import { and, equal, implies, ite, not, notEqual, or } from "../../logic/builders.js";
import type { Model } from "../../logic/model.js";
import { multiply } from "../../logic/numbers.js";
import { INT, REAL } from "../../logic/sorts.js";
import { isOperation, type Operation, type Term, withOperands } from "../../logic/terms.js";
import { bitVector, boolean, FALSE, integer, integerOf, isValue } from "../../logic/values.js";
import { foldCollection } from "./collections.js";
import { differenceOf, linearForm, type Multiple, termOf } from "../../logic/linear-forms.js";
import { foldReal } from "./reals.js";

export function foldOperation(term: Operation, operands: readonly Term[], model: Model): Term {
  return (
    (operands[0]?.sort === INT ? foldArithmetic(term, operands, model) : undefined) ??
    (isAboutReals(term) ? foldReal(term.operator, operands) : undefined) ??
    foldCore(term, operands) ??
    foldWordAddress(term, operands) ??
    (operands.every(isValue) ? foldCollection(term, operands) : undefined) ??
    withOperands(term, operands)
  );
}

function isAboutReals({ operator, operands }: Operation): boolean {
  return operands[0]?.sort === REAL || operator === "to_real";
}

/** A block or a range of words can be matched only once its ends are values. */
function foldWordAddress(
  { operator, sort }: Operation,
  operands: readonly Term[],
): Term | undefined {
  if (!operator.startsWith("bv")) return undefined;

  const words = operands.map(addressOfValue);
  if (!words.every((word) => word !== undefined)) return undefined;

  const total = (add: (one: bigint, other: bigint) => bigint): Term => {
    return bitVector(words.reduce(add), sort.indices[0]);
  };
  switch (operator) {
    case "bvadd":
      return total((one, other) => one + other);
    case "bvsub":
      return total((one, other) => one - other);
    case "bvmul":
      return total((one, other) => one * other);
    case "bvand":
      return total((one, other) => one & other);
    case "bvor":
      return total((one, other) => one | other);
    case "bvxor":
      return total((one, other) => one ^ other);
    case "bvnot":
      return bitVector(~words[0], sort.indices[0]);
    case "bvneg":
      return bitVector(-words[0], sort.indices[0]);
    case "bvshl":
      return total((one, other) => (other < sort.indices[0] ? one << other : 0n));
    case "bvlshr":
      return total((one, other) => (other < sort.indices[0] ? one >> other : 0n));
    case "bvudiv":
      return total((one, other) => (other === 0n ? -1n : one / other));
    case "bvurem":
      return total((one, other) => (other === 0n ? one : one % other));
    case "bvult":
      return boolean(words[0] < words[1]);
    case "bvule":
      return boolean(words[0] <= words[1]);
    case "bvugt":
      return boolean(words[0] > words[1]);
    case "bvuge":
      return boolean(words[0] >= words[1]);
    default:
      return undefined;
  }
}

function foldCore({ operator }: Operation, operands: readonly Term[]): Term | undefined {
  const [first, second, third] = operands;

  switch (operator) {
    case "not":
      return not(first);
    case "and":
      return and(operands);
    case "or":
      return or(operands);
    case "=>":
      return implies(first, second);
    case "xor":
      return notEqual(first, second);
    case "=":
      return equal(first, second);
    case "distinct":
      return foldDistinct(operands);
    case "ite":
      return ite(first, second, third);
    case "select":
      return operands.length === 2 ? foldRead(first, second) : undefined;
    default:
      return undefined;
  }
}

/** A read passes each store at another value. */
function foldRead(array: Term, index: Term): Term | undefined {
  let rest = array;
  for (; isOperation(rest, "store") && rest.operands.length === 3; rest = rest.operands[0]) {
    const [, place, entry] = rest.operands;
    if (place === index) return entry;
    if (!isValue(place) || !isValue(index)) return undefined;
  }
  return isOperation(rest, "const") ? rest.operands[0] : undefined;
}

/** Different values differ, so only the pairs with an open term are left. */
function foldDistinct(operands: readonly Term[]): Term {
  if (new Set(operands).size < operands.length) return FALSE;

  const earlier = operands.filter(isValue);
  const differences: Term[] = [];

  for (const open of operands.filter((operand) => !isValue(operand))) {
    for (const other of earlier) differences.push(notEqual(open, other));
    earlier.push(open);
  }
  return and(differences);
}

function foldArithmetic(
  term: Operation,
  operands: readonly Term[],
  model: Model,
): Term | undefined {
  switch (term.operator) {
    case "+":
      return termOf(linearForm(operands.map((operand) => [1n, operand])));
    case "-":
      return termOf(linearForm(signed(operands)));
    case "*":
      return foldProduct(operands);
    case "div":
    case "mod":
      return foldDivision(term, operands, model);
    case "abs": {
      const value = integerOf(operands[0]);
      return value === undefined ? undefined : integer(value < 0n ? -value : value);
    }
    case "=":
      return foldComparison(operands, (difference) => difference === 0n);
    case "<":
      return foldComparison(operands, (difference) => difference < 0n);
    case "<=":
      return foldComparison(operands, (difference) => difference <= 0n);
    default:
      return undefined;
  }
}

function signed(operands: readonly Term[]): Multiple[] {
  if (operands.length === 1) return [[-1n, operands[0]]];
  return operands.map((operand, position) => [position === 0 ? 1n : -1n, operand]);
}

function foldProduct(operands: readonly Term[]): Term | undefined {
  const factor = operands.map((operand) => integerOf(operand) ?? 1n).reduce(multiply, 1n);
  const open = operands.filter((operand) => integerOf(operand) === undefined);

  if (open.length === 0 || factor === 0n) return integer(factor);
  return open.length === 1 ? termOf(linearForm([[factor, open[0]]])) : undefined;
}

/** Division is Euclidean: the remainder is never negative. */
function foldDivision(term: Operation, operands: readonly Term[], model: Model): Term | undefined {
  const [dividend, divisor] = operands.map(integerOf);
  if (dividend === undefined || divisor === undefined) return undefined;
  if (divisor === 0n) return model.divisionsByZero?.get(withOperands(term, operands)) ?? integer(0);

  const modulus = divisor < 0n ? -divisor : divisor;
  const remainder = ((dividend % modulus) + modulus) % modulus;
  return integer(term.operator === "mod" ? remainder : (dividend - remainder) / divisor);
}

function foldComparison(
  operands: readonly Term[],
  test: (difference: bigint) => boolean,
): Term | undefined {
  const { coefficients, constant } = differenceOf(operands);
  return coefficients.size === 0 ? boolean(test(constant)) : undefined;
}
