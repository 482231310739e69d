/**
 * Entailment between symbolic heaps with any inductive predicates. The proof search runs on the
 * whole budget and pauses often. In each pause the counter-model search catches up with its share of
 * the time, so neither loses any work when the other has its turn.
 */
import { checkProof } from "../../evidence/proof/checker.js";
import { type Proof, Refusal } from "../../evidence/proof/proof.js";
import { Budget } from "../../logic/budget.js";
import { Feature, hasFeature } from "../../logic/features.js";
import { type Decider, incomplete, type Satisfiable, type Verdict } from "../../logic/verdict.js";
import { CounterModelSearch } from "../counter-model/search.js";
import type { Context, Plugin, Query } from "../plugin.js";
import { Prover } from "./prover.js";

/** Most counter-models are found within this time, and most proofs need longer. */
const FIRST_TURN_MILLISECONDS = 10;
const SHORTEST_TURN_MILLISECONDS = 20;
const QUESTION_MILLISECONDS = 1000;
/** The counter-model search gets a third of the proof search's time until then, and later as much. */
const EARLY_MILLISECONDS = 1000;
/** The time for a query that a later plugin may decide. */
const GLANCE_MILLISECONDS = 2000;

const NOTHING_FOUND = incomplete("neither a proof by induction nor a counter-model was found");

export const inductionPlugin: Plugin = {
  async solve(query, context) {
    const { budget } = context;
    const rival = new Rival(query, context);
    const prover = proverFor(query, context);
    if (prover === undefined) return rival.search.run(budget);

    const hasPredicates = query.assertions.some((one) => hasFeature(one, Feature.predicate));
    const race = (turn: Budget): Promise<Verdict> =>
      decide(prover, rival, query, { ...context, budget: turn });
    if (hasPredicates && prover.hasConclusion) return race(budget);
    return (await budget.turn(GLANCE_MILLISECONDS, race)) ?? NOTHING_FOUND;
  },
};

function proverFor({ assertions }: Query, context: Context): Prover | undefined {
  try {
    return new Prover(assertions, context.decide, context.budget);
  } catch (error) {
    if (error instanceof Refusal) return undefined;
    throw error;
  }
}

async function decide(
  prover: Prover,
  rival: Rival,
  query: Query,
  context: Context,
): Promise<Verdict> {
  const { budget } = context;

  try {
    await rival.takeTurn(FIRST_TURN_MILLISECONDS, budget);
    const proof = await prover.run(budget, () => rival.catchUp(budget));
    if (proof !== undefined) return await replay(proof, query, context);
  } catch (error) {
    if (error instanceof CounterModelFound) return error.verdict;
    throw error;
  }

  const verdict = rival.isFinished ? NOTHING_FOUND : await rival.search.run(budget);
  return verdict.answer === "sat" ? verdict : NOTHING_FOUND;
}

async function replay(proof: Proof, query: Query, context: Context): Promise<Verdict> {
  const check = await checkProof(query.assertions, proof, context.decide, context.budget);
  if (!check.isAccepted) throw new Error(`its proof was refused, because ${check.explanation}`);
  return { answer: "unsat", basis: "proof" };
}

/** Ends the proof search from inside one of its pauses. */
class CounterModelFound extends Error {
  constructor(readonly verdict: Satisfiable) {
    super("a counter-model was found");
  }
}

/** The counter-model search, and the time that it has had. */
class Rival {
  readonly search: CounterModelSearch;
  isFinished = false;
  private readonly started = performance.now();
  private spent = 0;

  constructor(query: Query, context: Context) {
    // A question may outlast a turn: cutting it short would lose its work, and restart the backend.
    const decide: Decider = (formulas, turn) => {
      const limit = Math.max(turn.remaining, QUESTION_MILLISECONDS);
      return context.decide(formulas, Budget.of(Math.min(limit, context.budget.remaining)));
    };
    this.search = new CounterModelSearch(query, { ...context, decide });
  }

  async catchUp(budget: Budget): Promise<void> {
    const proving = performance.now() - this.started - this.spent;
    const early = Math.min(proving, EARLY_MILLISECONDS);
    const due = early / 3 + (proving - early) - this.spent;
    if (due >= Math.max(SHORTEST_TURN_MILLISECONDS, this.spent / 4))
      await this.takeTurn(due, budget);
  }

  async takeTurn(milliseconds: number, budget: Budget): Promise<void> {
    if (this.isFinished) return;

    const start = performance.now();
    const verdict = await budget.turn(milliseconds, (turn) => this.search.run(turn));
    this.spent += performance.now() - start;

    if (verdict?.answer === "sat") throw new CounterModelFound(verdict);
    this.isFinished = verdict !== undefined;
  }
}
