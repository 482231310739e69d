/** A query with no heap, bag or set goes to the backend as it is. */
import { checkModel } from "../../evidence/evaluator.js";
import type { Budget } from "../../logic/budget.js";
import { Feature, hasFeature } from "../../logic/features.js";
import { distinct } from "../../logic/builders.js";
import { innerSorts } from "../../logic/domains.js";
import { quantifiedSorts } from "../../logic/quantified-sorts.js";
import type { Sort } from "../../logic/sorts.js";
import { newVariable, type Term } from "../../logic/terms.js";
import { subterms } from "../../logic/traversal.js";
import { type Decider, incomplete, satisfiable, type Verdict } from "../../logic/verdict.js";
import type { Context, Plugin, Query } from "../plugin.js";
import { passedThrough } from "../../backend/passed-through.js";

/** A backend may unfold a recursive function for ever, and a side condition must end soon. */
const RECURSIVE_SUBQUERY_MILLISECONDS = 50;
const KEEPS_UNFOLDING = incomplete("the backend keeps unfolding a recursive function");

export const passThroughPlugin: Plugin = {
  async solve(query, context) {
    const isRecursive = query.assertions.some((term) => hasFeature(term, Feature.recursive));
    if (!context.isSubquery || !isRecursive) return passThrough(query, context);

    const brief = (budget: Budget): Promise<Verdict> => passThrough(query, { ...context, budget });
    return (await context.budget.turn(RECURSIVE_SUBQUERY_MILLISECONDS, brief)) ?? KEEPS_UNFOLDING;
  },
};

async function passThrough(query: Query, context: Context): Promise<Verdict> {
  const locationSorts = quantifiedLocationSorts(query);
  if (locationSorts.length > 0) return solveOverInfiniteSorts(query, locationSorts, context);

  const { assertions } = query;
  const verdict = await context.backend.check(assertions, context.budget, {
    logic: context.logic,
  });
  return passedThrough(verdict, assertions);
}

/** Location sorts are infinite, but a backend may give an uninterpreted sort a finite domain. */
function quantifiedLocationSorts({ assertions, layers }: Query): Sort[] {
  if (layers.length === 0) return [];

  const locations = new Set(layers.flatMap(({ location }) => [location, ...innerSorts(location)]));
  return [...quantifiedSorts(assertions)].filter((sort) => locations.has(sort));
}

/**
 * Demanding more locations than the query can name loses no infinite model, so `unsat` stands.
 * A model counts only if the evaluator, whose location sorts are infinite, accepts it.
 */
async function solveOverInfiniteSorts(
  query: Query,
  locationSorts: readonly Sort[],
  { backend, budget, decide }: Context,
): Promise<Verdict> {
  const { assertions, layers } = query;
  const padding = locationSorts.map((sort) => manyLocations(sort, assertions));
  const verdict = await backend.check([...assertions, ...padding], budget);
  if (verdict.answer !== "sat") return verdict;

  const undecided = incomplete("the backend's model may rely on a location sort being finite");
  const decideSimpler: Decider = async (formulas, subBudget) => {
    const isAsHard = quantifiedLocationSorts({ assertions: formulas, layers }).length > 0;
    return isAsHard ? undecided : decide(formulas, subBudget);
  };

  const model = await verdict.model(budget);
  const { outcome } = await checkModel(assertions, {
    model,
    layers,
    decide: decideSimpler,
    budget,
  });
  return outcome === "holds" ? satisfiable(model, "procedure") : undecided;
}

function manyLocations(sort: Sort, assertions: readonly Term[]): Term {
  const named = subterms(assertions).filter((term) => term.sort === sort).length;
  return distinct(Array.from({ length: named + 1 }, () => newVariable("location", sort)));
}
