import { setImmediate } from "node:timers/promises";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { expect, test } from "vitest";
import { InternTable, mix } from "../../src/logic/intern-table.js";

setFlagsFromString("--expose-gc");
const collectGarbage = runInNewContext("gc");

function interner(hashOf) {
  const table = new InternTable<{ value: number }>();
  const find = (value) => table.find(hashOf(value), (entry) => entry.value === value);
  return { find, intern: (value) => find(value) ?? table.add(hashOf(value), { value }) };
}

test("values with one hash stay apart", () => {
  const { intern } = interner((value) => value % 3);
  const entries = Array.from({ length: 500 }, (_, value) => intern(value));

  entries.forEach((entry, value) => expect(entry.value).toBe(value));
  entries.forEach((entry, value) => expect(intern(value)).toBe(entry));
});

test("sweeps keep what is in use, and forget the rest", async () => {
  const { find, intern } = interner((value) => mix(0, value));
  const kept = [];

  for (let value = 0; value < 200_000; value++) {
    const entry = intern(value);
    if (value % 100 === 0) kept.push(entry);
    if (value % 20_000 !== 0) continue;

    await setImmediate();
    collectGarbage();
  }

  expect(kept.every((entry) => find(entry.value) === entry)).toBe(true);
  expect(find(1)).toBeUndefined();
});
