/** `define-fun-rec` and `define-funs-rec`. */
import { hiddenHeapCall } from "../logic/call-graph.js";
import { signatureOf } from "../logic/polymorphism.js";
import { BOOL } from "../logic/sorts.js";
import {
  type Definition,
  defineRecursively,
  definitionOf,
  newRecursiveFunction,
  type RecursiveFunction,
} from "../logic/symbols.js";
import type { Variable } from "../logic/terms.js";
import type {
  DefineRecursiveContext,
  FunctionHeadContext,
} from "../syntax/generated/SmtLibParser.js";
import { at, errorAt } from "../syntax/source-errors.js";
import { nameOf } from "../syntax/tokens.js";
import { addFunctionSymbol } from "./declarations.js";
import { bodyOf } from "./definitions.js";
import type { Environment } from "./environment.js";
import { settleHeapFree } from "./heap-free.js";
import { counted } from "./operator-use.js";
import { checkPositiveRecursion } from "./polarity.js";
import { requireParametersInSignature } from "./polymorphism.js";
import { elaborateSort } from "./sorts.js";
import { elaborateAs, newVariables } from "./terms.js";

export function defineRecursive(node: DefineRecursiveContext, environment: Environment): void {
  const { _heads: heads, _bodies: bodies } = node;
  if (heads.length !== bodies.length) {
    const cause = `${counted(heads.length, "function")} named, but ${bodies.length} defined`;
    throw errorAt(node, "arity", cause);
  }

  const declared = heads.map((head) => declareRecursive(head, environment));
  const group = new Map<RecursiveFunction, Definition>();

  declared.forEach(({ symbol, parameters }, index) => {
    const what = bodyOf(symbol.name);
    const body = elaborateAs(bodies[index], symbol.range, what, environment, parameters);
    at(bodies[index], () => requireParametersInSignature(body, signatureOf(symbol), what));
    group.set(symbol, { parameters, body });
  });
  defineRecursively(group);
  settleHeapFree(group);

  declared.forEach(({ symbol }, index) => {
    environment.addTo(environment.recursiveDefinitions, symbol);
    if (symbol.kind !== "predicate") return;

    at(bodies[index], () => checkPositiveRecursion(symbol, group));
    if (hiddenHeapCall(definitionOf(symbol).body) !== undefined) {
      const cause = `${bodyOf(symbol.name)} calls a function that depends on the heap; define that function first`;
      throw errorAt(bodies[index], "bad-definition", cause);
    }
  });
}

function declareRecursive(
  head: FunctionHeadContext,
  environment: Environment,
): { symbol: RecursiveFunction; parameters: Variable[] } {
  const parameters = newVariables(head._parameters, environment);
  const domain = parameters.map((parameter) => parameter.sort);
  const range = elaborateSort(head._range!, environment);

  const kind = range === BOOL && environment.layers.length > 0 ? "predicate" : "recursive";
  const symbol = newRecursiveFunction(kind, nameOf(head), domain, range);
  addFunctionSymbol(head._name!, symbol, environment);
  return { symbol, parameters };
}
