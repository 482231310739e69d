// Usage: node examples/verifier/verify.js PROGRAM...
import { readFileSync } from "node:fs";
import { Solver } from "slsmt";
import { Executor } from "./executor.js";
import { Failure, Prover } from "./prover.js";
import { print, readProgram } from "./syntax.js";

const TIMEOUT_MILLISECONDS = 30_000;

/** The program's variables and the heap at the point of failure. */
async function describeCounterModel({ store, model }, solver) {
  const values = await solver.values([...store.values()].map(print));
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

async function verifyProgram(text, solver) {
  const program = readProgram(text);
  await solver.run(`(reset) ${program.declarations}`);

  for (const procedure of program.procedures.values()) {
    await solver.run("(push)");
    try {
      await new Executor(program, procedure, new Prover(solver)).verify();
      console.log(`${procedure.name}: verified`);
    } catch (error) {
      if (!(error instanceof Failure)) throw error;

      const lines = error.model ? await describeCounterModel(error, solver) : [];
      console.log([`${procedure.name}: ${error.message}`, ...lines].join("\n    "));
      process.exitCode ||= 1;
    }
    await solver.run("(pop)");
  }
}

const paths = process.argv.slice(2);
if (paths.length === 0) {
  console.error("Usage: node examples/verifier/verify.js PROGRAM...");
  process.exit(2);
}

const solver = new Solver({ timeout: TIMEOUT_MILLISECONDS });
for (const path of paths) {
  try {
    await verifyProgram(readFileSync(path, "utf8"), solver);
  } catch (error) {
    console.error(`${path}: ${error.message}`);
    process.exitCode = 2;
  }
}
await solver.close();
