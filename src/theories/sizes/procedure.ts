/**
 * The right side of an entailment implies a pure formula about the constants and the number of
 * cells. A model of the left side in which that formula is false is a counter-model.
 */
import { inferInvariants } from "../../analysis/invariants/inference.js";
import { invariantAt, pureConsequences } from "../../analysis/invariants/invariant.js";
import { heapToTerm } from "../../heap/heap.js";
import type { SymbolicProblem } from "../../heap/problem.js";
import { calledPredicates, symbolicSystemOf } from "../../heap/rules.js";
import { and, exists, not, or } from "../../logic/builders.js";
import type { PredicateCall } from "../../logic/heap.js";
import type { RuleModel } from "../../logic/rule-model.js";
import { INT } from "../../logic/sorts.js";
import { definitionOf } from "../../logic/symbols.js";
import { call, newVariable } from "../../logic/terms.js";
import { DECLINED, isRefusal, type Verdict } from "../../logic/verdict.js";
import type { Context, Query } from "../plugin.js";
import { SizedSystem } from "./sized.js";

/** A `sat` comes with rules that have been checked. */
export async function refuteBySize(
  { left, right, system }: SymbolicProblem,
  { layers }: Query,
  context: Context,
): Promise<Verdict> {
  const { budget, decide } = context;
  const size = newVariable("size", INT);
  const [given, wanted] = [new SizedSystem(system, "left"), new SizedSystem(system, "right")];

  const conclusions = right.map((heap) => wanted.sized(heap, size));
  const called = symbolicSystemOf(calledPredicates(conclusions), context);
  if (isRefusal(called)) return DECLINED;

  const inferred = await inferInvariants(called, decide, context);
  const assertions = [
    or(left.map((heap) => heapToTerm(given.sized(heap, size)))),
    ...conclusions.map((heap) => {
      return not(exists(heap.existentials, and(pureConsequences(heap, inferred))));
    }),
  ];
  const verdict = await context.solve({ assertions, layers }, budget);
  if (verdict.answer !== "sat") return DECLINED;

  const invariants = [...wanted.copies].flatMap(([predicate, copy]) => {
    const { parameters: variables } = definitionOf(copy);
    const formula = invariantAt(inferred, call(copy, variables) as PredicateCall);
    return inferred.has(copy) ? [{ predicate, variables, formula }] : [];
  });

  const offered = await verdict.certificate?.(budget);
  const restored = offered?.kind === "rules" && given.restore(offered as RuleModel);
  if (!restored) return DECLINED;

  const rules: RuleModel = { ...restored, invariants };
  const receipt = await context.examine(rules, budget);
  if (!receipt.isAccepted) return DECLINED;

  const { isOversized, mostUnfoldings, model } = verdict;
  return {
    answer: "sat",
    basis: "candidate",
    isOversized,
    mostUnfoldings,
    model,
    certificate: () => Promise.resolve(rules),
    // A smaller model takes the usual way, on which its list of cells is evaluated.
    receipt: isOversized ? receipt : undefined,
  };
}
