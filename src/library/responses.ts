/** Turns a session's responses into data. Most are known by their shape, whatever command gave them. */
import {
  printSExpression,
  readSExpressions,
  readString,
  type SExpression,
} from "../logic/s-expression.js";
import { errorResponse } from "../session/errors.js";
import { describeAnswer } from "../session/info.js";
import type { Session } from "../session/session.js";
import type { CommandSource } from "../syntax/command-reader.js";
import type { Definition, ErrorResponse, Model, Response, Values, Verdict } from "./types.js";

type List = readonly SExpression[];

const VERDICT = /^(sat|unsat|valid|invalid|unknown)$/;
const DEFINITIONS = /^\(\s*\(?define-fun\s/;
const ERROR = /^\(error ("line (\d+) column (\d+): .*")\)$/s;
const COMMAND_NAME = /^\((?:\s|;[^\r\n]*[\r\n])*([\w-]+)/;

/** Runs a command. `undefined` if it has no response but `success`. */
export async function structuredResponse(
  command: CommandSource,
  session: Session,
): Promise<Response | undefined> {
  const text = await session.execute(command);
  if (text === undefined || text === "success") return undefined;

  const name = COMMAND_NAME.exec(command.text)?.[1];
  if (ERROR.test(text)) return errorOf(text);

  if (name === "get-model") {
    return modelOf(text, session).catch((error) => errorOf(errorResponse(error, command.start)));
  }
  if (name === "get-value" || name === "get-assignment") return valuesOf(text);
  if (VERDICT.test(text)) return verdictOf(text, session);
  if (text === "fail") return { kind: "fail", text };
  if (!DEFINITIONS.test(text)) return { kind: "text", text };

  const list = firstList(text);
  const definitions = list[0] === "define-fun" ? [list] : list;
  return { kind: "definitions", text, definitions: definitions.map(definitionOf) };
}

function errorOf(text: string): ErrorResponse {
  const [, token, line, column] = ERROR.exec(text) as RegExpExecArray;
  const message = readString(token).replace(/^.*?: /, "");
  return { kind: "error", text, message, line: Number(line), column: Number(column) };
}

function verdictOf(text: string, { lastAnswer }: Session): Verdict {
  return {
    kind: "verdict",
    text,
    answer: text as Verdict["answer"],
    ...describeAnswer(lastAnswer),
  };
}

async function modelOf(text: string, session: Session): Promise<Model> {
  const { cells, nil } = await session.heap();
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
    nil,
  };
}

function valuesOf(text: string): Values {
  const values = firstList(text).map(([term, value]) => {
    return { term: printSExpression(term), value: printSExpression(value) };
  });
  return { kind: "values", text, values };
}

function definitionOf(expression: SExpression): Definition {
  const [, name, parameters, sort, body] = expression;
  return {
    name: nameOf(name),
    parameters: (parameters as List).map(([name, sort]) => {
      return { name: nameOf(name), sort: printSExpression(sort) };
    }),
    sort: printSExpression(sort),
    body: printSExpression(body),
    text: printSExpression(expression),
  };
}

function nameOf(symbol: SExpression): string {
  return printSExpression(symbol).replaceAll("|", "");
}

function firstList(text: string): List {
  return readSExpressions(text)?.[0] as List;
}
