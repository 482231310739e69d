import { expect, test } from "vitest";
import { commandsIn } from "../../src/cli/input.js";

const SCRIPT = '; café (\n(declare-const |é ;)| Int)\n\t(echo "è"")")\n(assert\n  (> |é ;)| 0))';
const EXPECTED = [
  { text: "(declare-const |é ;)| Int)", start: { line: 2, column: 1 } },
  { text: '(echo "è"")")', start: { line: 3, column: 2 } },
  { text: "(assert (> |é ;)| 0))", start: { line: 4, column: 1 } },
];

const SAVED_FORMS = {
  "UTF-8": Buffer.from(SCRIPT),
  "UTF-8 with a mark": Buffer.from(`\ufeff${SCRIPT}`),
  "UTF-16 with a mark": Buffer.from(`\ufeff${SCRIPT}`, "utf16le"),
  "UTF-16 with no mark": Buffer.from(SCRIPT, "utf16le"),
  "big-endian UTF-16": Buffer.from(`\ufeff${SCRIPT}`, "utf16le").swap16(),
  "Latin-1": Buffer.from(SCRIPT, "latin1"),
  CRLF: Buffer.from(SCRIPT.replaceAll("\n", "\r\n")),
  CR: Buffer.from(SCRIPT.replaceAll("\n", "\r")),
};

async function read(chunks) {
  const commands = [];
  for await (const { text, start } of commandsIn(chunks)) {
    commands.push({ text: text.replace(/\s+/g, " "), start });
  }
  return commands;
}

test.each(Object.entries(SAVED_FORMS))("%s, whole and a byte at a time", async (_, bytes) => {
  expect(await read([bytes])).toEqual(EXPECTED);
  expect(await read([...bytes].map((byte) => Buffer.of(byte)))).toEqual(EXPECTED);
});

test("characters of three and four bytes survive any split", async () => {
  const bytes = Buffer.from('(echo "表𝔸")');
  for (let cut = 1; cut < bytes.length; cut++) {
    const [{ text }] = await read([bytes.subarray(0, cut), bytes.subarray(cut)]);
    expect(text).toBe('(echo "表𝔸")');
  }
});
