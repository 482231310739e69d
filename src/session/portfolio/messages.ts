/** What a race and its workers say to each other. */
import type { SExpression } from "../../logic/s-expression.js";
import type { Satisfiable, Unsatisfiable } from "../../logic/verdict.js";
import type { CommandSource } from "../../syntax/command-reader.js";
import type { Evidence } from "../check.js";
import type { Options } from "../options.js";
import type { Search } from "./searches.js";
import type { Step } from "./transcript.js";

export interface Assignment {
  readonly steps: readonly Step[];
  readonly check: CommandSource;
  readonly search: Search;
  readonly options: Options;
  readonly milliseconds: number;
  /** Shared memory, which a busy thread can read. Its one cell is 1 once the race is over. */
  readonly isOver: Int32Array;
}

/** A checked answer, less what cannot cross threads. */
export type Finding = { readonly evidence: Evidence } & (
  | (Omit<Satisfiable, "model"> & { readonly isPassedThrough: boolean })
  | (Omit<Unsatisfiable, "proof"> & { readonly proof?: SExpression })
);

export type Report = { readonly finding: Finding } | { readonly fault: string };
