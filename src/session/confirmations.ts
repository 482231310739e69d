/** Procedures that decide a refuted query again, and share no reasoning with the plugins. */
import type { Budget } from "../logic/budget.js";
import type { Query } from "../logic/query.js";
import type { Decider } from "../logic/verdict.js";

/** True only if the query has no model. False claims nothing. */
export type Confirmation = (query: Query, decide: Decider, budget: Budget) => Promise<boolean>;

export interface ConfirmationRow {
  readonly name: string;
  readonly load: () => Promise<Confirmation>;
}

export const CONFIRMATIONS: readonly ConfirmationRow[] = [
  {
    name: "instances of splits",
    load: async () => (await import("../evidence/boolean/refutation.js")).refuteByInstances,
  },
  {
    name: "instances of laws",
    load: async () => (await import("../evidence/collections/refutation.js")).refuteByLaws,
  },
];
