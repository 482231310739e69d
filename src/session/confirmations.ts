/** Procedures that decide a refuted query again, and share no reasoning with the plugins. */
import type { Budget } from "../logic/budget.js";
import type { Query } from "../logic/query.js";
import { hasCollections } from "../logic/terms.js";
import { type Decider, DECLINED, REFUTED } from "../logic/verdict.js";
import { contextFor, type Environment } from "./dispatch.js";
import { PLUGINS } from "./plugins.js";

/** True only if the query has no model. False claims nothing. */
export type Confirmation = (query: Query, decide: Decider, budget: Budget) => Promise<boolean>;

export interface ConfirmationRow {
  readonly name: string;
  readonly load: () => Promise<Confirmation>;
}

const loadLaws = async (): Promise<Confirmation> => {
  return (await import("../evidence/collections/refutation.js")).refuteByLaws;
};

export const CONFIRMATIONS: readonly ConfirmationRow[] = [
  {
    name: "instances of splits",
    load: async () => (await import("../evidence/boolean/refutation.js")).refuteByInstances,
  },
  {
    name: "instances of laws",
    load: loadLaws,
  },
];

/** No other plugin gets a side condition, since it may be the one whose answer is in doubt. */
const TRUSTED_PLUGINS = ["arithmetic", "pass-through"];

/** Decides a confirmation's side conditions, with no lemma. Bags and sets are decided again too. */
export function independentDecider(
  query: Query,
  environment: Environment,
  budget: Budget,
): Decider {
  const subqueryPlugins = PLUGINS.filter(({ name }) => TRUSTED_PLUGINS.includes(name));
  const { decide } = contextFor(
    query,
    { ...environment, subqueryPlugins, lemmas: undefined },
    budget,
  );

  return async (assertions, turn) => {
    if (!assertions.some(hasCollections)) return decide(assertions, turn);

    const refuteByLaws = await loadLaws();
    return (await refuteByLaws({ ...query, assertions }, decide, turn)) ? REFUTED : DECLINED;
  };
}
