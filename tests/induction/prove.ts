import { checkProof } from "../../src/evidence/proof/checker.js";
import { Budget } from "../../src/logic/budget.js";
import { DEFAULT_OPTIONS } from "../../src/session/options.js";
import { Prover } from "../../src/prover/prover.js";
import { testContext } from "../support/plugins.js";
import { queryOf } from "../support/scripts.js";

/** The proof search and the checker by themselves, with no counter-model search to end them. */
export function problemOf(script: string) {
  const query = queryOf(script);
  const context = testContext(query, Budget.unlimited(), DEFAULT_OPTIONS);
  const { decide, problem } = context;

  return {
    query,
    prove: (milliseconds = 20_000) =>
      Budget.unlimited().turn(milliseconds, (turn) => Prover.of(problem, context).run(turn)),
    check: (proof) => checkProof(query.assertions, proof, decide, Budget.unlimited()),
  };
}

export async function verdictOn(script: string, milliseconds?: number) {
  const { prove, check } = problemOf(script);
  const proof = await prove(milliseconds);
  if (proof === undefined) return "no proof";

  const outcome = await check(proof);
  return outcome.isAccepted ? "proved" : outcome.explanation;
}
