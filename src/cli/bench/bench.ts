/** `slsmt bench DIR…`: runs a solver on folders of problems, one process a file. */
import { fileURLToPath } from "node:url";
import { NUMERAL, SECONDS, SWITCH, TEXT } from "../../session/option-values.js";
import { type FlagTable, readFlags } from "../flags.js";
import { HELP_FLAG, helpText } from "../help.js";
import { writeLine } from "../output.js";
import { UsageError } from "../usage-error.js";
import { launch, measureOnNode, ON_NODE } from "./launcher.js";
import { measure } from "./measurement.js";
import { findProblems, type Problem } from "./problems.js";
import { printReport, summarise } from "./report.js";
import { type Conditions, digestOf, ResultsFile } from "./results-file.js";
import { runAll } from "./schedule.js";

const WRONG_ANSWER = 1;
const INCOMPLETE = 3;

const OWN_FLAGS = ["--sl-comp"];
const LAUNCHER_RESULTS = "slsmt-results.jsonl";

interface BenchSettings {
  readonly expected: string;
  readonly jobs: number;
  readonly solver: string;
  readonly timeout: number;
  readonly launcher: string;
  readonly results: string;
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
  launcher: {
    initial: "",
    description: "Start each problem through this command, such as `srun`, and time it on the node",
    flag: { name: "launcher", syntax: { ...TEXT, placeholder: "CMD" } },
  },
  results: {
    initial: "",
    description: `Record each result here, and resume from it; with a launcher, ${LAUNCHER_RESULTS}`,
    flag: { name: "results", syntax: { ...TEXT, placeholder: "FILE" } },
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
The exit code is 1 if an answer was wrong, or else 3 if the launcher failed to run a problem.`;

/** Gives the exit code. */
export async function bench(program: string, commandLine: readonly string[]): Promise<number> {
  if (commandLine[0] === ON_NODE) return measureOnNode(commandLine.slice(1));

  const { settings, operands } = readFlags(commandLine, FLAGS);
  if (settings.help) {
    writeLine("stdout", helpText(SYNOPSIS, FLAGS));
    return 0;
  }
  if (operands.length === 0) throw new UsageError("bench needs a folder of problems");
  if (settings.jobs === 0) throw new UsageError("--jobs must be at least 1");

  const slsmt = [process.execPath, program];
  const given = splitWords(settings.solver);
  const launcher = splitWords(settings.launcher);
  const solver = given.length > 0 ? given : [...slsmt, ...OWN_FLAGS];
  const trial = { solver, timeout: settings.timeout };

  const problems = findProblems(operands, settings.expected);
  const { attempts, notRun } = await runAll(
    problems,
    (path) => {
      return launcher.length > 0
        ? launch([...launcher, ...slsmt], path, trial)
        : measure(path, trial);
    },
    settings.jobs,
    openResults(settings, problems),
  );

  const report = summarise(attempts, notRun);
  writeLine("stdout", settings.json ? JSON.stringify(report, undefined, 2) : printReport(report));
  if (report.all.wrong > 0) return WRONG_ANSWER;
  return notRun.length > 0 ? INCOMPLETE : 0;
}

function openResults(
  settings: BenchSettings,
  problems: readonly Problem[],
): ResultsFile | undefined {
  const path = settings.results || (settings.launcher && LAUNCHER_RESULTS);
  if (path === "") return undefined;

  const file = new ResultsFile(path, conditionsOf(settings), problems);
  const { size } = file.earlier;
  if (size > 0) writeLine("stderr", `${path} already has ${size} of ${problems.length} results`);
  return file;
}

function conditionsOf({ solver, timeout, launcher }: BenchSettings): Conditions {
  const given = splitWords(solver);

  // The entry chunk names the others by their digests, so it changes with any of them.
  const entry = fileURLToPath(new URL("../dist/solver/bundle.js", import.meta.url));
  return {
    solver: given.length > 0 ? given : ["slsmt", ...OWN_FLAGS],
    build: given.length > 0 ? null : digestOf(entry),
    timeoutSeconds: timeout / 1000,
    launcher: splitWords(launcher),
  };
}

/** Blanks part the words, and quotes keep them together. No shell sees the command. */
function splitWords(command: string): string[] {
  const words = command.match(/(?:"[^"]*"|'[^']*'|\S)+/g) ?? [];
  return words.map((word) => word.replace(/"([^"]*)"|'([^']*)'/g, "$1$2"));
}
