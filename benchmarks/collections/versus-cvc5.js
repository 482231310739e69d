// Runs the families side by side with cvc5's own bag and set solvers, in one process each.
// Usage: node benchmarks/collections/versus-cvc5.js [seconds a query] [flags for slsmt…]
import { SLSMT } from "../program.js";
import { expectedAnswer, FAMILIES } from "./families.js";
import { SolverProcess } from "./solver-process.js";

const SIZES = [4, 8, 16, 30];

const [seconds = "2", ...flags] = process.argv.slice(2);
const ours = new SolverProcess([...SLSMT, ...flags], seconds * 1000);
const theirs = new SolverProcess(["cvc5", "--incremental", "--lang=smt2"], seconds * 1000);

async function run(family) {
  const results = [];

  for (const size of SIZES) {
    for (const slack of [0, 1]) {
      const commands = family(size, slack);
      const expected = expectedAnswer(slack);
      results.push({
        expected,
        slsmt: await ours.solve(commands),
        cvc5: await theirs.solve(commands),
      });
    }
  }
  return results;
}

/** Times are those of the queries that cvc5 solves. */
function summary(results) {
  const solvedBy = (solver) =>
    results.filter((result) => result[solver].answer === result.expected);
  const time = (solver) =>
    solvedBy("cvc5").reduce((all, result) => all + result[solver].milliseconds, 0);

  return {
    queries: results.length,
    "slsmt solves": solvedBy("slsmt").length,
    "cvc5 solves": solvedBy("cvc5").length,
    "slsmt ms": Math.round(time("slsmt")),
    "cvc5 ms": Math.round(time("cvc5")),
    ratio: Number((time("slsmt") / time("cvc5")).toFixed(2)),
  };
}

const table = {};
const all = [];
for (const [name, family] of Object.entries(FAMILIES)) {
  const results = await run(family);
  table[name] = summary(results);
  all.push(...results);
}
ours.stop();
theirs.stop();
console.table({ ...table, all: summary(all) });

const isWrong = ({ slsmt, expected }) =>
  /^(un)?sat$/.test(slsmt.answer) && slsmt.answer !== expected;
if (all.some(isWrong)) throw new Error("slsmt gave a wrong answer");
