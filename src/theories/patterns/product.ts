/**
 * The product of a predicate system with claims: each rule as a list of choices between comparisons,
 * some of which mark a claim. A rule's nodes are the global terms, its parameters, and then its
 * other terms. The first two groups are its interface.
 */
import { addressOf } from "../../heap/atoms.js";
import { separationFacts } from "../../heap/cells.js";
import { callsOf, cellsOf } from "../../heap/heap.js";
import type { Budget } from "../../logic/budget.js";
import { and } from "../../logic/builders.js";
import { pairsOf } from "../../logic/containers.js";
import type { Heap, Predicate } from "../../logic/heap.js";
import type { Term, Variable } from "../../logic/terms.js";
import { conjuncts, freeVariables } from "../../logic/traversal.js";
import { isValue, ZERO } from "../../logic/values.js";
import type { Patterns } from "./claims.js";
import {
  atDistance,
  type Cases,
  casesOfConjuncts,
  casesOfFormula,
  type Comparison,
  mapNodes,
  offsetOf,
} from "./comparisons.js";
import type { ExactSystem } from "./exact-system.js";

/** A mark is the bit of a claim. It says that a cell bears it out, or if it is universal, may not. */
export interface Option<Node> {
  readonly comparisons: readonly Comparison<Node>[];
  readonly marks: number;
}

interface Rule<Node> {
  readonly predicate: Predicate;
  readonly parameters: readonly Variable[];
  readonly heap: Heap;
  /** One option of each choice holds. */
  readonly choices: readonly (readonly Option<Node>[])[];
}

export interface ProductRule extends Rule<number> {
  readonly nodes: readonly Term[];
  readonly interfaceSize: number;
  readonly locations: readonly number[];
  /** For each call, the nodes that the callee's interface stands for. */
  readonly interfaces: readonly (readonly number[])[];
}

export interface Product {
  /** The terms that mean the same in every rule, such as nil and the constants of the patterns. */
  readonly globals: readonly Term[];
  readonly rules: readonly ProductRule[];
  readonly universalMarks: number;
  /** The largest number that a rule adds to zero, and to another term. */
  readonly largestLiteral: number;
  readonly largestOffset: number;
}

export function productOf(system: ExactSystem, patterns: Patterns, budget: Budget): Product {
  const required = new Set(conjuncts([patterns.formula]));
  const rules = [...system].flatMap(([predicate, { parameters, rules: heaps }]) => {
    return heaps.map((heap): Rule<Term> => {
      return { predicate, parameters, heap, choices: choicesOf(heap, patterns, required, budget) };
    });
  });

  const globals = [...new Set(rules.flatMap(globalsOf))];
  const facts = factsAmong(globals, patterns, budget);
  const offsets = rules.flatMap(termsOf).flatMap((term) => offsetOf(term) ?? []);
  const largest = (isLiteral: boolean): number => {
    const relevant = offsets.filter(({ base }) => (base === ZERO) === isLiteral);
    return relevant.reduce((most, { offset }) => Math.max(most, Math.abs(offset)), 0);
  };

  return {
    globals,
    rules: rules.map((rule) => numbered(rule, globals, facts, budget)),
    universalMarks: patterns.claims.reduce((marks, { isUniversal }, index) => {
      return isUniversal ? marks | (1 << index) : marks;
    }, 0),
    largestLiteral: largest(true),
    largestOffset: largest(false),
  };
}

/** That the cells are at different locations, none of them nil, and the pure part holds. */
export function constraintsOf(heap: Heap): Term {
  return and([...heap.pure, ...separationFacts(cellsOf(heap))]);
}

/** A cell need not pass a test, unless the patterns require that every cell does. */
function choicesOf(
  heap: Heap,
  { claims }: Patterns,
  required: ReadonlySet<Term>,
  budget: Budget,
): Option<Term>[][] {
  const options = (cases: Cases, marks: number): Option<Term>[] => {
    return cases.map((comparisons) => ({ comparisons, marks }));
  };

  const tests = cellsOf(heap).flatMap((cell) => {
    return claims.map(({ constant, isUniversal, test }, index) => {
      const passes = casesOfFormula(test(cell), budget);
      if (!isUniversal) return [...options(passes, 1 << index), ...options([[]], 0)];
      return [...options(passes, 0), ...options(required.has(constant) ? [] : [[]], 1 << index)];
    });
  });

  const constraints = casesOfConjuncts(constraintsOf(heap), budget);
  return [...constraints.map((cases) => options(cases, 0)), ...tests];
}

function termsOf({ heap, choices }: Rule<Term>): Term[] {
  const comparisons = choices.flat().flatMap((option) => option.comparisons);
  const terms = new Set([
    ...cellsOf(heap).map(addressOf),
    ...callsOf(heap).flatMap(({ operands }) => operands),
    ...comparisons.flatMap(({ low, high }) => [low, high]),
  ]);

  for (const term of terms) terms.add(offsetOf(term)?.base ?? term);
  return [...terms];
}

function globalsOf(rule: Rule<Term>): Term[] {
  const locals = new Set([...rule.parameters, ...rule.heap.existentials]);

  return termsOf(rule).filter((term) => {
    return (
      offsetOf(term) === undefined && ![...freeVariables([term])].some((name) => locals.has(name))
    );
  });
}

function numbered(
  rule: Rule<Term>,
  globals: readonly Term[],
  facts: readonly Comparison<Term>[],
  budget: Budget,
): ProductRule {
  budget.check();
  const nodes = [...new Set([...globals, ...rule.parameters, ...termsOf(rule)])];
  const numbers = new Map(nodes.map((term, node) => [term, node]));
  const nodeOf = (term: Term): number => numbers.get(term) as number;

  const given = { comparisons: [...factsAbout(nodes), ...facts], marks: 0 };
  const choices = [[given], ...rule.choices].map((options) => {
    return options.map(({ comparisons, marks }) => ({
      comparisons: mapNodes(comparisons, nodeOf),
      marks,
    }));
  });

  return {
    ...rule,
    nodes,
    choices: choices.sort((one, other) => one.length - other.length),
    interfaceSize: globals.length + rule.parameters.length,
    locations: cellsOf(rule.heap).map((cell) => nodeOf(addressOf(cell))),
    interfaces: callsOf(rule.heap).map(({ operands }) => [...globals, ...operands].map(nodeOf)),
  };
}

/** What the patterns state outright. A summary that contradicts it would never be picked. */
function factsAmong(
  globals: readonly Term[],
  { formula }: Patterns,
  budget: Budget,
): Comparison<Term>[] {
  const stated = casesOfConjuncts(formula, budget).flatMap((cases) =>
    cases.length === 1 ? cases[0] : [],
  );
  return stated.filter(({ low, high }) => globals.includes(low) && globals.includes(high));
}

/** Offsets are what they say, and different values differ. */
function factsAbout(terms: readonly Term[]): Comparison<Term>[] {
  const distances = terms.flatMap((term) => {
    const sum = offsetOf(term);
    return sum === undefined ? [] : atDistance(sum.base, term, sum.offset);
  });

  const differences = [...pairsOf(terms.filter(isValue))]
    .filter(([high, low]) => high.sort === low.sort)
    .map(([high, low]) => ({ low, high }));
  return [...distances, ...differences];
}
