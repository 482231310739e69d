// Runs the examples of docs/verifiers.md, and compares what they print with their `⇒` lines.
import { readFileSync, symlinkSync } from "node:fs";
import { join, resolve } from "node:path";
import { execa } from "execa";
import { expect, test } from "vitest";
import { folderOf, slsmt } from "../support/program.js";

const LIMITS = { timeout: 100_000, killSignal: "SIGKILL" };

const blocks = [...readFileSync("docs/verifiers.md", "utf8").matchAll(/^```(\w*)\n(.*?)^```/gms)];
const examplesIn = (language) => blocks.filter(([, tag]) => tag === language).map((b) => b[2]);
const outputOf = (code) => [...code.matchAll(/⇒ (.*)/g)].map(([, line]) => line).join("\n");

test("every example is in a language that is run", () => {
  expect(new Set(blocks.map(([, tag]) => tag))).toEqual(new Set(["smt2", "sh", "js"]));
});

test("the SMT-LIB examples, as one session", async () => {
  const input = examplesIn("smt2").join("\n");
  expect((await slsmt([], { input })).stdout).toBe(outputOf(input));
});

test.each(examplesIn("sh"))("shell example %#", async (code) => {
  const cwd = folderOf({});
  for (const name of ["bin", "examples"]) symlinkSync(resolve(name), join(cwd, name));

  expect((await execa("sh", ["-ec", code], { ...LIMITS, cwd })).stdout).toBe(outputOf(code));
});

test.each(examplesIn("js"))("JavaScript example %#", async (input) => {
  const { stdout } = await execa(process.execPath, ["--input-type=module"], { ...LIMITS, input });
  expect(stdout).toBe(outputOf(input));
});
