// Each part of a certificate is corrupted in turn. Most of these would show an unsatisfiable query.
import { describe, expect, test } from "vitest";
import { and, atMost, equal, not, sum } from "../../../src/logic/builders.js";
import { BOOL, INT } from "../../../src/logic/sorts.js";
import { call, element, newVariable, nil } from "../../../src/logic/terms.js";
import { subterms } from "../../../src/logic/traversal.js";
import { FALSE, integer, TRUE } from "../../../src/logic/values.js";
import { rulesFor } from "./support.js";

const PRELUDE = `(declare-sort Loc 0) (declare-heap (Loc Loc))
  (declare-const a Loc) (declare-const b Loc) (declare-const k Int)`;
const LIST = `(define-fun-rec list ((x Loc) (n Int)) Bool
  (or (and (= x (as nil Loc)) (= n 0) sep.emp)
      (exists ((y Loc)) (sep (pto x y) (list y (- n 1))))))`;

const ACCEPTED = { isAccepted: true };
const refused = (text) => ({ isAccepted: false, explanation: expect.stringContaining(text) });

/** The query with the parts that a certificate for it is made of. */
async function setting(script) {
  const { query, check } = await rulesFor(`${PRELUDE} ${script}`, () => ({ answer: "unknown" }));
  const terms = subterms(query.assertions);
  const { symbol } = terms.find((term) => term.symbol?.kind === "predicate");
  const Loc = query.layers[0].location;

  const [x, y, n] = [newVariable("x", Loc), newVariable("y", Loc), newVariable("n", INT)];
  const bodies = subterms([...query.assertions, symbol.definition.body]);
  const constant = (name) => bodies.find((term) => term.kind === "variable" && term.name === name);
  const store = (values) => {
    const entries = Object.entries(values).map(([name, value]) => [constant(name), value]);
    return { constants: new Map(entries), functions: new Map(), heap: [] };
  };
  const [first, second] = [element(Loc, 1), element(Loc, 2)];
  return { check, symbol, Loc, x, y, n, constant, store, first, second, none: nil(Loc) };
}

const BLANK = { variables: [], guard: TRUE, claims: [], rank: [], fresh: [], steps: [] };
const step = (position, witnesses = [], ...uses) => ({ position, witnesses, uses });
const use = (rule, ...values) => ({ rule, values });

/** One rule for all lists that are not empty. */
function listRules({ symbol, x, y, n, none }) {
  const empty = { ...BLANK, call: call(symbol, [none, integer(0)]), steps: [step(0)] };
  const longer = {
    variables: [x, n],
    guard: and([not(equal(x, none)), atMost(integer(1), n)]),
    call: call(symbol, [x, n]),
    claims: [{ address: x, condition: TRUE }],
    rank: [n],
    fresh: [y],
    steps: [step(1, [none], use(0)), step(1, [y], use(1, y, sum([n, integer(-1)])))],
  };
  return [empty, longer];
}

describe("a list of a billion cells", async () => {
  const parts = await setting(`${LIST} (assert (list a k)) (assert (= k 1000000000))`);
  const { check, store, first, second, none, x, y, n, Loc, symbol } = parts;
  const size = integer(1_000_000_000);
  const [empty, longer] = listRules(parts);
  const model = {
    kind: "rules",
    store: store({ a: first, k: size }),
    rules: [empty, longer],
    goal: [use(1, first, size)],
  };
  const [last, next] = longer.steps;

  test("is accepted", async () => {
    expect(await check(model)).toMatchObject(ACCEPTED);
  });

  test.each([
    ["a guard that allows nil", { guard: atMost(integer(1), n) }],
    ["a guard that allows any length", { guard: not(equal(x, none)) }],
    ["a guard that is no formula", { guard: n }],
    ["a guard that speaks of the heap", { guard: and([longer.guard, longer.call]) }],
    ["another call", { call: call(symbol, [x, size]) }],
    ["no claim", { claims: [] }],
    ["a void claim", { claims: [{ address: x, condition: FALSE }] }],
    ["a claim of another address", { claims: [{ address: none, condition: TRUE }] }],
    ["no rank", { rank: [] }],
    ["a constant rank", { rank: [integer(1)] }],
    ["a rank that falls below 0", { rank: [sum([n, integer(-5)])] }],
    ["a rank that is a location", { rank: [x] }],
    ["no fresh value", { fresh: [] }],
    ["a variable that is also fresh", { fresh: [y, x] }],
    ["a fresh Boolean", { fresh: [y, newVariable("p", BOOL)] }],
    ["no first step", { steps: [next] }],
    ["no second step", { steps: [last] }],
    ["another case", { steps: [{ ...last, position: 0 }, next] }],
    ["a case that does not exist", { steps: [last, { ...next, position: 2 }] }],
    ["another witness", { steps: [last, { ...next, witnesses: [x] }] }],
    ["no witness", { steps: [last, { ...next, witnesses: [] }] }],
    ["a witness of another sort", { steps: [last, { ...next, witnesses: [n] }] }],
    ["no use", { steps: [last, { ...next, uses: [] }] }],
    ["a use of no rule", { steps: [last, step(1, [y], use(2))] }],
    ["a use with too few values", { steps: [last, step(1, [y], use(1, y))] }],
    ["a use at another length", { steps: [last, step(1, [y], use(1, y, integer(1)))] }],
    [
      "a cell that is used twice",
      { steps: [last, step(1, [x], use(1, x, next.uses[0].values[1]))] },
    ],
  ])("is refused with %s", async (_, change) => {
    const rules = [empty, { ...longer, ...change }];
    expect(await check({ ...model, rules })).toMatchObject(refused(""));
  });

  test.each([
    ["no goal", { goal: [] }],
    ["a goal at another address", { goal: [use(1, second, size)] }],
    ["a goal of another length", { goal: [use(1, first, integer(7))] }],
    ["a goal against the guard", { store: store({ k: size }), goal: [use(1, none, size)] }],
    [
      "a false assertion",
      { store: store({ a: first, k: integer(7) }), goal: [use(1, first, integer(7))] },
    ],
    ["a finite sort", { store: { ...model.store, universe: new Map([[Loc, 3]]) } }],
  ])("is refused with %s", async (_, change) => {
    expect(await check({ ...model, ...change })).toMatchObject(refused(""));
  });
});

