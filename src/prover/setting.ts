import type { Budget } from "../logic/budget.js";
import type { Variable } from "../logic/terms.js";
import type { Decider } from "../logic/verdict.js";

/** What every part of the search may use. */
export interface Setting {
  readonly budget: Budget;
  readonly decide: Decider;
  /** From 0 up. Every limit of the search grows with it. */
  readonly effort: number;
  /** Lets other work have a turn. */
  readonly pause: () => Promise<void>;
  /** The constants that definitions mention. An unfolding brings them back, so none is replaced. */
  readonly constants: ReadonlySet<Variable>;
}
