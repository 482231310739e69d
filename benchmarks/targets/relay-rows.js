// The rows that put slsmt in z3's place. They take turns with z3, so that both meet the same load.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { median, showRatio } from "../figures.js";
import { SLSMT } from "../program.js";
import { run, runScript, saveScript } from "./processes.js";
import { arithmeticChecks } from "./scripts.js";

const AS_Z3 = [...SLSMT, "--as", "z3"];
const CHECKS = 10_000;
const REPEATS = 3;

/** For each way to run, its output and its median time. */
function compare(runners) {
  const rounds = Array.from({ length: REPEATS }, () => runners.map((runner) => runner()));

  return runners.map((_, index) => ({
    stdout: rounds[0][index].stdout,
    seconds: median(rounds.map((round) => round[index].seconds)),
  }));
}

function line(work, seconds, baseline, factor) {
  const measured = showRatio(seconds, baseline, "z3");
  return { work, measured, target: `${factor} ×`, isMet: seconds <= factor * baseline };
}

const withoutStatistics = (output) =>
  output.replace(/^[( ]:(time|total-time|memory|max-memory) .*\n/gm, "");
const verdictsOf = (output) => output.match(/^(sat|unsat|unknown)$/gm)?.join();

function logs(_, { logs: folder }) {
  if (folder === undefined) return [];

  const totals = [0, 0, 0];
  for (const name of readdirSync(folder).filter((it) => it.endsWith(".smt2"))) {
    const commands = [["z3"], AS_Z3, SLSMT].map((command) => [...command, join(folder, name)]);
    const results = compare(commands.map((command) => () => run(command, { timeout: 120_000 })));
    const [z3, standIn, plain] = results.map(({ stdout }) => stdout);

    if (withoutStatistics(standIn) !== withoutStatistics(z3))
      throw new Error(`--as z3 differs on ${name}`);
    if (verdictsOf(plain) !== verdictsOf(z3)) throw new Error(`slsmt and z3 disagree on ${name}`);
    for (const [index, { seconds }] of results.entries()) totals[index] += seconds;
  }

  return [
    line("Logs of Dafny and Verus, `--as z3`", totals[1], totals[0], 1.2),
    line("Logs of Dafny and Verus, with no flag", totals[2], totals[0], 2),
  ];
}

function relayedChecks() {
  const script = saveScript("pass-through", arithmeticChecks(CHECKS));
  const [z3, ours] = compare(
    [["z3"], AS_Z3].map((command) => () => runScript([...command, "-in"], script, 1)),
  );
  if (ours.stdout !== z3.stdout) throw new Error(`--as z3 differs on ${script}`);

  return [
    line("A session of 10,000 small QF_LIA checks, `--as z3`", ours.seconds, z3.seconds, 1.2),
  ];
}

export const RELAY_ROWS = { logs, "relayed-checks": relayedChecks };
