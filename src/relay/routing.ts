/** Who answers a command. */
import type { TextCommand } from "./command.js";
import type { Journal } from "./journal.js";
import { INTERPOLANT_COMMANDS, OWN_COMMANDS } from "./vocabulary.js";

/** Whether the backend would answer with no regard to assertions that only the session has. */
export function dependsOnOwnFacts({ kind }: TextCommand, journal: Journal): boolean {
  return (kind === "check" || kind === "other") && journal.top.ownFacts > 0;
}

/**
 * Whether a command with these words of ours, which the session has refused, should go to the program
 * after all. Its release may have the words, and if not, the error is the program's to report.
 */
export function mayBeBackends(words: readonly string[], journal: Journal): boolean {
  if (words.length === 0 || words.some((word) => OWN_COMMANDS.has(word))) return false;
  if (journal.top.ownCommands === 0) return true;

  // z3's lists end in `nil` too.
  return journal.role === "z3" && words.every((word) => word === "nil");
}

/** Whether, once the session has answered this command, the last check before it is not asked about. */
export function supersedesCheck({ kind, name }: TextCommand): boolean {
  if (kind === "declaration") return name === "prove-lemma";
  if (INTERPOLANT_COMMANDS.has(name)) return true;
  return kind === "check" || kind === "fact" || OWN_COMMANDS.has(name);
}
