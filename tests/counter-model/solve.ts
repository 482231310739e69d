import { Budget } from "../../src/logic/budget.js";
import { DEFAULT_OPTIONS } from "../../src/session/options.js";
import { CounterModelSearch } from "../../src/refute/search.js";
import { testContext } from "../support/plugins.js";
import { queryOf } from "../support/scripts.js";

export function searchFor(script: string) {
  const query = queryOf(script);
  const context = testContext(query, Budget.unlimited(), DEFAULT_OPTIONS);
  return { query, search: new CounterModelSearch(query, context) };
}

/** The model that the search finds in time, or its verdict if it gives up. */
export async function outcomeOf(search: CounterModelSearch, milliseconds = 20_000) {
  const verdict = await Budget.unlimited().turn(milliseconds, (turn) => search.run(turn));
  return verdict?.answer === "sat" ? verdict.model(Budget.unlimited()) : verdict;
}
