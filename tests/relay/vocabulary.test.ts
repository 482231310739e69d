// The relay tells our language from the backend's with no parser, so it has word lists of its own.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { BAG_RULES } from "../../src/elaborate/theories/bags.js";
import { DIALECT_OPERATORS } from "../../src/elaborate/theories/dialect/rules.js";
import { HEAP_RULES } from "../../src/elaborate/theories/heaps.js";
import { SET_RULES } from "../../src/elaborate/theories/sets.js";
import { TextCommand } from "../../src/relay/command.js";
import { HEAP_WORDS, isLacking, POSSIBLY_OWN } from "../../src/relay/vocabulary.js";
import { CommandSplitter } from "../../src/syntax/command-splitter.js";
import { Random, seeds } from "../support/random.js";

test("each operator on heaps, bags and sets is known as ours", () => {
  const words = [
    ...Object.keys({ ...HEAP_RULES, ...BAG_RULES, ...SET_RULES }),
    ...DIALECT_OPERATORS.keys(),
  ];

  expect(words.filter((word) => !HEAP_WORDS.has(word) && !isLacking(word, "none"))).toEqual([]);
  expect(words.filter((word) => !POSSIBLY_OWN.test(`(assert (${word} x))`))).toEqual([]);
});

test("each command of the grammar is known as the session's", () => {
  const [rule] = /^commandName[^;]*;/m.exec(readFileSync("grammar/SmtLib.g4", "utf8"));
  const names = [...rule.matchAll(/'(.*?)'/g)].map(([, name]) => name);

  expect(names).toContain("declare-heap");

  // z3 has another command of that name, which its operands tell apart.
  const written = (name) => (name === "get-interpolant" ? `(${name} I true)` : `(${name})`);
  expect(names.filter((name) => !TextCommand.of(written(name)).isStandard)).toEqual([]);
});

test.each(seeds(5))("the splitter keeps each byte, wherever the input is cut (seed %i)", (seed) => {
  const random = new Random(seed);
  const commands = random.several(5, 20, () =>
    random.pick(['(a ")""(")', "(b |;)|\r\n(c))", "(d ;)\n)"]),
  );
  const script = commands
    .map((text) => random.pick(["", " ;(\n", ') "(|" |"(\\||']) + text)
    .join("");

  const splitter = new CommandSplitter();
  const pieces = script.match(new RegExp(`[^]{1,${random.integer(1, 9)}}`, "g"));
  const found = pieces.flatMap((piece) => splitter.feed(piece));

  expect(found.map(({ text }) => text)).toEqual(commands);
  expect(found.map(({ gap, text }) => gap + text).join("")).toBe(script);
});
