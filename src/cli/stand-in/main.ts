/**
 * `slsmt --as z3` and `--as cvc5`. This is a bundle of its own, so that the program starts before
 * anything of the solver is loaded.
 */
import { fstatSync, readFileSync, statSync } from "node:fs";
import { BACKEND_CHOICES, type BackendChoice } from "../../backend/backend.js";
import { type Child, startChild } from "../../backend/child.js";
import { findProgram, type Program, withFlags } from "../../backend/programs.js";
import { TextCommand } from "../../relay/command.js";
import { RelayedProgram } from "../../relay/relayed-program.js";
import { holdsNothingOfOurs, StandIn } from "../../relay/stand-in.js";
import { Decoder } from "../decoder.js";
import { exitIfClientHasGone, MILLISECONDS_BETWEEN_PROBES } from "../hang-up.js";
import { chunksOf, STANDARD_INPUT } from "../input.js";
import { openChannel, writeAll } from "../output.js";
import { reportFailure, UsageError } from "../usage-error.js";
import { type Invocation, readInvocation, type Script } from "./invocation.js";
import type { openLateSession } from "./late-session.js";

type SessionOpener = typeof openLateSession;

/** A longer file is streamed, and not searched first. */
const LARGEST_SEARCHED = 1 << 28;

/** Gives the exit code, or `undefined` if neither the names nor a flag ask for a stand-in. */
export async function standIn(
  names: readonly string[],
  commandLine: readonly string[],
  openSession: SessionOpener,
): Promise<number | undefined> {
  try {
    const invocation = readInvocation(names, commandLine);
    return invocation && (await run(invocation, openSession));
  } catch (error) {
    return reportFailure(error, "slsmt");
  }
}

function run(invocation: Invocation, openSession: SessionOpener): Promise<number> {
  const { script, flags } = invocation;
  const program = findProgram(backendOf(invocation), Infinity);

  if (script === undefined || isWhollyForeign(script, invocation)) {
    const child = startChild(withFlags(program, flags), ["inherit", "inherit", "inherit"]);
    attend(child, () => true);
    return child.wait();
  }
  return converse(invocation, script, program, openSession);
}

function backendOf({ role, ownFlags }: Invocation): BackendChoice {
  const choices = BACKEND_CHOICES.filter(
    (name) => name === "auto" || (name === "cvc5") === (role === "cvc5"),
  );
  const choice = choices.find((name) => name === (ownFlags.get("backend") ?? "auto"));
  if (choice === undefined)
    throw new UsageError(`with --as ${role}, --backend takes ${choices.join("|")}`);
  return role === "cvc5" ? role : choice;
}

/** If so, the program reads the file itself. */
function isWhollyForeign({ path }: Script, { role, ownFlags }: Invocation): boolean {
  if (path === undefined || ownFlags.has("strict")) return false;

  const status = statSync(path);
  if (!status.isFile() || status.size > LARGEST_SEARCHED) return false;
  return holdsNothingOfOurs(readFileSync(path, "latin1"), role);
}

async function converse(
  invocation: Invocation,
  { path = STANDARD_INPUT, streamingFlags }: Script,
  program: Program,
  openSession: SessionOpener,
): Promise<number> {
  const { role, flags, ownFlags } = invocation;
  const child = startChild(withFlags(program, streamingFlags), ["pipe", "pipe", "inherit"]);
  const relayed = new RelayedProgram(child, role === "cvc5", (channel, bytes) => {
    writeAll(openChannel(channel), bytes);
  });

  // cvc5 does so by itself.
  if (ownFlags.has("strict") && role === "z3")
    relayed.write("(set-option :error-behavior immediate-exit)");

  const standIn = new StandIn(relayed, {
    role,
    options: flags.flatMap(optionOf),
    decode: (bytes) => new Decoder().decodeAll(Buffer.from(bytes, "latin1")),
    loadSession: (journal) => openSession(journal, invocation, program.name),
  });

  let hasInputEnded = false;
  attend(child, () => hasInputEnded || relayed.isAwaited);

  const ended = child.wait();
  const reading = standIn.run(chunksOf(path)).then(() => {
    hasInputEnded = true;
    relayed.end();
    return ended;
  });
  return (await Promise.race([ended, reading])) || Number(standIn.hadError);
}

/** A flag such as `smt.mbqi=false` or `--no-e-matching`, as a command. */
function optionOf(flag: string): TextCommand[] {
  const [, negation, name, value] = /^(?:--(no-)?)?(\w[\w.-]*)(?:=([\w.+-]+))?$/.exec(flag) ?? [];
  if (name === undefined || (value === undefined && !flag.startsWith("--"))) return [];
  if (/^(lang|input-language|output-lang|smt2|in)$/.test(name)) return [];
  return [TextCommand.of(`(set-option :${name} ${value ?? !negation})`)];
}

/** Passes Ctrl-C on, and ends the run if nobody is left to read what the program works on. */
function attend(child: Child, mayBeBusy: () => boolean): void {
  let previous = -Infinity;
  process.on("SIGINT", () => {
    const isRepeated = performance.now() - previous < 1000;
    if (isRepeated && fstatSync(2).isCharacterDevice()) process.exit(130);

    previous = performance.now();
    child.interrupt();
  });
  setInterval(() => mayBeBusy() && exitIfClientHasGone(), MILLISECONDS_BETWEEN_PROBES).unref();
}
