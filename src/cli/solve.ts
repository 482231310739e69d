/** `slsmt [OPTION…] [FILE…]`: each file is a script of its own. */
import { openSync } from "node:fs";
import { createBackend } from "../backend/create-backend.js";
import { VERSION } from "../session/info.js";
import { SWITCH } from "../session/option-values.js";
import { OPTION_TABLE, type Options } from "../session/options.js";
import { type Host, Session } from "../session/session.js";
import { describeFlags, type FlagTable, HELP_FLAG, readFlags } from "./flags.js";
import { chunksOf, commandsIn, requireReadable, STANDARD_INPUT } from "./input.js";
import { openChannel, writeAll, writeLine } from "./output.js";
import { fileCause, UsageError } from "./usage-error.js";

const FLAGS: FlagTable<Options & { help: boolean; version: boolean }> = {
  ...OPTION_TABLE,
  version: {
    initial: false,
    description: "Print the version",
    flag: { name: "version", syntax: SWITCH },
  },
  help: HELP_FLAG,
};

const SYNOPSIS = `Usage: slsmt [OPTION...] [FILE...]
       slsmt bench [OPTION...] DIR...
       slsmt check [OPTION...] PROBLEM PROOF

Answers SMT-LIB 2.6 scripts with separation logic, bags and sets. Each file is a script
of its own. With no file, or with -, it reads standard input.`;

/** Gives the exit code. */
export async function solve(commandLine: readonly string[]): Promise<number> {
  const { settings, operands } = readFlags(commandLine, FLAGS);
  if (settings.help || settings.version) {
    writeLine(
      "stdout",
      settings.help ? `${SYNOPSIS}\n\n${describeFlags(FLAGS)}` : `slsmt ${VERSION}`,
    );
    return 0;
  }

  const paths = operands.length > 0 ? operands : [STANDARD_INPUT];
  paths.forEach(requireReadable);

  const { backend: choice, megabytes, dumpBackend } = settings;
  const backend = createBackend({ choice, megabytes, record: recorder(dumpBackend) });
  const host: Host = { backend, open: openChannel, write: writeLine };
  let hadError = false;

  for (const [index, path] of paths.entries()) {
    const session = new Session(settings, host);
    await session.run(commandsIn(chunksOf(path)));
    hadError ||= session.hadError;

    if (settings.draw !== "" && index === paths.length - 1) {
      const { draw } = await import("./pictures/draw.js");
      if (!(await draw(session.lastOutcome, settings))) hadError = true;
    }
    backend.reset();
  }

  await backend.close();
  return hadError ? 1 : 0;
}

function recorder(path: string): ((text: string) => void) | undefined {
  if (path === "") return undefined;

  try {
    const descriptor = openSync(path, "w");
    return (text) => writeAll(descriptor, text);
  } catch (error) {
    throw new UsageError(`cannot write to ${path}: ${fileCause(error)}`);
  }
}
