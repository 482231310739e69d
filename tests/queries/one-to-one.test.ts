// The plugin's `unsat` is not checked, so it is run alone and held against the oracle.
import { expect, test, vi } from "vitest";
import { oneToOnePlugin } from "../../src/queries/one-to-one.js";
import { inductionPlugin } from "../../src/theories/induction/plugin.js";
import { findModel } from "../support/oracle.js";
import { answerOf } from "../support/plugins.js";
import { Random, seeds } from "../support/random.js";
import { queryOf, responses } from "../support/scripts.js";
import { OVERLAYS, TREES } from "./vocabulary.js";

vi.setConfig({ testTimeout: 300_000 });

const UP = "(pto x (up nil))";
const DOWN = "(pto y (down nil))";

const MORE = `${OVERLAYS}
(declare-const z Loc) (declare-const B (Set Loc))
(define-fun-rec both ((a Loc) (b Loc)) Bool (wsep (pto a (up nil)) (pto b (down nil))))
(define-fun-rec either ((a Loc)) Bool (or (pto a (up nil)) (pto a (down nil))))
(define-fun-rec loose ((a Loc)) Bool (or (= a nil) (pto a (up nil))))
(define-fun-rec same ((p Bool)) Bool (and p emp))`;

function entailment(left, right) {
  return `(assert ${left}) (assert (not ${right}))`;
}

function answerTo(left, right) {
  const script = MORE + entailment(left, right);
  return answerOf(oneToOnePlugin, queryOf(script), script);
}

test.each([
  [
    "cells that may share a location",
    `(wsep ${UP} ${DOWN})`,
    `(sep ${UP} ${DOWN})`,
    "(distinct x y)",
  ],
  ["an unfolded overlay", "(both x y)", `(sep ${UP} ${DOWN})`, "(distinct x y)"],
  [
    "a cell that may be in an index",
    `(wsep ${UP} (index A (downs y B)))`,
    `(sep ${UP} (downs y B))`,
    "(not (set.member x A))",
  ],
  [
    "a twin that may be elsewhere",
    `(wsep ${UP} (sep ${DOWN} (either z)))`,
    `(wsep (sep ${UP} (either z)) ${DOWN})`,
    "(= x y)",
  ],
  [
    "an index that may be another",
    "(index A (ups x B))",
    "(index (set.singleton y) (ups x B))",
    "(= A (set.singleton y))",
  ],
  [
    "one witness for two places",
    `(wsep ${UP} ${DOWN})`,
    "(exists ((u Loc)) (wsep (pto u (up nil)) (pto u (down nil))))",
    "(= x y)",
  ],
  [
    "a call of either layer",
    "(wsep (either x) (either y))",
    "(and (distinct x y) (wsep (either x) (either y)))",
    "(distinct x y)",
  ],
  [
    "a call that may be open",
    `(wsep (loose x) ${DOWN})`,
    `(wsep ${UP} ${DOWN})`,
    "(distinct x nil)",
  ],
  [
    "disjuncts that miss a case",
    `(wsep ${UP} ${DOWN})`,
    `(or (sep ${UP} ${DOWN}) (and (= x y z) (both x y)))`,
    "(= y z)",
  ],
])("%s needs a further fact", async (_, left, right, fact) => {
  expect(await answerTo(left, right)).toBe("unknown");
  expect(await answerTo(`(and ${fact} ${left})`, right)).toBe("unsat");
});

test.each([
  ["an open heap", `(wsep ${UP} ${DOWN} true)`, `(wsep ${UP} ${DOWN})`],
  ["a fact as an operand", `(wsep ${UP} (= x x))`, UP],
  ["an open part that sep has to hold", `(wsep ${UP} ${DOWN})`, `(sep ${UP} true)`],
  ["a cell used twice", `(wsep ${UP} ${DOWN})`, `(wsep ${UP} ${UP} ${DOWN})`],
  [
    "a location that reads the heap",
    `(wsep (pto (ite emp nil x) (up nil)) (index (ite emp A B) emp))`,
    "(and (= B (as set.empty (Set Loc))) (pto (ite emp nil x) (up nil)))",
  ],
  [
    "an argument that reads the heap",
    `(wsep (same emp) (pto (ite emp nil x) (up nil)))`,
    "(wsep emp emp)",
  ],
  [
    "an index that reads the heap",
    `(wsep ${UP} (index (ite emp A B) emp) (index (ite emp B A) ${DOWN}))`,
    `(and (distinct A B) (wsep ${UP} ${DOWN}))`,
  ],
])("%s proves nothing", async (_, left, right) => {
  expect(await answerTo(left, right)).toBe("unknown");
});

