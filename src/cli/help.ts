/** `--help`, written from a table of options. */
import { SWITCH } from "../session/option-values.js";
import type { OptionRow, Spelling } from "../session/options.js";
import type { FlagTable } from "./flags.js";

export const HELP_FLAG: OptionRow<boolean> = {
  initial: false,
  description: "Print this text",
  flag: { name: "help", syntax: SWITCH },
  aliases: [{ name: "-h", syntax: SWITCH }],
};

/** For a flag, or for an alias, whose name has its own dashes or colon. */
export function flagUsage({ name, syntax }: Spelling<unknown>): string {
  const flag = /^[-:]/.test(name) ? name : `--${name}`;
  if (syntax === SWITCH) return flag;
  return `${flag}${/^-\w/.test(flag) ? ":" : " "}${syntax.placeholder}`;
}

export function helpText<Settings>(synopsis: string, table: FlagTable<Settings>): string {
  const rows = Object.values<OptionRow<unknown>>(table);

  const entries = rows.flatMap(({ flag, aliases = [], description, initial }) => {
    if (flag === undefined) return [];

    const usages = [flag, ...aliases.filter(({ name }) => name.startsWith("-"))].map(flagUsage);
    const suffix = initial ? ` (default: ${flag.syntax.print(initial)})` : "";
    return `  ${usages.join(", ")}\n      ${description.replaceAll("`", "")}${suffix}`;
  });
  return [synopsis, "", ...entries].join("\n");
}
