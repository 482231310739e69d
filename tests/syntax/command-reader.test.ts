import { expect, test } from "vitest";
import { CommandReader } from "../../src/syntax/command-reader.js";
import { split } from "../elaborate/script.js";

const TEXT = '; (not this\r\n(echo "a)""(") stray\r (assert |)\n;| ; )\n)(exit';

test("commands end where their parentheses close, whatever quotes and comments hold", () => {
  expect(split(TEXT)).toEqual([
    { text: '(echo "a)""(")', start: { line: 2, column: 1 } },
    { text: "stray", start: { line: 2, column: 16 } },
    { text: "(assert |)\n;| ; )\n)", start: { line: 3, column: 2 } },
    { text: "(exit", start: { line: 5, column: 2 } },
  ]);
});

test("input may arrive a character at a time", () => {
  const reader = new CommandReader();
  const sources = [...TEXT].flatMap((character) => [...reader.feed(character)]);
  expect([...sources, reader.finish()]).toEqual(split(TEXT));
});
