import type { Term } from "../../logic/terms.js";
import type { Claims } from "./certified-results.js";
import type { Surroundings } from "./surroundings.js";

/** What confirms a result in this context, or `undefined` if nobody has asked for that. */
export async function claimsIn(
  context: readonly Term[],
  surroundings: Surroundings,
): Promise<Claims | undefined> {
  if (!surroundings.environment.settings.certify) return undefined;
  return new (await import("./certified-results.js")).Claims(context, surroundings);
}
