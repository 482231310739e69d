/** `slsmt FILE.ada`: the script that defines the file's automaton and checks it for emptiness. */
import { InputError } from "../logic/diagnostics.js";
import type { Session } from "../session/session.js";
import { definitionOfAda } from "../syntax/ada.js";
import type { CommandSource } from "../syntax/command-reader.js";

const START = { line: 1, column: 1 };

export async function* commandsOfAda(
  text: string,
  session: Session,
): AsyncGenerator<CommandSource> {
  try {
    yield { text: definitionOfAda(text, "A"), start: START };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    await session.deliver(await session.respond(START, () => Promise.reject(error)));
  }
  if (!session.hadError) yield { text: "(check-empty A)", start: START };
}
