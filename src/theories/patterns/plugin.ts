/**
 * Whether a symbolic heap with any predicates has a model with, or without, some patterns of cells.
 * That decides the entailment of universally quantified clauses. See docs/satisfiability.md.
 */
import { isPure } from "../../heap/atoms.js";
import { callsOf, isExact } from "../../heap/heap.js";
import { readSymbolicHeaps } from "../../heap/reader.js";
import type { Budget } from "../../logic/budget.js";
import { and, not } from "../../logic/builders.js";
import { reachableBodies } from "../../logic/call-graph.js";
import { Feature, hasFeature } from "../../logic/features.js";
import type { Heap } from "../../logic/heap.js";
import { hasOverlaidLayers, valueOfConstant } from "../../logic/model.js";
import type { Term } from "../../logic/terms.js";
import { TRUE } from "../../logic/values.js";
import {
  isRefusal,
  outsideFragment,
  REFUTED,
  solveCases,
  startSearch,
  type Verdict,
} from "../../logic/verdict.js";
import type { Context, Plugin, Query } from "../plugin.js";
import { type Patterns, readPatterns } from "./claims.js";
import { encode, picksFor, type SummaryPick } from "./encoding.js";
import { exactSystem, madeExact } from "./exact-system.js";
import { productOf } from "./product.js";
import { withoutIdleFields } from "./relevance.js";
import { summarise } from "./summaries.js";
import { witness } from "./witness.js";

const FIRST_TURN_MILLISECONDS = 300;

/** Each turn starts afresh. Turns double in length, so that costs a constant factor. */
export const patternsPlugin: Plugin = {
  solve(query, context) {
    const run = (budget: Budget): Promise<Verdict> => solve(query, { ...context, budget });
    return startSearch(run, FIRST_TURN_MILLISECONDS, context.budget);
  },
};

async function solve({ layers }: Query, context: Context): Promise<Verdict> {
  const { budget } = context;
  if (hasOverlaidLayers(layers))
    return outsideFragment("patterns are not matched in overlaid heaps");

  const { asserted, denied } = context.problem.sides(budget);
  const subject =
    asserted.find(callsPredicate) ?? asserted.find((part) => isExactHeap(part, budget)) ?? TRUE;
  const rest = and([...asserted.filter((part) => part !== subject), ...denied.map(not)]);
  if (callsPredicate(rest)) return outsideFragment("a pattern may not call a predicate");
  if (isPure(rest)) return outsideFragment("the query has no pattern");

  const heaps = readSymbolicHeaps(subject, budget);
  if (isRefusal(heaps)) return heaps;

  const patterns = readPatterns(rest, budget);
  const system = exactSystem(heaps, context);
  const relevant = withoutIdleFields(patterns, [subject, ...reachableBodies([subject])]);
  const product = productOf(system, relevant, budget);
  const summaries = summarise(product, budget);

  return solveCases(heaps.map(madeExact), (heap) => {
    const calls = callsOf(heap).map((call) => picksFor(call, summaries, product.globals));
    return solveHeap(heap, calls, patterns, context);
  });
}

async function solveHeap(
  heap: Heap,
  calls: readonly (readonly SummaryPick[])[],
  patterns: Patterns,
  context: Context,
): Promise<Verdict> {
  const { decide, budget } = context;
  const verdict = await decide(encode(heap, calls, patterns, budget), budget);
  if (verdict.answer !== "sat") return verdict.answer === "unsat" ? REFUTED : verdict;

  const model = await verdict.model(budget);
  const chosen = calls.flat().filter(({ guard }) => valueOfConstant(model, guard) === TRUE);
  const summaries = chosen.map(({ summary }) => summary);
  return witness(heap, summaries, patterns, context);
}

function callsPredicate(formula: Term): boolean {
  return hasFeature(formula, Feature.predicate);
}

function isExactHeap(formula: Term, budget: Budget): boolean {
  const heaps = readSymbolicHeaps(formula, budget);
  return !isRefusal(heaps) && heaps.every(isExact);
}
