import { expect, test } from "vitest";
import { findModel } from "../support/oracle.js";
import { Random, seeds } from "../support/random.js";
import { problemOf } from "./prove.js";
import { BOUNDS, COUNTING_BOUNDS, randomCountingScript, randomScript } from "./entailments.js";

test.each([
  ["shapes", randomScript, 80, BOUNDS],
  ["sizes", randomCountingScript, 30, COUNTING_BOUNDS],
])(
  "on %s, every proof is accepted, and brute force refutes none",
  async (_, scriptOf, count, bounds) => {
    let proved = 0;

    for (const seed of seeds(count)) {
      const script = scriptOf(new Random(seed));
      const { query, prove, check } = problemOf(script);
      const proof = await prove(200);
      if (proof === undefined) continue;

      expect(await check(proof), script).toEqual({ isAccepted: true });
      expect(findModel(query, bounds), script).toBeUndefined();
      proved++;
    }
    expect(proved).toBeGreaterThan(count / 15);
  },
);
