/** The one table behind the flags, `set-option`, `get-option`, `--help` and `docs/options.md`. */
import { BACKEND_CHOICES, type BackendChoice } from "../backend/backend.js";
import { TRACE_TOPICS, type TraceTopic } from "../logic/trace.js";
import type { TheorySettings } from "../theories/plugin.js";
import {
  choice,
  DEFAULT_MEGABYTES,
  listOf,
  MEGABYTES,
  MILLISECONDS,
  NUMERAL,
  POSITIVE_NUMERAL,
  PICTURE_FILE,
  SECONDS,
  STRING,
  SWITCH,
  TEXT,
  type ValueSyntax,
} from "./option-values.js";
import { PLUGINS } from "./plugins.js";

export interface Options extends TheorySettings {
  readonly backend: BackendChoice;
  /** Milliseconds for each check; 0 is no limit. */
  readonly timeout: number;
  /** Milliseconds from the start of the process; 0 is no limit. */
  readonly totalTimeout: number;
  readonly resourceLimit: number;
  readonly megabytes: number;
  readonly jobs: number;
  readonly certify: boolean;
  readonly slComp: boolean;
  readonly strict: boolean;
  readonly rewrite: boolean;
  readonly dumpBackend: string;
  readonly draw: string;
  readonly dumpModels: boolean;
  readonly statistics: boolean;
  readonly printSuccess: boolean;
  readonly globalDeclarations: boolean;
  readonly heapShares: boolean;
  readonly regularOutputChannel: string;
  readonly diagnosticOutputChannel: string;
  readonly randomSeed: number;
  readonly verbosity: number;
  readonly trace: readonly TraceTopic[];
  readonly only: readonly string[];
  readonly without: readonly string[];
  readonly produceAssertions: boolean;
  readonly produceAssignments: boolean;
  readonly produceModels: boolean;
  readonly produceProofs: boolean;
  readonly produceUnsatAssumptions: boolean;
  readonly produceUnsatCores: boolean;
}

export interface Spelling<Value> {
  readonly name: string;
  readonly syntax: ValueSyntax<Value>;
}

export interface OptionRow<Value> {
  readonly initial: Value;
  readonly description: string;
  readonly flag?: Spelling<Value>;
  readonly keyword?: Spelling<Value>;
  /** The names that z3, cvc5 or an older SMT-LIB has for it, with their dashes or colon. */
  readonly aliases?: readonly Spelling<Value>[];
}

export function spelt<Value>(syntax: ValueSyntax<Value>, ...names: string[]): Spelling<Value>[] {
  return names.map((name) => ({ name, syntax }));
}

const BAG_REDUCTION = choice("lia", "uflia");
const TOPICS = listOf(`${TRACE_TOPICS.join("|")},…`, TRACE_TOPICS);
const PROCEDURE_NAMES = [...new Set(PLUGINS.filter(({ needs }) => needs).map(({ name }) => name))];
const PROCEDURES = listOf("PROCEDURE,…", PROCEDURE_NAMES);

/** SMT-LIB wants these set before their command is used. Here the command works either way. */
function production(keyword: string, command: string, ...aliases: string[]): OptionRow<boolean> {
  return {
    initial: false,
    description: `Accepted; \`${command}\` works without it`,
    keyword: { name: keyword, syntax: SWITCH },
    aliases: spelt(SWITCH, ...aliases),
  };
}

