import type { Budget } from "./budget.js";
import type { Model } from "./model.js";
import type { Query } from "./query.js";
import { GiveUp, type UnknownReason } from "./reasons.js";
import type { SExpression } from "./s-expression.js";
import type { Term } from "./terms.js";
import type { StuckGoal } from "./trace.js";

export * from "./reasons.js";

export type Verdict = Satisfiable | Unsatisfiable | Unknown;

/** Plain data that a checker can confirm. `evidence/certificates.ts` has the kinds. */
export interface Certificate {
  readonly kind: string;
}

/** Builds a certificate, or finds that it cannot. It polls the budget, and may be called again. */
export type CertificateOffer = (budget: Budget) => Promise<Certificate | undefined>;

/** The session has accepted this certificate for this query. A copy of a receipt is worth nothing. */
export interface Receipt {
  readonly isAccepted: true;
  readonly certificate: Certificate;
  readonly query: Query;
}

export interface Refused {
  readonly isAccepted: false;
  readonly explanation: string;
  /** Why a side condition got no answer. The certificate may then be right all the same. */
  readonly undecided?: UnknownReason;
}

/** A plugin never says what the evidence is. It hands over one of these, or neither. */
interface Certifiable {
  /** Unchecked, and built only if the session wants more than the plugin's word. */
  readonly certificate?: CertificateOffer;
  /** From `Context.examine`, for an answer that the plugin would not give unchecked. */
  readonly receipt?: Receipt;
}

export interface Satisfiable extends Certifiable {
  readonly answer: "sat";
  /**
   * What the answer rests on where the evaluator cannot confirm the model.
   * - `candidate`: nothing, so the answer becomes `unknown`.
   * - `procedure`: a completeness argument whose conditions the theory has checked.
   * - `backend`: a backend's word on the assertions as they were written. No check is tried.
   */
  readonly basis: "candidate" | "procedure" | "backend";
  /** The model is too large to build unless the user asks for it. */
  readonly isOversized?: boolean;
  /** The model takes no more unfoldings of predicates than this. */
  readonly mostUnfoldings?: number;
  /** Why an entailment fails, in one sentence. */
  readonly explanation?: string;
  /** Built on request, because most side conditions need the answer alone. */
  model(budget: Budget): Promise<Model>;
}

export interface Unsatisfiable extends Certifiable {
  readonly answer: "unsat";
  /** Whose word it is, where no certificate is accepted. */
  readonly basis: "procedure" | "backend";
  /** What `get-proof` then prints, built on request. Nothing checks it. */
  readonly proof?: () => SExpression;
  /** No procedure covers the whole query, and this is a glance at a part. Provers still get a turn. */
  readonly isFallback?: boolean;
  /** What it rests on, where the basis does not tell. */
  readonly explanation?: string;
}

export interface Unknown {
  readonly answer: "unknown";
  readonly reason: UnknownReason;
  readonly stuckGoal?: StuckGoal;
  /**
   * The plugin has stopped early to let others try, and this goes on with its work. If the budget
   * runs out, it may be called again.
   */
  readonly resume?: (budget: Budget) => Promise<Verdict>;
}

/** Decides a conjunction of heap-free formulas. Running out of time throws `BudgetExhausted`. */
export interface Decider {
  (formulas: readonly Term[], budget: Budget): Promise<Verdict>;
  /** Deciders with one basis take the same lemmas for granted, so what one has shown holds for all. */
  readonly basis?: object;
}

export const REFUTED: Unsatisfiable = { answer: "unsat", basis: "procedure" };

export function provedBy(receipt: Receipt): Unsatisfiable {
  return { ...REFUTED, receipt };
}

/** Why a decider has not refuted some formulas, unless it is that they have a model. */
export function doubtOf(verdict: Satisfiable | Unknown): UnknownReason | undefined {
  if (verdict.answer === "unknown") return verdict.reason;
  return verdict.basis === "candidate" ? incomplete("a model is unconfirmed").reason : undefined;
}

export function satisfiable(model: Model, basis: Satisfiable["basis"] = "candidate"): Satisfiable {
  return { answer: "sat", basis, model: () => Promise.resolve(model) };
}

export function incomplete(explanation: string): Unknown {
  return { answer: "unknown", reason: { kind: "incomplete", explanation } };
}

/** Gives a search that may not end a first turn, and postpones what is left of it. */
export async function startSearch(
  search: (budget: Budget) => Promise<Verdict>,
  milliseconds: number,
  budget: Budget,
): Promise<Verdict> {
  const verdict = await budget.turn(milliseconds, search);
  return verdict ?? postponed(search);
}

/** Leaves a search until every plugin has had the query. */
export function postponed(search: (budget: Budget) => Promise<Verdict>): Unknown {
  return { ...incomplete("a search is unfinished"), resume: search };
}

/** A disjunction has a model if some case does, and gets `refutation` if all cases are refuted. */
export async function solveCases<Case>(
  cases: Iterable<Case>,
  solve: (subject: Case) => Promise<Verdict>,
  refutation: Unsatisfiable = REFUTED,
): Promise<Verdict> {
  let verdict: Verdict = refutation;
  for (const subject of cases) {
    const result = await solve(subject);
    if (result.answer === "sat") return result;
    if (result.answer === "unknown") verdict = result;
  }
  return verdict;
}

/** The query is not in a theory's fragment, for this reason. */
export function outsideFragment(explanation: string): Unknown {
  return { answer: "unknown", reason: { kind: "outside-fragment", explanation } };
}

/** Tells a reason from a result, for every function that may refuse its input. */
export function isRefusal<Result extends object>(result: Result | Unknown): result is Unknown {
  return "reason" in result;
}

/** A plugin has nothing to add to what the others have said. */
export const DECLINED = outsideFragment("no procedure covers this combination of theories");

/** A model with more cells, members or steps of derivation would not fit in memory. */
const LARGEST_MODEL = 4_000_000;

/** Abandons the building of a model, so that the session lives on. */
export function refuseHugeModel(size: number | bigint): void {
  if (size > LARGEST_MODEL) throw new GiveUp(incomplete("the model is too large to build").reason);
}
