// The size of each reduction, and the time to decide it, at 10 and at 100 bag variables.
// Usage: node benchmarks/collections/growth.js [seconds a query]
import { spawnSync } from "node:child_process";
import { SLSMT } from "../program.js";
import { expectedAnswer, FAMILIES, sortedRuns } from "./families.js";
import { SolverProcess } from "./solver-process.js";

const [seconds = "10"] = process.argv.slice(2);
const families = {
  "bag-permutation": FAMILIES["bag-permutation"],
  "bag-inclusions": FAMILIES["bag-inclusions"],
  "sorted-runs": sortedRuns,
};

function rewrittenKilobytes([program, ...flags], commands) {
  const input = `${commands.join("\n")}\n(check-sat)\n`;
  const { stdout } = spawnSync(program, [...flags, "--rewrite"], {
    input,
    maxBuffer: 2 ** 30,
  });
  return Number((stdout.length / 1000).toFixed(1));
}

const rows = [];
for (const reduction of ["lia", "uflia"]) {
  const command = [...SLSMT, "--bag-reduction", reduction];
  const solver = new SolverProcess(command, seconds * 1000);

  for (const [name, family] of Object.entries(families)) {
    for (const size of [10, 100]) {
      const row = { reduction, name, size, kB: rewrittenKilobytes(command, family(size, 1)) };

      for (const slack of [0, 1]) {
        const { answer, milliseconds } = await solver.solve(family(size, slack));
        const expected = expectedAnswer(slack);
        row[`${expected} ms`] = answer === expected ? Math.round(milliseconds) : answer;
      }
      rows.push(row);
    }
  }
  solver.stop();
}
console.table(rows);
