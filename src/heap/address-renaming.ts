/**
 * Where addresses are only compared and stored, it does not matter what they are. So a query over
 * `Int`, bit-vectors or a datatype is renamed to one over a declared sort. `witnesses.ts` says
 * when the two have the same answer.
 */
import { distinct } from "../logic/builders.js";
import { reachableBodies } from "../logic/call-graph.js";
import { entryOf, groupBy } from "../logic/containers.js";
import { supplyOf, valuesOf } from "../logic/domains.js";
import { type Model, valueOfConstant } from "../logic/model.js";
import { printSort } from "../logic/printer.js";
import type { Query } from "../logic/query.js";
import { type Choice, type Holder, Renaming } from "../logic/renaming.js";
import { restoreModel, restoreSort, valueBehind } from "../logic/restoring.js";
import { applySort, newSortSymbol, type Sort } from "../logic/sorts.js";
import { nil, type Term, type Variable } from "../logic/terms.js";
import { freeVariables } from "../logic/traversal.js";
import { outsideFragment, type Unknown } from "../logic/verdict.js";
import { AddressInference, type Slot } from "./address-inference.js";
import { Addresses } from "./addresses.js";
import type { Definitions } from "./definitions.js";

export interface RenamedQuery {
  /** Has the assertions in their order, and then those that keep written addresses apart. */
  readonly query: Query;
  /** Gives up if a finite sort has too few values. */
  restore(model: Model): Model;
}

/** A renaming that later queries can share, and with it all that is known of its predicates. */
interface Precedent {
  readonly sorts: readonly Sort[];
  readonly renaming: Renaming;
  /** For each slot of a holder, whether it is renamed. */
  readonly decisions: WeakMap<Holder, readonly boolean[]>;
}

/** A script needs a second precedent only if it uses one field now as an address, now as data. */
const MOST_PRECEDENTS = 8;

const precedents = new WeakMap<Definitions, Precedent[]>();

export function renameAddresses(
  { assertions, layers }: Query,
  definitions: Definitions,
): RenamedQuery | Unknown {
  const sorts = new Addresses(layers).interpretedSorts;
  if (sorts.length === 0) return outsideFragment("the location sorts are declared ones");

  const inference = new AddressInference(new Set(sorts), assertions, layers);
  if (inference.addressClasses.some((slot) => inference.isComputed(slot))) {
    return outsideFragment("addresses are computed with");
  }

  const { renaming, choice } = chooseRenaming(sorts, inference, definitions);
  const renamed = renaming.apply(assertions, layers, choice);
  const roots = [...renamed.assertions, ...reachableBodies(renamed.assertions)];
  const written = [...freeVariables(roots)].filter(valueBehind);

  const groups = [...groupBy(written, ({ sort }) => sort).values()];
  const apart = groups.filter((group) => group.length > 1).map(distinct);
  const query = { ...renamed, assertions: [...renamed.assertions, ...apart] };
  return { query, restore: (model) => restore(model, query, written) };
}

function chooseRenaming(
  sorts: readonly Sort[],
  inference: AddressInference,
  definitions: Definitions,
): { renaming: Renaming; choice: Choice } {
  const known = entryOf(precedents, definitions, () => []);
  const fits = (one: Precedent): boolean => {
    return sameMembers(one.sorts, sorts) && renamedClasses(one, inference) !== undefined;
  };

  const precedent = known.find(fits) ?? newPrecedent(sorts);
  if (!known.includes(precedent) && known.push(precedent) > MOST_PRECEDENTS) known.shift();

  const renamed = renamedClasses(precedent, inference)!;
  for (const holder of inference.lasting) {
    const decision = inference.classesOf(holder).map((slot) => renamed.has(slot));
    precedent.decisions.set(holder, decision);
  }
  return {
    renaming: precedent.renaming,
    choice: (...place) => renamed.has(inference.classAt(...place)),
  };
}

function sameMembers(one: readonly Sort[], other: readonly Sort[]): boolean {
  return one.length === other.length && one.every((sort) => other.includes(sort));
}

function newPrecedent(sorts: readonly Sort[]): Precedent {
  const declared = (sort: Sort): Sort => applySort(newSortSymbol("uninterpreted", printSort(sort)));
  const renaming = new Renaming(new Map(sorts.map((sort) => [sort, declared(sort)])));
  return { sorts, renaming, decisions: new WeakMap() };
}

/** The addresses and what the precedent has renamed, unless it has kept one of those as it was. */
function renamedClasses(
  { decisions }: Precedent,
  inference: AddressInference,
): Set<Slot> | undefined {
  const renamed = new Set(inference.addressClasses);
  const kept = new Set<Slot>();

  for (const holder of inference.lasting) {
    const slots = inference.classesOf(holder);
    decisions.get(holder)?.forEach((isRenamed, at) => (isRenamed ? renamed : kept).add(slots[at]));
  }

  const isClash = (slot: Slot): boolean => kept.has(slot) || inference.isComputed(slot);
  return [...renamed].some(isClash) ? undefined : renamed;
}

/** A written address keeps its value, and each other element gets a value of its own. */
function restore(model: Model, { assertions, layers }: Query, written: readonly Variable[]): Model {
  const values = new Map(written.map((one) => [valueOfConstant(model, one), valueBehind(one)!]));
  const taken = new Set(values.values());
  const supplies = new Map<Sort, () => Term>();

  const nils = layers.map(({ location }) => nil(location));
  return restoreModel(model, [...nils, ...assertions], (term) => {
    const sort = restoreSort(term.sort);
    if (term.kind !== "element" || sort === term.sort) return undefined;

    const supply = entryOf(supplies, sort, () => supplyOf(valuesOf(sort), taken));
    return entryOf(values, term, supply);
  });
}
