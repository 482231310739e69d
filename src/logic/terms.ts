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
import { areIdentical, InternTable, mix, mixIdentifiers, mixText } from "./intern-table.js";
import { Application, Binding, Leaf, NONE } from "./node-classes.js";
import type {
  Binder,
  BinderHints,
  Buckets,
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
import { BOOL, builtinSort, isCollectionSort, type Sort } from "./sorts.js";
import { addCompound, findCompound, newBuckets, newestIn, NO_ROOM } from "./term-table.js";

export type { Binder, Call, Element, Literal, Operation, Rational, Term, Variable };

const NO_HINTS: BinderHints = { patternSizes: NONE, attributes: NONE };

const leaves = new InternTable<Literal | Element>();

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
  for (let index = 0; index < operands.length; index++) features |= operands[index].features;
  return features;
}

/** `values.ts` has a constructor for each sort, which makes the value canonical. */
export function literal(sort: Sort, value: Literal["value"]): Literal {
  const hash = mixValue(mix(0, sort.id), value);
  const known = leaves.find<Literal>(hash, (term) => {
    return term.kind === "literal" && term.sort === sort && isSameValue(term.value, value);
  });
  return known ?? leaves.add(hash, new Leaf("literal", sort, 0, value, undefined) as Literal);
}

export function element(sort: Sort, index: number): Element {
  const hash = mix(mix(0, sort.id), index);
  const known = leaves.find<Element>(hash, (term) => {
    return term.kind === "element" && term.sort === sort && term.index === index;
  });
  return known ?? leaves.add(hash, new Leaf("element", sort, 0, undefined, index) as Element);
}

/** A variable different from every other. */
export function newVariable(name: string, sort: Sort): Variable {
  return variableWith(name, sort, newBuckets());
}

/** A new variable that may outlast many checks, and so must not keep their terms alive. */
export function newConstant(name: string, sort: Sort): Variable {
  return variableWith(name, sort, NO_ROOM);
}

function variableWith(name: string, sort: Sort, dependants: Buckets): Variable {
  const features = Feature.variable | featuresOfSort(sort);
  return new Leaf("variable", sort, features, undefined, undefined, name, dependants) as Variable;
}

const nils = new WeakMap<Sort, Variable>();

/** Nil is a constant like any other, one for each sort, except that no heap allocates it. */
export function nil(sort: Sort): Variable {
  const variable = nils.get(sort) ?? newConstant("nil", sort);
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
  const head = headOf(operator);
  const start = mix(head.hash, sort.id);
  const hash = mixIdentifiers(indices === NONE ? start : indices.reduce(mixText, start), operands);
  const newest = newestIn(operands);
  const known = findCompound<Operation>(newest, hash, (term) => {
    if (!isOperation(term, operator) || term.sort !== sort) return false;
    return areIdentical(term.operands, operands) && areIdentical(term.indices, indices);
  });
  if (known !== undefined) return known;

  const own = operator === "const" ? featuresOfConstantArray(sort) : head.features;
  const features = own | featuresOf(sort, operands);
  const term = new Application(
    "operation",
    sort,
    features,
    operands,
    newest,
    hash,
    undefined,
    operator,
    indices,
  );
  return addCompound(term as Operation);
}

/** What an operator adds to the hash and to the features of a term. */
interface Head {
  readonly hash: number;
  readonly features: number;
}

const heads = new Map<Operator, Head>();

function headOf(operator: Operator): Head {
  const known = heads.get(operator);
  if (known !== undefined) return known;

  let features = SPATIAL_OPERATORS.has(operator) ? Feature.spatial : featuresOfName(operator);
  if (operator === "blk" || operator === "sep.each") features |= Feature.block;
  if (operator === "share") features |= Feature.share;

  const head = { hash: mixText(0, operator), features };
  heads.set(operator, head);
  return head;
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
  const newest = newestIn(operands);
  const known = findCompound<Call>(newest, hash, (term) => {
    if (term.kind !== "call" || term.symbol !== symbol) return false;
    return term.features === features && areIdentical(term.operands, operands);
  });
  if (known !== undefined) return known;

  const term = new Application("call", symbol.range, features, operands, newest, hash, symbol);
  return addCompound(term as Call);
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
  const parts = [...variables, ...operands];
  const newest = newestIn(parts);
  const known = findCompound<Binder>(newest, hash, (term) => {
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
  const features = own | featuresOf(sort, parts);
  return addCompound(new Binding(sort, features, operands, newest, hash, kind, variables, hints));
}

/** The same head over other operands, of the same sorts. */
export function withOperands(term: Term, operands: readonly Term[]): Term {
  if (areIdentical(operands, term.operands)) return term;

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

export function isCollection({ sort }: Term): boolean {
  return isCollectionSort(sort);
}

export function hasCollections(term: Term): boolean {
  return hasFeature(term, Feature.bag | Feature.set);
}
