/** Finds the problems of a run, and the answer that each should get. */
import { readdirSync, readFileSync, statSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { reading } from "../file-errors.js";
import { UsageError } from "../usage-error.js";

type Expectation = "sat" | "unsat" | "open";

export interface Problem {
  readonly path: string;
  readonly expected: Expectation;
}

/** The table of answers overrides a file's own `:status`. */
export function findProblems(roots: readonly string[], tablePath: string): Problem[] {
  const table = tablePath === "" ? undefined : readTable(tablePath);
  const paths = new Set(roots.flatMap(scriptsUnder));

  return [...paths].map((path) => {
    return { path, expected: table?.get(resolve(path)) ?? recordedStatus(path) };
  });
}

function scriptsUnder(root: string): string[] {
  if (!reading(root, () => statSync(root)).isDirectory()) return [root];

  const names = readdirSync(root, { recursive: true, encoding: "utf8" });
  const scripts = names.filter((name) => /\.smt2?$/.test(name)).sort();
  if (scripts.length === 0) throw new UsageError(`there is no .smt2 file under ${root}`);
  return scripts.map((name) => join(root, name));
}

/** A row is a path from the table's folder, a tab and an answer. The first row may be a heading. */
function readTable(tablePath: string): Map<string, Expectation> {
  const lines = reading(tablePath, () => readFileSync(tablePath, "utf8")).split(/\r\n?|\n/);
  const table = new Map<string, Expectation>();

  for (const [index, line] of lines.entries()) {
    const [path, answer] = line.split("\t").map((field) => field.trim());

    if (["sat", "unsat", "open", "unknown"].includes(answer)) {
      table.set(resolve(dirname(tablePath), path), asExpectation(answer));
    } else if (index > 0 && line.trim() !== "") {
      throw new UsageError(`${tablePath} line ${index + 1}: expected a path, a tab and an answer`);
    }
  }
  return table;
}

function recordedStatus(path: string): Expectation {
  const statuses = readFileSync(path, "latin1").matchAll(
    /^[^;\n]*\(\s*set-info\s+:status\s+(\w+)/gm,
  );
  return asExpectation([...statuses].at(-1)?.[1]);
}

function asExpectation(word: string | undefined): Expectation {
  return word === "sat" || word === "unsat" ? word : "open";
}
