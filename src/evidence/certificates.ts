/**
 * The kinds of certificate, and the checker of each. A certificate is plain data, so the procedure
 * that hands one over has no say in how it is checked. Only `session/receipts.ts` calls this.
 */
import type { Budget } from "../logic/budget.js";
import type { Query } from "../logic/query.js";
import type { RuleModel } from "../logic/rule-model.js";
import type { SExpression } from "../logic/s-expression.js";
import type { Certificate, Decider, Refused } from "../logic/verdict.js";
import { checkProof } from "./proof/checker.js";
import { type Grant, grantsOf, type Proof, type ProofCertificate } from "./proof/proof.js";
import { writeProof } from "./proof/text/writer.js";

/** A new kind is a member of this union and a case of `checkCertificate`. */
type KnownCertificate = ProofCertificate | RuleModel;

export interface Accepted {
  readonly isAccepted: true;
  /** What the certificate shows of the query. */
  readonly answer: "sat" | "unsat";
  /** What `get-proof` prints. */
  readonly proof?: () => SExpression;
  /** The lemmas that it takes for granted. */
  readonly grants?: readonly Grant[];
  /** What was checked, unless it is a proof by induction. */
  readonly explanation?: string;
}

export async function checkCertificate(
  given: Certificate,
  query: Query,
  decide: Decider,
  budget: Budget,
): Promise<Accepted | Refused> {
  const certificate = given as KnownCertificate;

  switch (certificate.kind) {
    case "proof":
      return replay(certificate.proof, query, decide, budget);
    case "rules":
      return (await import("./rules/checker.js")).checkRules(certificate, query, decide, budget);
    default:
      return { isAccepted: false, explanation: `no checker reads the kind ${given.kind}` };
  }
}

async function replay(
  proof: Proof,
  { assertions, layers }: Query,
  decide: Decider,
  budget: Budget,
): Promise<Accepted | Refused> {
  const check = await checkProof(assertions, proof, decide, budget, layers);
  if (!check.isAccepted) return check;

  const write = (): SExpression => writeProof(proof, assertions, layers);
  return { isAccepted: true, answer: "unsat", proof: write, grants: grantsOf(proof) };
}
