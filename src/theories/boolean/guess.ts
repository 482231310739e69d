/**
 * A shortcut to models of large formulas. The encoding is quadratic because any two locations may
 * alias, yet most models need no aliasing of cells. So a first search takes different terms for
 * different locations. It proves nothing: its model counts only if the evaluator accepts it.
 */
import { checkModel } from "../../evidence/evaluator.js";
import { isNil, isSpatial, type Term } from "../../logic/terms.js";
import { subterms } from "../../logic/traversal.js";
import { satisfiable, type Satisfiable } from "../../logic/verdict.js";
import type { Context, Query } from "../plugin.js";
import { locationsIn } from "./formulas.js";
import { NO_ALIASING } from "./guarded-heaps.js";
import { Search } from "./search.js";

/** Up to this many locations, the exact encoding is small enough. */
const FEW_LOCATIONS = 48;

export function isWorthGuessing(formulas: readonly Term[]): boolean {
  return cellLocationsIn(formulas).length > FEW_LOCATIONS;
}

function cellLocationsIn(formulas: readonly Term[]): Term[] {
  return [...new Set(locationsIn(subterms(formulas, isSpatial)))].filter((it) => !isNil(it));
}

export async function guessModel(query: Query, context: Context): Promise<Satisfiable | undefined> {
  const search = new Search(query, context, NO_ALIASING);
  search.presumeDistinct(cellLocationsIn(search.formulas));

  const verdict = await search.run();
  if (verdict.answer !== "sat") return undefined;

  const model = await verdict.model(context.budget);
  const { outcome } = await checkModel(query.assertions, {
    ...context,
    model,
    layers: query.layers,
  });
  return outcome === "holds" ? satisfiable(model) : undefined;
}
