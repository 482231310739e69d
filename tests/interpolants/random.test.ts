import { expect, test } from "vitest";
import { seeds } from "../support/random.js";
import { interpolateAndCheck, randomPair, THEORIES } from "./random-pairs.js";

const wordsOf = (text: string) => text.split(/[\s()]+/);

test.each(Object.keys(THEORIES))(
  "at least 95% of random unsatisfiable pairs get an interpolant: %s",
  { timeout: 600_000 },
  async (name) => {
    const failures: string[] = [];
    const all = seeds(5);

    for (const seed of all) {
      const pair = await randomPair(THEORIES[name], seed);
      const { script, printed, answers } = await interpolateAndCheck(THEORIES[name], pair);
      if (printed === "fail") {
        failures.push(script);
        continue;
      }

      const context = `${script}\n${printed}`;
      expect(answers, context).toEqual(["unsat", "unsat"]);
      for (const constant of wordsOf(printed).filter((word) => /^s[A-Z]\w*\d$/.test(word))) {
        expect(wordsOf(pair.left), context).toContain(constant);
        expect(wordsOf(pair.right), context).toContain(constant);
      }
      if (name !== "arrays") expect(printed, context).not.toMatch(/exists|forall/);
    }
    expect(failures.length, failures.join("\n\n")).toBeLessThanOrEqual(0.05 * all.length);
  },
);
