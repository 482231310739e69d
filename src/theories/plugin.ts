import type { Backend } from "../backend/backend.js";
import type { Scope } from "../heap/definitions.js";
import type { Problem } from "../heap/problem.js";
import type { Budget } from "../logic/budget.js";
import type { Query } from "../logic/query.js";
import type { Term } from "../logic/terms.js";
import type { Trace } from "../logic/trace.js";
import type { Certificate, Decider, Receipt, Refused, Unknown, Verdict } from "../logic/verdict.js";
import type { KnownLemmas } from "../prover/known-lemmas.js";

export type { Query };

export interface TheorySettings {
  readonly bagReduction: "lia" | "uflia";
  readonly certify?: boolean;
}

/** What a plugin may use. */
export interface Context extends Scope {
  /** The query as heaps. */
  readonly problem: Problem;
  readonly settings: TheorySettings;
  readonly trace: Trace;
  /** For formulas with no heap, bag or set. */
  readonly backend: Backend;
  /** The script's `set-logic`, if the query is the user's own. It never picks a procedure. */
  readonly logic?: string;
  /** The query is a plugin's, not the user's. */
  readonly isSubquery?: boolean;
  /** What `prove-lemma` has proved, each with its derivation. */
  readonly lemmas?: KnownLemmas;
  /** Dispatches a query of the plugin's own making. The evaluator has not seen its model. */
  readonly solve: (query: Query, budget: Budget) => Promise<Verdict>;
  /** `solve` for the pure part of a query, whichever theories it needs. */
  readonly decide: Decider;
  /** Has the session check a certificate, against the query that the plugin was offered. */
  readonly examine: (certificate: Certificate, budget: Budget) => Promise<Receipt | Refused>;
}

export interface Plugin {
  /**
   * Answers `outsideFragment`, cheaply, for a query that is not in the plugin's fragment. On that
   * and on any other `unknown`, the next plugin gets the query.
   */
  solve(query: Query, context: Context): Promise<Verdict>;
  /**
   * For a plugin that works by reduction: heap-free assertions that are satisfiable exactly if the
   * query is, with fewer of our theories in them.
   */
  rewrite?(query: Query, context: Context): Promise<readonly Term[] | Unknown>;
}
