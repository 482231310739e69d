/** Reads a command line against a table of options, and writes the table's help text. */
import { parseArgs } from "node:util";
import { SWITCH } from "../session/option-values.js";
import type { OptionRow, Spelling } from "../session/options.js";
import { UsageError } from "./usage-error.js";

export type FlagTable<Settings> = { readonly [Name in keyof Settings]: OptionRow<Settings[Name]> };

export const HELP_FLAG: OptionRow<boolean> = {
  initial: false,
  description: "Print this text",
  flag: { name: "help", syntax: SWITCH },
};

export function readFlags<Settings>(
  commandLine: readonly string[],
  table: FlagTable<Settings>,
): { settings: Settings; operands: string[] } {
  const rows = Object.entries<OptionRow<unknown>>(table);
  const settings = Object.fromEntries(rows.map(([name, row]) => [name, row.initial]));
  const { tokens, positionals } = tokenise(commandLine, table);

  for (const token of tokens) {
    if (token.kind !== "option") continue;

    const [name, row] = rows.find(([, { flag }]) => flag?.name === token.name) ?? [];
    if (name === undefined || row?.flag === undefined) {
      throw new UsageError(`unknown option ${commandLine[token.index]}`);
    }
    settings[name] = readValue(row.flag, token.value);
  }
  return { settings: settings as Settings, operands: positionals };
}

function tokenise<Settings>(
  commandLine: readonly string[],
  table: FlagTable<Settings>,
): ReturnType<typeof parseArgs<{ strict: false; tokens: true }>> {
  const options = Object.fromEntries(
    flagsOf(table).map(({ flag: { name, syntax } }) => {
      const type = syntax === SWITCH ? ("boolean" as const) : ("string" as const);
      return [name, name === "help" ? { type, short: "h" } : { type }];
    }),
  );
  return parseArgs({ args: [...commandLine], options, strict: false, tokens: true });
}

function readValue({ name, syntax }: Spelling<unknown>, text: string | undefined): unknown {
  if (text === undefined && syntax === SWITCH) return true;

  const value = syntax.read(text ?? "");
  if (value !== undefined) return value;
  throw new UsageError(`--${name} takes ${syntax.placeholder}${text ? `, not ${text}` : ""}`);
}

export function flagUsage({ name, syntax }: Spelling<unknown>): string {
  return syntax === SWITCH ? `--${name}` : `--${name} ${syntax.placeholder}`;
}

export function describeFlags<Settings>(table: FlagTable<Settings>): string {
  const entries = flagsOf(table).map(({ flag, description, initial }) => {
    const suffix = initial ? ` (default: ${flag.syntax.print(initial)})` : "";
    return `  ${flagUsage(flag)}\n      ${description.replaceAll("`", "")}${suffix}`;
  });
  return entries.join("\n");
}

function flagsOf<Settings>(
  table: FlagTable<Settings>,
): (OptionRow<unknown> & { flag: Spelling<unknown> })[] {
  const rows = Object.values<OptionRow<unknown>>(table);
  return rows.flatMap((row) => (row.flag ? [{ ...row, flag: row.flag }] : []));
}
