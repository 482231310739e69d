import type { SExpression } from "../logic/s-expression.js";
import type { Term } from "../logic/terms.js";

/** A term, and its text as the user wrote it, with comments and spare blanks dropped. */
export interface WrittenTerm {
  readonly term: Term;
  readonly text: string;
}

export type BareCommandName =
  | "exit"
  | "get-assertions"
  | "get-assignment"
  | "get-model"
  | "get-proof"
  | "get-unsat-assumptions"
  | "get-unsat-core"
  | "reset"
  | "reset-assertions";

/** What the session has to do. Keywords keep their colon. */
export type Command =
  /** A declaration, a definition or `set-logic`, which the elaborator has recorded. */
  | { readonly kind: "declaration" }
  /** `name` is the `:named` attribute of the whole assertion. */
  | { readonly kind: "assert"; readonly formula: WrittenTerm; readonly name?: string }
  /** Also `check-sat-assuming`. An assumption may be any formula. */
  | { readonly kind: "check-sat"; readonly assumptions: readonly WrittenTerm[] }
  | { readonly kind: "get-value"; readonly terms: readonly WrittenTerm[] }
  | { readonly kind: "push" | "pop"; readonly levels: number }
  | {
      readonly kind: "set-option" | "set-info";
      readonly keyword: string;
      readonly value?: SExpression;
    }
  | { readonly kind: "get-option" | "get-info"; readonly keyword: string }
  | { readonly kind: "echo"; readonly text: string }
  | { readonly kind: BareCommandName };
