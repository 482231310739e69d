/**
 * Matching of triggers against ground terms, up to the equations that some case may assume. A needless
 * match costs only time, since every instance of a theorem is true.
 */
import type { Budget } from "../../logic/budget.js";
import { entryOf } from "../../logic/containers.js";
import type { Substitution } from "../../logic/substitution.js";
import { constructorsOf } from "../../logic/symbols.js";
import { isOperation, type Term, type Variable } from "../../logic/terms.js";
import { freeVariables, subterms } from "../../logic/traversal.js";

/** A term stands for so many others at most. */
const MOST_ALTERNATIVES = 12;

export class TriggerMatcher {
  private readonly neighbours = new Map<Term, Term[]>();
  private readonly terms: readonly Term[];

  constructor(
    formulas: readonly Term[],
    private readonly budget: Budget,
  ) {
    this.terms = subterms(formulas, ({ kind }) => kind !== "binder");

    for (const term of this.terms) {
      const [first, ...others] = term.operands;
      if (isOperation(term, "ite")) for (const branch of others) this.link(term, branch);
      if (!isOperation(term, "=")) continue;

      this.link(first, others[0]);
      this.link(others[0], first);
    }
  }

  /** The ways in which the trigger becomes the term. Their heads must be the same. */
  matches(
    trigger: Term,
    term: Term,
    variables: readonly Variable[],
    known: Substitution = new Map(),
  ): Substitution[] {
    this.budget.tick();
    if (!haveSameHead(trigger, term)) return [];

    let found = [known];
    trigger.operands.forEach((pattern, position) => {
      found = found.flatMap((partial) =>
        this.operandMatches(pattern, term.operands[position], variables, partial),
      );
    });
    return found;
  }

  /** The matches, each extended in every way so that all the patterns match some term. */
  extended(known: Substitution[], patterns: readonly Term[]): Substitution[] {
    return patterns.reduce((partial, pattern) => {
      const variables = [...freeVariables([pattern])];
      const terms = this.terms.filter((term) => haveSameHead(pattern, term));
      return partial.flatMap((match) =>
        terms.flatMap((term) => this.matches(pattern, term, variables, match)),
      );
    }, known);
  }

  private operandMatches(
    pattern: Term,
    term: Term,
    variables: readonly Variable[],
    known: Substitution,
  ): Substitution[] {
    if (pattern.kind !== "variable" || !variables.includes(pattern)) {
      return this.alternativesOf(term).flatMap((other) =>
        this.matches(pattern, other, variables, known),
      );
    }

    const bound = known.get(pattern);
    if (bound === undefined) return [new Map(known).set(pattern, term)];
    return this.alternativesOf(term).includes(bound) ? [known] : [];
  }

  /** The term itself comes first. */
  alternativesOf(term: Term): Term[] {
    const found = new Set([term]);
    for (const reached of found) {
      for (const other of this.neighbours.get(reached) ?? []) {
        if (found.size < MOST_ALTERNATIVES) found.add(other);
      }
    }
    return [...found];
  }

  private link(from: Term, to: Term): void {
    if (constructorsOf(from.sort).length > 0) entryOf(this.neighbours, from, () => []).push(to);
  }
}

function haveSameHead(one: Term, other: Term): boolean {
  if (one.sort !== other.sort || one.operands.length !== other.operands.length) return false;
  if (one.kind === "call" && other.kind === "call") return one.symbol === other.symbol;
  return one.kind === "operation" ? isOperation(other, one.operator) : one === other;
}
