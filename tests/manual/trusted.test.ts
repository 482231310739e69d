import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";

function linesIn(folder) {
  return readdirSync(folder, { recursive: true, encoding: "utf8" })
    .filter((name) => name.endsWith(".ts") && !name.startsWith("generated"))
    .reduce((sum, name) => sum + readFileSync(join(folder, name), "utf8").split("\n").length, 0);
}

test("the sizes of the trusted code are as the manual says", () => {
  const [, section] = readFileSync("docs/evidence.md", "utf8").split("## What is trusted");
  const rows = [...section.matchAll(/^\| (`.*?) +\|.*\| ([\d,]+) +\|$/gm)];
  expect(rows.length).toBeGreaterThan(5);

  for (const [, folders, stated] of rows) {
    const names = folders.replaceAll("`", "").split(", ");
    const lines = names.reduce((sum, name) => sum + linesIn(join("src", name)), 0);
    expect(Math.abs(lines / Number(stated.replace(",", "")) - 1), folders).toBeLessThan(0.1);
  }
});