test("the prover by induction goes first where it accepts the query", async () => {
  const script =
    TREES +
    entailment(
      "(and (in n A) (bst x A))",
      "(exists ((R BagInt)) (and (= A (bagsum (bag n) R)) (bst x A)))",
    );

  expect(await answerOf(oneToOnePlugin, queryOf(script), script)).toBe("unsat");
  expect(await responses(`${script} (check-sat) (get-info :evidence)`)).toEqual([
    "unsat",
    "(:evidence proof)",
  ]);
});

/** An atom for the left side, and one for the right that is the same or nearly so. */
function atomPair(random) {
  const [root, layer] = [random.pick(["x", "y"]), random.pick(["up", "down"])];
  const cell = (at) => `(pto ${at} (${layer} nil))`;
  const call = (set) => `(${layer}s ${root} ${set})`;
  const own = `(set.singleton ${root})`;
  const twice = (atom) => [atom, atom];

  return random.pick([
    twice(cell(root)),
    twice(call("A")),
    twice(call(own)),
    twice(`(either ${root})`),
    twice(`(loose ${root})`),
    [cell(root), cell("u")],
    [cell(root), call(random.pick([own, "S"]))],
    [cell(root), `(either ${random.pick([root, "u"])})`],
    [call(random.pick([own, "A"])), cell(root)],
    [call("A"), call("S")],
    ["(both x y)", `(${random.pick(["sep", "wsep"])} ${UP} ${DOWN})`],
    [`(wsep ${UP} ${DOWN})`, `(both ${root} ${random.pick(["y", "u"])})`],
  ]);
}

// The right side asks for more separation than the left gives, more often than not.
const LEFT = { position: 0, connectives: ["wsep", "wsep", "sep"], indices: ["A"] };
const RIGHT = { position: 1, connectives: ["sep", "sep", "wsep"], indices: ["A", "S"] };

function connect(random, [first, ...rest], side) {
  const connective = random.pick(side.connectives);
  const whole =
    rest.length === 0 ? first : `(${connective} ${first} ${connect(random, rest, side)})`;
  return random.chance(0.05) ? `(index ${random.pick(side.indices)} ${whole})` : whole;
}

function nearEntailment(random) {
  const pairs = random.several(2, random.pick([2, 2, 3]), () => atomPair(random));
  const heap = (side) => {
    const facts = ["(= x y)", "(distinct x y)", "(not (set.member x A))"];
    const fact = random.chance(0.3) ? random.pick(facts) : "true";
    const atoms = random.shuffled(pairs.map((pair) => pair[side.position]));
    return `(and ${fact} ${connect(random, atoms, side)})`;
  };

  const rights = random.several(1, 2, () => heap(RIGHT)).join(" ");
  return entailment(heap(LEFT), `(exists ((u Loc) (S (Set Loc))) (or false ${rights}))`);
}

test("what it proves has no counter-model", async () => {
  const bounds = { locations: 3, cells: 2 };
  let proved = 0;

  for (const seed of seeds(40)) {
    const script = nearEntailment(new Random(seed));
    const query = queryOf(MORE + script);
    if ((await answerOf(oneToOnePlugin, query, script, 500)) !== "unsat") continue;

    proved++;
    expect(findModel(query, bounds), script).toBeUndefined();

    // On an overlaid heap this is the counter-model search, which reaches larger heaps.
    expect(await answerOf(inductionPlugin, query, script, 200), script).not.toBe("sat");
  }
  expect(proved).toBeGreaterThan(4);
});
