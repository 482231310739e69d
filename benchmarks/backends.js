// Measures what a backend costs: its start, a round trip, and how well it keeps a time limit.
// Usage: node benchmarks/backends.js [CHECKS], after npm run build.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync } from "node:fs";
import { createInterface } from "node:readline";
import { pathToFileURL } from "node:url";
import { buildSync } from "esbuild";
import { median } from "./figures.js";
import { ROOT } from "./program.js";

const CHECKS = Number(process.argv[2] ?? 10_000);
const STARTS = 5;
const TIME_LIMIT = 500;

/** Bundles a module into the package, where it finds dist/ as the product does. */
function bundle(name, contents) {
  const outfile = `${ROOT}.cache/${name}.mjs`;
  const js =
    'import { createRequire } from "node:module"; const require = createRequire(import.meta.url);';
  const stdin = { contents, resolveDir: ROOT };

  mkdirSync(`${ROOT}.cache`, { recursive: true });
  buildSync({ stdin, outfile, banner: { js }, bundle: true, format: "esm", platform: "node" });
  return pathToFileURL(outfile).href;
}

const MODULES = ["backend/create-backend", "backend/programs", "backend/script"].concat(
  ["budget", "builders", "printer", "sorts", "terms", "values"].map((name) => `logic/${name}`),
);
const slsmt = await import(
  bundle("backends", MODULES.map((name) => `export * from "./src/${name}.js";`).join("\n"))
);
const { and, Budget, integer, lessThan, newVariable, not, or, sum } = slsmt;

async function milliseconds(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

async function medianOfStarts(measure) {
  const samples = [];
  for (let run = 0; run < STARTS; run++) samples.push(await measure());
  return median(samples);
}

function runNode(code) {
  const options = { cwd: ROOT, encoding: "utf8", timeout: 60_000 };
  return execFileSync(process.execPath, ["--input-type=module", "-e", code], options);
}

function importTime(specifier) {
  const code = `const start = performance.now(); await import("${specifier}");
    console.log(performance.now() - start);`;
  return medianOfStarts(() => Number(runNode(code)));
}

async function withBackend(choice, work) {
  const backend = slsmt.createBackend({ choice, megabytes: 2000 });
  try {
    return await work(backend);
  } finally {
    await backend.close();
  }
}

const [x, y] = ["x", "y"].map((name) => newVariable(name, slsmt.INT));
const background = lessThan(sum([x, y]), integer(5));

/** Every other one is satisfiable. */
function smallQuery(index) {
  return and([lessThan(integer(index), x), lessThan(integer(index % 2 ? -index - 9 : 4), y)]);
}

function pigeonhole(holes) {
  const row = () => Array.from({ length: holes }, () => newVariable("sits", slsmt.BOOL));
  const pigeons = Array.from({ length: holes + 1 }, row);
  const apart = (first, second) => first.map((sits, hole) => not(and([sits, second[hole]])));
  const clashes = pigeons.flatMap((first, index) => {
    return pigeons.slice(index + 1).flatMap((second) => apart(first, second));
  });
  return [...pigeons.map(or), ...clashes];
}

/** The small checks as text, piped to the program with nothing of ours between. */
async function alone(choice, waitsForEach) {
  const program = slsmt.findProgram(choice, 2000);
  const child = spawn(program.file, program.arguments, { timeout: 120_000 });
  const lines = createInterface({ input: child.stdout });
  const ask = async (commands) => {
    child.stdin.write(`${commands}(echo "end of request")\n`);
    await once(lines, "reply");
  };
  lines.on("line", (line) => line.includes("end of request") && lines.emit("reply"));

  const assert = (formula) => `(assert ${slsmt.printTerm(formula)})`;
  const checks = Array.from({ length: CHECKS }, (_, index) => {
    return `(push 1)${assert(smallQuery(index))}(check-sat)(pop 1)\n`;
  });

  await ask(`(set-logic QF_LIA)(declare-const x Int)(declare-const y Int)${assert(background)}\n`);
  const total = await milliseconds(async () => {
    for (const commands of waitsForEach ? checks : [checks.join("")]) await ask(commands);
  });
  child.kill();
  return total;
}

async function session(backend, limit) {
  const hints = { logic: "QF_LIA" };
  await backend.check([background], Budget.unlimited(), hints);

  return milliseconds(async () => {
    for (let index = 0; index < CHECKS; index++) {
      const { answer } = await backend.check(
        [background, smallQuery(index)],
        Budget.of(limit),
        hints,
      );
      if (answer !== (index % 2 ? "sat" : "unsat")) throw new Error(`check ${index}: ${answer}`);
    }
  });
}

/** A backend whose own time-out does not fire has to be replaced, which makes the next check slow. */
async function overrun(backend) {
  const hard = pigeonhole(14);
  await backend.check([], Budget.unlimited());

  const taken = await milliseconds(() =>
    backend.check(hard, Budget.of(TIME_LIMIT)).catch(() => {}),
  );
  const recovery = await milliseconds(() => backend.check([], Budget.unlimited()));
  return { "past a time limit": taken - TIME_LIMIT, "the check after that": recovery };
}

async function measure(choice) {
  const firstCheck = (backend) =>
    milliseconds(() => backend.check([background], Budget.unlimited()));
  return {
    "start and first check": await medianOfStarts(() => withBackend(choice, firstCheck)),
    [`${CHECKS} checks`]: await withBackend(choice, (backend) => session(backend, Infinity)),
    "  with a time limit": await withBackend(choice, (backend) => session(backend, 10_000)),
    "  alone, waiting for each": await alone(choice, true),
    "  alone, as one script": await alone(choice, false),
    ...(await withBackend(choice, overrun)),
  };
}

function report(title, figures) {
  console.log(`${title} (ms)`);
  for (const [label, value] of Object.entries(figures)) {
    console.log(`  ${label.padEnd(32)}${value.toFixed(0).padStart(7)}`);
  }
}

const BARE_Z3_SOLVER = 'await import("./benchmarks/bare-z3-solver.js");';

report("Node", {
  "an empty program": await medianOfStarts(() => milliseconds(() => runNode(""))),
  "importing execa": await importTime("execa"),
  "importing execa, bundled": await importTime(bundle("execa", 'export { execa } from "execa";')),
  "z3-solver with one check": await medianOfStarts(() =>
    milliseconds(() => runNode(BARE_Z3_SOLVER)),
  ),
});

for (const choice of ["z3", "cvc5", "embedded"]) {
  if (choice === "embedded" || slsmt.findOnPath(choice)) report(choice, await measure(choice));
  else console.log(`${choice} is not on PATH`);
}
