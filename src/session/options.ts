/** The one table behind the flags, `set-option`, `get-option`, `--help` and `docs/options.md`. */
import type { BackendChoice } from "../backend/backend.js";
import type { TheorySettings } from "../theories/plugin.js";
import {
  choice,
  MILLISECONDS,
  NUMERAL,
  PICTURE_FILE,
  SECONDS,
  STRING,
  SWITCH,
  TEXT,
  type ValueSyntax,
} from "./option-values.js";

export interface Options extends TheorySettings {
  readonly backend: BackendChoice;
  /** Milliseconds for each check; 0 is no limit. */
  readonly timeout: number;
  readonly megabytes: number;
  readonly slComp: boolean;
  readonly rewrite: boolean;
  readonly dumpBackend: string;
  readonly draw: string;
  readonly printSuccess: boolean;
  readonly globalDeclarations: boolean;
  readonly regularOutputChannel: string;
  readonly diagnosticOutputChannel: string;
  readonly randomSeed: number;
  readonly verbosity: number;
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
}

const BAG_REDUCTION = choice("lia", "uflia");

/** SMT-LIB wants these set before their command is used. Here the command works either way. */
function production(keyword: string, command: string): OptionRow<boolean> {
  return {
    initial: false,
    description: `Accepted; \`${command}\` works without it`,
    keyword: { name: keyword, syntax: SWITCH },
  };
}

export const OPTION_TABLE: { readonly [Name in keyof Options]: OptionRow<Options[Name]> } = {
  timeout: {
    initial: 0,
    description: "Answer `unknown` when one check has taken this long; 0 is no limit",
    flag: { name: "timeout", syntax: SECONDS },
    keyword: { name: ":timeout", syntax: MILLISECONDS },
  },
  slComp: {
    initial: false,
    description: "Print one verdict only, that of the last `check-sat`",
    flag: { name: "sl-comp", syntax: SWITCH },
  },
  backend: {
    initial: "auto",
    description: "The SMT solver to use; `auto` is z3 from PATH, or else the embedded z3",
    flag: { name: "backend", syntax: choice("auto", "embedded", "z3", "cvc5") },
  },
  megabytes: {
    initial: 4096,
    description: "The cap on the backend's memory",
    flag: { name: "memory", syntax: { ...NUMERAL, placeholder: "MB" } },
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
  printSuccess: {
    initial: false,
    description: "Answer `success` to each command that has no other response",
    keyword: { name: ":print-success", syntax: SWITCH },
  },
  globalDeclarations: {
    initial: false,
    description: "Keep declarations through `pop` and `reset-assertions`",
    keyword: { name: ":global-declarations", syntax: SWITCH },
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
  },
  verbosity: {
    initial: 0,
    description: "Above 0, each plugin's answer and time go to the diagnostic channel",
    flag: { name: "verbosity", syntax: NUMERAL },
    keyword: { name: ":verbosity", syntax: NUMERAL },
  },
  produceAssertions: production(":produce-assertions", "get-assertions"),
  produceAssignments: production(":produce-assignments", "get-assignment"),
  produceModels: production(":produce-models", "get-model"),
  produceProofs: production(":produce-proofs", "get-proof"),
  produceUnsatAssumptions: production(":produce-unsat-assumptions", "get-unsat-assumptions"),
  produceUnsatCores: production(":produce-unsat-cores", "get-unsat-core"),
};

export const OPTION_ROWS = Object.entries(OPTION_TABLE) as [keyof Options, OptionRow<unknown>][];

export const DEFAULT_OPTIONS = Object.fromEntries(
  OPTION_ROWS.map(([name, row]) => [name, row.initial]),
) as unknown as Options;

export function optionOfKeyword(
  keyword: string,
): { name: keyof Options; syntax: ValueSyntax<unknown> } | undefined {
  const [name, row] = OPTION_ROWS.find(([, row]) => row.keyword?.name === keyword) ?? [];
  return name && row?.keyword && { name, syntax: row.keyword.syntax };
}
