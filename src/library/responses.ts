/** Turns a session's responses into data. The command tells the kind, since a name can look like any. */
import {
  printSExpression,
  readSExpressions,
  readString,
  type SExpression,
} from "../logic/s-expression.js";
import { errorResponse } from "../session/errors.js";
import type { Session } from "../session/session.js";
import type { CommandSource } from "../syntax/command-reader.js";
import { commandNameOf } from "../syntax/tokens.js";
import type { Flat, FlatResponse } from "./messages.js";
import { nameOf, parametersOf } from "./terms.js";
import type {
  Definition,
  Definitions,
  ErrorResponse,
  Model,
  Values,
  Verdict,
  Word,
} from "./types.js";

type List = readonly SExpression[];

const ERROR = /^\(error ("line (\d+) column (\d+): .*")\)$/s;

/** Runs a command. `undefined` if it has no response but `success`. */
export async function structuredResponse(
  command: CommandSource,
  session: Session,
): Promise<FlatResponse | undefined> {
  const text = await session.execute(command);
  if (text === undefined || text === "success") return undefined;

  if (ERROR.test(text)) return errorOf(text);

  switch (commandNameOf(command.text)) {
    case "check-sat":
    case "check-sat-assuming":
    case "check-entail":
    case "check-empty":
    case "prove-lemma":
      return verdictOf(text, session);
    case "get-model":
      return modelOf(text, session).catch((error) => errorOf(errorResponse(error, command.start)));
    case "get-word":
      return wordOf(text);
    case "get-value":
    case "get-assignment":
      return valuesOf(text);
    case "get-interpolants":
      if (text === "fail") return { kind: "fail", text };
      return { kind: "interpolants", text, formulas: firstList(text).map(printSExpression) };
    case "get-frame":
    case "get-frame-next":
    case "get-biabduct":
    case "get-interpolant":
    case "get-interpolant-next":
    case "get-join":
    case "get-pure":
    case "get-definitions":
      return text === "fail" ? { kind: "fail", text } : definitionsOf(text);
    default:
      return { kind: "text", text };
  }
}

function definitionsOf(text: string): Flat<Definitions> {
  const list = firstList(text);
  return { kind: "definitions", text, definitions: commandsOf(list).map(definitionOf) };
}

/** One command for each definition of a response. */
function commandsOf(response: List): List {
  const [head, signatures, bodies] = response;
  if (head === "define-fun") return [response];
  if (head !== "define-funs-rec") return response;

  return (signatures as List).map((signature, at) => ["define-fun-rec", ...signature, bodies[at]]);
}

function wordOf(text: string): Word {
  const valuationOf = (pairs: List): Word["first"] =>
    Object.fromEntries(pairs.map(([name, value]) => [nameOf(name), printSExpression(value)]));

  const [first, ...later] = firstList(text) as readonly List[];
  const steps = later.map(([event, ...pairs]) => {
    return { event: nameOf(event), values: valuationOf(pairs) };
  });
  return { kind: "word", text, first: valuationOf(first), steps };
}

function errorOf(text: string): ErrorResponse {
  const [, token, line, column] = ERROR.exec(text) as RegExpExecArray;
  const message = readString(token).replace(/^.*?: /, "");
  return { kind: "error", text, message, line: Number(line), column: Number(column) };
}

async function verdictOf(text: string, session: Session): Promise<Verdict> {
  return {
    kind: "verdict",
    text,
    answer: text as Verdict["answer"],
    ...((await session.describe()) as Pick<Verdict, "evidence" | "reason" | "explanation">),
  };
}

async function modelOf(text: string, session: Session): Promise<Flat<Model>> {
  const { cells, runs, nil } = await session.heap();
  const definitions = firstList(text).map(definitionOf);

  const functions = definitions.filter(({ parameters }) => parameters.length > 0);
  const constants = definitions
    .filter(({ parameters }) => parameters.length === 0)
    .map(({ name, body }) => [name, body]);
  return {
    kind: "model",
    text,
    constants: Object.fromEntries(constants),
    functions,
    heap: cells,
    ...(runs && { runs }),
    nil,
  };
}

function valuesOf(text: string): Flat<Values> {
  const values = firstList(text).map(([term, value]) => {
    return { term: printSExpression(term), value: printSExpression(value) };
  });
  return { kind: "values", text, values };
}

function definitionOf(expression: SExpression): Flat<Definition> {
  const [, name, parameters, sort, body] = expression;
  return {
    name: nameOf(name),
    parameters: parametersOf(parameters),
    sort: printSExpression(sort),
    body: printSExpression(body),
    text: printSExpression(expression),
  };
}

function firstList(text: string): List {
  return readSExpressions(text)?.[0] as List;
}
