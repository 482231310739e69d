/** The embedded z3 under the command line of z3's own program, which its library does not have. */
import { createReadStream, writeSync } from "node:fs";
import { Worker } from "node:worker_threads";
import { CommandSplitter } from "../../syntax/command-splitter.js";
import { type Evaluate, loadZ3 } from "./z3.js";

interface Flags {
  readonly switches: Map<string, string>;
  readonly parameters: Map<string, string>;
  readonly path?: string;
}

/** z3's exit codes. */
const EXIT = { noFile: 108, usage: 109 };

const KNOWN_SWITCH = /^(in|smt2|model|version|v|nw|T|t|memory|st|rs|file)$/;

/** These can be evaluated together, since nobody waits for one before the next is done. */
const QUICK_COMMAND = /^\(\s*(assert|declare-|define-|push|pop)/;

/** The main thread is busy in z3, so another one keeps the time. */
const ALARM = `
const { workerData } = require("node:worker_threads");
setTimeout(() => {
  require("node:fs").writeSync(1, "timeout\\n");
  process.kill(process.pid, "SIGKILL");
}, workerData);`;

/** Gives the exit code. */
export async function runAsZ3(commandLine: readonly string[]): Promise<number> {
  const { switches, parameters, path } = readFlags(commandLine);
  const unknown = [...switches.keys()].find((name) => !KNOWN_SWITCH.test(name));
  if (unknown !== undefined) return refuse(`the embedded z3 has no option -${unknown}`, EXIT.usage);

  if (switches.has("t")) parameters.set("timeout", switches.get("t")!);
  if (switches.has("rs")) parameters.set("smt.random_seed", switches.get("rs")!);
  if (switches.has("model")) parameters.set("dump_models", "true");
  if (switches.has("T"))
    new Worker(ALARM, { eval: true, workerData: 1000 * Number(switches.get("T")) });

  const evaluate = await loadZ3(Number(switches.get("memory")) || Infinity, parameters);
  if (switches.has("version")) {
    await print(
      `Z3 version ${/\d[\d.]*/.exec(evaluate(Buffer.from("(get-info :version)")))?.[0]} - 32 bit\n`,
    );
    return 0;
  }
  if (path === undefined && !switches.has("in"))
    return refuse("input file was not specified.", EXIT.usage);

  try {
    const hadError = await answer(
      switches.has("in") ? process.stdin : createReadStream(path!),
      evaluate,
    );
    if (switches.has("st")) await print(evaluate(Buffer.from("(get-info :all-statistics)")));
    return Number(hadError);
  } catch (error) {
    if (!(error instanceof Error && "syscall" in error)) throw error;
    return refuse(`failed to open file '${path}'`, EXIT.noFile);
  }
}

function readFlags(commandLine: readonly string[]): Flags {
  const [switches, parameters] = [new Map<string, string>(), new Map<string, string>()];
  let path: string | undefined;

  for (const word of commandLine.filter((it) => it !== "--")) {
    const [, name, value = ""] = /^--?([^:]+)(?::(.*))?$/s.exec(word) ?? [];
    const [, parameter, setting] = /^([\w.-]+)=(.*)$/s.exec(word) ?? [];

    if (name !== undefined) switches.set(name, value);
    else if (parameter !== undefined) parameters.set(parameter, setting);
    else path = word;
  }
  return { switches, parameters, path: switches.get("file") ?? path };
}

/** Whether there was an error. The library counts lines and columns on from one call to the next. */
async function answer(input: AsyncIterable<Buffer>, evaluate: Evaluate): Promise<boolean> {
  const splitter = new CommandSplitter();
  let batch = "";
  let hadError = false;
  let isStrict = false;

  const runBatch = async (): Promise<void> => {
    const reply = batch === "" ? "" : evaluate(Buffer.from(batch, "latin1"));
    batch = "";
    hadError ||= /^\(error /m.test(reply);
    await print(reply);
  };

  for await (const chunk of input) {
    for (const { gap, text } of splitter.feed(chunk.toString("latin1"))) {
      // The library would end the process with its last words unsaid.
      const setsBehavior = text.startsWith("(set-option :error-behavior ");
      if (setsBehavior) isStrict = text.includes("immediate-exit");

      batch += gap + (setsBehavior ? text.replace("set-option", "set-info  ") : text);
      if (isStrict || !QUICK_COMMAND.test(text)) await runBatch();
      if ((isStrict && hadError) || /^\(\s*exit\s*\)$/.test(text)) return hadError;
    }
    await runBatch();
  }

  batch = splitter.rest;
  await runBatch();
  return hadError;
}

function print(text: string): Promise<unknown> | undefined {
  return text === "" ? undefined : new Promise((resolve) => process.stdout.write(text, resolve));
}

function refuse(cause: string, code: number): number {
  writeSync(2, `Error: ${cause}\n`);
  return code;
}
