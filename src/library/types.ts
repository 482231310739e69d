/** The library's data. Terms, sorts and values are SMT-LIB text, and can be sent back as they are. */

export interface SolverOptions {
  /** Milliseconds for each check. The default, 0, is no limit. */
  readonly timeout?: number;
  /** Megabytes for the searches, and as many for the backend. */
  readonly memory?: number;
  readonly backend?: "auto" | "embedded" | "z3" | "cvc5";
  /** A check answers `unknown` unless its evidence is a checked model or proof. */
  readonly certify?: boolean;
  /** Gets what the program would write to its diagnostic channel. */
  readonly onDiagnostic?: (text: string) => void;
}

export interface CallOptions {
  /** Makes the call's checks answer `unknown`. Its other commands still take effect. */
  readonly signal?: AbortSignal;
}

/** Later versions may add kinds. */
export type Response =
  Verdict | Model | Values | Definitions | Interpolants | Word | Failure | Text | ErrorResponse;

export interface Text {
  readonly kind: "text";
  /** The response as the program prints it. */
  readonly text: string;
}

export interface Verdict {
  readonly kind: "verdict";
  readonly text: string;
  readonly answer: "sat" | "unsat" | "valid" | "invalid" | "empty" | "non-empty" | "unknown";
  /** What the answer rests on, unless it is `unknown`. */
  readonly evidence?: "model" | "proof" | "procedure" | "backend";
  /** Why the answer is `unknown`. */
  readonly reason?: "timeout" | "memout" | "interrupted" | "resourceout" | "incomplete";
  /** One sentence for a person. */
  readonly explanation: string;
}

export interface Model {
  readonly kind: "model";
  readonly text: string;
  /** The value of each declared constant, by name. */
  readonly constants: Readonly<Record<string, string>>;
  readonly functions: readonly Definition[];
  readonly heap: readonly Cell[];
  /** Present if the heap also has runs of equal cells, each from `start` up to `end`. */
  readonly runs?: readonly Readonly<
    Record<"start" | "end" | "content", string> & { share?: string }
  >[];
  /** The value of nil, by sort of locations. */
  readonly nil: Readonly<Record<string, string>>;
  /** The same values as trees. */
  readonly terms: {
    readonly constants: Readonly<Record<string, Term>>;
    readonly heap: readonly Cell<Term>[];
    readonly nil: Readonly<Record<string, Term>>;
  };
}

/** A location with several layers has a cell in each. */
export interface Cell<Value = string> {
  readonly location: Value;
  readonly content: Value;
  /** The content's parts by selector, if it is a value of a datatype. */
  readonly fields: Readonly<Record<string, Value>>;
  /** Under `:heap-shares`, the real between 0 and 1 that the heap has of a cell that is not whole. */
  readonly share?: Value;
}

export interface Values {
  readonly kind: "values";
  readonly text: string;
  readonly values: readonly { readonly term: string; readonly value: string }[];
  /** The values as trees, in the same order. */
  readonly terms: readonly Term[];
}

/** A word that an automaton accepts. Values go by the names of its variables. */
export interface Word {
  readonly kind: "word";
  readonly text: string;
  /** The values before the first event. */
  readonly first: Readonly<Record<string, string>>;
  readonly steps: readonly {
    readonly event: string;
    readonly values: Readonly<Record<string, string>>;
  }[];
}

export interface Definitions {
  readonly kind: "definitions";
  readonly text: string;
  readonly definitions: readonly Definition[];
}

/** The response of `get-interpolants`: a formula for each cut of the sequence. */
export interface Interpolants {
  readonly kind: "interpolants";
  readonly text: string;
  readonly formulas: readonly string[];
  /** The formulas as trees, in the same order. */
  readonly terms: readonly Term[];
}

export interface Definition {
  /** Without the bars of a quoted symbol, like every name here. */
  readonly name: string;
  readonly parameters: readonly Parameter[];
  readonly sort: string;
  readonly body: string;
  /** The body as a tree. */
  readonly term: Term;
  /** The whole `define-fun` command. */
  readonly text: string;
}

export interface Parameter {
  readonly name: string;
  readonly sort: string;
}

/** A term as a tree. It has no `let`: what the text abbreviates is one shared object. */
export type Term = Literal | Application | Binder;

/** `true`, `false`, or a numeral, decimal, bit-vector or string. A negative number applies `-`. */
export interface Literal {
  readonly kind: "literal";
  readonly text: string;
}

/** A constant or a variable has no operands. */
export interface Application {
  readonly kind: "application";
  readonly name: string;
  readonly operands: readonly Term[];
  /** Those of `(_ name index…)`. */
  readonly indices?: readonly string[];
  /** That of `(as name sort)`. */
  readonly sort?: string;
}

export interface Binder {
  readonly kind: "exists" | "forall" | "lambda";
  readonly variables: readonly Parameter[];
  readonly body: Term;
}

/** Why there was no answer or no result. */
export interface Reason {
  /** `invalid` if there is certainly no result. */
  readonly reason: NonNullable<Verdict["reason"]> | "invalid";
  readonly explanation: string;
}

/** A command that looks for definitions found none. */
export interface Failure {
  readonly kind: "fail";
  readonly text: string;
}

export interface ErrorResponse {
  readonly kind: "error";
  readonly text: string;
  readonly message: string;
  /** Lines and columns count from 1, in the text of the call. */
  readonly line: number;
  readonly column: number;
}

/** A formula or a command as nested arrays of SMT-LIB tokens, such as `["pto", "x", "1"]`. */
export type Expression = string | readonly Expression[];

/** A variable and its sort, such as `["x", "Loc"]`. */
export type Declaration = readonly [name: string, sort: Expression];

export interface Predicate {
  readonly name: string;
  readonly parameters: readonly Declaration[];
  readonly body: Expression;
}

/** The conjunction of pure `facts` and a spatial formula, which is `true` if there is none. */
export interface SymbolicHeap {
  readonly facts: readonly Expression[];
  readonly heap: Expression;
}

export interface Frame {
  /** It keeps the antecedent's facts, and says what the `values` are. */
  readonly rest: Expression;
  /** A new constant for each variable of the goal. */
  readonly values: Map<string, string>;
}

/** The terms that a program's variables hold, and a formula over the constants in those terms. */
export interface ProgramState {
  readonly store: ReadonlyMap<string, Expression>;
  readonly formula: Expression;
}
