/**
 * From numbers of uses back to a derivation, breadth first. Any expansion with uses left keeps the
 * flow balanced. It is safe if the uses that remain can still be reached from the open leaves, and by
 * Parikh's theorem every open leaf has a safe one. Wide expansions go first, for shallow trees.
 */
import { type Derivation, derive } from "../../analysis/decorations/decoration.js";
import type { Budget } from "../../logic/budget.js";
import type { Expansion, Nonterminal } from "./grammar.js";

/** A derivation whose observable hidden classes have kinds. A bare derivation has none. */
export interface KindedDerivation extends Derivation {
  readonly kinds?: Expansion["kinds"];
  readonly owner?: Nonterminal;
}

/** Precondition: the uses are in the Parikh image of the start. */
export function derivationFrom(
  start: Nonterminal,
  uses: ReadonlyMap<Expansion, number>,
  budget: Budget,
): KindedDerivation {
  const frontier = new Frontier(start, uses);
  const steps: { expansion: Expansion; firstChild: number }[] = [];
  const leaves = [start];

  for (const leaf of leaves) {
    budget.tick();
    const expansion = frontier.expand(leaf);
    steps.push({ expansion, firstChild: leaves.length });
    for (const child of expansion.children) leaves.push(child);
  }

  const derivations = new Array<KindedDerivation>(steps.length);
  for (let index = steps.length - 1; index >= 0; index--) {
    budget.tick();
    const { expansion, firstChild } = steps[index];
    const children = derivations.slice(firstChild, firstChild + expansion.children.length);
    const { production, kinds, owner } = expansion;
    derivations[index] = { ...derive(production, children), kinds, owner };
  }
  return derivations[0];
}

class Frontier {
  private readonly remaining: Map<Expansion, number>;
  /** How many open leaves each nonterminal has, if any. */
  private readonly open = new Map<Nonterminal, number>();

  constructor(start: Nonterminal, uses: ReadonlyMap<Expansion, number>) {
    this.remaining = new Map(uses);
    this.open.set(start, 1);
  }

  expand(leaf: Nonterminal): Expansion {
    const candidates = this.available(leaf).sort(
      (one, other) => other.children.length - one.children.length,
    );

    for (const expansion of candidates) {
      this.apply(expansion, 1);
      // Whatever was reached through this leaf is now reached through its children, or through it.
      if (this.available(leaf).length === 0 || this.reaches(leaf)) return expansion;
      this.apply(expansion, -1);
    }
    throw new Error("the numbers of uses belong to no derivation");
  }

  private available({ expansions }: Nonterminal): Expansion[] {
    return expansions.filter((expansion) => (this.remaining.get(expansion) ?? 0) > 0);
  }

  private apply(expansion: Expansion, times: number): void {
    const add = (nonterminal: Nonterminal, amount: number): void => {
      const count = (this.open.get(nonterminal) ?? 0) + amount;
      if (count === 0) this.open.delete(nonterminal);
      else this.open.set(nonterminal, count);
    };

    this.remaining.set(expansion, (this.remaining.get(expansion) ?? 0) - times);
    add(expansion.owner, -times);
    for (const child of expansion.children) add(child, times);
  }

  private reaches(target: Nonterminal): boolean {
    const reached = new Set(this.open.keys());

    for (const nonterminal of reached) {
      if (reached.has(target)) return true;
      for (const { children } of this.available(nonterminal)) {
        for (const child of children) reached.add(child);
      }
    }
    return false;
  }
}
