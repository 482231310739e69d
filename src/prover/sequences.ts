/** Sequences in normal form: a concatenation is flat, and its equations lose their common ends. */
import { and, equal, sum } from "../logic/builders.js";
import { INT, isBuiltinSort, type Sort } from "../logic/sorts.js";
import { isOperation, operation, type Term, type Variable } from "../logic/terms.js";
import { FALSE, ONE } from "../logic/values.js";
import { byAge } from "../pure/arithmetic/age.js";

/** A longer concatenation is left as it is: it may be a DAG. */
const MOST_FACTORS = 200;

export function isSequenceSort(sort: Sort): boolean {
  return isBuiltinSort(sort, "Seq");
}

/** Precondition: the term is in normal form. */
export function factorsOf(sequence: Term): readonly Term[] {
  if (isOperation(sequence, "seq.empty")) return [];
  return isOperation(sequence, "seq.++") ? sequence.operands : [sequence];
}

/** Precondition: the operands are in normal form. */
export function concatenation(operands: readonly Term[], sort: Sort): Term {
  const factors = operands.flatMap(factorsOf);
  if (factors.length > MOST_FACTORS) return operation("seq.++", operands, sort);
  if (factors.length === 1) return factors[0];
  return operation(factors.length === 0 ? "seq.empty" : "seq.++", factors, sort);
}

export function lengthOf(sequence: Term): Term {
  return sum(
    factorsOf(sequence).map((one) => (isUnit(one) ? ONE : operation("seq.len", [one], INT))),
  );
}

function isUnit(factor: Term): boolean {
  return isOperation(factor, "seq.unit");
}

/** [v] ++ s = [w] ++ t is v = w ∧ s = t, and likewise at the other end. */
export function sequenceEquation(
  first: Term,
  second: Term,
  equation: (one: Term, other: Term) => Term,
): Term {
  const sides = [[...factorsOf(first)], [...factorsOf(second)]];
  const equations: Term[] = [];

  for (const end of [0, -1]) {
    while (sides.every((side) => side.length > 0)) {
      const [ours, theirs] = sides.map((side) => side.at(end) as Term);
      if (ours !== theirs && !(isUnit(ours) && isUnit(theirs))) break;

      if (ours !== theirs) equations.push(equation(ours.operands[0], theirs.operands[0]));
      for (const side of sides) side.splice(end, 1);
    }
  }
  if (sides.some((side) => side.length === 0) && sides.flat().some(isUnit)) return FALSE;

  const [left, right] = sides.map((side) => concatenation(side, first.sort)).sort(byAge);
  return and([...equations, equal(left, right)]);
}

/**
 * For X ++ p = s₁ ++ … ++ sₙ, where X is unknown and the sᵢ are not: X is s₁ ++ … ++ sₖ, for each k.
 * Precondition: the formula is in normal form.
 */
export function prefixesFrom(
  formula: Term,
  isGround: (term: Term) => boolean,
): (readonly [Variable, Term])[] {
  if (!isOperation(formula, "=") || !isSequenceSort(formula.operands[0].sort)) return [];

  const known = formula.operands.find(isGround);
  const [first] = formula.operands.filter((side) => side !== known).flatMap(factorsOf);
  if (known === undefined || first?.kind !== "variable" || isGround(first)) return [];

  const factors = factorsOf(known);
  return Array.from({ length: factors.length + 1 }, (_, count) => [
    first,
    concatenation(factors.slice(0, count), known.sort),
  ]);
}
