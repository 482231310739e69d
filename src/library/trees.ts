/** Adds trees to the responses on the caller's thread, since a deep one cannot be sent across. */
import type { Flat, FlatResponse } from "./messages.js";
import { readTerm } from "./terms.js";
import type { Definition, Model, Response, Term } from "./types.js";

export function withTrees(response: FlatResponse): Response {
  switch (response.kind) {
    case "definitions":
      return { ...response, definitions: response.definitions.map(withBody) };
    case "interpolants":
      return { ...response, terms: response.formulas.map((formula) => readTerm(formula)) };
    case "values":
      return { ...response, terms: response.values.map(({ value }) => readTerm(value)) };
    case "model":
      return { ...response, functions: response.functions.map(withBody), terms: termsOf(response) };
    default:
      return response;
  }
}

function withBody(definition: Flat<Definition>): Definition {
  return { ...definition, term: readTerm(definition.body) };
}

function termsOf({ constants, heap, nil }: Flat<Model>): Model["terms"] {
  const cells = heap.map(({ location, content, fields, share }) => {
    const cell = {
      location: readTerm(location),
      content: readTerm(content),
      fields: readAll(fields),
    };
    return share === undefined ? cell : { ...cell, share: readTerm(share) };
  });
  return { constants: readAll(constants), heap: cells, nil: readAll(nil) };
}

function readAll(texts: Readonly<Record<string, string>>): Record<string, Term> {
  return Object.fromEntries(Object.entries(texts).map(([name, text]) => [name, readTerm(text)]));
}
