import { readFileSync } from "node:fs";
import { execa } from "execa";
import { expect, test } from "vitest";

const page = readFileSync("docs/library.md", "utf8");
const examples = [...page.matchAll(/^```js\n(.*?)^```/gms)].map(([, code]) => code);

test.each(examples)("example %# of docs/library.md prints what its comments say", async (code) => {
  const expected = [...code.matchAll(/; \/\/ (.*)/g)].map(([, line]) => line);
  const flags = ["--input-type=module", "-e", code];

  const { stdout } = await execa(process.execPath, flags, { timeout: 60_000 });
  expect(stdout.split("\n")).toEqual(expected);
});
