/**
 * Bags and sets, by reduction to the backend's theories: skolemise, flatten, simplify, state the
 * laws at the named elements, and lay out the unnamed ones. docs/bags-and-sets.md has the arguments.
 */
import type { Budget } from "../../logic/budget.js";
import { Feature, hasFeature } from "../../logic/features.js";
import type { Model } from "../../logic/model.js";
import { elementSort, type Sort } from "../../logic/sorts.js";
import type { Term } from "../../logic/terms.js";
import { reachableDefinitions } from "../../logic/traversal.js";
import { outsideFragment, type Unknown, type Verdict } from "../../logic/verdict.js";
import type { Context, Plugin, Query } from "../plugin.js";
import { innerSorts, sizeOf } from "./domains.js";
import { Flattening } from "./flatten.js";
import { obstacleIn } from "./fragment.js";
import { skolemise } from "./polarity.js";
import { exactLayout, Reduction } from "./reduction.js";
import { search } from "./search.js";
import { simplify } from "./simplify.js";
import { modelOf, populationOf } from "./solution.js";
import { unflatten } from "./unflatten.js";
import { COLLECTIONS } from "./vocabulary.js";

/** A model with more unnamed elements than this is built only on request. */
const LARGEST_ROUTINE_MODEL = 10_000n;

interface Prepared {
  readonly reduction: Reduction;
  /** Whether every model of the reduction stands for one of the query. */
  readonly isExact: boolean;
  restore(model: Model, budget: Budget): Model;
}

export const collectionsPlugin: Plugin = { solve, rewrite };

async function solve(query: Query, context: Context): Promise<Verdict> {
  const prepared = prepare(query, context);
  if ("answer" in prepared) return prepared;

  const { reduction } = prepared;
  const outcome = await search(reduction, context.backend, context.budget);
  if (outcome.answer !== "sat") return outcome;

  return {
    answer: "sat",
    basis: prepared.isExact ? "procedure" : "candidate",
    isOversized: populationOf(outcome) > LARGEST_ROUTINE_MODEL,
    model: async (budget) =>
      prepared.restore(await modelOf(outcome, reduction.elements, budget), budget),
  };
}

async function rewrite(query: Query, context: Context): Promise<readonly Term[] | Unknown> {
  const prepared = prepare(query, context);
  if ("answer" in prepared) return prepared;
  if (!prepared.isExact) return outsideFragment("the size of a sort of elements is not known");

  const { formulas, remainders } = prepared.reduction.reduce(true);
  const layouts = remainders.map((remainder) => exactLayout(remainder, context.budget));
  return [...formulas, ...layouts.flatMap((layout) => layout.formulas)];
}

function prepare({ assertions }: Query, { budget, settings }: Context): Prepared | Unknown {
  const has = (features: number): boolean => assertions.some((term) => hasFeature(term, features));
  if (has(Feature.spatial)) return outsideFragment("the query has a spatial atom");
  if (!has(COLLECTIONS)) return outsideFragment("the query has no bag or set");

  const skolemised = skolemise(assertions, budget);
  const obstacle = obstacleIn(skolemised);
  if (obstacle !== undefined) return outsideFragment(obstacle);

  const flattening = new Flattening(skolemised, budget);
  const simplified = simplify(flattening.assertions, budget);
  const reduction = new Reduction(simplified.assertions, settings, budget);

  const counted = reduction.components.filter(({ cardinalities }) => cardinalities.size > 0);
  const sized = [...flattening.storedCollections, ...counted.map(({ sort }) => elementSort(sort))];

  return {
    reduction,
    isExact: sized.every((sort) => hasKnownSize(sort, skolemised)),
    restore: (model, later) => unflatten(flattening, simplified.restore(model, later), later),
  };
}

/** A quantifier may bound an uninterpreted sort, which the reduction takes to be infinite. */
function hasKnownSize(sort: Sort, assertions: readonly Term[]): boolean {
  if (sizeOf(sort) === "unknown") return false;

  const isOpen = [sort, ...innerSorts(sort)].some(({ symbol }) => symbol.kind === "uninterpreted");
  if (!isOpen) return true;

  const sources = [...assertions, ...reachableDefinitions(assertions)];
  return !sources.some((source) => hasFeature(source, Feature.quantifier));
}
