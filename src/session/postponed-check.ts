/** Under `--sl-comp` and `--rewrite` only a script's last check is answered, once the script ends. */
import type { Language } from "../logic/automata.js";
import type { Position } from "../logic/diagnostics.js";
import type { Query } from "../theories/plugin.js";
import { budgetOf, type check, type Outcome } from "./check.js";
import type { Environment } from "./dispatch.js";
import type { Options } from "./options.js";

export interface PostponedCheck {
  readonly start: Position;
  readonly query: Query;
  readonly environment: Environment;
  readonly options: Options;
  readonly checker: typeof check;
  /** A command before the check was in error, so the query may not be the one that was meant. */
  readonly hadError: boolean;
  /** Set once the check has been answered. */
  outcome?: Outcome;
}

/** The last `check-empty`, which only a saved proof is checked against. */
export interface PostponedEmptiness extends Pick<
  PostponedCheck,
  "query" | "environment" | "hadError"
> {
  readonly language: Language;
}

export async function finalResponse(postponed: PostponedCheck): Promise<string> {
  const { query, environment, options, hadError, checker } = postponed;
  const budget = budgetOf(options);
  if (options.rewrite) {
    return (await import("./rewriting.js")).printRewritten(query, environment, budget);
  }
  if (hadError) return "unknown";

  postponed.outcome = { query, answer: await checker(query, environment, budget) };
  return postponed.outcome.answer.answer;
}
