import type { Language } from "../logic/automata.js";
import type { SExpression } from "../logic/s-expression.js";
import type { Term, Variable } from "../logic/terms.js";

/** A term, and its text as the user wrote it, with comments and spare blanks dropped. */
export interface WrittenTerm {
  readonly term: Term;
  readonly text: string;
}

type BareInquiryName =
  | "get-assignment"
  | "get-model"
  | "get-proof"
  | "get-unsat-assumptions"
  | "get-unsat-core"
  | "get-word";

export type BareCommandName =
  BareInquiryName | "exit" | "get-assertions" | "reset" | "reset-assertions";

/** A command that asks about the last check. */
export type InquiryCommand =
  | { readonly kind: BareInquiryName }
  | { readonly kind: "get-value"; readonly terms: readonly WrittenTerm[] };

/** The two sides of left ⊨ right. */
export interface Sides {
  readonly left: Term;
  readonly right: Term;
}

/** A name, and the variables that the formulas of its command may mention. */
export interface Heading {
  readonly name: string;
  readonly parameters: readonly Variable[];
}

export type VerifierCommand =
  | { readonly kind: "check-empty"; readonly language: Language }
  | ({ readonly kind: "check-entail" } & Sides)
  | ({ readonly kind: "prove-lemma" } & Heading & Sides)
  | ({ readonly kind: "assume-lemma" } & Heading & Sides)
  | ({ readonly kind: "get-frame"; readonly name: string; readonly join: "sep" | "wsep" } & Sides)
  | ({ readonly kind: "require-entail" } & Sides)
  | { readonly kind: "get-definitions" }
  | { readonly kind: "get-frame-next" }
  | ({ readonly kind: "get-join" } & Heading & Sides)
  | { readonly kind: "get-interpolant"; readonly name: string; readonly goal: Term }
  | { readonly kind: "get-interpolant-next" }
  | { readonly kind: "get-interpolants"; readonly parts: readonly Term[] }
  | ({ readonly kind: "get-biabduct"; readonly missing: string; readonly name: string } & Sides)
  | ({ readonly kind: "get-pure"; readonly formula: Term } & Heading);

/** What the session has to do. Keywords keep their colon. */
export type Command =
  /** A declaration, a definition or `set-logic`, which the elaborator has recorded. */
  | { readonly kind: "declaration" }
  /** `name` is the `:named` attribute of the whole assertion. */
  | { readonly kind: "assert"; readonly formula: WrittenTerm; readonly name?: string }
  /** Also `check-sat-assuming`. An assumption may be any formula. */
  | { readonly kind: "check-sat"; readonly assumptions: readonly WrittenTerm[] }
  | { readonly kind: "push" | "pop"; readonly levels: number }
  | {
      readonly kind: "set-option" | "set-info";
      readonly keyword: string;
      readonly value?: SExpression;
    }
  | { readonly kind: "get-option" | "get-info"; readonly keyword: string }
  | { readonly kind: "echo"; readonly text: string }
  | { readonly kind: Exclude<BareCommandName, BareInquiryName> }
  | InquiryCommand
  | VerifierCommand;
