import { spawnSync } from "node:child_process";
import fc from "fast-check";
import { afterAll, describe, expect, test } from "vitest";
import { printScript } from "../../src/backend/script.js";
import { Budget } from "../../src/logic/budget.js";
import * as build from "../../src/logic/builders.js";
import { valueOfConstant } from "../../src/logic/model.js";
import { PLAIN_NOTATION } from "../../src/logic/printer.js";
import { BOOL, bitVectorSort, builtinSort, INT, REAL, STRING } from "../../src/logic/sorts.js";
import { instantiate } from "../../src/logic/substitution.js";
import { constructorsOf, newFunction } from "../../src/logic/symbols.js";
import { call, element, newVariable, withOperands } from "../../src/logic/terms.js";
import { defaultValue } from "../../src/logic/default-values.js";
import * as values from "../../src/logic/values.js";
import { availableBackends } from "../support/backends.js";
import {
  ample,
  apply,
  between,
  integers,
  is,
  listOf,
  LOCATION,
  recordedBackend,
} from "./fixtures.js";

const { and, distinct, equal, forall, lessThan, not, or, sum } = build;
const { bitVector, boolean, integer, integerOf, isValue, rational, TRUE } = values;

const backends = availableBackends();
const [x, y, z] = integers("x", "y", "z");
const [here, there] = ["here", "there"].map((name) => newVariable(name, LOCATION));
const list = newVariable("list", listOf(INT));
const [empty, cons] = constructorsOf(list.sort);
const [head, tail] = cons.selectors;
const key = newFunction("key", [LOCATION], INT);
const next = newFunction("next", [LOCATION, INT], LOCATION);
const f = newFunction("f", [INT], INT);

/** The oracle: evaluates what these tests and the backends' definitions use. */
function evaluate(term, model) {
  if (term.kind === "variable") return valueOfConstant(model, term);
  const point = withOperands(
    term,
    term.operands.map((operand) => evaluate(operand, model)),
  );
  if (isValue(point)) return point;
  return point.kind === "call" ? evaluateCall(point, model) : evaluateOperation(point, model);
}

function evaluateCall({ symbol, operands, sort }, model) {
  const isOwn = symbol.owner !== undefined && operands[0].symbol === symbol.owner;
  if (symbol.kind === "tester") return boolean(isOwn);
  if (isOwn) return operands[0].operands[symbol.position];

  const definition = model.functions.get(symbol);
  return definition ? evaluate(instantiate(definition, operands), model) : defaultValue(sort);
}

function evaluateOperation(point, model) {
  const { operands } = point;
  const numbers = operands.map(integerOf);
  const [left, right] = numbers;
  const remainder = () => ((left % right) + (right < 0n ? -right : right)) % right;

  return {
    not: () => boolean(operands[0] !== TRUE),
    and: () => boolean(operands.every((operand) => operand === TRUE)),
    or: () => boolean(operands.includes(TRUE)),
    ite: () => operands[operands[0] === TRUE ? 1 : 2],
    "=": () => boolean(operands[0] === operands[1]),
    "<": () => boolean(left < right),
    "<=": () => boolean(left <= right),
    "+": () => integer(numbers.reduce((total, number) => total + number)),
    "*": () => integer(numbers.reduce((product, number) => product * number)),
    mod: () =>
      right === 0n ? (model.divisionsByZero.get(point) ?? integer(0)) : integer(remainder()),
  }[point.operator]();
}

const grammar = fc.letrec((tie) => {
  const choose = (leaves, ...nodes) =>
    fc.oneof({ maxDepth: 3 }, fc.constantFrom(...leaves), ...nodes);
  const node = (make, ...kinds) => fc.tuple(...kinds.map(tie)).map(make);
  const applied = (symbol, ...kinds) => node((operands) => call(symbol, operands), ...kinds);
  const equation = (kind) => node(([left, right]) => equal(left, right), kind, kind);

  return {
    number: choose(
      [x, y, integer(-1), integer(2)],
      applied(key, "place"),
      applied(head, "list"),
      node(([dividend]) => apply("mod", INT, dividend, integer(0)), "number"),
      node(sum, "number", "number"),
    ),
    place: choose(
      [here, there, element(LOCATION, 1), element(LOCATION, 3)],
      applied(next, "place", "number"),
    ),
    list: choose([list, call(empty, [])], applied(tail, "list"), applied(cons, "number", "list")),
    atom: fc.oneof(
      equation("number"),
      equation("place"),
      equation("list"),
      applied(cons.tester, "list"),
    ),
    formula: fc.oneof(tie("atom"), tie("atom").map(not), node(or, "atom", "atom")),
  };
});

