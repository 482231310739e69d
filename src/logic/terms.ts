/**
 * Sorted terms. All but variables are hash-consed, so equal terms are the same object and a term
 * can be the key of a map. The constructors here build exactly what they are given and trust its
 * sorts; `builders.ts` has the ones that simplify.
 *
 * An `id` tells terms apart and nothing more. Its size depends on garbage collection, so no search
 * may order compound terms by it.
 */
import {
  Feature,
  featuresOfConstantArray,
  featuresOfName,
  featuresOfSort,
  hasFeature,
} from "./features.js";
import {
  areIdentical,
  InternTable,
  mix,
  mixIdentifiers,
  mixText,
  nextIdentifier,
} from "./intern-table.js";
import type {
  Binder,
  BinderHints,
  Call,
  Constructor,
  Element,
  FunctionSymbol,
  Literal,
  Operation,
  Rational,
  Term,
  Variable,
} from "./nodes.js";
import { type Operator, SPATIAL_OPERATORS } from "./operators.js";
import { BOOL, builtinSort, type Sort } from "./sorts.js";

export type { Binder, Call, Element, Literal, Operation, Rational, Term, Variable };

const NONE: readonly never[] = [];
const NO_HINTS: BinderHints = { patternSizes: NONE, attributes: NONE };

const terms = new InternTable<Term>();

/** A prime, so that numbers with the same low bits have different hashes. */
const HASH_MODULUS = 1_000_000_007n;

function mixValue(hash: number, value: Literal["value"]): number {
  if (typeof value === "string") return mixText(hash, value);
  if (typeof value === "object")
    return mixValue(mixValue(hash, value.numerator), value.denominator);
  return mix(hash, Number(typeof value === "bigint" ? value % HASH_MODULUS : value));
}

function isSameValue(first: Literal["value"], second: Literal["value"]): boolean {
  if (typeof first !== "object" || typeof second !== "object") return first === second;
  return first.numerator === second.numerator && first.denominator === second.denominator;
}

function featuresOf(sort: Sort, operands: readonly Term[]): number {
  let features = featuresOfSort(sort);
  for (const operand of operands) features |= operand.features;
  return features;
}

/** `values.ts` has a constructor for each sort, which makes the value canonical. */
export function literal(sort: Sort, value: Literal["value"]): Literal {
  const hash = mixValue(mix(0, sort.id), value);
  const known = terms.find<Literal>(hash, (term) => {
    return term.kind === "literal" && term.sort === sort && isSameValue(term.value, value);
  });
  if (known !== undefined) return known;

  const id = nextIdentifier();
  return terms.add(hash, { kind: "literal", id, sort, features: 0, operands: NONE, value });
}

export function element(sort: Sort, index: number): Element {
  const hash = mix(mix(0, sort.id), index);
  const known = terms.find<Element>(hash, (term) => {
    return term.kind === "element" && term.sort === sort && term.index === index;
  });
  if (known !== undefined) return known;

  const id = nextIdentifier();
  return terms.add(hash, { kind: "element", id, sort, features: 0, operands: NONE, index });
}

/** A variable different from every other. */
export function newVariable(name: string, sort: Sort): Variable {
  const features = Feature.variable | featuresOfSort(sort);
  return { kind: "variable", id: nextIdentifier(), sort, features, operands: NONE, name };
}

const nils = new WeakMap<Sort, Variable>();

/** Nil is a constant like any other, one for each sort, except that no heap allocates it. */
export function nil(sort: Sort): Variable {
  const variable = nils.get(sort) ?? newVariable("nil", sort);
  nils.set(sort, variable);
  return variable;
}

export function isNil(term: Term): boolean {
  return term.kind === "variable" && nils.get(term.sort) === term;
}

export function operation(
  operator: Operator,
  operands: readonly Term[],
  sort: Sort,
  indices: readonly string[] = NONE,
): Operation {
  const hash = mixIdentifiers(indices.reduce(mixText, mixText(sort.id, operator)), operands);
  const known = terms.find<Operation>(hash, (term) => {
    if (!isOperation(term, operator) || term.sort !== sort) return false;
    return areIdentical(term.operands, operands) && areIdentical(term.indices, indices);
  });
  if (known !== undefined) return known;

  const id = nextIdentifier();
  let own: number = SPATIAL_OPERATORS.has(operator) ? Feature.spatial : featuresOfName(operator);
  if (operator === "blk" || operator === "sep.each") own |= Feature.block;
  if (operator === "share") own |= Feature.share;
  if (operator === "const") own = featuresOfConstantArray(sort);
  const features = own | featuresOf(sort, operands);
  return terms.add(hash, { kind: "operation", id, sort, features, operands, operator, indices });
}

