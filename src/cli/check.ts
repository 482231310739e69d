/** `slsmt check PROBLEM PROOF`: replays a saved proof. */
import type { Backend } from "../backend/backend.js";
import { createBackend } from "../backend/create-backend.js";
import type { ProofCheck } from "../evidence/proof/checker.js";
import { oneLine } from "../logic/diagnostics.js";
import { explainReason, type Refused } from "../logic/verdict.js";
import { budgetOf } from "../session/check.js";
import type { Host } from "../session/host.js";
import { choice } from "../session/option-values.js";
import { DEFAULT_OPTIONS, OPTION_TABLE, type Options } from "../session/options.js";
import { type Rechecker, rowsOfRechecker } from "../session/recheck.js";
import { hasProofOfEmptiness, replaySaved, replaySavedInvariant } from "../session/saved-proof.js";
import { Session } from "../session/session.js";
import { commandsOfAda } from "./ada.js";
import { type FlagTable, readFlags } from "./flags.js";
import { HELP_FLAG, helpText } from "./help.js";
import { chunksOf, commandsIn, isAda, requireReadable, STANDARD_INPUT, textOf } from "./input.js";
import { writeLine } from "./output.js";
import { errorDisplay } from "./terminal.js";
import { UsageError } from "./usage-error.js";

interface Settings extends Pick<Options, "timeout" | "backend" | "megabytes"> {
  readonly recheck: Rechecker | "none";
  readonly help: boolean;
}

const FLAGS: FlagTable<Settings> = {
  timeout: {
    ...OPTION_TABLE.timeout,
    description: "Refuse the proof when its replay has taken this long; 0 is no limit",
  },
  backend: OPTION_TABLE.backend,
  megabytes: { ...OPTION_TABLE.megabytes, description: "The cap on the backend's memory" },
  recheck: {
    initial: "none",
    description: "Send each side condition to this solver, and decide none in slsmt",
    flag: { name: "recheck", syntax: choice("z3", "cvc5", "none") },
  },
  help: HELP_FLAG,
};

const SYNOPSIS = `Usage: slsmt check [OPTION...] PROBLEM PROOF

Replays what (get-proof) printed against the last check-sat or check-empty of the problem.
PROOF may hold the solver's whole output, and either file may be - for standard input.
Prints "accepted" with exit code 0, or "refused" and the reason with exit code 1.`;

/** Gives the exit code. */
export async function check(commandLine: readonly string[]): Promise<number> {
  const { settings, operands } = readFlags(commandLine, FLAGS);
  if (settings.help) {
    writeLine("stdout", helpText(SYNOPSIS, FLAGS));
    return 0;
  }

  if (operands.length !== 2) throw new UsageError("check takes a problem and a proof");
  if (operands.every((path) => path === STANDARD_INPUT)) {
    throw new UsageError("only one file can be standard input");
  }
  operands.forEach(requireReadable);

  const rechecker = settings.recheck === "none" ? undefined : settings.recheck;
  const options = {
    ...DEFAULT_OPTIONS,
    ...settings,
    backend: rechecker ?? settings.backend,
    slComp: true,
  };
  const backend = createBackend({ choice: options.backend, megabytes: options.megabytes });
  const result = await replay(operands[0], operands[1], options, backend, rechecker).finally(() =>
    backend.close(),
  );

  writeLine("stdout", result.isAccepted ? "accepted" : oneLine(refusalOf(result, rechecker)));
  return result.isAccepted ? 0 : 1;
}

function refusalOf({ explanation, undecided }: Refused, rechecker: Rechecker | undefined): string {
  if (undecided === undefined) return `refused: ${explanation}`;

  const isForeign = rechecker !== undefined && undecided.kind === "outside-fragment";
  const cause = isForeign ? `${rechecker} lacks one of its operators` : explainReason(undecided);
  return `refused: ${explanation}; ${cause}`;
}

export async function replay(
  problemPath: string,
  proofPath: string,
  options: Options,
  backend: Backend,
  rechecker: Rechecker | undefined,
): Promise<ProofCheck> {
  // The problem's own choice of channels is ignored, so a check writes to no file.
  const errors: string[] = [];
  const { recent, showPlace } = errorDisplay() ?? {};
  const host: Host = { backend, showPlace, open() {}, write: (_, line) => errors.push(line) };
  const session = new Session(options, host);
  const problem = chunksOf(problemPath);
  const lastCheck = await session.read(
    isAda(problemPath)
      ? commandsOfAda(await textOf(problem), session)
      : commandsIn(problem, recent),
  );

  const text = await textOf(chunksOf(proofPath));
  const emptiness =
    !lastCheck || hasProofOfEmptiness(text) ? session.postponedEmptiness : undefined;
  const last = emptiness ?? lastCheck;

  if (last?.hadError ?? errors.length > 0) {
    return { isAccepted: false, explanation: `the problem has an error: ${errors[0]}` };
  }
  if (last === undefined) return { isAccepted: false, explanation: "the problem has no check-sat" };

  const reportFault = (description: string): void => writeLine("stderr", `slsmt: ${description}`);
  const subqueryPlugins = rechecker && rowsOfRechecker(rechecker);
  const environment = { ...last.environment, reportFault, subqueryPlugins };
  if (emptiness) return replaySavedInvariant(text, emptiness, environment, budgetOf(options));
  return replaySaved(text, last.query, environment, budgetOf(options));
}
