import { expect, test } from "vitest";
import { Addresses } from "../../src/heap/addresses.js";
import { Definitions } from "../../src/heap/definitions.js";
import { eliminateExistentials } from "../../src/heap/existentials.js";
import { callsOf, heapToTerm, separate } from "../../src/heap/heap.js";
import { Problem } from "../../src/heap/problem.js";
import { readSymbolicHeaps } from "../../src/heap/reader.js";
import { calledPredicates, systemOf, unfoldCall } from "../../src/heap/rules.js";
import { Budget } from "../../src/logic/budget.js";
import { and, equal, not, or, sep } from "../../src/logic/builders.js";
import { isRefusal } from "../../src/logic/verdict.js";
import { findModel } from "../support/oracle.js";
import { Random, seeds } from "../support/random.js";
import { queryOf } from "../support/scripts.js";

const budget = Budget.unlimited();
const scope = { budget, definitions: new Definitions(), addresses: new Addresses([]) };
const HEADER = `(declare-sort Loc 0) (declare-heap (Loc Loc))
  (declare-const a Loc) (declare-const b Loc)`;

const read = (...formulas) =>
  queryOf(HEADER + formulas.map((formula) => `(assert ${formula})`).join(""));
const toTerm = (heaps) => or(heaps.map(heapToTerm));

function expectEquivalent(one, other, layers, message) {
  const query = { assertions: [not(equal(one, other))], layers };
  expect(findModel(query, { locations: 3 }), message).toBeUndefined();
}

function randomFormula(random, depth, names = ["a", "b"]) {
  const pair = () => `${random.pick(names)} ${random.pick(names)}`;
  const pure = () => random.pick([`(= ${pair()})`, `(distinct ${pair()})`, "true"]);
  if (depth === 0) return random.pick([pure(), "sep.emp", `(pto ${pair()})`, `(pto ${pair()})`]);

  const inner = () => randomFormula(random, depth - 1, names);
  return random.pick([
    () => `(sep ${inner()} ${inner()})`,
    () => `(or ${inner()} ${inner()})`,
    () => `(and ${pure()} ${inner()})`,
    () => `(=> ${pure()} ${inner()})`,
    () => `(ite ${pure()} ${inner()} ${inner()})`,
    () => `(not (not ${inner()}))`,
    () => `(exists ((u Loc)) ${randomFormula(random, depth - 1, [...names, "u"])})`,
  ])();
}

function unfoldFirst(heap) {
  const [first] = callsOf(heap);
  const rest = { ...heap, atoms: heap.atoms.toSpliced(heap.atoms.indexOf(first), 1) };
  return unfoldCall(first, scope).map((rule) => separate([rest, rule]));
}

test("a formula is equivalent to its symbolic heaps", () => {
  for (const seed of seeds(150)) {
    const text = randomFormula(new Random(seed), 3);
    const { assertions, layers } = read(text);
    expectEquivalent(assertions[0], toTerm(readSymbolicHeaps(assertions[0], budget)), layers, text);
  }
});

test("eliminating existentials keeps the meaning, and leaves none that an equation defines", () => {
  for (const seed of seeds(60)) {
    const random = new Random(seed);
    const pair = () => random.several(2, 2, () => random.pick(["a", "b", "u", "v", "w"])).join(" ");
    const equations = random.several(1, 4, () => `(= ${pair()})`).join(" ");
    const text = `(exists ((u Loc) (v Loc) (w Loc))
      (and ${equations} (distinct ${pair()}) (pto ${pair()})))`;

    const { assertions, layers } = read(text);
    const heaps = readSymbolicHeaps(assertions[0], budget).map((heap) =>
      eliminateExistentials(heap, budget),
    );
    expectEquivalent(assertions[0], toTerm(heaps), layers, text);

    for (const { existentials, pure } of heaps) {
      const sides = pure.flatMap(({ operator, operands }) => (operator === "=" ? operands : []));
      expect(
        sides.filter((side) => existentials.includes(side)),
        text,
      ).toEqual([]);
    }
  }
});

test.each([
  ["(not (pto b a))", "(distinct a b)", "(pto a b)"],
  ["(and (pto a b) (not (or (pto b a) (= a b))))"],
  ["(not (=> (and (pto a b) (distinct a b)) (pto b a)))"],
  ["(not (not (pto a b)))", "(not (not (not (pto b a))))"],
  ["(not (or (not (pto a b)) (pto b a) sep.emp))"],
  ["(not sep.emp)"],
])("%s is read as an entailment", (...formulas) => {
  const { assertions, layers } = read(...formulas);
  const { left, right } = new Problem(assertions).symbolicEntailment(budget);
  expectEquivalent(and(assertions), and([toTerm(left), not(toTerm(right))]), layers);
});

test.each([
  "(and (pto a b) (pto b a))",
  "(sep (not sep.emp) (pto a b))",
  "(wand (pto a b) sep.emp)",
  "(ite sep.emp (= a b) (pto a b))",
  "(pto a (ite sep.emp a b))",
  `(sep ${"(or sep.emp (pto a b))".repeat(20)})`,
])("%s is refused", (text) => {
  expect(isRefusal(readSymbolicHeaps(read(text).assertions[0], budget))).toBe(true);
});

test("a shared existential is fresh at each use, and a huge unshared form is refused", () => {
  let [formula] = read("(exists ((u Loc)) (pto u a))").assertions;
  const [heap] = readSymbolicHeaps(sep([formula, formula]), budget);
  expect(new Set(heap.existentials).size).toBe(2);

  [formula] = read("(pto a b)").assertions;
  for (let level = 0; level < 60; level++) formula = sep([formula, formula]);
  expect(isRefusal(readSymbolicHeaps(formula, budget))).toBe(true);
});

test("a system lists callees first, knows its constants, and unfolds faithfully", () => {
  const { assertions, layers } = queryOf(`${HEADER}
    (define-funs-rec ((top ((x Loc)) Bool) (even ((x Loc)) Bool) (odd ((x Loc)) Bool))
      ((even x)
       (or (and (= x b) sep.emp) (exists ((u Loc)) (sep (pto x u) (odd u))))
       (exists ((u Loc)) (sep (pto x u) (even u)))))
    (assert (top a))`);
  let heaps = readSymbolicHeaps(assertions[0], budget);
  const system = systemOf(calledPredicates(heaps), scope);

  const summary = system.components.map(({ predicates, isRecursive }) => {
    return [predicates.map(({ name }) => name).sort(), isRecursive];
  });
  expect(summary).toEqual([
    [["even", "odd"], true],
    [["top"], false],
  ]);
  expect([...system.constants].map(({ name }) => name)).toEqual(["b"]);

  for (let round = 0; round < 4; round++) {
    heaps = heaps.flatMap((heap) => (callsOf(heap).length ? unfoldFirst(heap) : heap));
    expectEquivalent(assertions[0], toTerm(heaps), layers);
  }
});
