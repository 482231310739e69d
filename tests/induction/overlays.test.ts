// The prover on overlaid heaps, run alone. It throws if the checker refuses its proof.
import { expect, test, vi } from "vitest";
import { proofsAlone } from "../../src/theories/induction/plugin.js";
import { findModel } from "../support/oracle.js";
import { answerOf } from "../support/plugins.js";
import { Random, seeds } from "../support/random.js";
import { queryOf, responses } from "../support/scripts.js";
import { TREES } from "../queries/vocabulary.js";
import { BOUNDS, DOWN, entailment, MORE, nearEntailment, UP } from "./overlaid-entailments.js";

vi.setConfig({ testTimeout: 300_000 });

function answerTo(left, right) {
  const script = MORE + entailment(left, right);
  return answerOf(proofsAlone, queryOf(script), script, 1500);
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

test("a bag that no atom determines gets a witness", async () => {
  const script =
    TREES +
    entailment(
      "(and (in n A) (bst x A))",
      "(exists ((R BagInt)) (and (= A (bagsum (bag n) R)) (bst x A)))",
    );

  expect(await responses(`${script} (check-sat) (get-info :evidence)`)).toEqual([
    "unsat",
    "(:evidence proof)",
  ]);
});

test("what it proves has no counter-model", async () => {
  let proved = 0;

  for (const seed of seeds(24)) {
    const script = nearEntailment(new Random(seed));
    const query = queryOf(MORE + script);
    if ((await answerOf(proofsAlone, query, script, 500)) !== "unsat") continue;

    proved++;
    expect(findModel(query, BOUNDS), script).toBeUndefined();
  }
  expect(proved).toBeGreaterThan(4);
});
