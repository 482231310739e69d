/** Eliminates existentials from a conjunction of heap-free facts, where that is exact and cheap. */
import { affineOf } from "../pure/arithmetic/affine.js";
import { addScaled, type Linear, unknownsOf } from "../pure/arithmetic/linear.js";
import { atMost } from "../logic/builders.js";
import { INT } from "../logic/sorts.js";
import { substitute, substituter } from "../logic/substitution.js";
import { isOperation, type Term, type Variable } from "../logic/terms.js";
import { conjuncts } from "../logic/traversal.js";
import { TRUE, ZERO } from "../logic/values.js";
import { normalise } from "../prover/normal-form.js";
import { integerSum } from "../pure/arithmetic/sums.js";
import { variablesOf } from "../prover/variables.js";
import { solve } from "../prover/equations.js";

/** Each pair of a lower and an upper bound becomes a fact. */
const MOST_PAIRS = 16;

/**
 * The values that equations give to some of the variables, since ∃u. u = t ∧ A is A[t/u]. Early
 * equations are preferred, and no value mentions a variable that has one.
 */
export function definitionsIn(
  facts: readonly Term[],
  variables: readonly Variable[],
): Map<Variable, Term> {
  const values = new Map<Variable, Term>();

  for (let rest = facts; values.size < variables.length;) {
    rest = conjuncts(rest.map(normalise));
    const solution = rest
      .map((fact) => solve(fact, (one) => variables.includes(one)))
      .find(Boolean);
    if (solution === undefined) break;

    const replace = substituter(new Map([solution]));
    for (const [variable, value] of values) values.set(variable, replace(value));
    values.set(...solution);
    rest = rest.map(replace);
  }
  return values;
}

/** Facts that are equivalent under ∃ variables. One that does not mention them stays as it is. */
export function project(facts: readonly Term[], variables: readonly Variable[]): Term[] {
  const values = definitionsIn(facts, variables);
  let rest = facts.map((fact) => substitute(fact, values));

  for (let isShrinking = true; isShrinking;) {
    isShrinking = false;

    for (const variable of variables) {
      const own = rest.filter((fact) => variablesOf(fact).has(variable));
      const shadow = own.length > 0 ? shadowOf(conjuncts(own.map(normalise)), variable) : undefined;
      if (shadow === undefined) continue;

      rest = [...rest.filter((fact) => !own.includes(fact)), ...shadow];
      isShrinking = true;
    }
  }
  return rest.filter((fact) => normalise(fact) !== TRUE);
}

/** ∃ variable. facts, without the variable. Precondition: the facts are in normal form. */
function shadowOf(facts: readonly Term[], variable: Variable): Term[] | undefined {
  const others = facts.filter((fact) => !variablesOf(fact).has(variable));
  const own = facts.filter((fact) => !others.includes(fact));

  // Among infinitely many values, one differs from all that are excluded.
  const binding = own.filter((fact) => !excludesOneValue(fact, variable));
  if (binding.length === 0) return others;
  if (variable.sort !== INT || !binding.every((fact) => isUnitBound(fact, variable)))
    return undefined;

  const bounds = binding.map((fact) => affineOf(fact.operands[1]));
  const [lower, upper] = [1n, -1n].map((sign) =>
    bounds.filter((form) => form.get(variable) === sign),
  );
  const pairs = lower.length * upper.length;
  if (pairs > MOST_PAIRS || (pairs > 0 && binding.length < own.length)) return undefined;

  return [...others, ...lower.flatMap((low) => upper.map((high) => sumOfBounds(low, high)))];
}

/** 0 ≤ v + a and 0 ≤ b − v have a solution for v  iff  0 ≤ a + b. */
function sumOfBounds(low: Linear, high: Linear): Term {
  return atMost(ZERO, integerSum(addScaled(low, 1n, high)));
}

function excludesOneValue(fact: Term, variable: Variable): boolean {
  const [equation] = fact.operands;
  if (!isOperation(fact, "not") || !isOperation(equation, "=")) return false;

  if (equation.operands[0].sort === INT) return occursOnlyAsSummand(equation.operands[1], variable);
  return (
    variable.sort.symbol.kind === "uninterpreted" &&
    equation.operands.every(({ kind }) => kind === "variable")
  );
}

function isUnitBound(fact: Term, variable: Variable): boolean {
  if (!isOperation(fact, "<=") || fact.operands[0].sort !== INT) return false;

  const factor = affineOf(fact.operands[1]).get(variable) ?? 0n;
  return factor * factor === 1n && occursOnlyAsSummand(fact.operands[1], variable);
}

function occursOnlyAsSummand(sum: Term, variable: Variable): boolean {
  return unknownsOf(affineOf(sum)).every(
    (atom) => atom === variable || !variablesOf(atom).has(variable),
  );
}
