/**
 * Boolean separation logic: any nesting of the connectives, with no inductive predicate. The
 * assertions are evaluated on one guarded heap that stands for all that matter, and the heap-free
 * result is solved by refinement.
 *
 * The problem is PSPACE-complete, and the encoding is quadratic in the number of cells that may alias.
 */
import { reachableBodies } from "../../logic/call-graph.js";
import { isOperation, isSpatial, type Term } from "../../logic/terms.js";
import { subterms } from "../../logic/traversal.js";
import { outsideFragment, REFUTED, type Verdict } from "../../logic/verdict.js";
import type { Context, Plugin, Query } from "../plugin.js";
import { guessModel, isWorthGuessing } from "./guess.js";
import { instantiateLocations } from "./instantiation.js";
import { NO_SMALL_MODEL, Search } from "./search.js";
import { hasSubsumedNegation } from "./subsumption.js";

export const booleanPlugin: Plugin = { solve: solveBoolean };

/** Precondition: the query calls no inductive predicate. */
async function solveBoolean(query: Query, context: Context): Promise<Verdict> {
  const { assertions } = query;
  const isHeapHidden =
    subterms(assertions, isSpatial).some(hidesHeap) || reachableBodies(assertions).some(isSpatial);
  if (isHeapHidden) {
    return outsideFragment("a spatial formula occurs inside a cell, a set or a function");
  }

  const search = new Search(query, context);
  if (hasSubsumedNegation(search.formulas.filter(isSpatial), context.budget)) return REFUTED;

  const guess = isWorthGuessing(search.formulas) ? await guessModel(query, context) : undefined;
  const verdict = guess ?? (await search.run());
  if (verdict.answer === "unsat" && search.mayNeedFullHeap) {
    return new Search(query, context).run(true);
  }
  if (verdict !== NO_SMALL_MODEL) return verdict;

  const instances = instantiateLocations(search.formulas, query.layers, context.budget);
  const weaker = await new Search({ ...query, assertions: instances }, context).run(true);
  return weaker.answer === "unsat" ? REFUTED : NO_SMALL_MODEL;
}

function hidesHeap(term: Term): boolean {
  if (isOperation(term, "pto")) return term.operands.some(isSpatial);
  if (isOperation(term, "index")) return isSpatial(term.operands[0]);
  return term.kind === "binder" && term.binder === "lambda" && isSpatial(term);
}
