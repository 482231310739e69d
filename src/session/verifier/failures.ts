/** What is kept of a command that printed `fail`. */
import type { VerifierCommand } from "../../elaborate/commands.js";
import { sep, wsep } from "../../logic/builders.js";
import { TRUE } from "../../logic/values.js";
import { incomplete, type Unknown } from "../../logic/verdict.js";
import type { FailedSearch } from "../check-log.js";
import type { Search } from "../reasons/no-result.js";
import { type CommandOf, type Surroundings, translate } from "./surroundings.js";

export type SearchCommand = Extract<VerifierCommand, CommandOf<keyof typeof SOUGHT>>;

const SOUGHT = {
  "get-frame": "frame",
  "get-frame-next": "further frame",
  "get-biabduct": "missing heap",
  "get-pure": "pure consequence",
} as const;

export function nothingFound({ kind }: SearchCommand): Unknown {
  return incomplete(`no ${SOUGHT[kind]} was found, though there may be one`);
}

export async function failedSearch(
  command: SearchCommand,
  cause: Unknown,
  surroundings: Surroundings,
): Promise<FailedSearch> {
  const { NoResult } = await import("../reasons/no-result.js");
  return new NoResult(searchOf(command, cause, surroundings));
}

function searchOf(command: SearchCommand, cause: Unknown, surroundings: Surroundings): Search {
  const { elaborator, environment } = surroundings;
  const join = command.kind === "get-frame" && command.join === "wsep" ? wsep : sep;
  const common = { cause, elaborator, environment, layers: elaborator.layers, join };

  if (command.kind !== "get-frame" && command.kind !== "get-biabduct") {
    return { ...common, question: { left: TRUE, right: TRUE, context: [] } };
  }
  const wanted = command.kind === "get-frame" ? "frame" : "abduct";
  return { ...common, wanted, question: translate(command, [], surroundings) };
}
