/**
 * Algebra before the reduction. Verification conditions define most collections by equations and
 * then compare two ways to add up the same parts. Substituting the definitions, cancelling equal
 * summands and splitting order atoms over unions leaves few collections and fewer named elements.
 */
import type { Budget } from "../../logic/budget.js";
import { and, atMost, implies, lessThan, rebuild } from "../../logic/builders.js";
import { hasFeature } from "../../logic/features.js";
import { literalsOf } from "../../logic/literals.js";
import type { Model } from "../../logic/model.js";
import { descend, type Recursion, unwind } from "../../logic/recursion.js";
import { type Operation, type Term, type Variable, withOperands } from "../../logic/terms.js";
import { subterms } from "../../logic/traversal.js";
import { TRUE } from "../../logic/values.js";
import { collectionValue, Contents } from "./contents.js";
import {
  COLLECTIONS,
  combined,
  isCollectionEquality,
  isInclusion,
  isOrderAtom,
  ordered,
  type Combinator,
  combinatorOf,
  soleMember,
} from "./vocabulary.js";

/** Rewriting unshares subterms, so it is left out where it would make more parts than this. */
const MOST_PARTS = 256;

export interface Simplified {
  readonly assertions: readonly Term[];
  /** Adds the values of the variables that were substituted. */
  restore(model: Model, budget: Budget): Model;
}

export function simplify(assertions: readonly Term[], budget: Budget): Simplified {
  const facts = literalsOf(assertions);
  const definitions = definitionsAmong(facts);
  const results = new Map<Term, Term>();
  const entered = new Set<Variable>();

  function* visit(term: Term): Recursion<Term> {
    if (!hasFeature(term, COLLECTIONS)) return term;
    budget.tick();

    const result = results.get(term) ?? (yield* descend(rewrite(term)));
    results.set(term, result);
    return result;
  }

  function* rewrite(term: Term): Recursion<Term> {
    if (term.kind === "variable") return yield* descend(expand(term));

    const operands: Term[] = [];
    for (const operand of term.operands) operands.push(yield* descend(visit(operand)));
    return simplified(withOperands(term, operands));
  }

  /** A variable that is met inside its own definition stays, and so does its equation. */
  function* expand(variable: Variable): Recursion<Term> {
    if (entered.has(variable)) definitions.delete(variable);
    entered.add(variable);

    const definition = definitions.get(variable);
    const expansion = definition && (yield* descend(visit(definition)));
    return expansion && definitions.has(variable) ? expansion : variable;
  }

  return {
    assertions: facts.map((fact) => unwind(visit(fact))),
    restore(model: Model, later: Budget): Model {
      const contents = new Contents(model, later);
      const constants = new Map(model.constants);

      for (const variable of definitions.keys()) {
        const counts = contents.of(results.get(variable) ?? variable);
        constants.set(variable, collectionValue(variable.sort, counts));
      }
      return { ...model, constants };
    },
  };
}

function definitionsAmong(facts: readonly Term[]): Map<Variable, Term> {
  const definitions = new Map<Variable, Term>();

  for (const { operands } of facts.filter(isCollectionEquality)) {
    const side = operands.findIndex((term) => term.kind === "variable" && !definitions.has(term));
    if (side >= 0) definitions.set(operands[side] as Variable, operands[1 - side]);
  }
  return definitions;
}

function simplified(term: Term): Term {
  if (term.kind !== "operation") return term;
  if (isOrderAtom(term)) return splitOrder(term);
  if (isInclusion(term) || isCollectionEquality(term)) return simplifyComparison(term);

  const { operands } = term;
  return term.operator === "=>" ? implies(operands[0], operands[1]) : rebuild(term, operands);
}

/** The operands of nested operators of these combinators, each once, and none that is empty. */
function partsOf(collection: Term, combinators: readonly Combinator[]): Term[] {
  const isNested = (node: Term): boolean => combinators.includes(combinatorOf(node));
  const parts = subterms([collection], isNested);
  return parts.filter((node) => !isNested(node) && combinatorOf(node) !== "empty");
}

/** A ∪ B < C  iff  A < C and B < C, and {a} < {b}  iff  a < b. */
function splitOrder(atom: Operation): Term {
  const [lower, upper] = atom.operands.map((bag) => partsOf(bag, ["sum", "maximum", "support"]));
  if (lower.length * upper.length > MOST_PARTS) return atom;

  const compare = (low: Term, high: Term): Term => {
    const [first, second] = [soleMember(low), soleMember(high)];
    if (first === undefined || second === undefined) return ordered(atom.operator, low, high);
    return atom.operator === "bag.<" ? lessThan(first, second) : atMost(first, second);
  };
  return and(lower.flatMap((low) => upper.map((high) => compare(low, high))));
}

function simplifyComparison(atom: Operation): Term {
  if (atom.operands[0] === atom.operands[1]) return TRUE;

  const reduced = cancelSummands(atom);
  const [left, right] = reduced.operands.map((side) => new Set(partsOf(side, ["maximum"])));
  const isCovered = [...left].every((part) => right.has(part));
  return isCovered && (isInclusion(atom) || left.size === right.size) ? TRUE : reduced;
}

/** A ⊎ C ⊆ B ⊎ C  iff  A ⊆ B, and the same for equality. */
function cancelSummands(atom: Operation): Term {
  const isSum = (node: Term): boolean => combinatorOf(node) === "sum";
  if (!atom.operands.some(isSum)) return atom;

  const [left, right] = atom.operands;
  const nodes = subterms(atom.operands, isSum);
  const weights = new Map<Term, bigint>().set(left, 1n).set(right, -1n);

  for (const node of nodes.filter(isSum).reverse()) {
    const weight = weights.get(node) ?? 0n;
    for (const part of node.operands) weights.set(part, (weights.get(part) ?? 0n) + weight);
  }

  const sides: Term[][] = [[], []];
  for (const part of nodes.filter((node) => !isSum(node) && combinatorOf(node) !== "empty")) {
    const weight = Number(weights.get(part));
    const side = sides[weight > 0 ? 0 : 1];
    if (side.length + Math.abs(weight) > MOST_PARTS) return atom;

    for (let copy = 0; copy < Math.abs(weight); copy++) side.push(part);
  }

  const sums = sides.map((parts) => combined(left.sort, parts));
  return withOperands(atom, sums);
}
