import { printString, readString } from "../logic/s-expression.js";

/** How the value of an option is written, on the command line or in `set-option`. */
export interface ValueSyntax<Value> {
  /** For help texts and errors. */
  readonly placeholder: string;
  /** `undefined` for text that is no such value. */
  read(text: string): Value | undefined;
  print(value: Value): string;
}

export const SWITCH: ValueSyntax<boolean> = {
  placeholder: "true|false",
  read: (text) => (text === "true" || text === "false" ? text === "true" : undefined),
  print: String,
};

export const NUMERAL: ValueSyntax<number> = {
  placeholder: "N",
  read: (text) => (/^\d+$/.test(text) ? Number(text) : undefined),
  print: String,
};

export const POSITIVE_NUMERAL: ValueSyntax<number> = {
  ...NUMERAL,
  read: (text) => NUMERAL.read(text) || undefined,
};

export const MILLISECONDS: ValueSyntax<number> = { ...NUMERAL, placeholder: "MILLISECONDS" };

export const DEFAULT_MEGABYTES = 4096;

/** z3's clients write 0 for "do not care". */
export const MEGABYTES: ValueSyntax<number> = {
  placeholder: "MB",
  read: (text) => (NUMERAL.read(text) === 0 ? DEFAULT_MEGABYTES : NUMERAL.read(text)),
  print: String,
};

/** Written in seconds, kept in milliseconds. */
export const SECONDS: ValueSyntax<number> = {
  placeholder: "SECONDS",
  read: (text) => (/^(\d+\.?\d*|\.\d+)$/.test(text) ? Math.ceil(Number(text) * 1000) : undefined),
  print: (milliseconds) => String(milliseconds / 1000),
};

export const TEXT: ValueSyntax<string> = {
  placeholder: "TEXT",
  read: (text) => (text === "" ? undefined : text),
  print: String,
};

export const PICTURE_FILE: ValueSyntax<string> = {
  placeholder: "FILE.svg|FILE.dot",
  read: (text) => (/\.(svg|dot)$/i.test(text) ? text : undefined),
  print: String,
};

export const STRING: ValueSyntax<string> = {
  placeholder: '"NAME"',
  read: (text) => (text.startsWith('"') ? readString(text) : undefined),
  print: printString,
};

export function choice<Name extends string>(...names: Name[]): ValueSyntax<Name> {
  return {
    placeholder: names.join("|"),
    read: (text) => names.find((name) => name === text),
    print: String,
  };
}

/** Names between commas, in a string or not. */
export function listOf<Name extends string>(
  placeholder: string,
  names: readonly Name[],
): ValueSyntax<readonly Name[]> {
  const isName = (text: string): text is Name => (names as readonly string[]).includes(text);

  return {
    placeholder,
    read(text) {
      const items = (STRING.read(text) ?? text).split(",").filter((item) => item !== "");
      return items.every(isName) ? items : undefined;
    },
    print: (items) => printString(items.join(",")),
  };
}
