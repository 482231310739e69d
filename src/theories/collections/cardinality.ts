/**
 * A cardinality is the sum of the counts at the named elements, each value once, and of a share
 * that the unnamed elements make up. This file states that, and describes what is left: a
 * remainder, in which only the number of elements of each kind matters.
 *
 * Two limits are stated as cardinalities. All members together fit in their sort, and the members
 * between two cuts fit in the integers between them. So new values can always be found for a model.
 * A sort with at most 16 values has them all named.
 */
import type { Budget } from "../../logic/budget.js";
import {
  and,
  atMost,
  difference,
  equal,
  implies,
  ite,
  lessThan,
  not,
  sum,
} from "../../logic/builders.js";
import { entryOf, pairsOf } from "../../logic/containers.js";
import { elementSort, INT, isBagSort, type Sort } from "../../logic/sorts.js";
import { newVariable, type Term, type Variable } from "../../logic/terms.js";
import { integer, TRUE, ZERO } from "../../logic/values.js";
import type { Component } from "./components.js";
import { sizeOf, valuesOf } from "../../logic/domains.js";
import { linearLemmas } from "./linear-lemmas.js";
import type { NamedElements } from "./named-elements.js";
import type { Law } from "./probe.js";
import {
  combined,
  copiesIn,
  excess,
  nodesOf,
  type Combinator,
  combinatorOf,
  singletonOf,
  supportOf,
  without,
} from "./vocabulary.js";

const MOST_LISTED_VALUES = 16n;

/** The unnamed elements of a component. None of them is in a singleton. */
export interface Remainder {
  readonly sort: Sort;
  /** The named elements, which the unnamed ones differ from. */
  readonly named: readonly Term[];
  /** The variables and rays. */
  readonly leaves: readonly Term[];
  /** The laws without a guard. */
  readonly laws: readonly Law[];
  /** For some collections, the sum of the counts of all unnamed elements. */
  readonly shares: ReadonlyMap<Term, Variable>;
  /** The query counts no distinct members, so one element may carry the counts of several. */
  readonly canMerge: boolean;
}

/** Unnamed elements that have the same counts in all leaves. */
export interface Region {
  readonly counts: ReadonlyMap<Term, bigint>;
  readonly population: bigint;
}

/** The values of integer terms in a model, and of formulas as 0 or 1. */
export type Numbers = (unknown: Term) => bigint;

/** Formulas that make the shares of a remainder those of some elements. */
export interface Distribution {
  readonly formulas: readonly Term[];
  /** The terms whose values say which elements these are. */
  readonly unknowns: readonly Term[];
  regions(valueOf: Numbers): Region[];
}

export interface Counting {
  readonly formulas: readonly Term[];
  readonly remainder: Remainder;
}

function nodesOfCombinator(component: Component, combinators: readonly Combinator[]): Term[] {
  return nodesOf(component.roots).filter((node) => combinators.includes(combinatorOf(node)));
}

/** Its cardinalities depend on how many integers lie between its cuts. */
export function needsRoom(component: Component): boolean {
  return component.cardinalities.size > 0 && nodesOfCombinator(component, ["ray"]).length > 1;
}

/** All values of the element sort, if they are few enough to be the named elements. */
export function listedValues({ sort }: Component): Term[] | undefined {
  const size = sizeOf(elementSort(sort));
  if (typeof size !== "bigint" || size > MOST_LISTED_VALUES) return undefined;
  return [...valuesOf(elementSort(sort))];
}

/** The cardinalities where the values are listed, so that no element is unnamed. */
export function countValues(
  { cardinalities, laws }: Component,
  values: readonly Term[],
  elements: NamedElements,
  budget: Budget,
): Term[] {
  const sums = [...cardinalities].map(([collection, size]) => {
    return equal(size, sum(values.map((value) => elements.at(value).count(collection))));
  });
  return [...sums, ...linearLemmas(cardinalities, laws, copiesIn, budget)];
}

/** Without `withRoom`, unnamed integers need not fit between the cuts, which is a relaxation. */
export function countElements(
  component: Component,
  named: readonly Term[],
  elements: NamedElements,
  withRoom: boolean,
  budget: Budget,
): Counting {
  const shares = new Map<Term, Variable>();
  const shareOf = (collection: Term): Term => {
    budget.tick();
    return entryOf(shares, collection, () => newVariable("unnamed", INT));
  };

  const isFirst = named.map((element, position) => {
    return and(named.slice(0, position).map((other) => not(elements.same(element, other))));
  });
  const cardinalityOf = (collection: Term): Term => {
    const counts = named.map((element, position) => {
      budget.tick();
      return ite(isFirst[position], elements.at(element).count(collection), ZERO);
    });
    return sum([...counts, shareOf(collection)]);
  };

  const { sort, laws, cardinalities } = component;
  const capacities = [
    ...sortCapacity(component, named),
    ...(withRoom ? gapCapacities(component, budget) : []),
  ];
  const formulas = [
    ...[...cardinalities].map(([collection, size]) => equal(size, cardinalityOf(collection))),
    ...capacities.map(([collection, capacity]) => atMost(cardinalityOf(collection), capacity)),
    ...laws.filter(({ guard }) => guard !== TRUE).map((law) => guardedLaw(law, shareOf)),
    // These follow from the rest, but only by a case split at every named element.
    ...(named.length > 0 ? linearLemmas(cardinalities, laws, copiesIn, budget) : []),
  ];

  // No linear fact says that a bag with copies takes up an element, unless its support has a share.
  const countsMembers = nodesOfCombinator(component, ["support"]).length > 0;
  if (countsMembers || capacities.length > 0) {
    for (const collection of cardinalities.keys()) shareOf(supportOf(collection));
  }

  const remainder = {
    sort,
    named,
    leaves: nodesOfCombinator(component, ["variable", "ray"]),
    laws: laws.filter(({ guard }) => guard === TRUE),
    shares,
    canMerge: isBagSort(sort) && !countsMembers,
  };
  return { formulas, remainder };
}

/** A ⊆ B holds of the unnamed elements  iff  they add nothing to the size of A ∖ B. */
function guardedLaw(law: Law, shareOf: (collection: Term) => Term): Term {
  const { guard, left, right, isEquality } = law;
  const violations = [excess(left, right), ...(isEquality ? [excess(right, left)] : [])];
  return implies(guard, and(violations.map((violation) => equal(shareOf(violation), ZERO))));
}

/** All collections together have no more members than their sort has values. */
function sortCapacity(component: Component, named: readonly Term[]): [Term, Term][] {
  const size = sizeOf(elementSort(component.sort));
  if (typeof size !== "bigint") return [];

  // An element that is named but in no collection is still not available as an unnamed one.
  const { sort } = component;
  const taken = named.map((element) => singletonOf(sort, element));
  const parts = [...nodesOfCombinator(component, ["variable"]), ...taken];
  return [[supportOf(combined(sort, parts)), integer(size)]];
}

/** No more elements lie between two cuts than there are integers between them. */
function gapCapacities(component: Component, budget: Budget): [Term, Term][] {
  const gap = (lower: Term, upper: Term): [Term, Term] => {
    budget.tick();
    const [from, to] = [lower.operands[0], upper.operands[0]];
    const width = ite(lessThan(from, to), difference(to, from), ZERO);
    return [supportOf(without(upper, lower)), width];
  };

  const rays = nodesOfCombinator(component, ["ray"]);
  return [...pairsOf(rays)].flatMap(([first, second]) => [gap(first, second), gap(second, first)]);
}
