/**
 * Reads a command line against a table of options. It takes cvc5's forms (`--name value`,
 * `--name=value`, `--no-name`) and z3's (`-name:value`, `name=value`). As in those solvers, a keyword
 * of `set-option` can serve as the name.
 */
import { existsSync } from "node:fs";
import { hasModes, normalKeyword } from "../session/foreign-options.js";
import { SWITCH, type ValueSyntax } from "../session/option-values.js";
import { findOption, type OptionRow } from "../session/options.js";
import { suggestion } from "../syntax/suggestions.js";
import { UsageError } from "./usage-error.js";

export type FlagTable<Settings> = { readonly [Name in keyof Settings]: OptionRow<Settings[Name]> };

/** A foreign option's value goes to the backend as it is. */
const ONE_WORD: ValueSyntax<string> = {
  placeholder: "one word or number",
  read: (text) => (/^[\w.+-]+$/.test(text) ? text : undefined),
  print: String,
};

interface CommandLine<Settings> {
  readonly settings: Settings;
  readonly operands: string[];
  /** The value of each keyword that has no row, but that `isForeign` accepted. */
  readonly foreign: Map<string, string>;
}

/** One word of the command line, read as an option. */
interface Word {
  /** What it may mean, in order of preference. */
  readonly spellings: readonly string[];
  readonly keyword?: string;
  readonly value?: string;
}

export function readFlags<Settings>(
  commandLine: readonly string[],
  table: FlagTable<Settings>,
  isForeign: (keyword: string) => boolean = () => false,
): CommandLine<Settings> {
  const rows = Object.entries<OptionRow<unknown>>(table);
  const settings = Object.fromEntries(rows.map(([name, row]) => [name, row.initial]));
  const operands: string[] = [];
  const foreign = new Map<string, string>();
  const pending = commandLine.toReversed();

  for (let text = pending.pop(); text !== undefined && text !== "--"; text = pending.pop()) {
    const { spellings, keyword, value } = readWord(text);
    const option = spellings.map((spelling) => findOption(rows, spelling)).find(Boolean);

    if (option !== undefined) {
      const written = value ?? (option.syntax === SWITCH ? "true" : pending.pop());
      settings[option.name] = readValue(text, option.syntax, written);
    } else if (keyword !== undefined && isForeign(keyword)) {
      const written = value ?? (takesValue(keyword, pending.at(-1)) ? pending.pop() : "true");
      foreign.set(keyword, readValue(text, ONE_WORD, written));
    } else if (text.startsWith("-") && text !== "-") {
      const flags = rows.flatMap(([, { flag }]) => (flag ? [`--${flag.name}`] : []));
      throw new UsageError(`unknown option ${text}${suggestion(text.split("=")[0], flags)}`);
    } else {
      operands.push(text);
    }
  }
  return { settings: settings as Settings, operands: operands.concat(pending.reverse()), foreign };
}

/** As in `--decision internal`. The word after a switch is another flag, or a file. */
function takesValue(keyword: string, next: string | undefined): boolean {
  return next !== undefined && (hasModes(keyword) || (/^\d+$/.test(next) && !existsSync(next)));
}

function readWord(text: string): Word {
  const [, dashes, name, separator, value] = /^(-{0,2})([\w.-]+)(?:([=:])(.*))?$/s.exec(text) ?? [];
  if (dashes === "-") return { spellings: [`-${name}`], value };

  if (dashes === "--" && separator !== ":") {
    const isNegated = name.startsWith("no-") && value === undefined;
    return isNegated ? longWord(name.slice("no-".length), "false") : longWord(name, value);
  }

  if (dashes !== "" || separator !== "=") return { spellings: [] };
  return { spellings: [normalKeyword(`:${name}`)], keyword: `:${name}`, value };
}

function longWord(name: string, value: string | undefined): Word {
  return { spellings: [`--${name}`, `:${name}`], keyword: `:${name}`, value };
}

function readValue<Value>(
  word: string,
  syntax: ValueSyntax<Value>,
  text: string | undefined,
): Value {
  const value = syntax.read(text ?? "");
  if (value !== undefined) return value;

  const [flag] = word.split(/[=:]/);
  throw new UsageError(`${flag} takes ${syntax.placeholder}${text ? `, not ${text}` : ""}`);
}
