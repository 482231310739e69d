import type { BackendLanguages } from "../logic/backend-languages.js";
import type { Budget } from "../logic/budget.js";
import type { Solver } from "../logic/foreign.js";
import type { Notation } from "../logic/printer.js";
import type { SExpression } from "../logic/s-expression.js";
import type { DeclaredFunction } from "../logic/symbols.js";
import type { Term, Variable } from "../logic/terms.js";
import type { Satisfiable, Unknown, Unsatisfiable } from "../logic/verdict.js";

export const BACKEND_CHOICES = ["auto", "embedded", "z3", "cvc5"] as const;

export type BackendChoice = (typeof BACKEND_CHOICES)[number];

export interface BackendSettings {
  readonly choice: BackendChoice;
  /** The cap on the backend's memory. */
  readonly megabytes: number;
  /** Gets all text that is sent to the backend. */
  readonly record?: (text: string) => void;
}

/**
 * An SMT solver in a child process, started at the first check. A check names all its assertions:
 * the backend keeps the prefix that they share with the last check, and pops and pushes the rest.
 * So put what changes least first. Symbols, sorts and elements are declared as they are needed.
 */
export interface Backend {
  /** What the solvers know beyond our own tables. */
  readonly languages?: BackendLanguages;

  /** Running out of time throws `BudgetExhausted`. No assertion has a heap. */
  check(assertions: readonly Term[], budget: Budget, hints?: CheckHints): Promise<BackendVerdict>;
  /**
   * One try at many checks, in one round trip and with no time limit on each. Gives the answers up
   * to the first that is open. Running out of time throws, and may cost the process.
   */
  tryAll(
    queries: readonly (readonly Term[])[],
    budget: Budget,
    hints?: CheckHints,
  ): Promise<BackendVerdict["answer"][]>;
  /** Passes on a tuning option such as `:smt.mbqi`, if this backend knows it. */
  setOption(keyword: string, value: SExpression): void;
  /** Forgets the options. The process stays. */
  reset(): void;
  close(): Promise<void>;
}

export interface CheckHints {
  /** The solver to ask, whichever is the backend. */
  readonly solver?: Solver;
  /** Where the backend gives up, the verdict is `sat`, with the model that it has got to. */
  readonly mayGuess?: boolean;
  /** The assertions are Horn clauses, for z3's solver of those and no other. */
  readonly isHorn?: boolean;
  /** Options that are turned on for this check. */
  readonly switches?: readonly string[];
  /** The script's `set-logic`, for assertions that are passed on as they were written. */
  readonly logic?: string;
}

export type BackendVerdict = BackendSatisfiable | Unsatisfiable | Unknown;

/** If the backend has moved on when a method is called, the check is run again first. */
export interface BackendSatisfiable extends Satisfiable {
  readonly basis: "backend";
  /** The values of closed terms, in one round trip. They agree with `model`. */
  values(terms: readonly Term[], budget: Budget): Promise<Term[]>;
  /** The backend's own text for the values, whatever their theory, under the notation's names. */
  printValues(terms: readonly Term[], notation: Notation, budget: Budget): Promise<string[]>;
  /** The same for a model: a `define-fun` for each symbol, and for each helper that they need. */
  printDefinitions(
    symbols: readonly (Variable | DeclaredFunction)[],
    notation: Notation,
    budget: Budget,
  ): Promise<string[]>;
}
