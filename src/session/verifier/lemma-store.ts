/** The lemmas that a script has proved or assumed. Each lasts as long as its level. */
import { assumptionsBehind, type Assumption, type Grant } from "../../evidence/proof/proof.js";
import { Definitions } from "../../heap/definitions.js";
import { reachableBodies } from "../../logic/call-graph.js";
import type { Term } from "../../logic/terms.js";
import type { Verdict } from "../../logic/verdict.js";
import type { Conjecture } from "../../prover/conjecture.js";
import type { KnownLemmas } from "../../prover/known-lemmas.js";
import { LemmaIndex } from "../../prover/lemmas/lemma-index.js";
import { TUNING } from "../../prover/tuning.js";
import type { Lessons } from "../../queries/lemmas.js";
import { PureLemmas } from "../../queries/pure-lemmas.js";
import type { AssertionStack, Level } from "../assertion-stack.js";

interface Entry {
  readonly level: Level;
  readonly undo: readonly (() => void)[];
  readonly redo: (store: LemmaStore) => void;
}

export class LemmaStore {
  /** The lemmas whose derivations take nothing for granted, and all lemmas. */
  readonly derived = new LemmaIndex();
  readonly all = new LemmaIndex();
  readonly facts = new PureLemmas();
  /** By their labels. */
  readonly assumptions = new Map<string, Assumption>();
  /** The lemmas that are granted, or that rest on one that is. */
  readonly granted = new Set<Conjecture>();
  /** What is learnt with the help of granted lemmas must not outlive them. */
  definitions = new Definitions();

  private readonly entries: Entry[] = [];

  get hasGrants(): boolean {
    return this.granted.size + this.assumptions.size > 0 || !this.facts.isEmpty;
  }

  addDerived(lemmas: readonly Conjecture[], level: Level): void {
    const undo = lemmas.flatMap((lemma) => [this.derived.add(lemma), this.all.add(lemma)]);
    this.entries.push({ level, undo, redo: (store) => store.addDerived(lemmas, level) });
  }

  addGranted({ lemmas, facts }: Lessons, level: Level): void {
    const forget = (): void => {
      for (const lemma of lemmas) this.granted.delete(lemma);
      this.definitions = new Definitions();
    };

    for (const lemma of lemmas) this.granted.add(lemma);
    const undo = [
      ...lemmas.map((one) => this.all.add(one)),
      ...facts.map((one) => this.facts.add(one)),
    ];
    const redo: Entry["redo"] = (store) => store.addGranted({ lemmas, facts }, level);
    this.entries.push({ level, undo: [...undo, forget], redo });
  }

  assume(claim: Omit<Assumption, "label">, level: Level): Assumption {
    let label = claim.name;
    for (let count = 2; this.assumptions.has(label); count++) label = `${claim.name}!${count}`;

    const assumption = { ...claim, label };
    this.addAssumption(assumption, level);
    return assumption;
  }

  /** What is added to either or popped from it leaves the other as it is. */
  copy(): LemmaStore {
    const store = new LemmaStore();
    for (const { redo } of this.entries) redo(store);
    return store;
  }

  private addAssumption(assumption: Assumption, level: Level): void {
    this.assumptions.set(assumption.label, assumption);
    const undo = [() => this.assumptions.delete(assumption.label)];
    this.entries.push({ level, undo, redo: (store) => store.addAssumption(assumption, level) });
  }

  /** For one command. */
  openOn(stack: AssertionStack): LemmaView {
    const { entries } = this;
    while (entries.length > 0 && !stack.isOpen(entries[entries.length - 1].level)) {
      for (const undo of entries.pop()?.undo.toReversed() ?? []) undo();
    }
    return new LemmaView(this, false, new Set());
  }
}

/** The lemmas that one piece of work may use, and the grants that it has used. */
export class LemmaView implements KnownLemmas {
  constructor(
    readonly store: LemmaStore,
    readonly takesGrants: boolean,
    readonly used: Set<Grant>,
  ) {}

  get assumptions(): Assumption[] {
    return [...this.store.assumptions.values()];
  }

  get assumptionsUsed(): Assumption[] {
    return assumptionsBehind(this.used);
  }

  about(formulas: readonly Term[], effort: number): Conjecture[] {
    return this.store[this.takesGrants ? "all" : "derived"].about(formulas, effort);
  }

  noteUse(grants: Iterable<Grant>): void {
    for (const grant of grants) this.used.add(grant);
  }

  grantsBearOn(formulas: readonly Term[]): boolean {
    const { all, granted, facts } = this.store;
    if (!facts.isEmpty && facts.bearOn([...formulas, ...reachableBodies(formulas)])) return true;
    return (
      granted.size > 0 &&
      all.about(formulas, TUNING.effortToFindGrants).some((lemma) => granted.has(lemma))
    );
  }

  /** The environment with or without the granted lemmas. Their uses are noted in `used`. */
  within<Environment extends { readonly definitions: Definitions }>(
    environment: Environment,
    takesGrants: boolean,
    used = this.used,
  ): Environment & { lemmas: LemmaView } {
    const { store } = this;
    const lemmas = new LemmaView(store, takesGrants, used);
    if (!takesGrants) return { ...environment, lemmas };

    // A procedure that finds an invariant in a cache would not tell which pure lemma that took.
    return {
      ...environment,
      lemmas,
      definitions: store.facts.isEmpty ? store.definitions : new Definitions(),
    };
  }

  /** Decides heap-free formulas together with the instances of pure lemmas that they call for. */
  async decide<Result extends Verdict>(
    formulas: readonly Term[],
    solve: (formulas: readonly Term[]) => Promise<Result>,
  ): Promise<Result> {
    const { facts } = this.store;
    if (!this.takesGrants || facts.isEmpty) return solve(formulas);

    const instances = facts.instancesFor(formulas);
    const verdict = await solve([...formulas, ...instances.keys()]);
    if (verdict.answer === "unsat") this.noteUse(instances.values());
    return verdict;
  }
}
