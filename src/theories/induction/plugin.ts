/** Entailment between symbolic heaps with any inductive predicates, by checked proofs. */
import { checkProof } from "../../evidence/proof/checker.js";
import { type Proof, Refusal } from "../../evidence/proof/proof.js";
import { incomplete, outsideFragment, type Verdict } from "../../logic/verdict.js";
import type { Context, Plugin, Query } from "../plugin.js";
import { Prover } from "./prover.js";

export const inductionPlugin: Plugin = {
  async solve(query, context) {
    let prover: Prover;
    try {
      prover = new Prover(query.assertions, context.decide, context.budget);
    } catch (error) {
      if (error instanceof Refusal) return outsideFragment(error.message);
      throw error;
    }

    const proof = await prover.run(context.budget);
    return proof ? replay(proof, query, context) : incomplete("no proof by induction was found");
  },
};

async function replay(proof: Proof, query: Query, context: Context): Promise<Verdict> {
  const check = await checkProof(query.assertions, proof, context.decide, context.budget);
  if (!check.isAccepted) throw new Error(`its proof was refused, because ${check.explanation}`);
  return { answer: "unsat", basis: "proof" };
}
