// Each interpolant is read back, and brute force looks for a model that refutes one of its claims.
import { execa } from "execa";
import { describe, expect, test } from "vitest";
import { findModel } from "../support/oracle.js";
import { seeds } from "../support/random.js";
import { queryOf, responses } from "../support/scripts.js";
import { asserted, pairOf, THEORIES } from "./container-pairs.js";
import { findWords } from "./string-oracle.js";

const PATIENCE = { timeout: 600_000 };
const BOUNDS = { locations: 3, cells: 2, copies: 2 };
const SEARCHES = {
  sets: (query) => findModel(query, { ...BOUNDS, integers: [0, 1, 2] }),
  bags: (query) => findModel(query, { ...BOUNDS, integers: [1, 2] }),
  heaps: (query) => findModel(query, { ...BOUNDS, integers: [0, 1, 2] }),
  strings: findWords,
};

async function interpolantOf(declarations, left, goal) {
  const script = `${declarations}${asserted(left)}(get-interpolant I ${goal})`;
  const [result] = await responses(script);
  return result.replace(/\s+/g, " ");
}

test.each(Object.keys(THEORIES))("random pairs of %s", PATIENCE, async (name) => {
  const { declarations } = THEORIES[name];
  const all = seeds(2);
  let found = 0;

  for (const seed of all) {
    const [left, right] = await pairOf(THEORIES[name], seed);
    const result = await interpolantOf(declarations, left, `(not ${right})`);
    if (result === "fail") continue;

    found++;
    const story = [seed, left, right, result].join("\n");
    expect(result, story).not.toMatch(/[( ][a-zA-Z][12][ )]/);
    if (name === "strings" && /exists|forall/.test(result)) continue;

    for (const claim of [asserted(left, "(not I)"), asserted("I", right)])
      expect(SEARCHES[name](queryOf(declarations + result + claim)), story).toBeUndefined();
  }
  expect(found).toBeGreaterThanOrEqual(0.95 * all.length);
});

describe("the general is preferred", () => {
  test.each([
    [
      "sets",
      "(and (< S (set.singleton k1)) (< (set.singleton k1) T))",
      "(=> (set.member k2 S) (not (set.member k2 T)))",
      "(< S T)",
    ],
    [
      "bags",
      "(and (= S (bag 5 1)) (= x 1))",
      "(=> (= U2 (bag.union_disjoint S (bag k2 1))) (= (+ x 1) (bag.card U2)))",
      "(= x (bag.card S))",
    ],
    [
      "strings",
      '(= s "ab")',
      '(=> (= u2 (str.++ s "ab")) (str.in_re u2 (re.* (str.to_re "ab"))))',
      '(str.in_re s (re.* (str.to_re "ab")))',
    ],
    [
      "heaps",
      "(sep (pto x (node p1)) (pto p1 (node q1)) (pto q1 (node null)))",
      "(=> (= p2 x) (ls p2 null))",
      "(ls x (as sep.nil Loc))",
    ],
  ])("for %s", PATIENCE, async (name, left, goal, body) => {
    const result = await interpolantOf(THEORIES[name].declarations, left, goal);
    expect(result).toBe(`(define-fun I () Bool ${body})`);
  });
});

test.each([
  [[], "safe"],
  [["--buggy"], "not proved"],
])("examples/interpolation.js %s", PATIENCE, async (flags, verdict) => {
  const limits = { timeout: 200_000, killSignal: "SIGKILL" };
  const { stdout } = await execa(process.execPath, ["examples/interpolation.js", ...flags], limits);
  expect(stdout.split("\n").at(-1)).toBe(verdict);
});
