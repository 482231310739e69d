/**
 * Recursive functions: unfolding on demand, and induction. See docs/functions.md.
 *
 * A query with no heap, bag or set goes to the backend first. The two take three turns each, and then
 * the backend has it with no limit.
 */
import { passedThrough } from "../../backend/passed-through.js";
import { certificateOf, type Hints } from "../../evidence/proof/proof.js";
import type { Budget, Portion } from "../../logic/budget.js";
import { doubtfulFunction } from "../../logic/consistency.js";
import { Feature, hasFeature, OWN_THEORIES } from "../../logic/features.js";
import { isSpatial, type Term, type Variable } from "../../logic/terms.js";
import { outerLiterals } from "../../logic/outer-literals.js";
import { hasFunctionCall } from "../../logic/uninterpreted.js";
import {
  DECLINED,
  incomplete,
  provedBy,
  type Receipt,
  type Refused,
  REFUTED,
  type Verdict,
} from "../../logic/verdict.js";
import type { Context, Plugin, Query } from "../plugin.js";
import type { Refutation } from "./induction.js";
import { type Finding, Search } from "./search.js";
import { LIMITS } from "./tuning.js";

const UNREPLAYED = "a side condition of the proof by induction could not be decided";

export const functionsPlugin: Plugin = {
  async solve(query, context) {
    const { assertions } = query;
    const { literals, witnesses } = outerLiterals(assertions);
    const hasHeap = assertions.some(isSpatial);
    if (!literals.some(hasFunctionCall) || (hasHeap && context.isSubquery)) return DECLINED;

    const found = await find(query, literals, context);
    if (found === undefined) return hasHeap ? DECLINED : failure(literals);
    return "answer" in found ? found : refutation(found, witnesses, context);
  },
};

/** The search is brief if another procedure waits for the query, or another search for the answer. */
async function find(query: Query, literals: readonly Term[], context: Context): Promise<Finding> {
  const { assertions } = query;
  const search = new Search(query, literals, context);
  if (context.isSubquery) return search.turn(LIMITS.sideConditionTurn, 1);
  if (assertions.some(isSpatial)) return search.turn(LIMITS.inductionTurn, 1 / 2);

  const isBackends = !assertions.some((formula) => hasFeature(formula, OWN_THEORIES));
  if (isBackends) return alternate(search, query, context);
  return (await search.turn(LIMITS.inductionTurn, 1)) ?? search.finish();
}

/** The backend starts afresh in each turn, so the turns grow fast. It has the query again afterwards. */
async function alternate(search: Search, query: Query, context: Context): Promise<Finding> {
  let mayBackendAnswer = true;

  for (const turns of LIMITS.alternation) {
    const verdict: Verdict | undefined = mayBackendAnswer
      ? await askBackend(query, context, turns.backend)
      : DECLINED;
    if (verdict !== undefined && verdict.answer !== "unknown") return verdict;
    mayBackendAnswer = verdict === undefined;

    const found = await search.turn(turns.search, 1 / 2);
    if (found !== undefined || search.isOver) return found;
  }
  return undefined;
}

async function askBackend(
  { assertions, layers }: Query,
  { backend, budget, logic }: Context,
  portion: Portion,
): Promise<Verdict | undefined> {
  const verdict = await budget.turn(portion, (turn) => backend.check(assertions, turn, { logic }));

  // Its model may give a quantified sort of locations a finite domain.
  const isQuantified = assertions.some((formula) => hasFeature(formula, Feature.quantifier));
  if (verdict?.answer === "sat" && isQuantified && layers.length > 0) return DECLINED;
  return verdict && passedThrough(verdict, assertions);
}

async function refutation(
  found: Hints | Refutation,
  witnesses: readonly Variable[],
  context: Context,
): Promise<Verdict> {
  if (context.isSubquery && !("theorems" in found)) return REFUTED;

  const proof = {
    invariants: [],
    lemmas: [],
    cases: [],
    induction: { theorems: [], witnesses, ...found },
  };

  const certificate = certificateOf(proof);
  const replay = (budget: Budget): Promise<Receipt | Refused> =>
    context.examine(certificate, budget);

  // Unfolding alone is a procedure, and what it has computed may be far harder for the decider.
  const { budget } = context;
  const check = await ("theorems" in found ? replay(budget) : budget.turn(LIMITS.replay, replay));
  if (check === undefined) return { ...REFUTED, certificate: () => Promise.resolve(certificate) };
  if (check.isAccepted) return provedBy(check);

  // The checker asks in other words than the search did, and a decider may give up on those.
  if (check.undecided) return "theorems" in found ? incomplete(UNREPLAYED) : REFUTED;
  throw new Error(`its proof was refused, because ${check.explanation}`);
}

function failure(formulas: readonly Term[]): Verdict {
  const doubtful = doubtfulFunction(formulas);
  if (doubtful === undefined)
    return incomplete("neither unfolding nor induction settles the recursive functions");
  return incomplete(
    `the recursion of ${doubtful.name} is not known to be well founded, so no model is trusted`,
  );
}
