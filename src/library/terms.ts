/** Printed terms as trees. They are read from the text, so both have the same names. */
import { descend, type Recursion, unwind } from "../logic/recursion.js";
import {
  printSExpression,
  printSymbol,
  readSExpressions,
  type SExpression,
} from "../logic/s-expression.js";
import type { Application, Binder, Parameter, Term } from "./types.js";

type List = readonly SExpression[];
type Abbreviations = ReadonlyMap<string, Term>;

const LITERAL = /^[\d#"]|^(?:true|false)$/;
const BINDERS: readonly SExpression[] = ["exists", "forall", "lambda"];

export function readTerm(text: string): Term {
  return unwind(termOf(readSExpressions(text)![0], new Map()));
}

/** The SMT-LIB text of a term, which a script can use. */
export function printTerm(term: Term): string {
  return printSExpression(unwind(expressionOf(term)));
}

export function nameOf(symbol: SExpression): string {
  return printSExpression(symbol).replaceAll("|", "");
}

export function parametersOf(list: SExpression): Parameter[] {
  return (list as List).map(([name, sort]) => ({
    name: nameOf(name),
    sort: printSExpression(sort),
  }));
}

function* termOf(expression: SExpression, scope: Abbreviations): Recursion<Term> {
  if (typeof expression === "string") {
    if (LITERAL.test(expression)) return { kind: "literal", text: expression };
    return scope.get(nameOf(expression)) ?? application(expression, []);
  }

  const [head, ...rest] = expression;
  if (head === "as" || head === "_") return application(expression, []);
  if (head === "!") return yield* descend(termOf(rest[0], scope));
  if (head === "let") return yield* letOf(rest, scope);
  if (BINDERS.includes(head)) {
    const body = yield* descend(termOf(rest[1], scope));
    return { kind: head as Binder["kind"], variables: parametersOf(rest[0]), body };
  }

  const operands: Term[] = [];
  for (const operand of rest) operands.push(yield* descend(termOf(operand, scope)));
  return application(head, operands);
}

/** The printer gives each abbreviation a name of its own, so none is captured or shadowed. */
function* letOf([bindings, body]: List, outer: Abbreviations): Recursion<Term> {
  const scope = new Map(outer);
  for (const [name, value] of bindings as List) {
    scope.set(nameOf(name), yield* descend(termOf(value, outer)));
  }
  return yield* descend(termOf(body, scope));
}

function application(head: SExpression, operands: readonly Term[]): Application {
  if (typeof head === "string") return { kind: "application", name: nameOf(head), operands };

  const [word, name, ...rest] = head;
  if (word === "as") return { ...application(name, operands), sort: printSExpression(rest[0]) };
  return { ...application(name, operands), indices: rest.map(printSExpression) };
}

function* expressionOf(term: Term): Recursion<SExpression> {
  if (term.kind === "literal") return term.text;
  if (term.kind !== "application") {
    const variables = term.variables.map(({ name, sort }) => [printSymbol(name), sort]);
    return [term.kind, variables, yield* descend(expressionOf(term.body))];
  }

  const symbol = printSymbol(term.name);
  const indexed = term.indices ? ["_", symbol, ...term.indices] : symbol;
  const list: SExpression[] = [term.sort === undefined ? indexed : ["as", indexed, term.sort]];
  for (const operand of term.operands) list.push(yield* descend(expressionOf(operand)));
  return list.length === 1 ? list[0] : list;
}
