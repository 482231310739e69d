/** Alternating data automata, their Boolean combinations, and the words that they read. */
import type { Term, Variable } from "./terms.js";

export interface Automaton {
  readonly name: string;
  /** The values at an event. In `initial` they are the first values of the word. */
  readonly variables: readonly Variable[];
  /** The values before an event, in the same order. */
  readonly old: readonly Variable[];
  readonly events: readonly string[];
  /** Boolean variables, which occur only positively. */
  readonly states: readonly Variable[];
  readonly initial: Term;
  readonly final: ReadonlySet<Variable>;
  /** By event, the rule of each state in the order of `states`. A missing rule is `false`. */
  readonly rules: ReadonlyMap<string, readonly Term[]>;
}

/** All automata in one have the same events, and variables of the same names and sorts. */
export type Language =
  | { readonly kind: "automaton"; readonly automaton: Automaton }
  | { readonly kind: "union" | "intersection" | "complement"; readonly operands: Language[] };

/** Event k leads from valuation k to valuation k + 1. A valuation goes by the variables' names. */
export interface Word {
  readonly events: readonly string[];
  readonly valuations: readonly ReadonlyMap<string, Term>[];
}

export function formulasOfAutomaton({ initial, rules }: Automaton): Term[] {
  return [initial, ...[...rules.values()].flat()];
}

export function firstAutomatonOf(language: Language): Automaton {
  return language.kind === "automaton"
    ? language.automaton
    : firstAutomatonOf(language.operands[0]);
}
