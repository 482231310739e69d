// The evaluator checks the model of each `sat`, and no `unsat` may have a small model.
import { expect, test } from "vitest";
import { findModel } from "../support/oracle.js";
import { Random, seeds } from "../support/random.js";
import { answer, queryOf, responses } from "../support/scripts.js";
import { hasSmallModel } from "./enumeration.js";
import { type Flavour, randomScript } from "./random-systems.js";

async function agreeWithEnumeration(count, flavour: Flavour, hasIndex = false) {
  const tally = { sat: 0, unsat: 0, unknown: 0, unconfirmed: 0 };

  for (const seed of seeds(count)) {
    const script = randomScript(new Random(seed), flavour, hasIndex);
    const timeout = flavour.isWild ? 500 : 20_000;
    const [verdict, evidence] = await responses(`${script} (check-sat) (get-info :evidence)`, {
      timeout,
    });
    const hasModel = verdict === "unsat" ? hasSmallModel(queryOf(script)) : undefined;

    expect(hasModel, `seed ${seed}\n${script}`).not.toBe(true);
    if (!flavour.isWild) expect(verdict, `seed ${seed}\n${script}`).not.toBe("unknown");

    // The evaluator may not finish on rules that count without a cell, nor enumeration on large ones.
    const isConfirmed = verdict === "sat" ? evidence === "(:evidence model)" : hasModel === false;
    if (verdict === "sat" && flavour.integers.length === 0 && !flavour.isWild) {
      expect(isConfirmed, `seed ${seed}\n${script}`).toBe(true);
    }
    tally[isConfirmed || verdict === "unknown" ? verdict : "unconfirmed"]++;
  }

  expect(tally.sat).toBeGreaterThan(0);
  expect(tally.unsat).toBeGreaterThan(0);
  expect(tally.unconfirmed).toBeLessThan((tally.sat + tally.unsat) / 3);
}

const PLAIN = { sets: [], integers: [] };

test("plain systems agree with enumeration", () => agreeWithEnumeration(100, PLAIN));

test("so do they under index", () => agreeWithEnumeration(30, PLAIN, true));

test("so do systems with a set", () => agreeWithEnumeration(40, { ...PLAIN, sets: ["S"] }));

test("with two sets", () => agreeWithEnumeration(20, { ...PLAIN, sets: ["S", "T"] }));

test("with a counter", () => agreeWithEnumeration(20, { ...PLAIN, integers: ["n"] }));

test("with sets that the reduction only approximates", () =>
  agreeWithEnumeration(30, { sets: ["S"], integers: [], isWild: true }));

test("with integers that it only approximates", async () => {
  await agreeWithEnumeration(20, { sets: [], integers: ["n"], isWild: true });
  await agreeWithEnumeration(20, { sets: [], integers: ["n", "m"], isWild: true });
});

test("integer locations give the answers of a declared sort", async () => {
  const flavour = { sets: ["S"], integers: ["n"] };
  // On rules that count without a cell, the check of a model may use all the time that it is given.
  const options = { timeout: 4000 };

  for (const seed of seeds(15)) {
    const script = randomScript(new Random(seed), seed % 3 === 0 ? PLAIN : flavour, seed % 2 === 0);
    const overIntegers = script.replace("(declare-sort Loc 0)", "(define-sort Loc () Int)");
    const expected = await answer(script, options);

    expect(expected, `seed ${seed}\n${script}`).not.toBe("unknown");
    expect(await answer(overIntegers, options), `seed ${seed}\n${overIntegers}`).toBe(expected);
  }
});

test("the general oracle finds no model of what is refuted", async () => {
  let refuted = 0;

  for (const seed of seeds(24)) {
    const script = randomScript(new Random(seed), { ...PLAIN, sets: seed % 2 === 0 ? ["S"] : [] });
    if ((await answer(script)) !== "unsat") continue;

    refuted++;
    const bounds = { locations: seed % 2 === 0 ? 2 : 3, cells: 2 };
    expect(findModel(queryOf(script), bounds), `seed ${seed}\n${script}`).toBeUndefined();
  }
  expect(refuted).toBeGreaterThan(0);
});
