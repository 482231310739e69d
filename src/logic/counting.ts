import type { Budget } from "./budget.js";
import { and, or } from "./builders.js";
import type { Term } from "./terms.js";
import { boolean } from "./values.js";

/** That at least this many of the formulas hold, as a sequential counter. */
export function atLeast(count: number, formulas: readonly Term[], budget: Budget): Term {
  // `reached[n]` says that at least n of the formulas so far hold.
  let reached = Array.from({ length: count + 1 }, (_, n): Term => boolean(n === 0));

  for (const formula of formulas) {
    budget.check();
    reached = reached.map((before, n, all) => {
      return n === 0 ? before : or([before, and([formula, all[n - 1]])]);
    });
  }
  return reached[count];
}