test.each([
  ["(sep (list a 5) (pto b a))", true],
  ["(sep (list a 5) true)", true],
  ["(exists ((c Loc)) (sep (list a 5) (pto c c)))", true],
  ["(or (and (= a b) (list a 5)) (list a 5))", true],
  ["(sep (list a 5) (pto a b))", false],
  ["(sep (list a 5) (pto (as nil Loc) b))", false],
  ["(sep (list a 5) (list a 5))", false],
  ["(and (list a 5) (pto b a))", false],
  ["(and (list a 5) (not (sep (list a 5) true)))", false],
  ["(and (list a 5) (forall ((c Loc)) (or (= c a) (= c b) (= c (as nil Loc)))))", false],
])("the goal %s is accepted: %s", async (assertion, isAccepted) => {
  const parts = await setting(`${LIST} (assert (distinct a b)) (assert ${assertion})`);
  const { check, store, first, second } = parts;
  const goal = assertion.match(/\(sep \(list a 5\) \(list/) ? [0, 1] : [0];

  const model = {
    store: store({ a: first, b: second }),
    rules: listRules(parts),
    goal: goal.map(() => use(1, first, integer(5))),
  };
  expect(await check(model)).toMatchObject({ isAccepted });
});

test("an inlined call must hold too", async () => {
  const { check, symbol, store } = await setting(
    "(define-fun-rec p () Bool (and (= k 1) sep.emp)) (assert p)",
  );
  const modelWith = (k) => ({
    store: store({ k: integer(k) }),
    rules: [],
    inlined: [symbol],
    goal: [],
  });

  expect(await check(modelWith(1))).toMatchObject(ACCEPTED);
  expect(await check(modelWith(0))).toMatchObject(refused("goal"));
});

test("two rules cannot justify each other", async () => {
  const { check, symbol, store } = await setting(
    "(define-fun-rec p () Bool (sep p sep.emp)) (assert p)",
  );
  const rule = (other, rank) => {
    return { ...BLANK, call: call(symbol, []), rank, steps: [step(0, [], use(other))] };
  };

  for (const [one, other] of [
    [[], []],
    [[TRUE], [FALSE]],
    [[integer(1)], [integer(0)]],
    [[integer(1), integer(0)], [integer(0)]],
  ]) {
    const model = { store: store({}), rules: [rule(1, one), rule(0, other)], goal: [use(0)] };
    expect(await check(model)).toMatchObject(refused("rule"));
  }
});

test("a rule cannot bind a constant that its definition mentions", async () => {
  const { check, symbol, store, constant } = await setting(
    "(define-fun-rec p () Bool (and (= k 1) sep.emp)) (assert p) (assert (= k 0))",
  );
  const k = constant("k");
  const rule = { ...BLANK, variables: [k], guard: equal(k, integer(1)), call: call(symbol, []) };
  const rules = [{ ...rule, steps: [step(0)] }];

  const model = { store: store({ k: integer(0) }), rules, goal: [use(0, integer(1))] };
  expect(await check(model)).toMatchObject(refused("rule 0"));
});

test("a cell at a constant is not fresh", async () => {
  const { check, symbol, store, constant, first } = await setting(
    `(define-fun-rec p () Bool (pto a a)) (assert (sep p p))`,
  );
  const a = constant("a");
  const guard = not(equal(a, nil(a.sort)));
  const rule = { ...BLANK, guard, call: call(symbol, []), steps: [step(0)] };

  for (const change of [{}, { fresh: [a] }, { claims: [{ address: a, condition: TRUE }] }]) {
    const rules = [{ ...rule, ...change }];
    const model = { store: store({ a: first }), rules, goal: [use(0), use(0)] };
    expect(await check(model)).toMatchObject(refused(""));
  }
});

test("a function that reads the heap is not evaluated on the empty one", async () => {
  const parts = await setting(`${LIST} (define-fun-rec used ((n Int)) Int (ite sep.emp 0 1))
    (assert (list a 5)) (assert (= (used 0) 0))`);
  const { check, store, first } = parts;

  const goal = [use(1, first, integer(5))];
  const model = { store: store({ a: first }), rules: listRules(parts), goal };
  expect(await check(model)).toMatchObject(refused("goal"));
});
