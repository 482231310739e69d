/** Commands that declare constants, functions and the heap. */
import { noteDeclared } from "../logic/collection-symbols.js";
import { InputError } from "../logic/diagnostics.js";
import { innerSorts, sizeOf } from "../logic/domains.js";
import { featuresOfSort } from "../logic/features.js";
import type { Layer } from "../logic/model.js";
import { instanceOf, signatureOf } from "../logic/polymorphism.js";
import { INT, isBuiltinSort, type Sort } from "../logic/sorts.js";
import {
  type AbstractPredicate,
  type DeclaredFunction,
  isRecursiveFunction,
  newAbstractPredicate,
  newFunction,
  type RecursiveFunction,
} from "../logic/symbols.js";
import { call, newConstant } from "../logic/terms.js";
import type {
  DeclareConstContext,
  DeclareFunContext,
  DeclareHeapContext,
  DeclarePredContext,
  LayerContext,
  SortContext,
  SymbolContext,
} from "../syntax/generated/SmtLibParser.js";
import { at, errorAt } from "../syntax/source-errors.js";
import { showName } from "../syntax/suggestions.js";
import { nameOf } from "../syntax/tokens.js";
import { polymorphic, requireMonomorphic } from "./polymorphism.js";
import { declareField } from "./theories/dialect/fields.js";
import { isFieldSort } from "./theories/dialect/vocabulary.js";
import type { Environment } from "./environment.js";
import { operandsAs, type Rule, showSort } from "./operator-use.js";
import { elaborateSort, isSpace } from "./sorts.js";
import { INTEGER_BAG, isSpenLogic } from "./theories/bags.js";
import { constant } from "./theories/core.js";

export function declareConst(node: DeclareConstContext, environment: Environment): void {
  addVariable(node._name!, declaredRange(node._range!, environment), environment);
}

export function declareFun(node: DeclareFunContext, environment: Environment): void {
  const domain = node._domain.map((sort) => elaborateSort(sort, environment));
  const range = declaredRange(node._range!, environment);
  if (domain.length === 0) return addVariable(node._name!, range, environment);

  const symbol = newFunction(nameOf(node._name!), domain, range);
  addFunctionSymbol(node._name!, symbol, environment);
  environment.addTo(environment.declaredSymbols, symbol);
}

export function declarePred(node: DeclarePredContext, environment: Environment): void {
  if (environment.layers.length === 0) {
    throw errorAt(node, "no-heap", "declare-pred needs a heap: use declare-heap first");
  }

  const domain = node._domain.map((sort) => {
    const elaborated = elaborateSort(sort, environment);
    at(sort, () => requireMonomorphic(featuresOfSort(elaborated), "an abstract predicate"));
    return elaborated;
  });
  const symbol = newAbstractPredicate(nameOf(node._name!), domain);
  addFunctionSymbol(node._name!, symbol, environment);
  environment.addTo(environment.declaredSymbols, symbol);
}

function declaredRange(node: SortContext, environment: Environment): Sort {
  if (!isSpace(node, environment)) return elaborateSort(node, environment);
  throw errorAt(node, "unsupported", "a Space must be defined, and cannot be declared");
}

export function addFunctionSymbol(
  node: SymbolContext,
  symbol: DeclaredFunction | AbstractPredicate | RecursiveFunction,
  environment: Environment,
): void {
  const { name, domain } = symbol;
  const rule = polymorphic(signatureOf(symbol), (sorts): Rule => {
    const isOther = [...sorts].some(([parameter, sort]) => parameter !== sort);
    if (isOther && isRecursiveFunction(symbol) && symbol.definition === undefined) {
      throw new InputError(
        "unsupported",
        `within its definition, ${showName(name)} must keep its sort parameters`,
      );
    }

    const instance = isOther ? instanceOf(symbol, sorts) : symbol;
    return (use) => call(instance, operandsAs(use, instance.domain));
  });
  at(node, () => environment.addFunction(name, { domain, rule }));
}

function addVariable(node: SymbolContext, sort: Sort, environment: Environment): void {
  const name = nameOf(node);
  if (isFieldSort(sort)) return at(node, () => declareField(name, sort, environment));
  if (name === "emptybag" && sort === INTEGER_BAG && isSpenLogic(environment)) return;

  const variable = newConstant(name, sort);
  noteDeclared(variable);
  const rule = polymorphic([sort], (sorts) =>
    constant(sorts.size > 0 ? instanceOf(variable, sorts) : variable),
  );
  at(node, () => environment.addConstant(name, rule));
  environment.addTo(environment.declaredSymbols, variable);
}

export function declareHeap(node: DeclareHeapContext, environment: Environment): void {
  if (environment.layers.length > 0) {
    throw errorAt(node, "bad-state", "the heap is already declared; list all its layers at once");
  }

  for (const layer of node._layers) environment.addLayer(readLayer(layer, environment));
}

function isLocationSort(sort: Sort): boolean {
  if (sort.symbol.kind === "builtin") return sort === INT || isBuiltinSort(sort, "BitVec");
  return sort.symbol.kind === "uninterpreted" || [...innerSorts(sort)].every(hasCanonicalValues);
}

function hasCanonicalValues(sort: Sort): boolean {
  return sort.symbol.kind !== "builtin" || sizeOf(sort) !== "unknown";
}

function readLayer(node: LayerContext, environment: Environment): Layer {
  const location = elaborateSort(node._location!, environment);
  const cell = elaborateSort(node._cell!, environment);
  at(node, () => requireMonomorphic(featuresOfSort(location) | featuresOfSort(cell), "a heap"));

  if (!isLocationSort(location)) {
    const kinds = "a declared sort, Int, a bit-vector sort or a datatype over these";
    const cause = `a location sort must be ${kinds}, not ${showSort(location)}`;
    throw errorAt(node._location!, "unsupported", cause);
  }
  if (environment.layers.some((layer) => layer.location === location && layer.cell === cell)) {
    const cause = `the layer (${showSort(location)} ${showSort(cell)}) is listed twice`;
    throw errorAt(node, "duplicate-name", cause);
  }
  return { location, cell };
}
