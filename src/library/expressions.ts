/** Formulas as a client writes them: an atom is a string, and a list is an array. */
import { printSExpression, readSExpressions } from "../logic/s-expression.js";
import type { Declaration, Expression } from "./types.js";

type List = readonly Expression[];
type Replacements = ReadonlyMap<string, Expression>;

const BINDERS: readonly Expression[] = ["exists", "forall", "lambda", "sep.each", "let"];
const TESTS: readonly Expression[] = ["ite", "if", "while"];

export function readExpressions(text: string): Expression[] {
  const expressions = readSExpressions(text);
  if (expressions === undefined) throw new SyntaxError("a parenthesis or a quote has no partner");
  return expressions;
}

/** On one line, or with a `width`, broken between the operands of each list that is too long. */
export function printExpression(expression: Expression, { width = Infinity } = {}): string {
  return linesOf(expression, width).join("\n");
}

function linesOf(expression: Expression, width: number): string[] {
  const line = printSExpression(expression);
  if (typeof expression === "string" || expression.length === 0 || line.length <= width) {
    return [line];
  }

  const indent = typeof expression[0] === "string" ? "  " : " ";
  const count = headingLength(expression, width);
  const heading = expression.slice(0, count).map(printSExpression).join(" ");

  // An operand also has to leave room for a closing parenthesis.
  const rest = expression.slice(count).flatMap((part) => linesOf(part, width - indent.length - 1));
  const lines = (count > 0 ? [heading, ...rest] : rest).map((one, at) => {
    return (at === 0 ? "(" : indent) + one;
  });
  return lines.with(-1, `${lines.at(-1)})`);
}

/** A list's heading is its leading atoms, and one list more if it binds or tests something. */
function headingLength(list: List, width: number): number {
  const atoms = list.findIndex((part) => typeof part !== "string");
  if (atoms <= 0) return atoms < 0 ? list.length : 0;

  const isLeading = typeof list[atoms][0] !== "string" || TESTS.includes(list[0]);
  const fits = printSExpression(list.slice(0, atoms + 1)).length <= width;
  return isLeading && fits ? atoms + 1 : atoms;
}

/** Every atom, be it an operator, a variable or a sort. */
export function atomsOf(expression: Expression): string[] {
  return typeof expression === "string" ? [expression] : expression.flatMap(atomsOf);
}

/** Pairs declarations such as `((x Loc) (n Int))` with values. */
export function bind<Value extends Expression>(
  declarations: readonly Declaration[],
  values: readonly Value[],
): Map<string, Value> {
  if (declarations.length !== values.length) {
    const [given, wanted] = [values, declarations].map(printSExpression);
    throw new RangeError(`${given} does not fit ${wanted}`);
  }
  return new Map(declarations.map(([name], position) => [name, values[position]]));
}

/** Replaces free variables, all at once. A binder that would capture a replacement is renamed. */
export function substitute(expression: Expression, replacements: Replacements): Expression {
  if (typeof expression === "string") return replacements.get(expression) ?? expression;

  const [head, ...operands] = expression;
  if (head === undefined || head === "as" || head === "_") return expression;
  if (head === "match") throw new TypeError("cannot substitute in a match");
  if (BINDERS.includes(head)) return substituteUnderBinder(expression, replacements);

  return [head, ...operands.map((operand) => substitute(operand, replacements))];
}

function substituteUnderBinder(binder: List, outer: Replacements): Expression {
  const [head, variables, ...bodies] = binder as [string, readonly Declaration[], ...List];
  const incoming = new Set(atomsOf(bodies).flatMap((atom) => atomsOf(outer.get(atom) ?? [])));
  const taken = new Set([...incoming, ...atomsOf(binder)]);

  const inner = new Map(outer);
  const renamed = variables.map(([name, sortOrValue]) => {
    let fresh = name;
    if (incoming.has(name)) while (taken.has(fresh)) fresh = fresh.replace(/\|?$/, "_$&");
    taken.add(fresh);
    inner.set(name, fresh);
    return [fresh, head === "let" ? substitute(sortOrValue, outer) : sortOrValue];
  });
  return [head, renamed, ...bodies.map((body) => substitute(body, inner))];
}
