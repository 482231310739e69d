/** The commands that ask for entailments, lemmas, frames and pure consequences. */
import { featuresOfSort } from "../logic/features.js";
import { newAbstractPredicate, type UnknownPredicate } from "../logic/symbols.js";
import { call, isExistential, type Variable } from "../logic/terms.js";
import type * as Tree from "../syntax/generated/SmtLibParser.js";
import { at, errorAt } from "../syntax/source-errors.js";
import { firstWord, nameOf } from "../syntax/tokens.js";
import type { Command, Sides, VerifierCommand } from "./commands.js";
import type { Environment } from "./environment.js";
import { borrowingFormulaOf, formulaOf } from "./formulas.js";
import { distinctNames } from "./lexemes.js";
import { operandsAs } from "./operator-use.js";
import { requireMonomorphic } from "./polymorphism.js";
import { newVariables } from "./terms.js";

export function checkEntail(
  node: Tree.CheckEntailContext,
  environment: Environment,
): VerifierCommand {
  return { kind: "check-entail", ...sidesOf(node, environment) };
}

export function declareUnknown(
  node: Tree.DeclareUnknownContext,
  environment: Environment,
): Command {
  requireHeap(node, environment);
  const role = nameOf(node._role!);
  if (role !== "pre" && role !== "post")
    throw errorAt(node._role!, "syntax", "an unknown is either pre or post");

  const parameters = newVariables(node._parameters, environment);
  const domain = parameters.map(({ sort }) => sort);
  for (const sort of domain)
    at(node, () => requireMonomorphic(featuresOfSort(sort), "an unknown predicate"));

  const symbol = newAbstractPredicate(nameOf(node._name!), domain);
  at(node._name!, () => addUnknown({ symbol, parameters, role }, environment));
  return { kind: "declaration" };
}

export function addUnknown(unknown: UnknownPredicate, environment: Environment): void {
  const { symbol } = unknown;
  const { name, domain } = symbol;
  environment.addFunction(name, { domain, rule: (use) => call(symbol, operandsAs(use, domain)) });
  environment.addTo(environment.declaredSymbols, symbol);
  environment.addTo(environment.unknowns, unknown);
}

export function requireEntail(
  node: Tree.RequireEntailContext,
  environment: Environment,
): VerifierCommand {
  const sides = sidesOf(node, environment);
  requireHeap(node, environment);
  return { kind: "require-entail", ...sides };
}

export function stateLemma(
  node: Tree.StateLemmaContext,
  environment: Environment,
): VerifierCommand {
  const parameters = newVariables(node._parameters, environment);
  const sides = sidesOf(node, environment, parameters);
  const kind = firstWord(node) as "prove-lemma" | "assume-lemma";
  return { kind, name: nameOf(node._name!), parameters, ...sides };
}

export function getFrame(node: Tree.GetFrameContext, environment: Environment): VerifierCommand {
  const sides = borrowingSidesOf(node, environment);
  requireHeap(node, environment);

  const { right } = sides;
  const unknowns = isExistential(right) ? right.variables : [];
  const name = resultName(node._name!, unknowns, environment);
  return { kind: "get-frame", name, join: joinOf(node), ...sides };
}

function joinOf({ _key: key, _join: join }: Tree.GetFrameContext): "sep" | "wsep" {
  if (!key || !join) return "sep";
  if (firstWord(key) !== ":join")
    throw errorAt(key, "syntax", "the only attribute of get-frame is :join");

  const name = nameOf(join);
  if (name === "sep" || name === "wsep") return name;
  throw errorAt(join, "syntax", ":join takes sep or wsep");
}

export function getBiabduct(
  node: Tree.GetBiabductContext,
  environment: Environment,
): VerifierCommand {
  const [missing, name] = distinctNames([node._missing!, node._name!]);
  const sides = borrowingSidesOf(node, environment);
  requireHeap(node, environment);

  for (const symbol of [node._missing!, node._name!]) resultName(symbol, [], environment);
  return { kind: "get-biabduct", missing, name, ...sides };
}

export function getJoin(node: Tree.GetJoinContext, environment: Environment): VerifierCommand {
  const parameters = newVariables(node._parameters, environment);
  const sides = sidesOf(node, environment, parameters);
  const name = resultName(node._name!, parameters, environment);
  return { kind: "get-join", name, parameters, ...sides };
}

export function getPure(node: Tree.GetPureContext, environment: Environment): VerifierCommand {
  const parameters = newVariables(node._parameters, environment);
  const formula = formulaOf(node._formula!, "the formula", environment, parameters);
  const name = resultName(node._name!, parameters, environment);
  return { kind: "get-pure", name, parameters, formula };
}

export function getInterpolant(
  node: Tree.GetInterpolantContext,
  environment: Environment,
): VerifierCommand {
  const goal = formulaOf(node._goal!, "the goal", environment);
  return { kind: "get-interpolant", name: resultName(node._name!, [], environment), goal };
}

/** The name of an assertion stands for its formula, so `(and a b)` makes one part of two. */
export function getInterpolants(
  node: Tree.GetInterpolantsContext,
  environment: Environment,
): VerifierCommand {
  const parts = node._parts.map((part) => formulaOf(part, "a part of the sequence", environment));
  return { kind: "get-interpolants", parts };
}

/** The printed definition has to read back, so the script must not have one like it. */
function resultName(
  symbol: Tree.SymbolContext,
  parameters: readonly Variable[],
  environment: Environment,
): string {
  const name = nameOf(symbol);
  const domain = parameters.map(({ sort }) => sort);
  at(symbol, () => environment.requireUndeclared(name, domain));
  return name;
}

function sidesOf(
  node: Pick<Tree.CheckEntailContext, "_left" | "_right">,
  environment: Environment,
  parameters: readonly Variable[] = [],
): Sides {
  return {
    left: formulaOf(node._left!, "the left side", environment, parameters),
    right: formulaOf(node._right!, "the right side", environment, parameters),
  };
}

function borrowingSidesOf(
  node: Pick<Tree.GetFrameContext, "_left" | "_right">,
  environment: Environment,
): Sides {
  return {
    left: formulaOf(node._left!, "the left side", environment),
    right: borrowingFormulaOf(node._right!, "the right side", environment),
  };
}

function requireHeap(node: Tree.CommandContext, { layers }: Environment): void {
  if (layers.length > 0) return;
  throw errorAt(node, "no-heap", `${firstWord(node)} needs a heap: use declare-heap first`);
}
