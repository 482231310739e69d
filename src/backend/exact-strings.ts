/**
 * z3 4.8.12 prints a backslash in a string unescaped, so `\u{41}` in a response may be one character
 * or six. Each misread escape shortens the string. So the length tells whether the usual reading is
 * right, and where it is not, the characters are asked for one by one.
 */
import {
  characterOf,
  printStringLiteral,
  readStringLiteral,
  type SExpression,
} from "../logic/s-expression.js";
import { INT, STRING } from "../logic/sorts.js";
import { operation, type Term } from "../logic/terms.js";
import { integer } from "../logic/values.js";

type GetValues = (terms: readonly Term[]) => Promise<SExpression[]>;

/** The backend's values of the terms, with those of sort `String` escaped as the standard says. */
export async function getExactValues(
  terms: readonly Term[],
  getValues: GetValues,
): Promise<SExpression[]> {
  const responses = await getValues(terms);

  for (const [index, response] of responses.entries()) {
    const isAmbiguous = typeof response === "string" && /^".*\\u/s.test(response);
    if (isAmbiguous) responses[index] = await exactLiteral(terms[index], response, getValues);
  }
  return responses;
}

async function exactLiteral(term: Term, token: string, getValues: GetValues): Promise<string> {
  const [length] = (await getValues([operation("str.len", [term], INT)])).map(Number);
  const usualReading = readStringLiteral(token);
  if (usualReading !== undefined && [...usualReading].length === length) return token;

  const codes = await getValues(Array.from({ length }, (_, position) => codeAt(term, position)));
  return printStringLiteral(codes.map((code) => characterOf(Number(code))).join(""));
}

function codeAt(term: Term, position: number): Term {
  return operation("str.to_code", [operation("str.at", [term, integer(position)], STRING)], INT);
}
