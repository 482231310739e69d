/** Lets the commands for verifiers search over a declared location sort, as `check-sat` does. */
import { Addresses } from "../../heap/addresses.js";
import { not } from "../../logic/builders.js";
import type { Layer } from "../../logic/model.js";
import type { Query } from "../../logic/query.js";
import { isRefusal } from "../../logic/verdict.js";
import { fuseLayers } from "../../theories/fusion/fusion.js";
import type { Question, RenamedQuestion, Surroundings } from "./surroundings.js";

/** A result that holds of an infinite sort need not hold of a finite one, so that stays as it is. */
export async function renameQuestion(
  question: Question,
  surroundings: Surroundings,
): Promise<RenamedQuestion> {
  const { layers } = surroundings.elaborator;
  const { left, right, context } = question;
  if (surroundings.lemmas.grantsBearOn([left, right, ...context]))
    return { ...question, layers, takesGrants: true };

  const { interpretedSorts, canRunOut } = new Addresses(layers);

  const isWorthwhile = interpretedSorts.length > 0 && !canRunOut;
  const renamed = isWorthwhile ? await rename(queryOf(question, layers), surroundings) : undefined;
  return renamed ?? { ...question, layers };
}

/** As dispatch would see it. A proof that uses the lemma is checked at the user's sort. */
export async function renameLemma(
  question: Question,
  surroundings: Surroundings,
): Promise<RenamedQuestion> {
  const { layers } = surroundings.elaborator;
  if (new Addresses(layers).interpretedSorts.length === 0) return { ...question, layers };

  const query = queryOf(question, layers);
  const fusion = fuseLayers(query, surroundings.budget);
  const renamed = await rename(isRefusal(fusion) ? query : fusion.query, surroundings);
  return renamed ?? { ...question, layers };
}

function queryOf({ left, right, context }: Question, layers: readonly Layer[]): Query {
  return { assertions: [left, not(right), ...context], layers };
}

async function rename(
  query: Query,
  { environment }: Surroundings,
): Promise<RenamedQuestion | undefined> {
  const { renameAddresses } = await import("../../heap/address-renaming.js");
  const { restoreWithin } = await import("../../logic/restoring.js");

  const renamed = renameAddresses(query, environment.definitions);
  if (isRefusal(renamed)) return undefined;

  const [left, denied, ...context] = renamed.query.assertions;
  return {
    left,
    right: not(denied),
    context,
    layers: renamed.query.layers,
    restore: restoreWithin,
  };
}

export function restored<Data>(data: Data, { restore }: Pick<RenamedQuestion, "restore">): Data {
  return restore === undefined ? data : restore(data);
}
