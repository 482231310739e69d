// A comment after a command in an example is its response.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { responses } from "./support/scripts.js";

test.each(["automata", "bags", "heap-list", "induction", "tree-counter-model", "wand"])(
  "examples/%s.smt2",
  async (name) => {
    const script = readFileSync(`examples/${name}.smt2`, "utf8");
    const expected = [...script.matchAll(/^\(.*\) ; (.*)$/gm)].map(([, response]) => response);

    expect(expected).not.toHaveLength(0);
    expect(await responses(script)).toEqual(expected);
  },
);