/** Never simplified away, unlike `equal`. */
export function equality(left: Term, right: Term): Operation {
  return operation("=", [left, right], BOOL);
}

export function call(symbol: FunctionSymbol, operands: readonly Term[]): Call {
  // A call inside a definition is made before the definition's features are known. That keeps it
  // apart from later calls, which carry them.
  const features = featuresOfSymbol(symbol) | featuresOf(symbol.range, operands);
  const hash = mixIdentifiers(mix(0, symbol.id), operands);
  const known = terms.find<Call>(hash, (term) => {
    if (term.kind !== "call" || term.symbol !== symbol) return false;
    return term.features === features && areIdentical(term.operands, operands);
  });
  if (known !== undefined) return known;

  const id = nextIdentifier();
  return terms.add(hash, { kind: "call", id, sort: symbol.range, features, operands, symbol });
}

function featuresOfSymbol(symbol: FunctionSymbol): number {
  if (symbol.kind === "predicate") return symbol.features | Feature.spatial | Feature.predicate;
  if (symbol.kind === "abstract") return Feature.spatial | Feature.abstract;
  return symbol.kind === "recursive" ? symbol.features | Feature.recursive : 0;
}

export function binder(
  kind: Binder["binder"],
  variables: readonly Variable[],
  body: Term,
  patternTerms: readonly Term[] = NONE,
  hints: BinderHints = NO_HINTS,
): Binder {
  const operands = [body, ...patternTerms];
  const hash = mixIdentifiers(mixIdentifiers(0, variables), operands);
  const known = terms.find<Binder>(hash, (term) => {
    if (term.kind !== "binder" || term.binder !== kind) return false;
    return (
      areIdentical(term.variables, variables) &&
      areIdentical(term.operands, operands) &&
      areIdentical(term.hints.patternSizes, hints.patternSizes) &&
      areIdentical(term.hints.attributes, hints.attributes)
    );
  });
  if (known !== undefined) return known;

  const domain = variables.map((variable) => variable.sort);
  const sort = kind === "lambda" ? builtinSort("Array", [...domain, body.sort]) : BOOL;
  const own = Feature.quantifier | (kind === "lambda" ? featuresOfConstantArray(sort) : 0);
  const features = own | featuresOf(sort, [...variables, ...operands]);
  const node = { id: nextIdentifier(), sort, features, operands };
  return terms.add(hash, { kind: "binder", ...node, binder: kind, variables, hints });
}

/** The same head over other operands, of the same sorts. */
export function withOperands(term: Term, operands: readonly Term[]): Term {
  if (operands.every((operand, index) => operand === term.operands[index])) return term;

  switch (term.kind) {
    case "operation":
      return operation(term.operator, operands, term.sort, term.indices);
    case "call":
      return call(term.symbol, operands);
    case "binder":
      return binder(term.binder, term.variables, operands[0], operands.slice(1), term.hints);
    case "literal":
    case "element":
    case "variable":
      return term;
  }
}

export function isOperation<Name extends Operator>(
  term: Term,
  operator: Name,
): term is Operation & { readonly operator: Name } {
  return term.kind === "operation" && term.operator === operator;
}

export function isConstruction(term: Term): term is Call & { readonly symbol: Constructor } {
  return term.kind === "call" && term.symbol.kind === "constructor";
}

export function isExistential(term: Term): term is Binder & { readonly binder: "exists" } {
  return term.kind === "binder" && term.binder === "exists";
}

export function isSpatial(term: Term): boolean {
  return hasFeature(term, Feature.spatial);
}

/** It has no bag and no set. */
export function isPlain(term: Term): boolean {
  return !hasCollections(term);
}

export function hasCollections(term: Term): boolean {
  return hasFeature(term, Feature.bag | Feature.set);
}
