/** What the search reads off the definitions of predicates. */
import { leavesOf } from "../heap/atoms.js";
import { perPredicate, type Scope } from "../heap/definitions.js";
import { callsOf } from "../heap/heap.js";
import { rulesOf } from "../heap/rules.js";
import { callsItself, reachableDefinitions } from "../logic/call-graph.js";
import { type Heap, isPointsTo, type Predicate, type PredicateCall } from "../logic/heap.js";
import { freshCopies } from "../logic/substitution.js";
import { definitionOf } from "../logic/symbols.js";
import { call, type Term, type Variable } from "../logic/terms.js";
import { isPredicateCall } from "../logic/heap.js";
import { unscaled } from "../logic/shares.js";

export function parametersOf(predicate: Predicate): readonly Variable[] {
  return definitionOf(predicate).parameters;
}

export function callOf(predicate: Predicate, operands: readonly Term[]): PredicateCall {
  return call(predicate, operands) as PredicateCall;
}

export function freshParameters(predicate: Predicate): Variable[] {
  return freshCopies(parametersOf(predicate));
}

export function predicatesIn(terms: Iterable<Term>): Predicate[] {
  return [...reachableDefinitions(terms)].filter(({ kind }) => kind === "predicate");
}

/** The predicates that its definition calls, directly or not. */
export const calleesOf = perPredicate((predicate): ReadonlySet<Predicate> => {
  return new Set(predicatesIn([definitionOf(predicate).body]));
});

/** It has at most one case and no recursion, so unfolding it is always right. */
export function isAbbreviation(predicate: Predicate, scope: Scope): boolean {
  return !callsItself(predicate) && rulesOf(predicate, scope).length <= 1;
}

/** The calls of a case that lead back to the predicate. */
export function recursiveCalls(predicate: Predicate, heap: Heap, scope: Scope): PredicateCall[] {
  return callsOf({ atoms: leavesOf(heap.atoms).map(unscaled) }).filter(({ symbol }) =>
    calleesOf(symbol, scope).has(predicate),
  );
}

/** The positions of the parameters at which some case has a cell. */
export const rootsOf = perPredicate((predicate, scope: Scope): number[] => {
  const cells = rulesOf(predicate, scope).flatMap(({ atoms }) =>
    leavesOf(atoms).map(unscaled).filter(isPointsTo),
  );
  return parametersOf(predicate).flatMap((parameter, position) => {
    return cells.some((cell) => cell.operands[0] === parameter) ? [position] : [];
  });
});

/** Each case has at most one cell and one call, and so has each predicate that it calls. */
export const isChain = perPredicate((predicate, scope: Scope): boolean => {
  const cases = [predicate, ...calleesOf(predicate, scope)].flatMap((one) => rulesOf(one, scope));
  return cases.every(
    (heap) => heap.atoms.filter(isPointsTo).length < 2 && callsOf(heap).length < 2,
  );
});

/** False if every case has a cell. */
export const mayBeEmpty = perPredicate((predicate, scope: Scope): boolean => {
  return rulesOf(predicate, scope).some(
    ({ atoms }) => !leavesOf(atoms).map(unscaled).some(isPointsTo),
  );
});

/** For each case, the least height of a complete unfolding that starts with it, or `Infinity`. */
export const heightsOf = perPredicate((predicate, scope: Scope): number[] => {
  const least = new Map<Predicate, number>();
  const heightOf = (heap: Heap): number => {
    const heights = callsOf({ atoms: leavesOf(heap.atoms).map(unscaled) }).map(
      ({ symbol }) => least.get(symbol) ?? Infinity,
    );
    return 1 + heights.reduce((first, second) => Math.max(first, second), 0);
  };

  for (let isStable = false; !isStable;) {
    isStable = true;
    for (const callee of calleesOf(predicate, scope)) {
      for (const height of rulesOf(callee, scope).map(heightOf)) {
        scope.budget.tick();
        if (height >= (least.get(callee) ?? Infinity)) continue;

        least.set(callee, height);
        isStable = false;
      }
    }
  }
  return rulesOf(predicate, scope).map(heightOf);
});

/** The addresses at which an atom starts. */
export function startsOf(leaf: Term, scope: Scope): Term[] {
  const atom = unscaled(leaf);
  if (isPointsTo(atom)) return [atom.operands[0]];
  return isPredicateCall(atom) ? rootsOf(atom.symbol, scope).map((at) => atom.operands[at]) : [];
}
