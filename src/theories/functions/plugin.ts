/** Recursive functions: unfolding on demand, and induction. See docs/functions.md. */
import { passedThrough } from "../../backend/passed-through.js";
import { checkProof, type ProofCheck } from "../../evidence/proof/checker.js";
import type { Hints } from "../../evidence/proof/proof.js";
import { provedBy } from "../../evidence/proof/verdict.js";
import type { Budget } from "../../logic/budget.js";
import { doubtfulFunction } from "../../logic/consistency.js";
import { Feature, hasFeature, OWN_THEORIES } from "../../logic/features.js";
import { isSpatial, type Term, type Variable } from "../../logic/terms.js";
import { outerLiterals } from "../../logic/outer-literals.js";
import { hasFunctionCall } from "../../logic/uninterpreted.js";
import {
  DECLINED,
  incomplete,
  REFUTED,
  type Satisfiable,
  type Verdict,
} from "../../logic/verdict.js";
import type { Context, Plugin, Query } from "../plugin.js";
import { InductionSearch, type Refutation } from "./induction.js";
import { LIMITS } from "./tuning.js";
import { UnfoldingSearch } from "./unfolding.js";

type Finding = Satisfiable | Hints | Refutation | undefined;

export const functionsPlugin: Plugin = {
  async solve(query, context) {
    const { assertions } = query;
    const { literals, witnesses } = outerLiterals(assertions);
    const hasHeap = assertions.some(isSpatial);
    if (!literals.some(hasFunctionCall) || (hasHeap && context.isSubquery)) return DECLINED;

    const isBackends = !assertions.some((formula) => hasFeature(formula, OWN_THEORIES));
    const early = isBackends && !context.isSubquery ? await askBackend(query, context) : undefined;
    if (early !== undefined && early.answer !== "unknown") return early;

    const isBrief = isBackends || hasHeap || context.isSubquery === true;
    const found = await search(query, literals, context, isBrief);
    if (found === undefined) return hasHeap ? DECLINED : failure(literals);
    return "answer" in found ? found : refutation(found, witnesses, query, context);
  },
};

/** What a backend answers at once keeps its answer. It has the query again if nothing is found here. */
async function askBackend(
  { assertions, layers }: Query,
  context: Context,
): Promise<Verdict | undefined> {
  const { backend, budget, logic } = context;
  const verdict = await budget.turn(LIMITS.backendTurn, (turn) =>
    backend.check(assertions, turn, { logic }),
  );

  // Its model may give a quantified sort of locations a finite domain.
  const isQuantified = assertions.some((formula) => hasFeature(formula, Feature.quantifier));
  if (verdict?.answer === "sat" && isQuantified && layers.length > 0) return DECLINED;
  return verdict && passedThrough(verdict, assertions);
}

/** `isBrief` if another procedure waits for the query, or another search for the answer. */
async function search(
  query: Query,
  literals: readonly Term[],
  context: Context,
  isBrief: boolean,
): Promise<Finding> {
  const { budget, isSubquery } = context;
  const hasHeap = query.assertions.some(isSpatial);
  const unfolding = (within: Context): UnfoldingSearch =>
    new UnfoldingSearch(query, literals, within, !hasHeap);
  const inTurn = (share: number, work: (within: Context) => Promise<Finding>): Promise<Finding> => {
    const milliseconds = share * (isSubquery ? LIMITS.sideConditionTurn : LIMITS.inductionTurn);
    return budget.turn({ milliseconds, share: isBrief && !isSubquery ? 1 / 2 : 1 }, (turn) =>
      work({ ...context, budget: turn }),
    );
  };
  const induct = async (within: Context): Promise<Finding> => {
    const prover = new InductionSearch(literals, within);
    return (await prover.recall()) ?? prover.run();
  };

  const rounds = isSubquery ? LIMITS.sideConditionRounds : LIMITS.rounds;
  const found =
    (await inTurn(1 / 16, (within) => unfolding(within).sample())) ??
    (await inTurn(1 / 4, (within) => unfolding(within).run(LIMITS.earlyRounds))) ??
    (await inTurn(1, induct)) ??
    (hasHeap ? undefined : await inTurn(1 / 4, (within) => unfolding(within).run(rounds)));
  return (
    found ?? (isBrief ? undefined : ((await induct(context)) ?? unfolding(context).run(rounds)))
  );
}

async function refutation(
  found: Hints | Refutation,
  witnesses: readonly Variable[],
  { assertions }: Query,
  context: Context,
): Promise<Verdict> {
  if (context.isSubquery && !("theorems" in found)) return REFUTED;

  const proof = {
    invariants: [],
    lemmas: [],
    cases: [],
    induction: { theorems: [], witnesses, ...found },
  };
  const replay = (budget: Budget): Promise<ProofCheck> =>
    checkProof(assertions, proof, context.decide, budget);

  // Unfolding alone is a procedure, and what it has computed may be far harder for the decider.
  const { budget } = context;
  const check = await ("theorems" in found ? replay(budget) : budget.turn(LIMITS.replay, replay));
  if (check === undefined) return REFUTED;
  if (!check.isAccepted) throw new Error(`its proof was refused, because ${check.explanation}`);
  return provedBy(proof, assertions);
}

function failure(formulas: readonly Term[]): Verdict {
  const doubtful = doubtfulFunction(formulas);
  if (doubtful === undefined)
    return incomplete("neither unfolding nor induction settles the recursive functions");
  return incomplete(
    `the recursion of ${doubtful.name} is not known to be well founded, so no model is trusted`,
  );
}
