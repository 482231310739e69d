// Runs the examples of the manual, and compares what they print with their `⇒` lines.
import { readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join, resolve } from "node:path";
import { execa } from "execa";
import { describe, expect, test } from "vitest";
import { folderOf, slsmt } from "../support/program.js";

const LIMITS = { timeout: 100_000, killSignal: "SIGKILL" };

const RUNNERS = {
  smt2: (input) => slsmt([], { input }),
  js: (input) => execa(process.execPath, ["--input-type=module"], { ...LIMITS, input }),
  sh(code) {
    const cwd = folderOf({});
    for (const name of ["bin", "examples"]) symlinkSync(resolve(name), join(cwd, name));
    return execa("sh", ["-ec", code], { ...LIMITS, cwd });
  },
};

/** The SMT-LIB blocks of a page are one session. Any other block is an example of its own. */
function examplesOf(page: string) {
  const blocks = [...readFileSync(page, "utf8").matchAll(/^```(\w*)\n(.*?)^```/gms)];
  const session = blocks.filter(([, language]) => language === "smt2").map((block) => block[2]);
  const others = blocks.filter(([, language]) => language !== "smt2").map((it) => it.slice(1));
  return session.length > 0 ? [["smt2", session.join("\n")], ...others] : others;
}

/** Every page that shows an output. */
const PAGES = readdirSync("docs")
  .map((name) => `docs/${name}`)
  .filter((page) => page.endsWith(".md") && /(;|#|\/\/) ⇒/.test(readFileSync(page, "utf8")));

// The README's shell commands install and test the project, so only its session is run.
const EXAMPLES = [
  ...PAGES.map((page) => [page, examplesOf(page)]),
  ["README.md", examplesOf("README.md").filter(([language]) => language === "smt2")],
];

describe.each(EXAMPLES)("%s", (_, examples) => {
  test.each(examples)("example %#, in %s", async (language, code) => {
    const expected = [...code.matchAll(/⇒ (.*)/g)].map(([, line]) => line);

    expect(RUNNERS).toHaveProperty([language]);
    expect((await RUNNERS[language](code)).stdout.split("\n")).toEqual(expected);
  });
});
