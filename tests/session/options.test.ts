import { expect, test } from "vitest";
import { flagUsage } from "../../src/cli/help.js";
import { OPTION_ROWS } from "../../src/session/options.js";

function code(text) {
  return text ? `\`${text.replaceAll("|", "\\|")}\`` : "";
}

// After a change to the table, `npx vitest run tests/session/options -u` rewrites the page.
test("docs/options.md shows the table of options", async () => {
  const rows = OPTION_ROWS.map(([, { flag, keyword, aliases = [], initial, description }]) => [
    code(flag && flagUsage(flag)),
    code(keyword && `${keyword.name} ${keyword.syntax.placeholder}`),
    aliases.map((alias) => code(flagUsage(alias))).join(", "),
    code((flag ?? keyword).syntax.print(initial)),
    description,
  ]);
  const table = [
    ["Flag", "`set-option`", "Also", "Default", "Meaning"],
    Array(5).fill("---"),
    ...rows,
  ];

  const page = [
    "# Options",
    "",
    "A flag sets an option's value at the start and after `(reset)`. A keyword can be a flag too, and",
    "other options of z3 and cvc5 are accepted: see [Backends](backends.md). The rest get `unsupported`.",
    "",
    ...table.map((cells) => `| ${cells.join(" | ")} |`),
    "",
  ];
  await expect(page.join("\n")).toMatchFileSnapshot("../../docs/options.md");
});
