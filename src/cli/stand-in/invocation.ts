/** Reads a command line that is meant for z3 or cvc5. All but a few flags of ours go on unread. */
import { statSync } from "node:fs";
import { basename } from "node:path";
import { startedFiles } from "../../backend/programs.js";
import { UsageError } from "../usage-error.js";

export interface Invocation {
  readonly role: "z3" | "cvc5";
  /** For the program. */
  readonly flags: readonly string[];
  /** For the session, and for the choice of the program. */
  readonly ownFlags: ReadonlyMap<string, string>;
  /** With none, the program reads no SMT-LIB. */
  readonly script?: Script;
}

export interface Script {
  /** With none, it is standard input. */
  readonly path?: string;
  /** With these, the program reads it from standard input. */
  readonly streamingFlags: readonly string[];
}

/** As in `z3`, `z3.exe`, `z3-4.12.1` and `cvc5-Linux`. */
const PROGRAM_NAME = /^(z3|cvc5)(?:[-_.]|$)/i;

/** Neither program has these. Each takes a value. */
const OWN_FLAG = /^--(as|backend|timeout|memory|jobs|bag-reduction)(?:=(.*))?$/s;

const Z3_OTHER_INPUT = /^--?(dl|datalog|dimacs|wcnf|opb|pbo|lp|log|drat|version|h|help|\?)$/;
const Z3_OTHER_FILE = /\.(dl|datalog|cnf|dimacs|wcnf|opb|lp|mps|log|drat)$/;

const CVC5_NO_INPUT = /^(-h|-V|--help.*|--version|--show-.*|--copyright)$/;
const CVC5_OTHER_INPUT = /(?:^| )(?:--lang|--input-language|-L)[= ]?(?:sygus|tptp)|\.(sy|p)(?: |$)/;
const CVC5_WRITES_TO = /^--(.*-channel|out|err|write-.*)$/;

/** `undefined` if slsmt should speak as itself. `names` are those that it was started under. */
export function readInvocation(
  names: readonly string[],
  commandLine: readonly string[],
): Invocation | undefined {
  const { flags, ownFlags } = separate(commandLine);
  const matches = [...names, ...startedFiles().slice(-1)].map((it) =>
    PROGRAM_NAME.exec(basename(it)),
  );

  const role = ownFlags.get("as") ?? matches.find(Boolean)?.[1].toLowerCase();
  if (role === undefined) return undefined;
  if (role !== "z3" && role !== "cvc5") throw new UsageError("--as takes z3|cvc5");
  if (flags.some((flag) => /^--certify(=|$)/.test(flag))) {
    throw new UsageError(
      `--certify cannot be used with --as ${role}, whose answers are relayed unchecked`,
    );
  }

  ownFlags.delete("as");
  const all = [...limitFlags(role, ownFlags), ...flags];
  return { role, flags: all, ownFlags, script: role === "z3" ? z3Script(all) : cvc5Script(all) };
}

function separate(commandLine: readonly string[]): {
  flags: string[];
  ownFlags: Map<string, string>;
} {
  const flags: string[] = [];
  const ownFlags = new Map<string, string>();
  const pending = commandLine.toReversed();

  while (pending.length > 0 && pending.at(-1) !== "--") {
    const word = pending.pop()!;
    const [, name, value] = OWN_FLAG.exec(word) ?? [];

    if (word === "--strict") ownFlags.set("strict", "true");
    else if (name === undefined) flags.push(word);
    else ownFlags.set(name, value ?? pending.pop() ?? "");
  }
  return { flags: [...flags, ...pending.reverse()], ownFlags };
}

/** Our limits bind the program too. */
function limitFlags(role: Invocation["role"], ownFlags: ReadonlyMap<string, string>): string[] {
  const [timeout, memory] = ["timeout", "memory"].map((name) => Number(ownFlags.get(name) ?? 0));
  if (!(timeout >= 0)) throw new UsageError("--timeout takes SECONDS");
  if (!Number.isInteger(memory)) throw new UsageError("--memory takes MB");

  const milliseconds = Math.ceil(timeout * 1000);
  const time =
    timeout > 0 ? [role === "z3" ? `-t:${milliseconds}` : `--tlimit-per=${milliseconds}`] : [];
  return memory > 0 && role === "z3" ? [...time, `-memory:${memory}`] : time;
}

function z3Script(flags: readonly string[]): Script | undefined {
  if (flags.some((flag) => Z3_OTHER_INPUT.test(flag))) return undefined;
  if (flags.some((flag) => /^(--?|\/)in$/.test(flag) && !exists(flag)))
    return { streamingFlags: flags };

  const operand = flags.findLast((flag) => exists(flag.replace(/^--?file:/, "")));
  if (operand === undefined || Z3_OTHER_FILE.test(operand)) return undefined;

  const others = flags.filter((flag) => flag !== operand && flag !== "--");
  return { path: operand.replace(/^--?file:/, ""), streamingFlags: ["-in", ...others] };
}

/** Which of cvc5's flags take a value is not known here. The script is the last word that is a file. */
function cvc5Script(flags: readonly string[]): Script | undefined {
  if (flags.some((flag) => CVC5_NO_INPUT.test(flag))) return undefined;
  if (CVC5_OTHER_INPUT.test(flags.join(" "))) return undefined;

  const position = flags.findLastIndex((flag, index) => {
    return exists(flag) && !CVC5_WRITES_TO.test(flags[index - 1] ?? "");
  });
  if (position < 0) return { streamingFlags: flags };
  return {
    path: flags[position],
    streamingFlags: ["--lang=smt2", ...flags.toSpliced(position, 1)],
  };
}

function exists(path: string): boolean {
  try {
    return !path.startsWith("-") && !statSync(path).isDirectory();
  } catch {
    return false;
  }
}
