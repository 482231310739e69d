/** What a solver and its thread say to each other. */
import type {
  Definition,
  Definitions,
  Interpolants,
  Model,
  Response,
  SolverOptions,
  Values,
} from "./types.js";

export type Settings = Omit<SolverOptions, "onDiagnostic">;

/** Without its trees. */
export type Flat<Data> = {
  readonly [
    Key in keyof Data as Exclude<Key, "term" | "terms">
  ]: Data[Key] extends readonly Definition[] ? readonly Omit<Definition, "term">[] : Data[Key];
};

export type FlatResponse =
  | Exclude<Response, Model | Values | Definitions | Interpolants>
  | Flat<Interpolants>
  | Flat<Model>
  | Flat<Values>
  | Flat<Definitions>;

export interface ThreadData {
  readonly settings: Settings;
  /** Shared memory, which a busy thread can read. Its one cell is 1 while the script should stop. */
  readonly interrupt: Int32Array;
}

/** A script is sent only when the one before it has been answered. */
export type Request =
  { readonly kind: "run"; readonly script: string } | { readonly kind: "wake" | "close" };

export type Reply =
  | { readonly kind: "responses"; readonly responses: FlatResponse[] }
  | { readonly kind: "diagnostic"; readonly text: string };
