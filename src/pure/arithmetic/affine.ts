/**
 * Integer terms as affine forms. One map holds the constant too, so a sum of bags or sets has the same
 * form. The solvers work on `Linear` instead, whose unknowns may be numbers.
 */
import { multiply } from "../../logic/numbers.js";
import { INT } from "../../logic/sorts.js";
import { isOperation, type Term } from "../../logic/terms.js";
import { foldTerm } from "../../logic/traversal.js";
import { integerOf, ONE } from "../../logic/values.js";
import type { Linear } from "./linear.js";

/** The coefficient of each atom, none of them zero. The constant is the coefficient of `ONE`. */
export type Affine = ReadonlyMap<Term, bigint>;

export function atomic(atom: Term): Affine {
  return new Map<Term, bigint>().set(atom, 1n);
}

/** Adds a multiple of a form to a total that is being built. */
export function accumulate(total: Map<Term, bigint>, factor: bigint, form: Affine): void {
  form.forEach((coefficient, atom) => {
    const sum = (total.get(atom) ?? 0n) + multiply(factor, coefficient);
    if (sum === 0n) total.delete(atom);
    else total.set(atom, sum);
  });
}

export function combine(multiples: readonly (readonly [bigint, Affine])[]): Affine {
  const total = new Map<Term, bigint>();
  multiples.forEach((multiple) => accumulate(total, multiple[0], multiple[1]));
  return total;
}

export function subtract(left: Affine, right: Affine): Affine {
  const total = new Map<Term, bigint>();
  accumulate(total, 1n, left);
  accumulate(total, -1n, right);
  return total;
}

export function atomsOf(form: Affine): Term[] {
  const atoms: Term[] = [];
  form.forEach((_, atom) => {
    if (atom !== ONE) atoms.push(atom);
  });
  return atoms;
}

const knownForms = new WeakMap<Term, Affine>();

/** A subterm that is not a sum or a multiple is an atom. */
export function affineOf(term: Term): Affine {
  return knownForms.get(term) ?? foldTerm(term, applyArithmetic, knownForms, formOfLeaf);
}

export function isArithmetic(term: Term): boolean {
  if (term.kind !== "operation" || term.sort !== INT) return false;
  return term.operator === "+" || term.operator === "*" || term.operator === "-";
}

function formOfLeaf(term: Term): Affine | undefined {
  const value = integerOf(term);
  if (value !== undefined) return combine([[value, atomic(ONE)]]);
  return isArithmetic(term) ? undefined : atomic(term);
}

function applyArithmetic(term: Term, operands: Affine[]): Affine {
  if (!isOperation(term, "*")) {
    const isSubtracted = (index: number): boolean => {
      return isOperation(term, "-") && (index > 0 || operands.length === 1);
    };
    return combine(operands.map((form, index) => [isSubtracted(index) ? -1n : 1n, form]));
  }

  const varying = operands.filter((form) => atomsOf(form).length > 0);
  if (varying.length > 1) return atomic(term);

  const constants = operands.filter((form) => form !== varying[0]);
  const factor = constants.map((form) => form.get(ONE) ?? 0n).reduce(multiply, 1n);
  return combine([[factor, varying[0] ?? atomic(ONE)]]);
}

export function valueOfAffine(form: Affine, valueOf: (atom: Term) => bigint): bigint {
  let total = 0n;
  for (const [atom, factor] of form)
    total += atom === ONE ? factor : multiply(factor, valueOf(atom));
  return total;
}

/** The form of a term, with the constant apart from the atoms. */
export function linearOf(term: Term): Linear<Term> {
  const form = affineOf(term);
  const constant = form.get(ONE);
  return constant === undefined
    ? { coefficients: form, constant: 0n }
    : { coefficients: withoutAtom(form, ONE), constant };
}

export function withoutAtom(form: Affine, atom: Term): Affine {
  const rest = new Map(form);
  rest.delete(atom);
  return rest;
}
