/**
 * `--rewrite`: the plain script that a query reduces to.
 *
 * Where cardinalities need a search, the script has the lemmas or the regions that settled the query.
 * If none did in time, it has enough regions for any model, which with `bag.setof` is nonlinear.
 */
import { printScript } from "../backend/script.js";
import type { Budget } from "../logic/budget.js";
import { InputError } from "../logic/diagnostics.js";
import { hasFeature, OWN_THEORIES } from "../logic/features.js";
import type { Term } from "../logic/terms.js";
import { explainReason, outsideFragment, type Unknown } from "../logic/verdict.js";
import type { Query } from "../theories/plugin.js";
import { contextFor, type Environment, rowsFor } from "./dispatch.js";

export async function printRewritten(
  query: Query,
  environment: Environment,
  budget: Budget,
): Promise<string> {
  const result = await rewrite(query, environment, budget);
  if ("answer" in result) throw new InputError("unsupported", explainReason(result.reason));
  return printScript(result, budget).trimEnd();
}

/** Applies the plugins' reductions until a backend could take the assertions. */
async function rewrite(
  query: Query,
  environment: Environment,
  budget: Budget,
): Promise<readonly Term[] | Unknown> {
  if (!query.assertions.some((assertion) => hasFeature(assertion, OWN_THEORIES))) {
    return query.assertions;
  }

  let best = outsideFragment("the procedure for this query is not a reduction to plain SMT-LIB");
  for (const row of rowsFor(query)) {
    const plugin = await row.load();
    const result = await plugin.rewrite?.(query, contextFor(query, environment, budget));
    if (result === undefined) continue;

    if ("answer" in result) best = result;
    else return rewrite({ ...query, assertions: result }, environment, budget);
  }
  return best;
}
