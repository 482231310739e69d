/**
 * Entailment for nested, doubly-linked and overlaid lists. A case of the left side that is neither
 * proved nor refuted is split at a segment, breadth first. Cuts at shared locations supply the edges
 * that sharing implies. Splitting may go on for ever, so it is bounded, and the answer then `unknown`.
 */
import { incomplete, type Verdict } from "../../../logic/verdict.js";
import type { Context, Query } from "../../plugin.js";
import { Proof } from "../proof.js";
import { CaseSearch } from "./case-search.js";
import type { ListEntailment } from "./sides.js";
import { chooseSplit } from "./split-choice.js";

const MOST_SPLITS = 150;

const GAVE_UP = incomplete("the list segments could be neither matched nor refuted");

export async function solveLinear(
  sides: ListEntailment,
  query: Query,
  context: Context,
): Promise<Verdict> {
  const goal = { query, context, rights: sides.rights, proof: new Proof() };
  const cases = [...sides.lefts];
  // Half of the time is left to the plugins that come later.
  const ownHalf = context.budget.part({ share: 1 / 2 });
  let verdict: Verdict = goal.proof.verdict;
  let splits = 0;

  for (const left of cases) {
    const result = await new CaseSearch(left, goal).run();
    if (result.answer === "sat") return result;
    if (result.answer === "unknown") verdict = result;
    if (result.answer !== "stuck") continue;
    if (++splits > MOST_SPLITS || ownHalf.isExhausted) return GAVE_UP;

    const parts = chooseSplit(left, sides.rights, result);
    if (parts === undefined) verdict = GAVE_UP;
    for (const part of parts ?? []) cases.push(part);
  }
  return verdict;
}
