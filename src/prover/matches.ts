/** What the matcher finds, and the states that it passes through. */
import { type Term } from "../logic/terms.js";
import { type Rule } from "./rules.js";
import { Unifier } from "./unifier.js";

export interface Wanted {
  readonly atom: Term;
  /** The number of rules in a row that led to it and had no atom to use up. */
  readonly idleSteps: number;
  /** It is an atom of the pattern, not the premise of a rule. */
  readonly isOutermost: boolean;
}

/** A rule at some values of its variables. */
export interface RuleUse {
  readonly rule: Rule;
  readonly terms: readonly Term[];
  readonly premises: readonly Wanted[];
  /** It is used under a `share` of this fraction. */
  readonly share?: Term;
}

/**
 * How a wanted atom is met: by the given atom of a number, by a rule, for `true` by many atoms, or in
 * abduction not at all.
 */
export type Source = number | RuleUse | readonly number[] | "missing";

export interface Match {
  readonly outermost: readonly Wanted[];
  readonly sources: ReadonlyMap<Wanted, Source>;
  readonly unifier: Unifier;
}

interface History {
  readonly entry: readonly [Wanted, Source];
  readonly earlier?: History;
}

export interface State {
  readonly wanted: readonly Wanted[];
  readonly unused: readonly number[];
  readonly unifier: Unifier;
  /** The conditions of a rule wait for its first cell, which is often missing and binds many unknowns. */
  readonly postponed?: () => Term[];
  readonly history?: History;
}

/** The first `true` takes the atoms that are left. Without one, none may be. */
export function completed(state: State): Map<Wanted, Source> | undefined {
  if (state.wanted.length === 0 && state.unused.length > 0) return undefined;

  const sources = new Map<Wanted, Source>();
  for (let step = state.history; step !== undefined; step = step.earlier)
    sources.set(...step.entry);
  state.wanted.forEach((wanted, index) => sources.set(wanted, index === 0 ? state.unused : []));
  return sources;
}
