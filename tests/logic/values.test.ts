import fc from "fast-check";
import { expect, test } from "vitest";
import { defaultValue } from "../../src/logic/default-values.js";
import { printTerm } from "../../src/logic/printer.js";
import { bagSort, INT, setSort } from "../../src/logic/sorts.js";
import {
  bagValue,
  countsOf,
  integer,
  isValue,
  membersOf,
  rational,
  setValue,
} from "../../src/logic/values.js";
import { DECLARATIONS, Script } from "../elaborate/script.js";

const script = new Script(DECLARATIONS);
const small = fc.integer({ min: -9, max: 9 });

test("a rational has one form, which reads back", () => {
  const roundTrips = fc.property(small, small.filter(Boolean), (top, bottom) => {
    const value = rational(BigInt(top), BigInt(bottom));
    expect(script.term(`(/ ${3 * top} ${3 * bottom})`)).toBe(value);
    expect(script.term(printTerm(value))).toBe(value);
  });
  fc.assert(roundTrips, { seed: 4 });
});

test("a set is its members, in ascending order", () => {
  const isCanonical = fc.property(fc.array(small), (numbers) => {
    const set = setValue(setSort(INT), numbers.map(integer));
    const ascending = [...new Set(numbers)].sort((first, second) => first - second);

    expect(isValue(set)).toBe(true);
    expect(membersOf(set)).toEqual(ascending.map(integer));
  });
  fc.assert(isCanonical, { seed: 5 });
});

test("a bag keeps its positive counts, and reads back", () => {
  const qfbilia = new Script("(declare-const A BagInt)");

  const roundTrips = fc.property(fc.array(fc.tuple(small, small)), (entries) => {
    const counts = new Map(entries.map(([member, count]) => [integer(member), BigInt(count)]));
    const bag = bagValue(bagSort(INT), counts);

    expect(countsOf(bag)).toEqual(new Map([...counts].filter(([, count]) => count > 0n)));
    expect(qfbilia.term(printTerm(bag, qfbilia.elaborator.notation()))).toBe(bag);
  });
  fc.assert(roundTrips, { seed: 6 });
});

test.each(["p", "a", "r", "l", "A", "S", "w", "g", "s", "v", "M"])(
  "the default of %s reads back",
  (name) => {
    const value = defaultValue(script.term(name).sort);
    expect(script.term(printTerm(value))).toBe(value);
  },
);

test.each(["a", "(+ 1 1)", "(bag 1 0)", "(set.insert 2 (set.singleton 1))"])(
  "%s is no value",
  (text) => {
    expect(isValue(script.term(text))).toBe(false);
  },
);
