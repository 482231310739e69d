/** Finds the three backends, and says how each is started. */
import { accessSync, constants, existsSync, readFileSync, realpathSync, statSync } from "node:fs";
import { delimiter, dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { InputError } from "../logic/diagnostics.js";
import type { BackendChoice } from "./backend.js";
import { AS_Z3 } from "./protocol.js";

export interface Program {
  readonly name: Exclude<BackendChoice, "auto">;
  readonly file: string;
  readonly arguments: readonly string[];
  /** A cap on the address space in megabytes, for a program that cannot cap its own memory. */
  readonly addressSpace?: number;
  /** How many milliseconds it may stay busy after its caller has stopped waiting. */
  readonly patience: number;
  /** The same, while it starts. */
  readonly startUpPatience: number;
}

const EMBEDDED_ENTRY = join("dist", "embedded-z3.js");

/** With this flag of Node, WebAssembly can start under a limit on the address space. */
function wasmFlags(): string[] {
  return process.execArgv.filter((flag) => flag === "--disable-wasm-trap-handler");
}

/** What cvc5 maps before it has read anything: code, shared libraries and its stack. */
const CVC5_BASE_MEGABYTES = 128;

/** Names the programs that were started as backends on the way to this process. */
const STARTED = "SLSMT_STARTED_AS_BACKEND";

/** A script of at most this many bytes that runs `slsmt` is a wrapper. */
const LONGEST_WRAPPER = 4096;
const WRAPPER = /^#!.*\n[^]*?^[^#\n]*\bslsmt(\.js)?["']?\s/m;

const NATIVE = { patience: 0, startUpPatience: 2000 };

export function findProgram(choice: BackendChoice, megabytes: number): Program {
  const cap = Math.ceil(megabytes);

  switch (choice) {
    case "auto":
      return findProgram(findOnPath("z3") === undefined ? "embedded" : "z3", megabytes);
    case "z3":
      return {
        name: choice,
        file: requireOnPath(choice, "https://github.com/Z3Prover/z3/releases"),
        arguments: ["-in", "-smt2", `-memory:${cap}`],
        ...NATIVE,
      };
    case "cvc5":
      return {
        name: choice,
        file: requireOnPath(choice, "https://github.com/cvc5/cvc5/releases"),
        arguments: ["--lang=smt2", "--incremental", "--quiet", "--strings-exp", "--fp-exp"],
        addressSpace: cap + CVC5_BASE_MEGABYTES,
        ...NATIVE,
      };
    case "embedded":
      // It compiles code and starts its timer thread at first use. A kill would waste that work.
      return {
        name: choice,
        file: process.execPath,
        arguments: [...wasmFlags(), findEmbeddedEntry(), String(cap)],
        patience: 1000,
        startUpPatience: 20_000,
      };
  }
}

/** The program under a client's flags, in place of ours. */
export function withFlags(program: Program, flags: readonly string[]): Program {
  const start = program.name === "embedded" ? [...program.arguments.slice(0, -1), AS_Z3] : [];
  return { ...program, arguments: [...start, ...flags], addressSpace: undefined };
}

export function findOnPath(name: string): string | undefined {
  const fileName = process.platform === "win32" ? `${name}.exe` : name;
  const folders = (process.env.PATH ?? "").split(delimiter).filter((folder) => folder !== "");
  return folders.map((folder) => resolve(folder, fileName)).find(isOtherProgram);
}

/** Tells the child how it was found. If it turns out to be slsmt again, it looks further on PATH. */
export function environmentFor({ file }: Program): NodeJS.ProcessEnv {
  return { ...process.env, NODE_OPTIONS: "", [STARTED]: [...startedFiles(), file].join(delimiter) };
}

export function startedFiles(): string[] {
  return process.env[STARTED]?.split(delimiter) ?? [];
}

/** slsmt may be on PATH under a backend's name, as a link or behind a wrapper. */
function isOtherProgram(file: string): boolean {
  if (!isExecutable(file) || startedFiles().includes(file)) return false;
  if (realpathSync(file).endsWith(join("bin", "slsmt.js"))) return false;
  return statSync(file).size > LONGEST_WRAPPER || !WRAPPER.test(readFileSync(file, "latin1"));
}

function isExecutable(file: string): boolean {
  try {
    accessSync(file, constants.X_OK);
    return statSync(file).isFile();
  } catch {
    return false;
  }
}

function requireOnPath(name: string, downloads: string): string {
  const file = findOnPath(name);
  if (file !== undefined) return file;

  const advice = `install it (apt install ${name}, or ${downloads}), or use --backend embedded`;
  throw new InputError("backend", `${name} is not on PATH: ${advice}`);
}

/** This module runs from the bundle or from the sources, at different depths in the package. */
function findEmbeddedEntry(): string {
  let folder = dirname(fileURLToPath(import.meta.url));

  while (!existsSync(join(folder, EMBEDDED_ENTRY))) {
    if (existsSync(join(folder, "package.json")) || folder === dirname(folder)) {
      throw new InputError("backend", `${EMBEDDED_ENTRY} is missing: run npm run build`);
    }
    folder = dirname(folder);
  }
  return join(folder, EMBEDDED_ENTRY);
}
