/** What is kept of a command that printed `fail`. */
import type { VerifierCommand } from "../../elaborate/commands.js";
import { hasBorrow } from "../../logic/borrows.js";
import { Budget } from "../../logic/budget.js";
import { sep, wsep } from "../../logic/builders.js";
import { TRUE } from "../../logic/values.js";
import { incomplete, type Unknown } from "../../logic/verdict.js";
import type { FailedSearch } from "../check-log.js";
import type { Search } from "../reasons/no-result.js";
import {
  type CommandOf,
  partsOf,
  type Surroundings,
  translate,
  unlessAbandoned,
} from "./surroundings.js";

export type SearchCommand = Extract<VerifierCommand, CommandOf<keyof typeof SOUGHT>>;

const SOUGHT = {
  "get-frame": "frame",
  "get-frame-next": "further frame",
  "get-biabduct": "missing heap",
  "get-definitions": "solution",
  "get-join": "join",
  "get-pure": "pure consequence",
  "get-interpolant": "interpolant",
  "get-interpolant-next": "further interpolant",
  "get-interpolants": "sequence of interpolants",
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
  const search = searchOf(command, cause, surroundings);
  const { question, join } = search;
  if (!hasBorrow(question.right)) return new NoResult(search);

  // One borrow at a time is easier to refute, and gives the better explanation.
  const { borrowingCases, takingAll, takingEach } = await import("../../queries/borrows.js");
  const cases = await unlessAbandoned(async () =>
    borrowingCases(question.right, Budget.of(Infinity)),
  );
  if (cases === undefined) return new NoResult({ ...search, wanted: undefined });

  const rights = takingEach(cases, join);
  if (rights.length > 1) rights.push(takingAll(cases, join));
  return firstCertain(
    rights.map((right) => new NoResult({ ...search, question: { ...question, right } })),
  );
}

/** The first of the failures that is certain, or else the last. */
function firstCertain(failures: readonly FailedSearch[]): FailedSearch {
  const choose = async (budget: Budget): Promise<FailedSearch> => {
    for (const failure of failures.slice(0, -1)) {
      if ((await failure.describe(budget, false)).reason === "invalid") return failure;
    }
    return failures[failures.length - 1];
  };

  return {
    describe: async (budget, isDetailed) => (await choose(budget)).describe(budget, isDetailed),
    counterModel: async (budget) => (await choose(budget)).counterModel(budget),
  };
}

function searchOf(command: SearchCommand, cause: Unknown, surroundings: Surroundings): Search {
  const { elaborator, environment } = surroundings;
  const join = command.kind === "get-frame" && command.join === "wsep" ? wsep : sep;
  const common = { cause, elaborator, environment, layers: elaborator.layers, join };

  if (command.kind === "get-interpolant" || command.kind === "get-interpolants") {
    const question = { left: TRUE, right: TRUE, context: partsOf(command, surroundings) };
    return { ...common, wanted: "interpolant", question };
  }
  if (command.kind !== "get-frame" && command.kind !== "get-biabduct") {
    return { ...common, question: { left: TRUE, right: TRUE, context: [] } };
  }
  const wanted = command.kind === "get-frame" ? "frame" : "abduct";
  return { ...common, wanted, question: translate(command, [], surroundings) };
}
