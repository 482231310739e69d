/**
 * A distribution with a given number of regions whose counts the backend chooses. Any number gives
 * true models, and a sum of vectors needs few different ones (Eisenbrand and Shmonin), so a number
 * that is polynomial in the remainder gives all of them.
 *
 * For d shares, the least of these numbers that applies is sufficient:
 *
 * - A finite sort: Its size.
 * - Sets: The largest n with 2ⁿ ≤ (n + 1)ᵈ, by the argument of Kuncak and Rinard; or the number of
 *   Venn regions.
 * - Bags without `bag.setof`: 2ᵏ for k case splits, since elements on the same side of each merge
 *   into one; or the sparse-solution bound of Eisenbrand and Shmonin.
 */
import type { Budget } from "../../logic/budget.js";
import { and, atMost, equal, ite, scale, sum } from "../../logic/builders.js";
import { elementSort, INT, isSetSort } from "../../logic/sorts.js";
import { newVariable, operation, type Term } from "../../logic/terms.js";
import { FALSE, ONE, TRUE, ZERO } from "../../logic/values.js";
import type { Distribution, Numbers, Region, Remainder } from "./cardinality.js";
import { numberOf } from "./contents.js";
import { sizeOf } from "../../logic/domains.js";
import { Probe, readingSort, sidesOf } from "./probe.js";
import { nodesOf, type Combinator, combinatorOf } from "./vocabulary.js";

/** An unnamed element whose counts are unknowns. */
export interface FreeElement {
  readonly probe: Probe;
  readonly readings: ReadonlyMap<Term, Term>;
  readonly isLawful: Term;
}

/** One kind of unnamed element: its counts in the leaves, and what it adds to each share. */
export interface Column {
  readonly counts: ReadonlyMap<Term, bigint>;
  readonly contributions: readonly bigint[];
}

export interface RegionPlan {
  readonly freeRegions: number;
  readonly columns: readonly Column[];
  /** A free region of bags is one element, unless this allows a product of two unknowns. */
  readonly isNonlinear: boolean;
}

export function freeElement({ leaves, laws, sort }: Remainder, budget: Budget): FreeElement {
  const readings = new Map(leaves.map((leaf) => [leaf, newVariable("count", readingSort(sort))]));
  const probe = new Probe({ read: (leaf) => readings.get(leaf) as Term, is: () => FALSE }, budget);

  const counts = [...readings.values()].filter((reading) => reading.sort === INT);
  const isLawful = and([
    ...counts.map((count) => atMost(ZERO, count)),
    ...laws.map((law) => probe.obeys(law)),
  ]);
  return { probe, readings, isLawful };
}

export function countsAt(element: FreeElement, valueOf: Numbers): Region["counts"] {
  return new Map([...element.readings].map(([leaf, reading]) => [leaf, valueOf(reading)]));
}

/** The lawful ones among the elements that are in a single variable, once, and in nothing else. */
export function simpleColumns({ leaves, laws, shares, sort }: Remainder, budget: Budget): Column[] {
  const [absent, present] = isSetSort(sort) ? [FALSE, TRUE] : [ZERO, ONE];

  return leaves.flatMap((only) => {
    budget.check();
    const read = (leaf: Term): Term => (leaf === only ? present : absent);
    const probe = new Probe({ read, is: () => FALSE }, budget);
    if (only.kind !== "variable" || !laws.every((law) => probe.obeys(law) === TRUE)) return [];

    const contributions = [...shares.keys()].map((counted) => numberOf(probe.count(counted)));
    return [{ counts: new Map([[only, 1n]]), contributions }];
  });
}

export function regionDistribution(
  remainder: Remainder,
  plan: RegionPlan,
  budget: Budget,
): Distribution {
  const isSet = isSetSort(remainder.sort);
  const free = Array.from({ length: plan.freeRegions }, () => ({
    element: freeElement(remainder, budget),
    population: isSet || plan.isNonlinear ? newVariable("region", INT) : ONE,
  }));
  const fixed = plan.columns.map((column) => ({ column, population: newVariable("region", INT) }));
  const populations = [...free, ...fixed].map(({ population }) => population);

  const contribution = (collection: Term, { probe }: FreeElement, population: Term): Term => {
    if (isSet) return ite(probe.member(collection), population, ZERO);

    const count = probe.count(collection);
    return population === ONE ? count : operation("*", [population, count], INT);
  };

  const sums = [...remainder.shares].map(([collection, share], position) => {
    budget.check();
    const parts = [
      ...free.map(({ element, population }) => contribution(collection, element, population)),
      ...fixed.map(({ column, population }) => scale(column.contributions[position], population)),
    ];
    return equal(share, sum(parts));
  });

  return {
    formulas: [
      ...populations.map((population) => atMost(ZERO, population)),
      ...free.map(({ element }) => element.isLawful),
      ...sums,
    ],
    unknowns: [...populations, ...free.flatMap(({ element }) => [...element.readings.values()])],
    regions: (valueOf) => {
      const counts = [
        ...free.map(({ element }) => countsAt(element, valueOf)),
        ...fixed.map(({ column }) => column.counts),
      ];
      return counts.map((own, index) => ({ counts: own, population: valueOf(populations[index]) }));
    },
  };
}

/** How many free regions give every solution, with no product of unknowns. It may be infinite. */
export function sufficientRegions(remainder: Remainder): number {
  if (remainder.leaves.length === 0) return 0;

  const size = sizeOf(elementSort(remainder.sort));
  const values = typeof size === "bigint" ? Number(size) : Infinity;

  if (isSetSort(remainder.sort)) {
    return Math.min(
      values,
      2 ** remainder.leaves.length - 1,
      sparseSetBound(remainder.shares.size),
    );
  }
  if (!remainder.canMerge) return values;
  return Math.min(values, 2 ** caseSplitsIn(remainder), sparseBagBound(remainder));
}

/**
 * Kuncak and Rinard: if n regions have more subsets than there are sums of d zero-one coordinates,
 * two subsets have the same sum, and elements can move from one to the other until a region is empty.
 */
function sparseSetBound(dimension: number): number {
  let regions = dimension;
  while (regions + 1 <= dimension * Math.log2(regions + 2)) regions++;
  return regions;
}

function nodesIn({ shares, laws }: Remainder): Term[] {
  return nodesOf([...shares.keys(), ...sidesOf(laws)]);
}

const SPLITTING: readonly Combinator[] = ["maximum", "minimum", "subtract", "remove", "ray"];

/** Elements that fall on the same side of every case split merge into one by adding their counts. */
function caseSplitsIn(remainder: Remainder): number {
  return nodesIn(remainder).filter((node) => SPLITTING.includes(combinatorOf(node))).length;
}

/**
 * The lawful count vectors are a union of sets base + periods*, with entries up to M by Pottier's
 * bound. A sum of them needs N = 2d log(4dM) periods, each on one copy of its base, and N bases.
 */
export function sparseBagBound(remainder: Remainder): number {
  const nodes = nodesIn(remainder);
  const equations = 2 * nodes.length + remainder.laws.length;
  const widest = nodes.reduce((most, { operands }) => Math.max(most, operands.length), 2);
  const dimension = remainder.shares.size;

  const bitsOfEntries = equations * Math.log2(widest + 4);
  return 2 * Math.ceil(2 * dimension * (Math.log2(4 * dimension) + bitsOfEntries));
}
