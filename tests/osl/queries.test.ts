import { expect, test } from "vitest";
import { toSymbolicHeaps } from "../../src/heaps/conversion.js";
import { factsOfCall, satisfiabilityOf } from "../../src/heaps/decorations/queries.js";
import { Budget } from "../../src/logic/budget.js";
import { and, equal, not, notEqual, pointsTo, sep } from "../../src/logic/builders.js";
import { nil } from "../../src/logic/terms.js";
import { Random, seeds } from "../support/random.js";
import { queryOf } from "../support/scripts.js";
import { hasSmallModel } from "./enumeration.js";
import { PRELUDE, randomSystem } from "./random-systems.js";

const budget = Budget.unlimited();
const heapOf = (formula) => toSymbolicHeaps(formula, budget)[0];
const PLAIN = { sets: [], integers: [] };

test("a symbolic heap is satisfiable if enumeration finds a model, and not otherwise", () => {
  const seen = new Set();

  for (const seed of seeds(40)) {
    const query = queryOf(`${PRELUDE} ${randomSystem(new Random(seed), PLAIN)}
      (assert (sep (p0 a b) (p${seed % 2} ${seed % 3 === 0 ? "a" : "b"} a)))`);
    const verdict = satisfiabilityOf(heapOf(query.assertions[0]), budget);

    expect(verdict, `seed ${seed}`).not.toBe("unknown");
    if (verdict === "unsat") expect(hasSmallModel(query), `seed ${seed}`).not.toBe(true);
    seen.add(`${verdict} ${hasSmallModel(query)}`);
  }
  expect([...seen]).toEqual(expect.arrayContaining(["sat true", "unsat false"]));
});

test("the facts of a call are exactly those whose negation is unsatisfiable beside it", () => {
  for (const seed of seeds(60)) {
    const system = randomSystem(new Random(seed), PLAIN);
    const [atom, cell] = queryOf(
      `${PRELUDE} ${system} (assert (p0 a b)) (assert (pto c (red c)))`,
    ).assertions;
    const refutes = (formula) => satisfiabilityOf(heapOf(formula), budget) === "unsat";

    const { mayHold, comparisons, allocated } = factsOfCall(heapOf(atom).calls[0], budget);
    expect(mayHold).toBe(!refutes(atom));
    if (!mayHold) continue;

    const [a, b] = atom.operands;
    const none = nil(a.sort);
    for (const fact of [
      [a, b],
      [a, none],
      [b, none],
    ].flatMap((pair) => [equal(...pair), notEqual(...pair)])) {
      expect(comparisons.includes(fact), `seed ${seed}`).toBe(refutes(and([atom, not(fact)])));
    }
    for (const address of allocated) {
      expect(refutes(sep([atom, pointsTo(address, cell.operands[1])])), `seed ${seed}`).toBe(true);
    }
  }
});

test("arithmetic is left out, so it gives no `sat`", () => {
  const { assertions } = queryOf(`${PRELUDE}
    (define-fun-rec list ((x Loc) (n Int)) Bool
      (or (and (= n 1) (pto x (red x))) (exists ((y Loc)) (sep (pto x (red y)) (list y (- n 1))))))
    (assert (list a 0))
    (assert (sep (list a 1) (list a 1)))`);

  expect(assertions.map((each) => satisfiabilityOf(heapOf(each), budget))).toEqual([
    "unknown",
    "unsat",
  ]);
  expect(factsOfCall(heapOf(assertions[0]).calls[0], budget).allocated).toEqual([
    assertions[0].operands[0],
  ]);
});
