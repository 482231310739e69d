/**
 * Writes a proof for an entailment that the procedure has found valid. It uses the rules for lists and
 * ranges, and no rule of its own: what the procedure knows of heap lists is proved as lemmas.
 */
import {
  type Case,
  certificateOf,
  type Invariant,
  type Sequent,
} from "../../../evidence/proof/proof.js";
import { reachableDefinitions } from "../../../logic/call-graph.js";
import type { Predicate } from "../../../logic/heap.js";
import { definitionOf } from "../../../logic/symbols.js";
import { substituter } from "../../../logic/substitution.js";
import { isNil } from "../../../logic/terms.js";
import { freeVariables } from "../../../logic/traversal.js";
import { type Certificate, isRefusal } from "../../../logic/verdict.js";
import { sequentsOf } from "../../../prover/prover.js";
import type { Context } from "../../plugin.js";
import { Placement } from "../placement.js";
import { NIL_SPAN } from "../spans.js";
import { solveFor } from "../sums.js";
import type { Vocabulary } from "../vocabulary.js";
import { Branch } from "./branch.js";
import { refute, staysOpen } from "./questions.js";
import { conclude } from "./search.js";
import { Lemmas, noProof, type Setting } from "./setting.js";
import { invariantOf, invariantOfHelper } from "./summaries.js";

/** Gives up if it finds none. */
export async function proveEntailment(
  vocabulary: Vocabulary,
  context: Context,
): Promise<Certificate> {
  const setting = { ...vocabulary, context, lemmas: new Lemmas(), withoutDivision: new Map() };
  const { problem, budget } = context;
  const entailment = problem.entailment(budget);
  if (isRefusal(entailment) || entailment.right.length > 1) throw noProof("the sides are not read");

  const cases: Case[] = [];
  for (const sequent of sequentsOf(entailment, problem.sides(budget).variables)) {
    cases.push(await proveSequent(sequent, setting));
  }
  return certificateOf({ invariants: invariantsIn(setting), lemmas: setting.lemmas.proved, cases });
}

async function proveSequent(sequent: Sequent, setting: Setting): Promise<Case> {
  const { variables, pure, conclusion } = sequent;
  const solvable = [...freeVariables(pure)].filter((one) => !isNil(one) && !setting.kept.has(one));
  const start = new Branch(setting, substituter(solveFor(solvable, pure).values));

  for (const branch of start.assume(sequent)) {
    const spans = [...branch.parts.values(), ...(setting.isNilMentioned ? [NIL_SPAN] : [])];
    branch.placement = new Placement(spans, setting.context);

    if (conclusion.length === 0) await refute(branch);
    else if (await staysOpen(branch)) await conclude(branch, conclusion[0]);
  }
  return { variables, derivation: start.derivation() };
}

function invariantsIn({ lists, context }: Setting): Invariant[] {
  const bodies = [...lists.keys()].map((predicate) => definitionOf(predicate).body);
  const helpers = [...reachableDefinitions(bodies)].filter((symbol): symbol is Predicate => {
    return symbol.kind === "predicate" && !lists.has(symbol as Predicate);
  });

  return [
    ...helpers.map((helper) => invariantOfHelper(helper, context.budget)),
    ...[...lists].map(([predicate, list]) => {
      return { predicate, parameters: list.parameters, pure: [invariantOf(list)], allocations: [] };
    }),
  ];
}
