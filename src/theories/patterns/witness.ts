/** From a summary for each call to a model: the derivations are unfolded, and solved exactly. */
import { modelWithCells } from "../../heap/cells.js";
import { unfoldAlong } from "../../heap/derivations.js";
import { cellsOf } from "../../heap/heap.js";
import type { Heap } from "../../logic/heap.js";
import { incomplete, satisfiable, type Verdict } from "../../logic/verdict.js";
import type { Context } from "../plugin.js";
import type { Patterns } from "./claims.js";
import { encode } from "./encoding.js";
import type { Summary } from "./summaries.js";

const LARGEST_DERIVATION = 5000;

/** Never answers `unsat`, since other derivations may have models. */
export async function witness(
  heap: Heap,
  summaries: readonly Summary[],
  patterns: Patterns,
  { addresses, decide, budget }: Context,
): Promise<Verdict> {
  if (summaries.some(({ derivationSize }) => derivationSize > LARGEST_DERIVATION)) {
    return incomplete("the heap that has the pattern is too large to build");
  }

  const unfolded = unfoldAlong(heap, summaries, ({ rule }) => rule, budget);
  const verdict = await decide(encode(unfolded, [], patterns, budget), budget);
  if (verdict.answer === "unknown") return verdict;
  if (verdict.answer === "unsat") {
    return incomplete("a predicate or a pattern has constraints beyond equality and order");
  }

  const evaluation = {
    model: await verdict.model(budget),
    layers: addresses.layers,
    decide,
    budget,
  };
  return satisfiable(await modelWithCells(cellsOf(unfolded), evaluation));
}
