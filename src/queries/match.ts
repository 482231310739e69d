/** What the matcher finds, and what it looks for in vain. */
import type { Term } from "../logic/terms.js";
import type { Bindings } from "./bindings.js";
import type { Atom, Layout } from "./overlaid-heap.js";

export interface Match {
  readonly bindings: Bindings;
  readonly unused: readonly Atom[];
  /** What each wanted atom became: a given atom, or the wanted atoms that build it. */
  readonly pieces: ReadonlyMap<Atom, Layout>;
  /** Something was taken on trust: what a `true` holds, or an index. */
  readonly isLoose: boolean;
  /** Only in abduction: the wanted atoms that were not found, and the facts that were not shown. */
  readonly missing: readonly Wanted[];
  readonly assumed: readonly Term[];
}

/** An atom or a fact that a match needed, at a point where these atoms were still unused. */
export interface Demand {
  readonly formula: Term;
  readonly isFact: boolean;
  readonly bindings: Bindings;
  readonly unused: readonly Atom[];
}

export interface Wanted {
  readonly atom: Atom;
  /** The atom of the wanted heap that this is a piece of. */
  readonly origin: Atom;
  /** It has to be a given atom, so that the rule that asks for it makes progress. */
  readonly mustBeGiven: boolean;
  /** How many rules in a row have led to it without using up an atom. */
  readonly idleRules: number;
}
