/**
 * Unfolding cannot show that a predicate fails where it counts for ever, as P(x) = x = 0 ∨ P(x − 2)
 * does from 3. An invariant can: a least fixed point lies within every set that its definition
 * preserves. Candidates are dropped until the rest are preserved, on the decider's word.
 */
import type { Budget } from "../../logic/budget.js";
import { and, atMost, equal, not, or } from "../../logic/builders.js";
import { reachableDefinitions } from "../../logic/call-graph.js";
import { entryOf } from "../../logic/containers.js";
import { isPredicateCall } from "../../logic/heap.js";
import { type Model, valueOfConstant } from "../../logic/model.js";
import { INT } from "../../logic/sorts.js";
import { pairUp, substitute } from "../../logic/substitution.js";
import { definitionOf, type RecursiveFunction } from "../../logic/symbols.js";
import {
  isExistential,
  isOperation,
  isSpatial,
  operation,
  type Term,
  withOperands,
} from "../../logic/terms.js";
import { foldTerm, subterms } from "../../logic/traversal.js";
import { FALSE, integer, integerOf, TRUE } from "../../logic/values.js";
import type { Decider } from "../../logic/verdict.js";
import { Scope, World } from "./scope.js";

/** Formulas over each predicate's parameters. */
type Candidates = Map<RecursiveFunction, Term[]>;

const LARGEST_MODULUS = 32n;
const MOST_NUMERALS = 8;
const MOST_ROUNDS = 100;

/** A search may check thousands of models. An invariant must not outlive a lemma that it rests on. */
const knownByBasis = new WeakMap<object, WeakMap<RecursiveFunction, Term>>();

/** They hold in every model of what the decider takes for granted. */
export async function invariantsFor(
  formula: Term,
  decide: Decider,
  budget: Budget,
): Promise<Map<RecursiveFunction, Term>> {
  const predicates = [...reachableDefinitions([formula])].filter(
    ({ kind }) => kind === "predicate",
  );
  const known = entryOf(knownByBasis, decide.basis ?? decide, () => new WeakMap());
  if (!predicates.every((predicate) => known.has(predicate))) {
    const found = await infer(predicates, decide, budget);
    for (const predicate of predicates) known.set(predicate, and(found?.get(predicate) ?? []));
  }
  return new Map(predicates.map((predicate) => [predicate, known.get(predicate)!]));
}

async function infer(
  predicates: readonly RecursiveFunction[],
  decide: Decider,
  budget: Budget,
): Promise<Candidates | undefined> {
  const numerals = numeralsIn(predicates.map((predicate) => definitionOf(predicate).body));
  const candidates: Candidates = new Map(
    predicates.map((one) => [one, candidatesFor(one, numerals)]),
  );

  for (let round = 0; round < MOST_ROUNDS; round++) {
    let isStable = true;
    for (const [predicate, claims] of candidates) {
      const kept = await surviving(predicate, candidates, decide, budget);
      isStable &&= kept.length === claims.length;
      candidates.set(predicate, kept);
    }
    if (isStable) return candidates;
  }
  return undefined;
}

/** All of a predicate's candidates if its definition preserves them, and otherwise fewer. */
async function surviving(
  predicate: RecursiveFunction,
  candidates: Candidates,
  decide: Decider,
  budget: Budget,
): Promise<Term[]> {
  const claims = candidates.get(predicate)!;
  if (claims.length === 0) return claims;

  const { parameters, body } = definitionOf(predicate);
  const verdict = await decide([weakened(body, candidates), not(and(claims))], budget);
  if (verdict.answer !== "sat") return verdict.answer === "unsat" ? claims : [];

  const model: Model = await verdict.model(budget);
  const values = parameters.map((parameter) => valueOfConstant(model, parameter));
  const scope = new Scope(new World(model, budget), pairUp(parameters, values));
  const kept = claims.filter((claim) => scope.reduce(claim) === TRUE);
  return kept.length < claims.length ? kept : [];
}

/** A heap-free formula that follows from the body, if the candidates hold of its calls. */
function weakened(body: Term, candidates: Candidates): Term {
  const combine = (term: Term, operands: Term[]): Term => {
    if (isOperation(term, "or")) return or(operands);
    return isOperation(term, "sep") || isOperation(term, "wsep")
      ? and(operands)
      : withOperands(term, operands);
  };

  return foldTerm(body, combine, new Map(), (term) => {
    if (!isSpatial(term)) return term;
    if (isPredicateCall(term) && !term.operands.some(isSpatial)) {
      const { parameters } = definitionOf(term.symbol);
      return substitute(and(candidates.get(term.symbol) ?? []), pairUp(parameters, term.operands));
    }
    return isMonotone(term) ? undefined : TRUE;
  });
}

function isMonotone(term: Term): boolean {
  if (isOperation(term, "ite") || isOperation(term, "=>")) return !isSpatial(term.operands[0]);
  if (isExistential(term)) return term.operands.length === 1;
  return term.kind === "operation" && ["and", "or", "sep", "wsep"].includes(term.operator);
}

function numeralsIn(bodies: readonly Term[]): bigint[] {
  const written = subterms(bodies).flatMap((term) => integerOf(term) ?? []);
  return [...new Set([0n, ...written])].slice(0, MOST_NUMERALS);
}

/** Bounds and remainders of the integer parameters, and their order. */
function candidatesFor(predicate: RecursiveFunction, numerals: readonly bigint[]): Term[] {
  const counters = definitionOf(predicate).parameters.filter(({ sort }) => sort === INT);
  const bounds = [...new Set(numerals.flatMap((numeral) => [numeral, -numeral]))].map(integer);
  const moduli = [...new Set([2n, ...numerals])].filter(
    (one) => one > 1n && one <= LARGEST_MODULUS,
  );

  const claims = counters.flatMap((counter) => [
    ...[...bounds, ...counters].flatMap((other) => [
      atMost(counter, other),
      atMost(other, counter),
    ]),
    ...moduli.flatMap((modulus) => {
      const remainder = operation("mod", [counter, integer(modulus)], INT);
      return Array.from({ length: Number(modulus) }, (_, rest) =>
        not(equal(remainder, integer(rest))),
      );
    }),
  ]);
  return counters.length === 0 ? [] : [...new Set([FALSE, ...claims])];
}
