// Measures the speed targets, and rewrites the tables and the plot of docs/performance.md.
import { existsSync } from "node:fs";
import { cpus } from "node:os";
import { parseArgs } from "node:util";
import { COLLECTION_ROWS } from "./collection-rows.js";
import { Corpus } from "./corpus.js";
import { EXECUTOR_ROWS } from "./executor-rows.js";
import { FILE_ROWS } from "./file-rows.js";
import { markdownTable, writeDivisions, writeTargets } from "./page.js";
import { RELAY_ROWS } from "./relay-rows.js";
import { SESSION_ROWS } from "./session-rows.js";

const ROWS = { ...FILE_ROWS, ...SESSION_ROWS, ...EXECUTOR_ROWS, ...RELAY_ROWS, ...COLLECTION_ROWS };

const USAGE = `Usage: npm run benchmark -- [OPTION...] PROBLEMS_DIR [EXPECTED_TSV]

PROBLEMS_DIR has a folder for each SL-COMP division. EXPECTED_TSV is as for slsmt bench.

  --rows A,B         Measure only these: ${Object.keys(ROWS).join(", ")}
  --logs DIR         Scripts that verifiers have sent to z3; without it their rows are skipped
  --timeout SECONDS  The limit for one problem (default: 60)
  --dry-run          Print the figures, and leave docs/ as it is`;

function fail(cause) {
  console.error(`${cause}\n\n${USAGE}`);
  process.exit(2);
}

function readCommandLine() {
  const options = {
    rows: { type: "string", default: Object.keys(ROWS).join(",") },
    logs: { type: "string" },
    timeout: { type: "string", default: "60" },
    "dry-run": { type: "boolean", default: false },
  };
  try {
    return parseArgs({ options, allowPositionals: true });
  } catch (error) {
    return fail(error.message);
  }
}

const { values, positionals } = readCommandLine();
const [folder, expected] = positionals;
const chosen = values.rows.split(",");

if (folder === undefined) fail("The folder of problems is missing.");
for (const path of positionals) if (!existsSync(path)) fail(`There is no ${path}.`);
for (const name of chosen) if (!Object.hasOwn(ROWS, name)) fail(`There is no row ${name}.`);

const corpus = new Corpus(folder, expected, values.timeout);
const lines = [];

for (const name of chosen) {
  console.error(`Measuring ${name}`);
  lines.push(...ROWS[name](corpus, values));
}

const cells = lines.map(({ work, measured, target, isMet }) => {
  return [work, measured, target, isMet ? "yes" : "no"];
});
const headings = ["Work", "Measured", "Target", "Met"];
const machine = `${cpus().length} cores of ${cpus()[0].model}, Node ${process.versions.node}`;
console.log(markdownTable(headings, cells));

if (!values["dry-run"]) {
  await writeTargets(headings, cells, machine);
  if (corpus.hasFullPass) await writeDivisions(corpus.fullPass(), corpus.nodeStart());
}
