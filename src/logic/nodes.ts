/** The types of terms and of function symbols. Each holds the other, since a symbol may have a body. */
import type { Operator } from "./operators.js";
import type { Sort } from "./sorts.js";

export type Term = Literal | Element | Variable | Operation | Call | Binder;

interface Node {
  readonly id: number;
  readonly sort: Sort;
  readonly features: number;
  /** The direct subterms. */
  readonly operands: readonly Term[];
  /** The newest variable in it, free or bound. See `term-table.ts`. */
  readonly newest: Variable | undefined;
  /** What is cached about it. See `term-cache.ts`. */
  notes: Note | undefined;
}

export interface Note {
  readonly cache: object;
  value: unknown;
  readonly next: Note | undefined;
}

/** A term that has operands or could have some. */
export type Compound = Operation | Call | Binder;

interface Interned extends Node {
  readonly hash: number;
  /** The next term in its bucket of a variable's table. */
  sibling: Compound | undefined;
}

/** The terms whose newest variable is a given one, by their hashes. */
export interface Buckets {
  heads: (Compound | undefined)[];
  size: number;
}

/** In lowest terms, with a positive denominator. */
export interface Rational {
  readonly numerator: bigint;
  readonly denominator: bigint;
}

/** A `bigint` is an `Int` or a bit-vector; a `string` holds the characters, with no escapes. */
export interface Literal extends Node {
  readonly kind: "literal";
  readonly value: boolean | bigint | string | Rational;
}

/** A value of an uninterpreted sort. Different indices are different values. */
export interface Element extends Node {
  readonly kind: "element";
  readonly index: number;
}

/** A declared constant, a bound variable, nil, or a constant that a theory made. */
export interface Variable extends Node {
  readonly kind: "variable";
  /** Only for printing: two variables of one name are different variables. */
  readonly name: string;
  readonly dependants: Buckets;
}

export interface Operation extends Interned {
  readonly kind: "operation";
  readonly operator: Operator;
  /** The indices of `(_ extract 7 0)`, as they are printed. */
  readonly indices: readonly string[];
}

export interface Call extends Interned {
  readonly kind: "call";
  readonly symbol: FunctionSymbol;
}

/** The first operand is the body. Then come the terms of the patterns, and then of each `:no-pattern`. */
export interface Binder extends Interned {
  readonly kind: "binder";
  readonly binder: "forall" | "exists" | "lambda";
  readonly variables: readonly Variable[];
  readonly hints: BinderHints;
}

/** Advice for a backend's instantiation. It never changes the meaning. */
export interface BinderHints {
  /** For each `:pattern`, how many terms it has. */
  readonly patternSizes: readonly number[];
  /** Attributes such as `:weight 2`, as they are printed. */
  readonly attributes: readonly string[];
}

/** A function that is not built in. Identity is by object: a name is only for printing. */
export type FunctionSymbol =
  DeclaredFunction | AbstractPredicate | RecursiveFunction | Constructor | Selector | Tester;

export interface Signature {
  readonly id: number;
  readonly name: string;
  readonly domain: readonly Sort[];
  readonly range: Sort;
}

/** An uninterpreted function with at least one operand. A declared constant is a `Variable`. */
export interface DeclaredFunction extends Signature {
  readonly kind: "declared";
}

/** From `declare-pred`: any relation between its operands and heaps. */
export interface AbstractPredicate extends Signature {
  readonly kind: "abstract";
}

export interface Definition {
  readonly parameters: readonly Variable[];
  readonly body: Term;
}

/**
 * A `predicate` is the least fixed point of its definition. A `recursive` function has its SMT-LIB
 * meaning. A body may mention declared constants besides its parameters.
 */
export interface RecursiveFunction extends Signature {
  /** Settled with the definition: a predicate that needs no heap and terminates becomes a function. */
  kind: "predicate" | "recursive";
  /** Set once, by `defineRecursively`, because a body mentions its own symbol. */
  definition?: Definition;
  /** The features of all bodies that were defined together with this one. */
  features: number;
}

export interface Constructor extends Signature {
  readonly kind: "constructor";
  readonly selectors: readonly Selector[];
  readonly tester: Tester;
}

export interface Selector extends Signature {
  readonly kind: "selector";
  readonly owner: Constructor;
  readonly position: number;
}

/** `(_ is C)`. Its name is that of its constructor. */
export interface Tester extends Signature {
  readonly kind: "tester";
  readonly owner: Constructor;
}
