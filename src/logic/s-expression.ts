/** Untyped syntax: attribute values, backend responses and proofs. An atom keeps its quotes. */
export type SExpression = string | readonly SExpression[];

export function printSExpression(root: SExpression): string {
  const pending: SExpression[] = [root];
  let text = "";

  for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
    if (typeof next === "string") {
      text += next;
      continue;
    }

    text += "(";
    pending.push(")");
    for (let index = next.length - 1; index >= 0; index--) {
      pending.push(next[index]);
      if (index > 0) pending.push(" ");
    }
  }
  return text;
}

/** The last alternative is a quote that nothing closes. */
const TOKEN = /[()]|;[^\n]*|(?:"[^"]*")+|(?:[^\s()";|]+|\|[^|]*\|)+|["|]/g;

/** `undefined` if the parentheses or the quotes do not match. */
export function readSExpressions(text: string): SExpression[] | undefined {
  const open: SExpression[][] = [[]];

  for (const [token] of text.matchAll(TOKEN)) {
    if (token === '"' || token === "|") return undefined;

    if (token === "(") {
      open.push([]);
    } else if (token === ")") {
      const closed = open.pop() as SExpression[];
      if (open.length === 0) return undefined;
      open[open.length - 1].push(closed);
    } else if (!token.startsWith(";")) {
      open[open.length - 1].push(token);
    }
  }
  return open.length === 1 ? open[0] : undefined;
}

const SIMPLE_SYMBOL = /^[A-Za-z~!@$%^&*_+=<>.?/-][\w~!@$%^&*+=<>.?/-]*$/;
const RESERVED_WORDS = new Set(
  "! _ as BINARY DECIMAL exists forall HEXADECIMAL lambda let match NUMERAL par STRING".split(" "),
);

export function printSymbol(name: string): string {
  return SIMPLE_SYMBOL.test(name) && !RESERVED_WORDS.has(name) ? name : `|${name}|`;
}

/** A string token with this text, as `echo` and `error` print it. */
export function printString(text: string): string {
  return `"${text.replaceAll('"', '""')}"`;
}

/** The text of a string token. */
export function readString(token: string): string {
  return token.slice(1, -1).replaceAll('""', '"');
}

const BEYOND_SMT_LIB = /[\u{30000}-\u{10ffff}]/u;

/**
 * A surrogate would merge with its neighbour in a JavaScript string, so it is kept this much higher,
 * where SMT-LIB has no characters.
 */
const SURROGATE_OFFSET = 0x100000;

/** How the value of a string holds this code point. */
export function characterOf(codePoint: number): string {
  const isSurrogate = codePoint >= 0xd800 && codePoint <= 0xdfff;
  return String.fromCodePoint(isSurrogate ? codePoint + SURROGATE_OFFSET : codePoint);
}

/** A literal of the theory of strings, which has `\u` escapes on top of the token's syntax. */
export function printStringLiteral(characters: string): string {
  const escape = (character: string): string => {
    return `\\u{${(character.codePointAt(0)! % SURROGATE_OFFSET).toString(16)}}`;
  };
  return printString(characters.replace(/[^\x20-\x5b\x5d-\x7e]/gu, escape));
}

/** The characters of such a literal, or `undefined` if it holds one that SMT-LIB lacks. */
export function readStringLiteral(token: string): string | undefined {
  const text = readString(token);
  if (BEYOND_SMT_LIB.test(text)) return undefined;

  const escapes = /\\u(?:\{([0-2]?[\da-fA-F]{1,4})\}|([\da-fA-F]{4}))/g;
  return text.replace(escapes, (_, braced?: string, bare?: string) => {
    return characterOf(parseInt(braced ?? bare ?? "", 16));
  });
}
