// Runs the scripts under smtlib-tests/. Each response is given by a comment: `; EXPECT: text`,
// spacing aside, or `; MATCH: regex`.
import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { responses } from "./support/scripts.js";

const names = readdirSync("smtlib-tests", { recursive: true, encoding: "utf8" });

function tidy(text) {
  return text.replace(/\s+/g, " ").replaceAll("( ", "(").replaceAll(" )", ")").trim();
}

test.each(names.filter((name) => name.endsWith(".smt2")).sort())("%s", async (name) => {
  const script = readFileSync(`smtlib-tests/${name}`, "utf8");
  const expected = [...script.matchAll(/^; (EXPECT|MATCH): (.*)$/gm)].map(([, directive, text]) => {
    return directive === "EXPECT" ? tidy(text) : expect.stringMatching(new RegExp(text));
  });

  expect(expected).not.toHaveLength(0);
  expect((await responses(script)).map(tidy)).toEqual(expected);
});
