// Runs folders of separation-logic problems side by side with cvc5, one process a problem.
// Usage: node benchmarks/boolean/versus-cvc5.js [--limit SECONDS] [--penalty SECONDS] FOLDER…
// A problem with no answer within the limit counts as the penalty, which defaults to the limit.
import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { parseArgs } from "node:util";
import { SLSMT } from "../program.js";

const SOLVERS = {
  slsmt: SLSMT,
  cvc5: ["cvc5", "--lang=smt2"],
};

const { values, positionals: folders } = parseArgs({
  options: { limit: { type: "string", default: "2" }, penalty: { type: "string" } },
  allowPositionals: true,
});
const limit = Number(values.limit);
const penalty = Number(values.penalty ?? limit);

/** Both solvers get this text. It has no status, since cvc5 aborts where it disagrees with one. */
function inCvc5Spelling(script) {
  const commands = script
    .replace(/\(set-logic [^)]*\)|\(set-info :status [^)]*\)|\(check-sat\)|\(exit\)/g, "")
    .replace(/\(_\s+emp\s[^)]*\)/g, "sep.emp")
    .replace(/\(as\s+nil\s/g, "(as sep.nil ");
  return `(set-logic QF_ALL)\n${commands}\n(check-sat)\n`;
}

function run([program, ...flags], input) {
  const started = performance.now();
  const options = { input, encoding: "utf8", timeout: limit * 1000, killSignal: "SIGKILL" };
  const { stdout, error } = spawnSync(program, flags, options);
  if (error?.code === "ENOENT") throw error;

  return { answer: /^(un)?sat$/m.exec(stdout)?.[0], seconds: (performance.now() - started) / 1000 };
}

function runFolder(folder) {
  const names = readdirSync(folder).filter((name) => name.endsWith(".smt2"));

  return names.map((name) => {
    const input = inCvc5Spelling(readFileSync(join(folder, name), "utf8"));
    const [slsmt, cvc5] = [run(SOLVERS.slsmt, input), run(SOLVERS.cvc5, input)];

    if (slsmt.answer && cvc5.answer && slsmt.answer !== cvc5.answer) {
      console.log(`${join(folder, name)}: slsmt says ${slsmt.answer}, cvc5 ${cvc5.answer}`);
    }
    return { slsmt, cvc5 };
  });
}

function summary(results) {
  const solved = (solver) => results.filter((result) => result[solver].answer).length;
  const cost = ({ answer, seconds }) => (answer ? seconds : penalty);
  const time = (solver) => results.reduce((total, result) => total + cost(result[solver]), 0);

  return {
    problems: results.length,
    "slsmt solves": solved("slsmt"),
    "cvc5 solves": solved("cvc5"),
    "slsmt s": Number(time("slsmt").toFixed(1)),
    "cvc5 s": Number(time("cvc5").toFixed(1)),
    ratio: Number((time("slsmt") / time("cvc5")).toFixed(3)),
  };
}

const results = folders.map(runFolder);
const rows = folders.map((folder, position) => [basename(folder), summary(results[position])]);
console.table({ ...Object.fromEntries(rows), all: summary(results.flat()) });