describe.each(backends)("models of %s", (choice) => {
  const { backend } = recordedBackend(choice);
  afterAll(() => backend.close());

  async function solve(...assertions) {
    const verdict = await backend.check(assertions, ample());
    expect(verdict).toMatchObject({ answer: "sat" });
    return verdict;
  }

  test("a model satisfies the assertions, and agrees with values asked before and after", async () => {
    const assertions = fc.array(grammar.formula, { minLength: 1, maxLength: 4 });
    const probe = fc.oneof(grammar.place, grammar.list, grammar.number);
    let satisfiable = 0;

    const property = fc.asyncProperty(
      assertions,
      probe,
      grammar.place,
      async (formulas, early, late) => {
        const verdict = await backend.check(formulas, ample());
        if (verdict.answer === "unsat") return;
        satisfiable++;

        const [earlyValue] = await verdict.values([early], ample());
        const model = await verdict.model(ample());
        for (const formula of formulas) expect(evaluate(formula, model)).toBe(TRUE);
        expect(evaluate(early, model)).toBe(earlyValue);

        const step = call(next, [here, integer(late.operands.length)]);
        expect((await verdict.values([step], ample()))[0]).toBe(evaluate(step, model));
      },
    );
    await fc.assert(property, {
      seed: Number(process.env.SEED ?? 2),
      numRuns: Number(process.env.RUNS ?? 80),
      endOnFailure: true,
    });
    expect(satisfiable).toBeGreaterThan(30);
  });

  test("literals come back in canonical form", async () => {
    const literals = [
      integer(-(10n ** 30n)),
      rational(-1n, 3n),
      rational(2n, 1n),
      bitVector(10n, 8),
      bitVector(5n, 3),
      values.string('a"\\b\n;)'),
    ];
    const constants = literals.map((literal) => newVariable("c", literal.sort));
    const verdict = await solve(
      ...constants.map((constant, index) => equal(constant, literals[index])),
    );

    const found = await verdict.values(constants, ample());
    expect(found.map((value, index) => value === literals[index])).not.toContain(false);
  });

  test("values stay the same after the backend has moved on", async () => {
    const verdict = await solve(lessThan(x, y), distinct([here, there]));
    const [first, place] = await verdict.values([x, there], ample());
    await solve(is(x, 1000), equal(here, there));

    const model = await verdict.model(ample());
    expect(model.constants.get(x)).toBe(first);
    expect(model.constants.get(there)).toBe(place);
    expect(model.constants.get(here)).not.toBe(place);
    expect(integerOf(model.constants.get(y))).toBeGreaterThan(integerOf(first));
  });

  test("symbols that the assertions do not mention take their defaults", async () => {
    const verdict = await solve(is(x, 4));
    const terms = [z, here, call(f, [x]), call(cons, [x, list]), sum([x, z])];
    const found = await verdict.values(terms, ample());

    const model = await verdict.model(ample());
    terms.forEach((term, index) => expect(found[index]).toBe(evaluate(term, model)));
  });

  test("a quantified formula has a value", async () => {
    const verdict = await solve(is(x, 4));
    const formula = forall([y], or([lessThan(y, x), lessThan(integer(3), y)]));
    expect(await verdict.values([formula], ample())).toEqual([TRUE]);
  });

  test.skipIf(choice === "cvc5")("a function under a quantifier gets its definition", async () => {
    const verdict = await solve(
      forall([y], or([not(between(0, y, 100)), lessThan(integer(5), call(f, [y]))])),
      is(call(f, [integer(-3)]), 2),
    );
    const model = await verdict.model(ample());

    expect(evaluate(call(f, [integer(-3)]), model)).toBe(integer(2));
    expect(integerOf(evaluate(call(f, [integer(57)]), model))).toBeGreaterThan(5n);
  });

  test("values with no canonical form are closed terms that can be sent back", async () => {
    const array = newVariable("array", builtinSort("Array", [LOCATION, list.sort]));
    const float = newVariable("float", builtinSort("FloatingPoint", [], [8, 24]));
    const words = newVariable("words", builtinSort("Seq", [INT]));
    const read = (place) => apply("select", list.sort, array, place);
    const assertions = [
      distinct([read(here), read(there)]),
      apply("fp.isNormal", BOOL, float),
      is(apply("seq.len", INT, words), 2),
    ];

    const { constants } = await (await solve(...assertions)).model(ample());
    const equations = [...constants].map(([constant, value]) => equal(constant, value));
    expect((await backend.check([...equations, not(and(assertions))], ample())).answer).toBe(
      "unsat",
    );
  });

  test.skipIf(choice === "cvc5")("an algebraic number is printed as the backend does", async () => {
    const root = newVariable("root", REAL);
    const verdict = await solve(equal(apply("*", REAL, root, root), rational(2n, 1n)));
    expect((await verdict.printValues([root], PLAIN_NOTATION, ample()))[0]).toMatch(/^\(root-obj/);
  });

  test("text for the user has the user's names", async () => {
    const odd = newVariable("an odd name", bitVectorSort(3));
    const unused = newVariable("unused", STRING);
    const verdict = await solve(
      equal(list, call(cons, [integer(-1), call(empty, [])])),
      equal(here, element(LOCATION, 2)),
      equal(odd, bitVector(5n, 3)),
      is(call(key, [here]), 7),
    );

    const symbols = [list, key, here, odd, unused, f];
    expect(await verdict.printDefinitions(symbols, PLAIN_NOTATION, ample())).toEqual([
      "(define-fun list () (List Int) ((as cons (List Int)) (- 1) (as empty (List Int))))",
      "(define-fun key ((x!0 Loc)) Int (ite (= x!0 @Loc_2) 7 0))",
      "(define-fun here () Loc @Loc_2)",
      "(define-fun |an odd name| () (_ BitVec 3) #b101)",
      '(define-fun unused () String "")',
      "(define-fun f ((x!0 Int)) Int 0)",
    ]);
  });
});

test.each(backends.filter((name) => name !== "embedded"))("%s accepts a printed script", (name) => {
  const nested = newVariable("nested", listOf(list.sort));
  const [, outerCons] = constructorsOf(nested.sort);
  const input = printScript(
    [
      call(outerCons.tester, [nested]),
      equal(call(outerCons.selectors[0], [nested]), call(cons, [call(key, [here]), list])),
      equal(here, element(LOCATION, 0)),
      or([
        equal(here, element(LOCATION, 1)),
        call(empty.tester, [call(outerCons.selectors[0], [nested])]),
      ]),
    ],
    Budget.unlimited(),
  );

  const flags = name === "z3" ? ["-in"] : ["--lang=smt2"];
  expect(spawnSync(name, flags, { input, encoding: "utf8", timeout: 10_000 }).stdout).toBe(
    "unsat\n",
  );
});
