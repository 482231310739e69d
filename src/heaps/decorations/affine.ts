/** Affine forms over the integers, and the elimination of unknowns from equations between them. */
import { multiply } from "../../logic/numbers.js";
import { INT } from "../../logic/sorts.js";
import { isOperation, type Term } from "../../logic/terms.js";
import { foldTerm } from "../../logic/traversal.js";
import { integerOf, ONE } from "../../logic/values.js";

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
  form.forEach((_, atom) => atom === ONE || atoms.push(atom));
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

/** Unknowns in terms of the others. Pivots are ±1, so any integers for those give integers. */
export class SolvedForm {
  readonly solutions = new Map<Term, Affine>();

  reduce(form: Affine): Affine {
    return combine(
      [...form].map(([atom, factor]) => [factor, this.solutions.get(atom) ?? atomic(atom)]),
    );
  }

  /** Solves equations `form = 0` for the allowed unknowns, and gives those that are left. */
  eliminate(
    equations: readonly Affine[],
    mayPivot: (form: Affine, atom: Term) => boolean,
  ): Affine[] {
    let remaining = [...equations];

    for (let before = Infinity; remaining.length < before;) {
      before = remaining.length;
      remaining = remaining.filter((equation) => !this.solve(this.reduce(equation), mayPivot));
    }
    return remaining;
  }

  private solve(equation: Affine, mayPivot: (form: Affine, atom: Term) => boolean): boolean {
    for (const [atom, factor] of equation) {
      if (factor * factor !== 1n || !mayPivot(equation, atom)) continue;

      this.solutions.set(atom, subtract(atomic(atom), combine([[factor, equation]])));
      for (const [solved, form] of this.solutions) this.solutions.set(solved, this.reduce(form));
      return true;
    }
    return equation.size === 0;
  }
}
