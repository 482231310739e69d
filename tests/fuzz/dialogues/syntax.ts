// Scripts as nested lists. The judge reads commands in this form, apart from the solver's elaborator.
import { printSExpression, readSExpressions } from "../../../src/logic/s-expression.js";

export const read = readSExpressions;
export const print = printSExpression;
export const printAll = (commands) => commands.map(print).join("\n");

export const wordsIn = (expression): string[] => [expression].flat(Infinity);
export const isHeaded = (expression, ...heads) =>
  typeof expression !== "string" && heads.includes(expression[0]);

/** Replaces parts from the outside in, wherever `replacement` gives something. */
export function replaced(expression, replacement) {
  const found = replacement(expression);
  if (found !== undefined || typeof expression === "string") return found ?? expression;
  return expression.map((part) => replaced(part, replacement));
}

export function renamed(expression, names: Map<string, string>) {
  return replaced(expression, (part) => names.get(part));
}

/** The declared constants, as sorted variables. A field of the 2014 dialect is none. */
export function constantsIn(commands) {
  return commands.flatMap(([command, name, ...signature]) => {
    const isNullary = command === "declare-fun" && signature[0].length === 0;
    const isConstant =
      (command === "declare-const" || isNullary) && !isHeaded(signature[1] ?? "", "Field");
    return isConstant ? [[name, signature.at(-1)]] : [];
  });
}

/** The variables and the body of an `exists`. Any other formula has no variables. */
export function opened(formula) {
  return isHeaded(formula, "exists") ? formula.slice(1) : [[], formula];
}

export const exists = (variables, body) =>
  variables.length > 0 ? ["exists", variables, body] : body;

export const callOf = (name, variables) =>
  variables.length > 0 ? [name, ...variables.map(([variable]) => variable)] : name;
