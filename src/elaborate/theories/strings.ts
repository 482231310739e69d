/** Unicode strings, with their names before version 2.6 and the extensions of cvc5. */
import { InputError } from "../../logic/diagnostics.js";
import { readStringLiteral } from "../../logic/s-expression.js";
import { BOOL, INT, STRING } from "../../logic/sorts.js";
import type { Term } from "../../logic/terms.js";
import { integer, string } from "../../logic/values.js";
import { each, requireArity, type Rules, type Use } from "../operator-use.js";
import { alias, chainable, fixed, flat } from "../signatures.js";

export function stringLiteral(token: string): Term {
  const characters = readStringLiteral(token);
  if (characters !== undefined) return string(characters);
  throw new InputError("unsupported", "a string has no code point above U+2FFFF");
}

/** `(_ char #x41)`. */
function character(use: Use): Term {
  requireArity(use, 0);
  const digits = /^#x([0-2]?[\da-fA-F]{1,4})$/.exec(use.indices.join(" "))?.[1];
  if (digits !== undefined) return stringLiteral(`"\\u{${digits}}"`);
  throw new InputError("arity", "char takes one index, from #x0 to #x2FFFF");
}

const search = fixed([STRING, STRING, INT], INT);

export const STRING_RULES: Rules = {
  "str.++": flat(STRING),
  ...each("str.len str.to_code", fixed([STRING], INT)),
  ...each("str.< str.<=", chainable(STRING)),
  "str.at": fixed([STRING, INT], STRING),
  "str.substr": fixed([STRING, INT, INT], STRING),
  ...each("str.prefixof str.suffixof str.contains", fixed([STRING, STRING], BOOL)),
  "str.indexof": (use, environment) => search(fromStart(use), environment),
  ...each("str.replace str.replace_all", fixed([STRING, STRING, STRING], STRING)),
  "str.is_digit": fixed([STRING], BOOL),
  "str.from_code": fixed([INT], STRING),
  ...each("str.to_int str.to.int", alias("str.to_int", fixed([STRING], INT))),
  ...each("str.from_int int.to.str", alias("str.from_int", fixed([INT], STRING))),
  ...each("str.rev str.to_lower str.to_upper", fixed([STRING], STRING)),
  "str.update": fixed([STRING, INT, STRING], STRING),
};

export const INDEXED_STRING_RULES: Rules = { char: character };

/** z3 lets a search leave out where it starts. */
export function fromStart(use: Use): Use {
  return use.operands.length === 2 ? { ...use, operands: [...use.operands, integer(0)] } : use;
}
