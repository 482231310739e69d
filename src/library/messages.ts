/** What a solver and its thread say to each other. */
import type { Response, SolverOptions } from "./types.js";

export type Settings = Omit<SolverOptions, "onDiagnostic">;

export interface ThreadData {
  readonly settings: Settings;
  /** Shared memory, which a busy thread can read. Its one cell is 1 while the script should stop. */
  readonly interrupt: Int32Array;
}

/** A script is sent only when the one before it has been answered. */
export type Request =
  { readonly kind: "run"; readonly script: string } | { readonly kind: "wake" | "close" };

export type Reply =
  | { readonly kind: "responses"; readonly responses: Response[] }
  | { readonly kind: "diagnostic"; readonly text: string };
