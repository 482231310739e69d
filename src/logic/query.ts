import type { Layer } from "./model.js";
import type { Term } from "./terms.js";

/** Is there a model in which all assertions hold, on one heap? */
export interface Query {
  readonly assertions: readonly Term[];
  /** Empty if no heap is declared. */
  readonly layers: readonly Layer[];
}
