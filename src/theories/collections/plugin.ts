/**
 * Bags and sets, by reduction to the backend's theories: skolemise, flatten, simplify, state the
 * laws at the named elements, and lay out the unnamed ones. See docs/bags-and-sets.md.
 */
import type { Budget } from "../../logic/budget.js";
import { Feature, hasFeature } from "../../logic/features.js";
import type { Model } from "../../logic/model.js";
import { elementSort, type Sort } from "../../logic/sorts.js";
import type { Term } from "../../logic/terms.js";
import {
  incomplete,
  outsideFragment,
  refuseHugeModel,
  REFUTED,
  type Satisfiable,
  satisfiable,
  type Unknown,
  type Verdict,
} from "../../logic/verdict.js";
import type { Context, Plugin, Query } from "../plugin.js";
import { boundedDistribution, smallExactDistribution } from "./exact-distributions.js";
import { Flattening } from "./flatten.js";
import { hasKnownSize, obstacleIn, UNKNOWN_SIZE } from "./fragment.js";
import { modelOf } from "./model.js";
import { searchOnDemand } from "./on-demand.js";
import { Reduction } from "./reduction.js";
import { search } from "./search.js";
import { simplify } from "./simplify.js";
import { skolemise } from "./skolemise.js";
import { LARGEST_ROUTINE_MODEL } from "./solution.js";
import { unflatten } from "./unflatten.js";
import { COLLECTIONS } from "./vocabulary.js";

/** How long `rewrite` looks for the regions or lemmas that a query needs. */
const REWRITE_SEARCH_MILLISECONDS = 3000;

/** Below this, further rounds cost more than the instances do. */
const FEWEST_INSTANCES_TO_DEFER = 400;

interface Prepared {
  readonly reduction: Reduction;
  /** Every handle is known to stand for some collection. */
  readonly hasExactHandles: boolean;
  /** Unnamed elements are known to have values left for them. */
  readonly hasExactElements: boolean;
  /** A datatype holds collections of its own values. */
  readonly isRecursive: boolean;
  restore(model: Model, budget: Budget): Model;
}

export const collectionsPlugin: Plugin = { solve, rewrite };

export async function solve(
  query: Query,
  context: Context,
  fewestToDefer = FEWEST_INSTANCES_TO_DEFER,
): Promise<Verdict> {
  const prepared = prepare(query, context);
  if ("answer" in prepared) return prepared;

  const { reduction } = prepared;
  reduction.defer(fewestToDefer);

  const outcome = await searchOnDemand(reduction, context.backend, context.budget);
  if (outcome.answer !== "sat") return outcome.answer === "unsat" ? REFUTED : outcome;
  if (outcome.population > 0n && !prepared.hasExactElements) return incomplete(UNKNOWN_SIZE);

  const verdict: Satisfiable = {
    answer: "sat",
    basis: prepared.hasExactHandles ? "procedure" : "candidate",
    isOversized: outcome.population > LARGEST_ROUTINE_MODEL,
    async model(budget) {
      refuseHugeModel(outcome.population);
      const flat = outcome.completed ?? (await modelOf(outcome, reduction.elements, budget));
      return prepared.restore(flat, budget);
    },
  };

  // Ranks rule out the cycles through named elements, and only the model shows that there is no other.
  if (!prepared.isRecursive) return verdict;
  return satisfiable(await verdict.model(context.budget), verdict.basis);
}

async function rewrite(query: Query, context: Context): Promise<readonly Term[] | Unknown> {
  const prepared = prepare(query, context);
  if ("answer" in prepared) return prepared;
  if (!prepared.hasExactHandles || !prepared.hasExactElements) return outsideFragment(UNKNOWN_SIZE);
  if (prepared.isRecursive)
    return outsideFragment("a datatype contains a bag or set of its own values");

  const { reduction } = prepared;
  const { backend, budget } = context;
  const { formulas, remainders } = reduction.reduce(true);
  const small = remainders.map((remainder) => smallExactDistribution(remainder, budget));

  // The regions that suffice for any query run into thousands, and this query needs only a few.
  if (small.includes(undefined)) {
    const outcome = await budget.turn(REWRITE_SEARCH_MILLISECONDS, (turn) =>
      search(reduction, backend, turn),
    );
    if (outcome !== undefined && outcome.answer !== "unknown") return outcome.formulas;
  }

  const distributions = remainders.map(
    (remainder, index) => small[index] ?? boundedDistribution(remainder, budget),
  );
  return [...formulas, ...distributions.flatMap((distribution) => distribution.formulas)];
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
  const isSized = (sort: Sort): boolean => hasKnownSize(sort, skolemised);

  return {
    reduction,
    hasExactHandles: flattening.storedCollections.every(isSized),
    hasExactElements: counted.every(({ sort }) => isSized(elementSort(sort))),
    isRecursive: flattening.isRecursive,
    restore: (model, later) => unflatten(flattening, simplified.restore(model, later), later),
  };
}
