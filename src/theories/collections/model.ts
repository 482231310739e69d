/** Builds the collections of a solution: their named members, and new values for the unnamed ones. */
import type { Budget } from "../../logic/budget.js";
import { entryOf } from "../../logic/containers.js";
import type { Model } from "../../logic/model.js";
import { elementSort } from "../../logic/sorts.js";
import type { Term } from "../../logic/terms.js";
import { integer } from "../../logic/values.js";
import type { Region, Remainder } from "./cardinality.js";
import { collectionValue, numberOf } from "./contents.js";
import { supplyOf, valuesOf } from "../../logic/domains.js";
import type { NamedElements } from "./named-elements.js";
import { readValues, regionsOf, type Solution, unknownsOf, type ValueOf } from "./solution.js";
import { combinatorOf } from "./vocabulary.js";

/**
 * A model of the flat, simplified assertions. The regions are read anew, because a backend that has
 * moved on repeats the check, and may find another model.
 */
export async function modelOf(
  { verdict, distributions }: Solution,
  { readings }: NamedElements,
  budget: Budget,
): Promise<Model> {
  const terms = [
    ...[...readings.values()].flatMap((own) => [...own].flat()),
    ...unknownsOf(distributions),
    ...[...distributions.keys()].flatMap((remainder) => [...remainder.named, ...cutsOf(remainder)]),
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
  for (const [remainder, distribution] of distributions) {
    const supplyFor = supplies(remainder, valueOf);
    for (const region of regionsOf(distribution, (unknown) => numberOf(valueOf(unknown)))) {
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
  return leaves.filter((leaf) => combinatorOf(leaf) === "ray");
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
