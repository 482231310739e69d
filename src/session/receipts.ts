/**
 * Only this file turns a certificate into evidence. It runs the checker with the session's own
 * decider, and remembers what was accepted for which query. A receipt is a key to that memory, so a
 * plugin can pass one on, but can neither make one nor move it to another query.
 */
import type { Accepted } from "../evidence/certificates.js";
import type { Assumption, Grant } from "../evidence/proof/proof.js";
import type { Budget } from "../logic/budget.js";
import { areIdentical } from "../logic/intern-table.js";
import type { Query } from "../logic/query.js";
import type {
  Certificate,
  CertificateOffer,
  Decider,
  Receipt,
  Refused,
  Satisfiable,
  Unsatisfiable,
} from "../logic/verdict.js";
import type { Definite } from "./answer.js";
import type { LemmaView } from "./verifier/lemma-store.js";

type Decided = Satisfiable | Unsatisfiable;

/** What a check needs of the session. */
interface Examiner {
  readonly decide: Decider;
  readonly lemmas?: LemmaView;
}

const accepted = new WeakMap<Receipt, Accepted>();
/** The query that each offer was first made for. A reduction may pass on that of a subquery. */
const subjects = new WeakMap<CertificateOffer, Query>();

export async function examine(
  certificate: Certificate,
  query: Query,
  { decide, lemmas }: Examiner,
  budget: Budget,
): Promise<Receipt | Refused> {
  const { checkCertificate } = await import("../evidence/certificates.js");
  const check = await checkCertificate(certificate, query, decide, budget);
  if (!check.isAccepted) return check;

  const { grants = [] } = check;
  if (grants.some((grant) => grant.rule === "assumed" && !isAssumed(grant.assumption, lemmas))) {
    return { isAccepted: false, explanation: "a lemma is not one that the script assumes" };
  }
  lemmas?.noteUse(grants);

  const receipt: Receipt = Object.freeze({ isAccepted: true, certificate, query });
  accepted.set(receipt, check);
  return receipt;
}

function isAssumed(claimed: Assumption, lemmas: LemmaView | undefined): boolean {
  const own = lemmas?.store.assumptions.get(claimed.label);
  if (own?.left !== claimed.left || own.right !== claimed.right) return false;
  return areIdentical(own.variables, claimed.variables);
}

export function noteOffer({ certificate }: Decided, query: Query): void {
  if (certificate !== undefined && !subjects.has(certificate)) subjects.set(certificate, query);
}

/** The query to check the verdict's offer against, if that would tell about the user's query. */
export async function subjectOfOffer(verdict: Decided, query: Query): Promise<Query | undefined> {
  const subject = verdict.certificate && subjects.get(verdict.certificate);
  return subject && (await carriesOver(verdict, subject, query)) ? subject : undefined;
}

/** The verdict as a checked answer, if the receipt is genuine and shows just that of this query. */
export async function redeem(
  receipt: Receipt,
  verdict: Decided,
  query: Query,
): Promise<Definite | undefined> {
  const check = accepted.get(receipt);
  if (check?.answer !== verdict.answer || check.grants?.some(isUnproved)) return undefined;
  if (!(await carriesOver(verdict, receipt.query, query))) return undefined;

  const { proof, explanation } = check;
  if (verdict.answer === "sat") {
    return { ...verdict, evidence: "model", explanation: verdict.explanation ?? explanation };
  }
  return { answer: "unsat", basis: "procedure", evidence: "proof", proof, explanation };
}

function isUnproved({ rule }: Grant): boolean {
  return rule !== "assumed";
}

/** Fusion is the one reduction that is trusted, and only for refutations. */
async function carriesOver({ answer }: Decided, subject: Query, query: Query): Promise<boolean> {
  if (isSameQuery(subject, query)) return true;
  if (answer === "sat" || query.layers.length < 2) return false;

  const origin = (await import("../theories/fusion/fusion.js")).originOfFusion(subject);
  return origin !== undefined && isSameQuery(origin, query);
}

function isSameQuery(one: Query, other: Query): boolean {
  return areIdentical(one.assertions, other.assertions) && areIdentical(one.layers, other.layers);
}
