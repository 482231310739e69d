import fc from "fast-check";
import { afterAll, describe, expect, test } from "vitest";
import { Budget, BudgetExhausted } from "../../src/logic/budget.js";
import * as build from "../../src/logic/builders.js";
import { bitVectorSort, BOOL, INT, REAL } from "../../src/logic/sorts.js";
import { defineRecursively, newRecursiveFunction } from "../../src/logic/symbols.js";
import { call, element, newVariable } from "../../src/logic/terms.js";
import { bitVector, FALSE, integer, rational } from "../../src/logic/values.js";
import { availableBackends } from "../support/backends.js";
import {
  ample,
  apply,
  between,
  integers,
  is,
  LOCATION,
  pigeonhole,
  recordedBackend,
} from "./fixtures.js";

const { and, atMost, equal, exists, forall, ite, lessThan, not, or, scale, sum } = build;

describe.each(availableBackends())("checks on %s", (choice) => {
  const { backend, sent } = recordedBackend(choice);
  const answer = async (assertions, hints?) =>
    (await backend.check(assertions, ample(), hints)).answer;
  const [x, y, z] = integers("x", "y", "z");
  afterAll(() => backend.close());

  test("a sequence of checks agrees with brute force", async () => {
    const values = [0, 1, 2, 3];
    const excluded = fc.array(fc.constantFrom(...values), { maxLength: 9 });
    const property = fc.asyncProperty(excluded, async (numbers) => {
      const assertions = [between(-1, x, 4), ...numbers.map((number) => not(is(x, number)))];
      const isFree = values.some((value) => !numbers.includes(value));
      expect(await answer(assertions)).toBe(isFree ? "sat" : "unsat");
    });
    await fc.assert(property, { seed: 1, numRuns: 150 });
  });

  test("a common prefix settles into a frame of its own", async () => {
    const prefix = [lessThan(x, y), lessThan(y, z)];
    await answer([...prefix, is(x, 1)]);
    await answer([...prefix, is(x, 2)]);

    sent.length = 0;
    expect(await answer([...prefix, equal(x, z)])).toBe("unsat");
    expect(sent).toHaveLength(1);
    expect(sent[0].match(/\(assert/g)).toHaveLength(1);
  });

  test("cases are answered in one request", async () => {
    const [fresh] = integers("fresh");
    await answer([]);
    sent.length = 0;

    const cases = [is(x, 1), is(x, 7), equal(x, fresh), equal(x, fresh), FALSE];
    const queries = cases.map((formula) => [between(0, x, 3), formula]);
    const answers = await backend.tryAll(queries, ample());
    expect(answers).toEqual(["sat", "unsat", "sat", "sat", "unsat"]);
    expect(sent).toHaveLength(1);
  });

  test("checks that overlap in time get their own answers", async () => {
    const answers = await Promise.all([answer([is(x, 1)]), answer([FALSE]), answer([])]);
    expect(answers).toEqual(["sat", "unsat", "sat"]);
  });

  test("names neither collide nor inject", async () => {
    const variables = integers("x", "x", "x_1", "and", "", "1", "a|) (assert false", "π\n");
    expect(await answer([build.distinct(variables)])).toBe("sat");
  });

  test("elements differ, also from those of earlier frames", async () => {
    const place = newVariable("place", LOCATION);
    const first = equal(place, element(LOCATION, 0));
    expect(await answer([first])).toBe("sat");
    expect(await answer([first, equal(place, element(LOCATION, 5))])).toBe("unsat");
  });

  test("a recursive function is defined, with the constants in its body", async () => {
    const total = newRecursiveFunction("recursive", "total", [INT], INT);
    const step = sum([z, call(total, [sum([z, integer(-1)])])]);
    const body = ite(atMost(z, integer(0)), y, step);
    defineRecursively(new Map([[total, { parameters: [z], body }]]));

    expect(await answer([is(y, 1), not(is(call(total, [integer(3)]), 7))])).toBe("unsat");
  });

  test("alternating quantifiers over linear arithmetic are decided", async () => {
    const above = exists(
      [z],
      and([lessThan(y, z), is(apply("mod", INT, sum([z, x]), integer(3)), 0)]),
    );
    expect(await answer([forall([y], above)])).toBe("sat");
    if (choice === "cvc5") return;

    const payable = exists(
      [y, z],
      and([
        atMost(integer(0), y),
        atMost(integer(0), z),
        equal(x, sum([scale(3n, y), scale(5n, z)])),
      ]),
    );
    const from = (least) => forall([x], or([lessThan(x, integer(least)), payable]));
    expect(await answer([from(8)])).toBe("sat");
    expect(await answer([from(7)])).toBe("unsat");
  });

  test("non-linear reals and bit-vectors are decided", async () => {
    const real = newVariable("r", REAL);
    const square = apply("*", REAL, real, real);
    expect(await answer([lessThan(square, rational(0n, 1n))], { logic: "QF_NRA" })).toBe("unsat");

    const word = newVariable("w", bitVectorSort(16));
    const double = apply("bvadd", word.sort, word, word);
    expect(await answer([equal(double, bitVector(1n, 16))], { logic: "QF_BV" })).toBe("unsat");
  });

  test("a logic that is too narrow or not a real one does no harm", async () => {
    for (const logic of ["QF_UF", "QF_SHLS"]) {
      await backend.close();
      expect(await answer([between(0, x, 2)], { logic })).toBe("sat");
    }
  });

  test("an error never leads to an answer", async () => {
    const verdict = await backend.check([apply("no-such-operator", BOOL, x)], ample());
    expect(verdict).toMatchObject({ answer: "unknown", reason: { kind: "backend-failure" } });
    expect(await answer([is(x, 1)])).toBe("sat");
  });

  test("running out of time throws, and the next check is answered", async () => {
    await expect(backend.check(pigeonhole(14), Budget.of(500))).rejects.toThrow(BudgetExhausted);
    expect(await answer([is(x, 1), is(x, 2)])).toBe("unsat");
  });

  test("tuning options are passed on, and others are not", async () => {
    sent.length = 0;
    backend.setOption(":random-seed", "7");
    backend.setOption(":smt.no_such_option", "1");
    backend.setOption(":decision", "no-such-mode");
    backend.setOption(":print-success", "true");

    expect(await answer([is(x, 1)])).toBe("sat");
    expect(sent.join("")).toMatch(/seed 7/);
    expect(sent.join("")).not.toMatch(/print-success/);
    backend.reset();
  });

  test("a resource limit holds until the options are reset", async () => {
    const assertions = pigeonhole(6);
    backend.setOption(":rlimit", "100");
    expect(await answer(assertions)).toBe("unknown");

    backend.reset();
    expect(await answer(assertions)).toBe("unsat");
  });
});
