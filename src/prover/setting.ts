import type { Scope } from "../heap/definitions.js";
import type { RecursiveFunction } from "../logic/symbols.js";
import type { Variable } from "../logic/terms.js";
import type { Trace } from "../logic/trace.js";
import type { Decider } from "../logic/verdict.js";

/** What the prover needs of its caller. A plugin's `Context` will do. */
export interface Resources extends Scope {
  readonly decide: Decider;
  readonly trace: Trace;
  /** The definitions in which a frame may be stated, though the problem does not mention them. */
  readonly vocabulary?: readonly RecursiveFunction[];
}

/** What every part of the search may use. */
export interface Setting extends Resources {
  /** From 0 up. Every limit of the search grows with it. */
  readonly effort: number;
  /**
   * Predicates lay out memory by arithmetic, and this round trusts the layout: integers are equal only
   * if the facts say so, and their order keeps addresses apart. Every other round does without.
   */
  readonly followsLayout?: boolean;
  /** How many proofs of a side of a wand this search is nested in. */
  readonly wandNesting?: number;
  /** Lets other work have a turn. */
  readonly pause: () => Promise<void>;
  /** The constants that definitions mention. An unfolding brings them back, so none is replaced. */
  readonly constants: ReadonlySet<Variable>;
  /** The recursive functions of the problem, in which lemmas may be stated. */
  readonly functions: readonly RecursiveFunction[];
}
