/** The session behind a stand-in. It is part of the solver's bundle, which loads when this is called. */
import type { BackendChoice } from "../../backend/backend.js";
import { createBackend } from "../../backend/create-backend.js";
import type { Journal } from "../../relay/journal.js";
import { LateSession } from "../../relay/late-session.js";
import { TextBackend } from "../../relay/text-backend.js";
import { OPTION_TABLE, type Options } from "../../session/options.js";
import { Session } from "../../session/session.js";
import { superviseWithCtrlC } from "../ctrl-c.js";
import { readFlags } from "../flags.js";
import { openChannel, writeLine } from "../output.js";
import { UsageError } from "../usage-error.js";
import type { Invocation } from "./invocation.js";

export function openLateSession(
  journal: Journal,
  invocation: Invocation,
  choice: BackendChoice,
): Promise<LateSession> {
  const options = optionsOf(invocation);
  const settings = { choice, megabytes: options.megabytes };
  const backend = createBackend(settings);
  const textBackend = new TextBackend(journal, settings);

  const close = async (): Promise<void> =>
    void (await Promise.all([backend.close(), textBackend.close()]));
  const supervisor = superviseWithCtrlC({ close }, invocation.script?.path === undefined);
  const session = new Session(options, {
    backend,
    supervisor,
    open: openChannel,
    write: writeLine,
  });
  return Promise.resolve(new LateSession(session, journal, textBackend));
}

/** Those of the program's flags that slsmt has too, such as its limits, bind the session as well. */
function optionsOf({ flags, ownFlags }: Invocation): Options {
  const known = flags.flatMap((flag, index) => {
    return [[flag], flags.slice(index, index + 2)].find(isUnderstood) ?? [];
  });
  const own = [...ownFlags].map(([name, value]) => `--${name}=${value}`);

  // The program prints its own statistics, and its `-v` is not about plugins.
  const { settings } = readFlags([...known, ...own], OPTION_TABLE);
  return { ...settings, statistics: false, verbosity: 0 };
}

function isUnderstood(words: readonly string[]): boolean {
  try {
    return readFlags(words, OPTION_TABLE).operands.length === 0 && words[0] !== "--";
  } catch (error) {
    if (error instanceof UsageError) return false;
    throw error;
  }
}
