import { mkdirSync, symlinkSync } from "node:fs";
import { resolve } from "node:path";
import { execa } from "execa";
import { expect, test } from "vitest";
import { folderOf } from "../support/program.js";

const CONSUMER = `
import { type Definition, Solver, SolverError } from "slsmt";

const solver = new Solver({ backend: "z3" });
const { answer } = await solver.check("(check-sat)", { signal: AbortSignal.timeout(1) });
const found: readonly Definition[] | undefined = await solver.infer("(get-frame-next)");
const line = (error: SolverError): number => error.line;

for (const response of await solver.run("")) {
  if (response.kind === "model") response.heap[0].fields.next.trim();
  if (response.kind === "values" && response.terms[0].kind === "exists") response.terms[0].body.kind;
}

// @ts-expect-error There is no such answer.
answer === "maybe";
`;

test("a TypeScript project that has no types for Node can use the package's", async () => {
  const cwd = folderOf({ "consumer.mts": CONSUMER });
  mkdirSync(`${cwd}/node_modules`);
  symlinkSync(resolve("."), `${cwd}/node_modules/slsmt`);

  const compiler = resolve("node_modules/typescript/bin/tsc");
  await execa(process.execPath, [compiler, "-p", "tsconfig.types.json"]);

  const flags = ["--strict", "--noEmit", "--module", "nodenext", "--skipDefaultLibCheck"];
  const result = await execa(process.execPath, [compiler, ...flags, "consumer.mts"], {
    cwd,
    reject: false,
  });
  expect(result).toMatchObject({ stdout: "", exitCode: 0 });
});
