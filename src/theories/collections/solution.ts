/** Reads the collections off a backend's model of the reduced assertions. */
import type { Backend, BackendSatisfiable } from "../../backend/backend.js";
import type { Budget } from "../../logic/budget.js";
import { entryOf } from "../../logic/containers.js";
import type { Model } from "../../logic/model.js";
import { elementSort } from "../../logic/sorts.js";
import type { Term } from "../../logic/terms.js";
import { integer } from "../../logic/values.js";
import type { Unknown, Unsatisfiable } from "../../logic/verdict.js";
import type { Layout, Numbers, Region, Remainder } from "./cardinality.js";
import { collectionValue, numberOf } from "./contents.js";
import { supplyOf, valuesOf } from "./domains.js";
import type { NamedElements } from "./named-elements.js";
import { shapeOf } from "./vocabulary.js";

/** A model with more unnamed elements than this is built only on request. */
export const LARGEST_ROUTINE_MODEL = 10_000n;

export interface Solution {
  readonly answer: "sat";
  readonly verdict: BackendSatisfiable;
  readonly layouts: ReadonlyMap<Remainder, Layout>;
  /** How many unnamed elements the model has. */
  readonly population: bigint;
}

type ValueOf = (term: Term) => Term;

async function readValues(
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
  layouts: ReadonlyMap<Remainder, Layout>,
  budget: Budget,
): Promise<Solution> {
  const valueOf = await readNumbers(verdict, unknownsOf(layouts), budget);
  const regions = [...layouts.values()].flatMap((layout) => regionsOf(layout, valueOf));

  const population = regions.reduce((all, region) => all + region.population, 0n);
  return { answer: "sat", verdict, layouts, population };
}

export function unknownsOf(layouts: ReadonlyMap<Remainder, Layout>): Term[] {
  return [...layouts.values()].flatMap((layout) => layout.unknowns);
}

function regionsOf(layout: Layout, valueOf: Numbers): Region[] {
  return layout.regions(valueOf).filter(isInSomeVariable);
}

function isInSomeVariable({ counts }: Region): boolean {
  return [...counts].some(([leaf, count]) => leaf.kind === "variable" && count > 0n);
}

/**
 * A model of the flat, simplified assertions. The regions are read anew, because a backend that has
 * moved on repeats the check, and may find another model.
 */
export async function modelOf(
  { verdict, layouts }: Solution,
  { readings }: NamedElements,
  budget: Budget,
): Promise<Model> {
  const terms = [
    ...[...readings.values()].flatMap((own) => [...own].flat()),
    ...unknownsOf(layouts),
    ...[...layouts.keys()].flatMap((remainder) => [...remainder.named, ...cutsOf(remainder)]),
  ];
  const valueOf = await readValues(verdict, terms, budget);
  const model = await verdict.model(budget);

  const contents = new Map<Term, Map<Term, bigint>>();
  const add = (leaf: Term, member: Term, count: bigint): void => {
    budget.tick();
    if (count > 0n) entryOf(contents, leaf, () => new Map<Term, bigint>()).set(member, count);
  };

  for (const [variable, own] of readings) {
    for (const [element, reading] of own)
      add(variable, valueOf(element), numberOf(valueOf(reading)));
  }
  for (const [remainder, layout] of layouts) {
    const supplyFor = supplies(remainder, valueOf);
    for (const region of regionsOf(layout, (unknown) => numberOf(valueOf(unknown)))) {
      const nextMember = supplyFor(region);
      for (let made = 0n; made < region.population; made++) {
        const member = nextMember();
        region.counts.forEach((count, leaf) => add(leaf, member, count));
      }
    }
  }

  const constants = new Map(model.constants);
  for (const [leaf, counts] of contents) {
    if (leaf.kind === "variable") constants.set(leaf, collectionValue(leaf.sort, counts));
  }
  return { ...model, constants };
}

function raysOf({ leaves }: Remainder): Term[] {
  return leaves.filter((leaf) => shapeOf(leaf) === "ray");
}

function cutsOf(remainder: Remainder): Term[] {
  return raysOf(remainder).map(({ operands }) => operands[0]);
}

/** New values for the members of regions. Those in a ray count down from its cut. */
function supplies(remainder: Remainder, valueOf: ValueOf): (region: Region) => () => Term {
  const taken = new Set(remainder.named.map(valueOf));
  const rays = raysOf(remainder)
    .map((leaf) => ({ leaf, cut: numberOf(valueOf(leaf.operands[0])) }))
    .sort((first, second) => Number(first.cut - second.cut));

  const highest = rays.at(-1);
  const beyond = highest
    ? integersFrom(highest.cut + 1n, 1n)
    : valuesOf(elementSort(remainder.sort));
  const outsideAllRays = supplyOf(beyond, taken);
  const belowCuts = new Map<bigint, () => Term>();

  return ({ counts }) => {
    const lowest = rays.find(({ leaf }) => (counts.get(leaf) ?? 0n) > 0n);
    if (lowest === undefined) return outsideAllRays;
    return entryOf(belowCuts, lowest.cut, () => supplyOf(integersFrom(lowest.cut, -1n), taken));
  };
}

function* integersFrom(start: bigint, step: bigint): Generator<Term> {
  for (let value = start; ; value += step) yield integer(value);
}
