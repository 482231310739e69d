/** An `unsat` that keeps its proof, for a caller that carries it over to another query. */
import type { Term } from "../../logic/terms.js";
import type { Unsatisfiable } from "../../logic/verdict.js";
import type { Proof } from "./proof.js";
import { writeProof } from "./text/writer.js";

export interface Proved extends Unsatisfiable {
  readonly assertions: readonly Term[];
  readonly steps: Proof;
}

/** Precondition: the checker has accepted the proof. */
export function provedBy(steps: Proof, assertions: readonly Term[]): Proved {
  const proof: Proved["proof"] = () => writeProof(steps, assertions);
  return { answer: "unsat", basis: "proof", proof, assertions, steps };
}

export function isProofOf(verdict: Unsatisfiable, assertions: readonly Term[]): verdict is Proved {
  return "steps" in verdict && (verdict as Proved).assertions === assertions;
}
