/** Invariants in the form that the checker replays: formulas over the parameters and their flags. */
import type { Flag, Invariant } from "../../evidence/proof/proof.js";
import { and, or } from "../../logic/builders.js";
import { entryOf } from "../../logic/containers.js";
import type { Predicate } from "../../logic/heap.js";
import { BOOL, type Sort } from "../../logic/sorts.js";
import { definitionOf } from "../../logic/symbols.js";
import { newVariable, type Term, type Variable } from "../../logic/terms.js";
import { conjuncts, freeVariables } from "../../logic/traversal.js";
import { FALSE, TRUE } from "../../logic/values.js";
import type { InvariantCase, Invariants } from "./invariant.js";

export type Alternative = Pick<InvariantCase, "facts" | "allocated">;

/** The conjunction of inductive invariants is inductive, so several analyses may add to one summary. */
export class Summaries {
  private readonly summaries = new Map<Predicate, Summary>();

  /** Over the parameters of the predicate's definition. */
  of(predicate: Predicate): Summary {
    return entryOf(this.summaries, predicate, () => new Summary(predicate));
  }

  addAll(invariants: Invariants): void {
    for (const [predicate, cases] of invariants) this.of(predicate).addOneOf(cases);
  }

  /** Without those that say nothing. */
  get invariants(): Invariant[] {
    const all = [...this.summaries.values()].map(({ invariant }) => invariant);
    return all.filter(({ pure, allocations }) => pure.length + allocations.length > 0);
  }
}

export class Summary {
  private readonly facts = new Set<Term>();
  private readonly allocated = new Set<Term>();
  private readonly flags = new Map<Term, Flag>();
  private readonly footprints = new Map<Sort, Variable>();

  constructor(private readonly predicate: Predicate) {}

  get invariant(): Invariant {
    const { predicate } = this;
    const pure = this.facts.has(FALSE) ? [FALSE] : [...this.facts];
    const mentioned = freeVariables(pure);

    return {
      predicate,
      parameters: definitionOf(predicate).parameters,
      flags: [...this.flags.values()].filter(({ name }) => mentioned.has(name)),
      footprints: [...this.footprints.values()].filter((name) => mentioned.has(name)),
      pure,
      allocations: [...this.allocated].map((location) => ({ location, condition: TRUE })),
    };
  }

  /** A Boolean that is true only if the call allocates the location. */
  flagOf(location: Term): Term {
    return entryOf(this.flags, location, () => ({ name: newVariable("owns", BOOL), location }))
      .name;
  }

  /** The set, of this sort, of the locations that the call allocates. */
  footprintOf(sort: Sort): Term {
    return entryOf(this.footprints, sort, () => newVariable("cells", sort));
  }

  add(formula: Term): void {
    for (const fact of conjuncts([formula])) if (fact !== TRUE) this.facts.add(fact);
  }

  /** What every alternative allocates needs no flag. */
  addOneOf(alternatives: readonly Alternative[]): void {
    for (const location of alternatives.at(0)?.allocated ?? []) {
      const isCertain = alternatives.every(({ allocated }) => allocated.includes(location));
      if (isCertain) this.allocated.add(location);
    }

    const formulas = alternatives.map(({ facts, allocated }) => {
      const uncertain = allocated.filter((location) => !this.allocated.has(location));
      return and([...uncertain.map((location) => this.flagOf(location)), ...facts]);
    });
    this.add(or(formulas));
  }
}
