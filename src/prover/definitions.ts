/** What the search reads off the definitions of predicates. */
import type { Heap } from "../evidence/proof/proof.js";
import { type PredicateAtom, readCases } from "../evidence/proof/reading.js";
import type { Budget } from "../logic/budget.js";
import { callsItself, reachableDefinitions } from "../logic/call-graph.js";
import { freshCopies } from "../logic/substitution.js";
import { definitionOf, type RecursiveFunction } from "../logic/symbols.js";
import { call, type Term, type Variable } from "../logic/terms.js";
import { callsIn, isCell } from "./atoms.js";

export type Predicate = RecursiveFunction;

export function parametersOf(predicate: Predicate): readonly Variable[] {
  return definitionOf(predicate).parameters;
}

export function callOf(predicate: Predicate, operands: readonly Term[]): PredicateAtom {
  return call(predicate, operands) as PredicateAtom;
}

export function freshParameters(predicate: Predicate): Variable[] {
  return freshCopies(parametersOf(predicate));
}

export function predicatesIn(terms: Iterable<Term>): Predicate[] {
  return [...reachableDefinitions(terms)].filter(({ kind }) => kind === "predicate");
}

/** Remembers a result for as long as the predicate is defined. */
export function perPredicate<Result, Rest extends unknown[]>(
  compute: (predicate: Predicate, ...rest: Rest) => Result,
): (predicate: Predicate, ...rest: Rest) => Result {
  const known = new WeakMap<Predicate, Result>();
  return (predicate, ...rest) => {
    if (!known.has(predicate)) known.set(predicate, compute(predicate, ...rest));
    return known.get(predicate) as Result;
  };
}

/** The predicates that its definition calls, directly or not. */
export const calleesOf = perPredicate((predicate): ReadonlySet<Predicate> => {
  return new Set(predicatesIn([definitionOf(predicate).body]));
});

/** It has at most one case and no recursion, so unfolding it is always right. */
export function isAbbreviation(predicate: Predicate, budget: Budget): boolean {
  return !callsItself(predicate) && readCases(predicate, budget).length <= 1;
}

/** The calls of a case that lead back to the predicate. */
export function recursiveCalls(predicate: Predicate, heap: Heap): PredicateAtom[] {
  return callsIn(heap).filter(({ symbol }) => calleesOf(symbol).has(predicate));
}

/** The positions of the parameters at which some case has a cell. */
export const rootsOf = perPredicate((predicate, budget: Budget): number[] => {
  const cells = readCases(predicate, budget).flatMap(({ atoms }) => atoms.filter(isCell));
  return parametersOf(predicate).flatMap((parameter, position) => {
    return cells.some((cell) => cell.operands[0] === parameter) ? [position] : [];
  });
});

/** Each case has at most one cell and one call, and so has each predicate that it calls. */
export const isChain = perPredicate((predicate, budget: Budget): boolean => {
  const cases = [predicate, ...calleesOf(predicate)].flatMap((one) => readCases(one, budget));
  return cases.every((heap) => heap.atoms.filter(isCell).length < 2 && callsIn(heap).length < 2);
});

/** False if every case has a cell. */
export const mayBeEmpty = perPredicate((predicate, budget: Budget): boolean => {
  return readCases(predicate, budget).some(({ atoms }) => !atoms.some(isCell));
});

/** For each case, the least height of a complete unfolding that starts with it, or `Infinity`. */
export const heightsOf = perPredicate((predicate, budget: Budget): number[] => {
  const least = new Map<Predicate, number>();
  const heightOf = (heap: Heap): number => {
    const heights = callsIn(heap).map(({ symbol }) => least.get(symbol) ?? Infinity);
    return 1 + heights.reduce((first, second) => Math.max(first, second), 0);
  };

  for (let isStable = false; !isStable;) {
    isStable = true;
    for (const callee of calleesOf(predicate)) {
      for (const height of readCases(callee, budget).map(heightOf)) {
        budget.tick();
        if (height >= (least.get(callee) ?? Infinity)) continue;

        least.set(callee, height);
        isStable = false;
      }
    }
  }
  return readCases(predicate, budget).map(heightOf);
});
