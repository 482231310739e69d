/** Solves the equations among some formulas for chosen variables. */
import { atomic, subtract } from "../pure/arithmetic/affine.js";
import { isBagSort, isSetSort } from "../logic/sorts.js";
import { substitute } from "../logic/substitution.js";
import { isOperation, operation, type Term, type Variable } from "../logic/terms.js";
import { conjuncts } from "../logic/traversal.js";
import { TRUE } from "../logic/values.js";
import { solve } from "../prover/equations.js";
import { normalise } from "../prover/normal-form.js";
import { sumOf, termOfSum } from "../prover/sums.js";
import { mentions } from "../prover/variables.js";

export type Solver = typeof solve;

interface Solved {
  /** No value mentions a variable that has one. */
  readonly values: Map<Variable, Term>;
  /** The other conjuncts, in normal form and with the values put in. */
  readonly rest: readonly Term[];
}

/** ∃u. u = t ∧ A is A[t/u], for as long as that applies. Early equations are preferred. */
export function solveEquations(
  formulas: readonly Term[],
  mayDefine: (variable: Variable) => boolean,
  solver: Solver = solve,
  earlier: ReadonlyMap<Variable, Term> = new Map(),
): Solved {
  const values = new Map(earlier);
  let rest = formulas;

  for (;;) {
    rest = conjuncts(rest.map(normalise)).filter((formula) => formula !== TRUE);
    const solution = firstSolution(rest, mayDefine, solver);
    if (solution === undefined) return { values, rest };

    const replacement = new Map([solution]);
    for (const [variable, value] of values) values.set(variable, substitute(value, replacement));
    values.set(...solution);
    rest = rest.map((formula) => substitute(formula, replacement));
  }
}

/** The values that equations give to some of the variables. */
export function definitionsIn(
  facts: readonly Term[],
  variables: readonly Variable[],
): Map<Variable, Term> {
  return solveEquations(facts, (one) => variables.includes(one)).values;
}

/** The first equation that defines one of the variables. Precondition: they are in normal form. */
function firstSolution(
  formulas: readonly Term[],
  mayDefine: (variable: Variable) => boolean,
  solver: Solver,
): ReturnType<Solver> {
  for (const formula of formulas) {
    const solution = solver(formula, mayDefine);
    if (solution !== undefined) return solution;
  }
  return undefined;
}

/** From S = T + U, the guess U = S − T. */
export const remainder: Solver = (formula, isUnknown) => {
  if (!isOperation(formula, "=")) return undefined;

  const { sort } = formula.operands[0];
  if (!isBagSort(sort) && !isSetSort(sort)) return undefined;

  for (const [whole, sum] of [formula.operands, formula.operands.toReversed()]) {
    const parts = sumOf(sum);
    const unknown = [...parts.keys()].find((part) => part.kind === "variable" && isUnknown(part));
    if (unknown?.kind !== "variable") continue;

    const others = termOfSum(subtract(parts, atomic(unknown)), sort);
    if (others === undefined || mentions(others, isUnknown) || mentions(whole, isUnknown)) continue;

    const minus = isBagSort(sort) ? "bag.difference_subtract" : "set.minus";
    return [unknown, operation(minus, [whole, others], sort)];
  }
  return undefined;
};