export const OPTION_TABLE: { readonly [Name in keyof Options]: OptionRow<Options[Name]> } = {
  timeout: {
    initial: 0,
    description: "Answer `unknown` when one check has taken this long; 0 is no limit",
    flag: { name: "timeout", syntax: SECONDS },
    keyword: { name: ":timeout", syntax: MILLISECONDS },
    aliases: spelt(MILLISECONDS, "-t", ":tlimit-per"),
  },
  totalTimeout: {
    initial: 0,
    description: "Answer `unknown` to every check once slsmt has run this long; 0 is no limit",
    flag: { name: "total-timeout", syntax: SECONDS },
    aliases: [...spelt(SECONDS, "-T"), ...spelt(MILLISECONDS, ":tlimit")],
  },
  resourceLimit: {
    initial: 0,
    description: "The backend's limit on each of its checks, in its own units; 0 is no limit",
    keyword: { name: ":reproducible-resource-limit", syntax: NUMERAL },
    aliases: spelt(NUMERAL, ":rlimit", ":rlimit-per"),
  },
  jobs: {
    initial: 1,
    description: "Run the searches of a slow check on up to this many threads",
    flag: { name: "jobs", syntax: POSITIVE_NUMERAL },
  },
  certify: {
    initial: false,
    description: "Answer `unknown` unless the evidence is a checked model or proof",
    flag: { name: "certify", syntax: SWITCH },
  },
  slComp: {
    initial: false,
    description: "Print one verdict only, that of the last `check-sat`",
    flag: { name: "sl-comp", syntax: SWITCH },
  },
  strict: {
    initial: false,
    description: "Stop at the first error",
    flag: { name: "strict", syntax: SWITCH },
  },
  backend: {
    initial: "auto",
    description: "The SMT solver to use; `auto` is z3 from PATH, or else the embedded z3",
    flag: { name: "backend", syntax: choice(...BACKEND_CHOICES) },
  },
  megabytes: {
    initial: DEFAULT_MEGABYTES,
    description:
      "Answer `unknown` when slsmt or the backend needs more memory; only the flag binds the backend",
    flag: { name: "memory", syntax: MEGABYTES },
    keyword: { name: ":memory", syntax: MEGABYTES },
    aliases: spelt(MEGABYTES, "-memory", ":memory-max-size"),
  },
  bagReduction: {
    initial: "uflia",
    description: "Reduce bags to QF_LIA or to QF_UFLIA",
    flag: { name: "bag-reduction", syntax: BAG_REDUCTION },
    keyword: { name: ":bag-reduction", syntax: BAG_REDUCTION },
  },
  rewrite: {
    initial: false,
    description:
      "Print the plain script that the last check reduces to, in place of answers; may consult the backend",
    flag: { name: "rewrite", syntax: SWITCH },
  },
  dumpBackend: {
    initial: "",
    description: "Record all that is sent to the backend",
    flag: { name: "dump-backend", syntax: { ...TEXT, placeholder: "FILE" } },
  },
  draw: {
    initial: "",
    description: "Draw the last answer's heap, or the homomorphism of a valid list entailment",
    flag: { name: "draw", syntax: PICTURE_FILE },
  },
  dumpModels: {
    initial: false,
    description: "Print the model after each `sat`",
    flag: { name: "dump-models", syntax: SWITCH },
    keyword: { name: ":dump-models", syntax: SWITCH },
    aliases: spelt(SWITCH, "-model"),
  },
  statistics: {
    initial: false,
    description: "Print `:all-statistics` at the end of each script",
    flag: { name: "statistics", syntax: SWITCH },
    aliases: spelt(SWITCH, "-st"),
  },
  printSuccess: {
    initial: false,
    description: "Answer `success` to each command that has no other response",
    keyword: { name: ":print-success", syntax: SWITCH },
    aliases: spelt(SWITCH, ":smtlib2-compliant"),
  },
  globalDeclarations: {
    initial: false,
    description: "Keep declarations through `pop` and `reset-assertions`",
    keyword: { name: ":global-declarations", syntax: SWITCH },
    aliases: spelt(SWITCH, ":global-decls"),
  },
  heapShares: {
    initial: false,
    description: "Give each cell a share, and allow `share`; set it before `declare-heap`",
    keyword: { name: ":heap-shares", syntax: SWITCH },
  },
  regularOutputChannel: {
    initial: "stdout",
    description: "Where responses go: `stdout`, `stderr`, or a file to append to",
    keyword: { name: ":regular-output-channel", syntax: STRING },
  },
  diagnosticOutputChannel: {
    initial: "stderr",
    description: "Where diagnostics go, in the same way",
    keyword: { name: ":diagnostic-output-channel", syntax: STRING },
  },
  randomSeed: {
    initial: 0,
    description: "Passed to the backend; slsmt's own searches are not random",
    keyword: { name: ":random-seed", syntax: NUMERAL },
    aliases: spelt(NUMERAL, "-rs", ":seed"),
  },
  verbosity: {
    initial: 0,
    description: "Above 0, each plugin's answer and time go to the diagnostic channel",
    flag: { name: "verbosity", syntax: NUMERAL },
    keyword: { name: ":verbosity", syntax: NUMERAL },
    aliases: spelt(NUMERAL, "-v"),
  },
  trace: {
    initial: [],
    description: "Show these parts of the search on the diagnostic channel",
    flag: { name: "trace", syntax: TOPICS },
    keyword: { name: ":trace-topics", syntax: TOPICS },
  },
  only: {
    initial: [],
    description: `Give queries to no procedure but these, of ${PROCEDURE_NAMES.join(", ")}`,
    flag: { name: "only", syntax: PROCEDURES },
    keyword: { name: ":only", syntax: PROCEDURES },
  },
  without: {
    initial: [],
    description: "Give no query to these procedures",
    flag: { name: "without", syntax: PROCEDURES },
    keyword: { name: ":without", syntax: PROCEDURES },
  },
  produceAssertions: production(":produce-assertions", "get-assertions", ":interactive-mode"),
  produceAssignments: production(":produce-assignments", "get-assignment"),
  produceModels: production(":produce-models", "get-model", "-m", ":model"),
  produceProofs: production(":produce-proofs", "get-proof", ":proof"),
  produceUnsatAssumptions: production(":produce-unsat-assumptions", "get-unsat-assumptions"),
  produceUnsatCores: production(":produce-unsat-cores", "get-unsat-core", ":unsat-core"),
};

export const OPTION_ROWS = Object.entries(OPTION_TABLE) as [keyof Options, OptionRow<unknown>][];

export const DEFAULT_OPTIONS = Object.fromEntries(
  OPTION_ROWS.map(([name, row]) => [name, row.initial]),
) as unknown as Options;

/** The row's name and syntax, for a spelling with its dashes or colon. */
export function findOption<Name extends string>(
  rows: readonly [Name, OptionRow<unknown>][],
  written: string,
): { name: Name; syntax: ValueSyntax<unknown> } | undefined {
  for (const [name, { flag, keyword, aliases = [] }] of rows) {
    const spelling =
      flag && written === `--${flag.name}`
        ? flag
        : [keyword, ...aliases].find((candidate) => candidate?.name === written);
    if (spelling !== undefined) return { name, syntax: spelling.syntax };
  }
  return undefined;
}
