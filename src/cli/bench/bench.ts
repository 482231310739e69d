/** `slsmt bench DIR…`: runs a solver on folders of problems, one process a file. */
import { Presets, SingleBar } from "cli-progress";
import { NUMERAL, SECONDS, SWITCH, TEXT } from "../../session/option-values.js";
import { describeFlags, type FlagTable, HELP_FLAG, readFlags } from "../flags.js";
import { writeLine } from "../output.js";
import { UsageError } from "../usage-error.js";
import { type Attempt, attempt } from "./attempt.js";
import { findProblems, type Problem } from "./problems.js";
import { printReport, summarise } from "./report.js";

interface BenchSettings {
  readonly expected: string;
  readonly jobs: number;
  readonly solver: string;
  readonly timeout: number;
  readonly json: boolean;
  readonly help: boolean;
}

const FLAGS: FlagTable<BenchSettings> = {
  expected: {
    initial: "",
    description: "Paths and their answers, which override each file's `:status`",
    flag: { name: "expected", syntax: { ...TEXT, placeholder: "TSV" } },
  },
  jobs: {
    initial: 1,
    description: "How many problems run at once",
    flag: { name: "jobs", syntax: NUMERAL },
  },
  solver: {
    initial: "",
    description: "The command to run, with the file appended, in place of `slsmt --sl-comp`",
    flag: { name: "solver", syntax: { ...TEXT, placeholder: "CMD" } },
  },
  timeout: {
    initial: 60_000,
    description: "Kill a solver after this long; 0 is no limit",
    flag: { name: "timeout", syntax: SECONDS },
  },
  json: {
    initial: false,
    description: "Print the totals and each problem's result as JSON",
    flag: { name: "json", syntax: SWITCH },
  },
  help: HELP_FLAG,
};

const SYNOPSIS = `Usage: slsmt bench [OPTION...] DIR...

Runs a solver on every .smt2 file under the folders, and prints a table of the results.
The exit code is 1 if an answer was wrong.`;

/** Gives the exit code. */
export async function bench(program: string, commandLine: readonly string[]): Promise<number> {
  const { settings, operands } = readFlags(commandLine, FLAGS);
  if (settings.help) {
    writeLine("stdout", `${SYNOPSIS}\n\n${describeFlags(FLAGS)}`);
    return 0;
  }
  if (operands.length === 0) throw new UsageError("bench needs a folder of problems");
  if (settings.jobs === 0) throw new UsageError("--jobs must be at least 1");

  const given = splitWords(settings.solver);
  const solver = given.length > 0 ? given : [process.execPath, program, "--sl-comp"];
  const problems = findProblems(operands, settings.expected);
  const report = summarise(await attemptAll(problems, solver, settings));

  writeLine("stdout", settings.json ? JSON.stringify(report, undefined, 2) : printReport(report));
  return report.all.wrong > 0 ? 1 : 0;
}

/** Blanks part the words, and quotes keep them together. No shell sees the command. */
function splitWords(command: string): string[] {
  const words = command.match(/(?:"[^"]*"|'[^']*'|\S)+/g) ?? [];
  return words.map((word) => word.replace(/"([^"]*)"|'([^']*)'/g, "$1$2"));
}

async function attemptAll(
  problems: readonly Problem[],
  solver: readonly string[],
  { jobs, timeout }: BenchSettings,
): Promise<Attempt[]> {
  // The bar is drawn on stderr, and only if that is a terminal.
  const format = "{bar} {value}/{total}  {duration_formatted}";
  const bar = new SingleBar({ format, clearOnComplete: true }, Presets.shades_classic);
  const queue = problems.entries();
  const attempts: Attempt[] = [];

  const work = async (): Promise<void> => {
    for (const [index, problem] of queue) {
      attempts[index] = await attempt(problem, solver, timeout);
      bar.increment();
    }
  };

  bar.start(problems.length, 0);
  try {
    await Promise.all(Array.from({ length: Math.min(jobs, problems.length) }, work));
  } finally {
    bar.stop();
  }
  return attempts;
}
