// Each printed result is read back, and the oracle looks for a model that refutes what it claims.
import { expect, test } from "vitest";
import { findModel } from "../support/oracle.js";
import { Random, seeds } from "../support/random.js";
import { queryOf, responses } from "../support/scripts.js";
import { randomSides } from "./problems.js";
import { LISTS } from "./vocabulary.js";

const BOUNDS = { locations: 3, integers: [0, 1, 2], cells: 2 };
const PATIENCE = 300_000;

function modelOf(definitions, formulas) {
  const assertions = formulas.map((formula) => `(assert ${formula})`).join("");
  return findModel(queryOf(LISTS + definitions + assertions), BOUNDS);
}

async function forEachResult(count, command, check) {
  let found = 0;
  for (const seed of seeds(count)) {
    const sides = randomSides(new Random(seed));
    for (const result of await responses(LISTS + command(sides), { timeout: 2000 })) {
      if (result === "fail") continue;
      found++;
      check(result, sides, `${command(sides)}\n${result}`);
    }
  }
  expect(found).toBeGreaterThan(count / 4);
}

test("frames complete the right side", { timeout: PATIENCE }, async () => {
  const command = ({ left, right }) =>
    `(get-frame F ${left} (exists ((u Loc)) ${right})) (get-frame-next)`;

  await forEachResult(16, command, (frame, { left, right }, story) => {
    const claim = `(exists ((u Loc)) (sep ${right} (F u)))`;
    expect(modelOf(frame, [left, `(not ${claim})`]), story).toBeUndefined();
  });
});

test("what is abduced suffices", { timeout: PATIENCE }, async () => {
  const command = ({ left, right }) => `(get-biabduct M F ${left} (exists ((u Loc)) ${right}))`;

  await forEachResult(10, command, (both, { left, right }, story) => {
    const claim = `(sep (exists ((u Loc)) ${right}) F)`;
    expect(
      modelOf(both.slice(1, -1), [`(sep ${left} M)`, `(not ${claim})`]),
      story,
    ).toBeUndefined();
  });
});

test("pure consequences follow", { timeout: PATIENCE }, async () => {
  const command = ({ left }) => `(get-pure I ((x Loc) (n Int)) (exists ((y Loc)) ${left}))`;

  await forEachResult(12, command, (pure, { left }, story) => {
    expect(modelOf(pure, [left, "(not (I x n))"]), story).toBeUndefined();
  });
});
