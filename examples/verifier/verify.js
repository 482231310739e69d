// Usage: node examples/verifier/verify.js [--infer] PROGRAM...
import { readFileSync } from "node:fs";
import { printExpression as print, readExpressions, Solver } from "slsmt";
import { Executor } from "./executor.js";
import { clustersOf, infer } from "./inference.js";
import { Failure, StateProver } from "./prover.js";
import { readProgram } from "./syntax.js";

const TIMEOUT_MILLISECONDS = 30_000;

/** The program's variables and the heap at the point of failure. */
async function describeCounterModel({ store, model }, solver) {
  const values = await solver.values([...store.values()].map((term) => print(term)));
  const variables = [...store.keys()].map((name, position) => `${name} = ${values[position]}`);

  const cells = model.heap.map(({ location, fields, share }) => {
    const contents = Object.entries(fields).map(([field, value]) => `${field}: ${value}`);
    return `${location} -> { ${contents.join(", ")} }${share ? ` at the share ${share}` : ""}`;
  });
  const heap = cells.length > 0 ? cells : ["the heap is empty"];

  // An integer may be an address or data, so it is printed as it is.
  if ("Int" in model.nil) return [...variables, `null = ${model.nil.Int}`, ...heap];

  return [...variables, ...heap].map((line) => {
    return line.replaceAll(model.nil.Loc, "null").replace(/\(as @Loc_(\d+) Loc\)/g, "@$1");
  });
}

/** With --infer the output is a program, so verdicts are comments. */
function report(...lines) {
  console.log(lines.join("\n    ").replace(/^/gm, infers ? "; " : ""));
}

async function reportFailure(name, error, solver) {
  if (!(error instanceof Failure)) throw error;

  const lines = error.model ? await describeCounterModel(error, solver) : [];
  report(`${name}: ${error.message}`, ...lines);
  process.exitCode ||= 1;
}

async function verifyProgram(forms, solver) {
  const program = readProgram(forms);
  await solver.run(`(reset) ${program.declarations}`);

  for (const [name, procedure] of program.procedures) {
    await solver.run("(push)");
    try {
      const prover = new StateProver(solver, program.predicates.keys());
      const executor = new Executor(program, procedure, prover);
      await executor.verify().finally(() => {
        for (const one of executor.invariants) report(print(["invariant", one], { width: 100 }));
      });
      report(`${name}: verified`);
    } catch (error) {
      await reportFailure(name, error, solver);
    }
    await solver.run("(pop)");
  }
}

/** Prints the forms, and gives what that text reads as. */
function show(forms) {
  const text = forms.map((form) => print(form, { width: 100 })).join("\n");
  console.log(`\n${text}`);
  return readExpressions(text);
}

async function inferProgram(forms, solver) {
  const given = show(forms.filter(([head]) => head !== "procedure"));

  for (const cluster of clustersOf(forms)) {
    try {
      const found = show(await infer(cluster, given, solver));
      await verifyProgram([...given, ...found], solver);
    } catch (error) {
      const names = cluster.flat().map(([, name]) => name);
      await reportFailure(names.join(" and "), error, solver);
    }
  }
}

const infers = process.argv.includes("--infer");
const paths = process.argv.slice(2).filter((argument) => argument !== "--infer");
if (paths.length === 0) {
  console.error("Usage: node examples/verifier/verify.js [--infer] PROGRAM...");
  process.exit(2);
}

const solver = new Solver({ timeout: TIMEOUT_MILLISECONDS });
for (const path of paths) {
  try {
    const forms = readExpressions(readFileSync(path, "utf8"));
    await (infers ? inferProgram : verifyProgram)(forms, solver);
  } catch (error) {
    console.error(`${path}: ${error.message}`);
    process.exitCode = 2;
  }
}
await solver.close();
