import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { availableBackends } from "../support/backends.js";
import { Random, seeds } from "../support/random.js";
import { answer } from "../support/scripts.js";
import { FLAVOURS, randomCase } from "./formulas.js";

const ALONE = { only: ["collections", "members"] };

test.each(Object.entries(FLAVOURS))("%s agree with brute force", async (_, flavour) => {
  for (const seed of seeds(4)) {
    const { script, expected } = randomCase(new Random(seed), flavour);
    const given = await answer(script, ALONE);

    expect.soft(given, script).not.toBe("unknown");
    expect.soft(given, script).toBe(expected() ?? given);
  }
});

test.runIf(availableBackends().includes("cvc5"))(
  "sets agree with cvc5 where it answers",
  async () => {
    for (const seed of seeds(6)) {
      const flavour = {
        family: "set",
        hasCardinalities: seed % 2 === 0,
        isPortable: true,
      } as const;
      const { script } = randomCase(new Random(seed), flavour);

      const input = `(set-logic HO_ALL) ${script} (check-sat)`;
      const flags = ["--lang=smt2", "--tlimit=300", "--check-models"];
      const theirs = spawnSync("cvc5", flags, {
        input,
        encoding: "utf8",
        timeout: 5000,
      }).stdout.trim();
      if (theirs === "sat" || theirs === "unsat")
        expect.soft(await answer(script, ALONE), script).toBe(theirs);
    }
  },
);
