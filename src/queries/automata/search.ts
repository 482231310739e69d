/** What the searches for a word or an invariant share. */
import type { Automaton, Word } from "../../logic/automata.js";
import { and, implies, not } from "../../logic/builders.js";
import { type Model, valueOfConstant } from "../../logic/model.js";
import { freshCopies, pairUp, substituter } from "../../logic/substitution.js";
import type { Term, Variable } from "../../logic/terms.js";

/** Not yet checked. The model has the values of the script's own symbols. */
export type Finding =
  | { readonly kind: "word"; readonly word: Word; readonly model: Model }
  | { readonly kind: "invariant"; readonly invariant: Term };

/** The states and the variables at one position of a word. */
export interface Position {
  readonly states: readonly Variable[];
  readonly variables: readonly Variable[];
}

export function newPosition({ states, variables }: Automaton): Position {
  return { states: freshCopies(states), variables: freshCopies(variables) };
}

/** Moves formulas of the automaton to a position, with `old` at the one before. */
export function mover(automaton: Automaton, to: Position, from?: Position): (term: Term) => Term {
  const sources = [...automaton.states, ...automaton.variables, ...(from ? automaton.old : [])];
  return substituter(pairUp(sources, [...to.states, ...to.variables, ...(from?.variables ?? [])]));
}

/** Each state that holds before the event has its rule hold after it. */
export function step(automaton: Automaton, event: string, from: Position, to: Position): Term {
  const move = mover(automaton, to, from);
  const rules = automaton.rules.get(event)!;
  return and(from.states.map((state, index) => implies(state, move(rules[index]))));
}

export function acceptance({ states, final }: Automaton, position: Position): Term {
  return and(position.states.filter((_, index) => !final.has(states[index])).map(not));
}

/** `positions` has the variables before the first event and after each. */
export function wordIn(
  model: Model,
  events: readonly string[],
  positions: readonly (readonly Variable[])[],
): Finding {
  const valuations = positions.map((variables) => {
    return new Map(variables.map((variable) => [variable.name, valueOfConstant(model, variable)]));
  });
  return { kind: "word", word: { events, valuations }, model };
}
