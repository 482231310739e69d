/**
 * Linear forms over the integers. Partial evaluation keeps every open sum in one shape, a flat sum
 * of multiples of atoms and a constant, so reading a form off a reduced term needs no descent. The
 * solvers have their own linear forms, which a check of their models must not rely on.
 */
import { scale, sum } from "./builders.js";
import { multiply } from "./numbers.js";
import { INT } from "./sorts.js";
import { isOperation, type Term } from "./terms.js";
import { integer, integerOf } from "./values.js";

export interface LinearForm {
  /** No coefficient is zero. */
  readonly coefficients: ReadonlyMap<Term, bigint>;
  readonly constant: bigint;
}

export type Multiple = readonly [factor: bigint, term: Term];

/** The sum of multiples of reduced terms. */
export function linearForm(multiples: Iterable<Multiple>): LinearForm {
  const coefficients = new Map<Term, bigint>();
  let constant = 0n;

  for (const [factor, term] of multiples) {
    for (const summand of isOperation(term, "+") ? term.operands : [term]) {
      const value = integerOf(summand);
      if (value !== undefined) {
        constant += multiply(factor, value);
        continue;
      }

      const [count, atom] = asMultiple(summand);
      const total = (coefficients.get(atom) ?? 0n) + multiply(factor, count);
      if (total === 0n) coefficients.delete(atom);
      else coefficients.set(atom, total);
    }
  }
  return { coefficients, constant };
}

function asMultiple(term: Term): Multiple {
  const isProduct = isOperation(term, "*") && term.operands.length === 2;
  const factor = isProduct ? integerOf(term.operands[0]) : undefined;
  return factor === undefined ? [1n, term] : [factor, term.operands[1]];
}

export function termOf({ coefficients, constant }: LinearForm): Term {
  if (coefficients.size === 0) return integer(constant);

  const multiples = [...coefficients].map(([atom, factor]) => scale(factor, atom));
  return sum([...multiples, integer(constant)]);
}

export function isComparison(formula: Term): boolean {
  if (formula.kind !== "operation" || formula.operands[0]?.sort !== INT) return false;
  return formula.operator === "=" || formula.operator === "<" || formula.operator === "<=";
}

/** The left side of a comparison less its right side. */
export function differenceOf([left, right]: readonly Term[]): LinearForm {
  return linearForm([
    [1n, left],
    [-1n, right],
  ]);
}

/** For the form a·x + r with a = ±1, the term −r/a: the x at which the form is zero. */
export function rootOf(form: LinearForm, atom: Term): Term | undefined {
  const factor = form.coefficients.get(atom);
  if (factor !== 1n && factor !== -1n) return undefined;

  return termOf(
    linearForm([
      [-factor, termOf(form)],
      [1n, atom],
    ]),
  );
}
