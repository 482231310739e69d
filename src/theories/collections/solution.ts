/** Reads numbers and regions off a backend's model of the reduced assertions. */
import type { Backend, BackendSatisfiable } from "../../backend/backend.js";
import type { Budget } from "../../logic/budget.js";
import type { Term } from "../../logic/terms.js";
import type { Unknown, Unsatisfiable } from "../../logic/verdict.js";
import type { Distribution, Numbers, Region, Remainder } from "./cardinality.js";
import { numberOf } from "./contents.js";

/** A model with more unnamed elements than this is built only on request. */
export const LARGEST_ROUTINE_MODEL = 10_000n;

export interface Solution {
  readonly answer: "sat";
  readonly verdict: BackendSatisfiable;
  readonly distributions: ReadonlyMap<Remainder, Distribution>;
  /** How many unnamed elements the model has. */
  readonly population: bigint;
}

export type ValueOf = (term: Term) => Term;

export async function readValues(
  verdict: BackendSatisfiable,
  terms: readonly Term[],
  budget: Budget,
): Promise<ValueOf> {
  const asked = [...new Set(terms)].filter(({ kind }) => kind !== "literal");
  const values = asked.length === 0 ? [] : await verdict.values(asked, budget);

  const table = new Map(asked.map((term, position) => [term, values[position]]));
  return (term) => table.get(term) ?? term;
}

async function readNumbers(
  verdict: BackendSatisfiable,
  terms: readonly Term[],
  budget: Budget,
): Promise<Numbers> {
  const valueOf = await readValues(verdict, terms, budget);
  return (term) => numberOf(valueOf(term));
}

/** The values of the unknowns in some model of the formulas. */
export async function solveFor(
  unknowns: readonly Term[],
  formulas: readonly Term[],
  backend: Backend,
  budget: Budget,
): Promise<Numbers | Unsatisfiable | Unknown> {
  const verdict = await backend.check(formulas, budget);
  return verdict.answer === "sat" ? readNumbers(verdict, unknowns, budget) : verdict;
}

export async function solutionOf(
  verdict: BackendSatisfiable,
  distributions: ReadonlyMap<Remainder, Distribution>,
  budget: Budget,
): Promise<Solution> {
  const valueOf = await readNumbers(verdict, unknownsOf(distributions), budget);
  const regions = [...distributions.values()].flatMap((distribution) =>
    regionsOf(distribution, valueOf),
  );

  const population = regions.reduce((all, region) => all + region.population, 0n);
  return { answer: "sat", verdict, distributions, population };
}

export function unknownsOf(distributions: ReadonlyMap<Remainder, Distribution>): Term[] {
  return [...distributions.values()].flatMap((distribution) => distribution.unknowns);
}

export function regionsOf(distribution: Distribution, valueOf: Numbers): Region[] {
  return distribution.regions(valueOf).filter(isInSomeVariable);
}

function isInSomeVariable({ counts }: Region): boolean {
  return [...counts].some(([leaf, count]) => leaf.kind === "variable" && count > 0n);
}
