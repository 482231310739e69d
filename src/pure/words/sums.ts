/** Bit-vector terms as linear sums modulo 2ʷ. A factor is kept between −2ʷ⁻¹ and 2ʷ⁻¹, so that p − 1 stays small. */
import { isBuiltinSort, type Sort } from "../../logic/sorts.js";
import { TermCache } from "../../logic/term-cache.js";
import { isOperation, operation, type Term } from "../../logic/terms.js";
import { foldTerm } from "../../logic/traversal.js";
import { bitVector, ONE } from "../../logic/values.js";
import { byAge } from "../arithmetic/age.js";
import { absolute, atomic, combine, constantOf, constantSum } from "../arithmetic/linear.js";
import { isConstant, type Linear, scaled, unknownsOf } from "../arithmetic/linear.js";

const SUM_OPERATORS = new Set(["bvadd", "bvsub", "bvneg", "bvmul", "bvshl"]);

const knownSums = new TermCache<Linear>();

export function isWordSort(sort: Sort): boolean {
  return isBuiltinSort(sort, "BitVec");
}

export function widthOf(sort: Sort): number {
  return sort.indices[0];
}

/** The unsigned value of a bit-vector literal. */
export function wordOf(term: Term): bigint | undefined {
  return term.kind === "literal" && isWordSort(term.sort) ? (term.value as bigint) : undefined;
}

export function isWordArithmetic(term: Term): boolean {
  return term.kind === "operation" && SUM_OPERATORS.has(term.operator);
}

/** A subterm that is no sum or constant multiple is an atom. */
export function wordSumOf(term: Term): Linear {
  const sumOf = (part: Term, operands: Linear[]): Linear =>
    reduced(applyArithmetic(part, operands), part.sort);
  return knownSums.get(term) ?? foldTerm(term, sumOf, knownSums, sumOfLeaf);
}

function sumOfLeaf(term: Term): Linear | undefined {
  const value = wordOf(term);
  if (value !== undefined) return reduced(constantSum(value), term.sort);
  return isWordArithmetic(term) ? undefined : atomic(term);
}

function applyArithmetic(term: Term, operands: Linear[]): Linear {
  if (isOperation(term, "bvneg")) return scaled(-1n, operands[0]);

  if (isOperation(term, "bvshl")) {
    const distance = wordOf(term.operands[1]);
    if (distance === undefined) return atomic(term);
    return scaled(distance < widthOf(term.sort) ? 1n << distance : 0n, operands[0]);
  }

  if (isOperation(term, "bvmul")) {
    const varying = operands.filter((form) => !isConstant(form));
    if (varying.length > 1) return atomic(term);

    const factors = operands.filter(isConstant).map(constantOf);
    return factors.reduce((form, factor) => scaled(factor, form), varying[0] ?? atomic(ONE));
  }

  const sign = isOperation(term, "bvsub") ? -1n : 1n;
  return combine(operands.map((form, position) => [position > 0 ? sign : 1n, form]));
}

export function reduced(form: Linear, sort: Sort): Linear {
  const factors = [...form].map(([atom, factor]) => {
    return [atom, -BigInt.asIntN(widthOf(sort), -factor)] as const;
  });
  return new Map(factors.filter(([, factor]) => factor !== 0n));
}

/** The positive summands from the oldest on, and then the negative ones. */
export function termOfWordSum(sum: Linear, sort: Sort): Term {
  const form = reduced(sum, sort);
  const word = (value: bigint): Term => bitVector(value, widthOf(sort));
  if (isConstant(form)) return word(constantOf(form));

  const summand = (atom: Term): Term => {
    const factor = absolute(form.get(atom) as bigint);
    if (atom === ONE) return word(factor);
    return factor === 1n ? atom : operation("bvmul", [word(factor), atom], sort);
  };
  const atoms = [...unknownsOf(form).sort(byAge), ...(form.has(ONE) ? [ONE] : [])];
  const [added, taken] = [true, false].map((isPositive) => {
    return atoms.filter((atom) => (form.get(atom) as bigint) > 0n === isPositive).map(summand);
  });

  const chain = (operator: string, terms: readonly Term[]): Term =>
    terms.reduce((total, next) => operation(operator, [total, next], sort));
  return chain("bvsub", [added.length > 0 ? chain("bvadd", added) : word(0n), ...taken]);
}
