import type { Conjecture } from "../../prover/conjecture.js";
import type { AssertionStack, Level } from "../assertion-stack.js";

/** The lemmas that a script has proved. Each lasts as long as its level. */
export class LemmaStore {
  private entries: { readonly lemma: Conjecture; readonly level: Level }[] = [];

  add(lemma: Conjecture, level: Level): void {
    this.entries.push({ lemma, level });
  }

  openOn(stack: AssertionStack): Conjecture[] {
    this.entries = this.entries.filter(({ level }) => stack.isOpen(level));
    return this.entries.map(({ lemma }) => lemma);
  }
}
