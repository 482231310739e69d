import { expect, test } from "vitest";
import { findModel } from "../support/oracle.js";
import { Random, seeds } from "../support/random.js";
import { problemOf } from "./prove.js";

/** Every existential is the address or content of a cell, so a small universe loses no witness. */
function randomScript(random) {
  const term = (names) => (random.chance(0.1) ? "nil" : random.pick(names));
  const guard = (names) =>
    random.chance(0.25)
      ? `(${random.pick(["=", "distinct", "distinct"])} ${term(names)} ${term(names)})`
      : "true";
  const predicate = () => random.pick(["p", "q"]);

  const base = () =>
    `(and ${guard(["a", "b"])} ${random.pick(["(= a b) emp", "(= a b) emp", "(pto a b)"])})`;
  const step = () => {
    const atoms = random.pick([
      `(pto a u) (${predicate()} u b)`,
      `(pto a u) (${predicate()} u ${term(["a", "b"])})`,
      `(pto u b) (${predicate()} a u)`,
    ]);
    return `(exists ((u L)) (and ${guard(["a", "b", "u"])} (sep ${atoms})))`;
  };
  const body = () =>
    `(or ${base()} ${step()} ${random.chance(0.15) ? `(${predicate()} a b)` : ""})`;

  const atom = (from, to) => `(${random.chance(0.75) ? predicate() : "pto"} ${from} ${to})`;
  const end = term(["z", "z", "x"]);
  const left = random.pick([atom("x", end), `(sep ${atom("x", "y")} ${atom("y", end)})`]);
  const right = () =>
    random.pick([
      atom("x", end),
      atom("x", end),
      `(sep ${atom("x", term(["y", "z"]))} true)`,
      `(exists ((w L)) (sep ${atom("x", "w")} (pto w ${end})))`,
    ]);

  return `(declare-sort L 0) (declare-heap (L L))
    (declare-const x L) (declare-const y L) (declare-const z L)
    (define-funs-rec ((p ((a L) (b L)) Bool) (q ((a L) (b L)) Bool)) (${body()} ${body()}))
    (assert (and ${guard(["x", "y", "z"])} ${left}))
    (assert (not (or ${random.several(1, 2, right).join(" ")})))`;
}

test("every proof is accepted, and brute force refutes none", async () => {
  let proved = 0;

  for (const seed of seeds(80)) {
    const script = randomScript(new Random(seed));
    const { query, prove, check } = problemOf(script);
    const proof = await prove(200);
    if (proof === undefined) continue;

    expect(await check(proof), script).toEqual({ isAccepted: true });
    expect(findModel(query, { locations: 4, cells: 3 }), script).toBeUndefined();
    proved++;
  }
  expect(proved).toBeGreaterThan(8);
});
