// Runs SMT-LIB text in this process.
import { createBackend } from "../../src/backend/create-backend.js";
import { commandsIn } from "../../src/cli/input.js";
import { Elaborator } from "../../src/elaborate/elaborator.js";
import { DEFAULT_OPTIONS, type Options } from "../../src/session/options.js";
import { Session } from "../../src/session/session.js";
import { CommandReader } from "../../src/syntax/command-reader.js";

const backends = new Map();

/** One backend of each kind serves a whole test file. */
export function sharedBackend(choice = "auto") {
  if (!backends.has(choice)) backends.set(choice, createBackend({ choice, megabytes: 2048 }));
  return backends.get(choice);
}

/** What z3 has seen steers its search, so no file may inherit the process of another. */
export async function closeSharedBackends() {
  await Promise.all([...backends.values()].map((backend) => backend.close()));
  backends.clear();
}

/** The responses to a script. A request for a bug report, such as for a bad model, throws. */
export async function responses(script: string, options: Partial<Options> = {}) {
  const printed: string[] = [];
  const diagnostics: string[] = [];
  const backend = sharedBackend(options.backend);
  const write = (channel, line) => (channel === "stdout" ? printed : diagnostics).push(line);

  const settings = { ...DEFAULT_OPTIONS, timeout: 30_000, ...options };
  await new Session(settings, { backend, open() {}, write }).run(commandsIn([Buffer.from(script)]));

  const faults = diagnostics.filter(
    (line) => !/was refused, and sat holds|^; slsmt: warning/.test(line),
  );
  if (faults.length > 0) throw new Error(`${faults.join("\n")}\n${script}`);
  return printed;
}

/** `sat`, `unsat` or `unknown`, for a script that has no `check-sat` of its own. */
export async function answer(script: string, options: Partial<Options> = {}) {
  const printed = await responses(`${script}\n(check-sat)`, options);
  if (printed.length > 1) throw new Error(`${printed.join("\n")}\n${script}`);
  return printed[0];
}

/** The assertions and layers of a script with no `push` or `pop`. */
export function queryOf(script: string) {
  const elaborator = new Elaborator();
  elaborator.heapShares = script.includes("(set-option :heap-shares true)");
  const commands = [...new CommandReader().feed(script)].map((source) => elaborator.read(source));
  const assertions = commands.flatMap((command) => {
    return command.kind === "assert" ? [command.formula.term] : [];
  });
  return { assertions: elaborator.translate(assertions), layers: elaborator.layers, elaborator };
}
