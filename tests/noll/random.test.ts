import { expect, test } from "vitest";
import { findModel } from "../support/oracle.js";
import { Random, seeds } from "../support/random.js";
import { answer, queryOf } from "../support/scripts.js";
import { bruteForce, printOverIntegers, printProblem, randomProblem } from "./random-lists.js";
import { BOUNDS, twoLinkScript } from "./two-links.js";

async function agreeWithBruteForce(count, print) {
  const seen = new Set();

  for (const seed of seeds(count)) {
    const problem = randomProblem(new Random(seed));
    const [script, expected] = [print(problem), bruteForce(problem)];
    expect(await answer(script), `seed ${seed}\n${script}`).toBe(expected);
    seen.add(expected);
  }
  expect(seen.size).toBe(2);
}

test("list problems agree with brute force", () => agreeWithBruteForce(800, printProblem));

test("so do they over integers, with equalities that only arithmetic can read", () =>
  agreeWithBruteForce(100, printOverIntegers));

test("no small heap refutes an entailment between lists along two fields that is called valid", async () => {
  for (const seed of seeds(60)) {
    const script = twoLinkScript(new Random(seed));
    const verdict = await answer(script);
    expect(verdict, script).not.toBe("unknown");
    if (verdict === "sat") continue;
    expect(findModel(queryOf(script), BOUNDS), script).toBeUndefined();
  }
});
