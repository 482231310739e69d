/**
 * The lemmas that are being proved, and those whose proofs rest on them. Any of them may be used, as
 * long as every cycle descends. When the outermost one is proved they all are. When one fails, so
 * does whatever used it.
 */
import { type Derivation } from "../../evidence/proof/proof.js";
import { type Budget } from "../../logic/budget.js";
import { type Conjecture } from "../conjecture.js";
import { isWellFounded, type Use } from "../descent.js";
import { type LemmaUse } from "../folding.js";

interface Entry {
  readonly uses: LemmaUse[];
  derivation?: Derivation;
}

export class OpenLemmas {
  private readonly entries = new Map<Conjecture, Entry>();
  private readonly failed = new Set<Conjecture>();
  /** Inside another proof, a lemma may fail only because it must not use that proof's lemma. */
  private readonly failedInside = new Set<Conjecture>();

  isUsable(lemma: Conjecture): boolean {
    if (lemma.proof !== undefined) return true;
    return !lemma.isRefuted && !this.failed.has(lemma) && !this.failedInside.has(lemma);
  }

  has(lemma: Conjecture): boolean {
    return this.entries.has(lemma);
  }

  /** The lemmas whose proofs are under way, outermost first. */
  get underWay(): Conjecture[] {
    return [...this.entries].flatMap(([lemma, { derivation }]) => (derivation ? [] : [lemma]));
  }

  /** The proof records its uses of lemmas in this list. */
  begin(lemma: Conjecture): LemmaUse[] {
    const uses: LemmaUse[] = [];
    this.entries.set(lemma, { uses });
    return uses;
  }

  /** Whether the innermost proof may also make these uses. */
  admits(uses: readonly LemmaUse[], budget: Budget): boolean {
    if (!uses.every(({ lemma }) => this.isUsable(lemma))) return false;

    const caller = this.underWay.at(-1);
    if (caller === undefined || !uses.some(({ lemma }) => this.has(lemma))) return true;

    const linksOf = (user: Conjecture, some: readonly LemmaUse[]): Use<Conjecture>[] => {
      const cyclic = some.filter(({ lemma }) => this.has(lemma));
      return cyclic.map(({ lemma, change }) => ({ caller: user, callee: lemma, change }));
    };
    const recorded = [...this.entries].flatMap(([lemma, entry]) => linksOf(lemma, entry.uses));
    return isWellFounded([...linksOf(caller, uses), ...recorded], budget);
  }

  succeed(lemma: Conjecture, derivation: Derivation): void {
    (this.entries.get(lemma) as Entry).derivation = derivation;

    const dependent = this.dependingOn(this.underWay);
    for (const [proved, entry] of this.entries) {
      if (dependent.has(proved) || entry.derivation === undefined) continue;

      proved.proof = { derivation: entry.derivation, uses: entry.uses.map((use) => use.lemma) };
      this.entries.delete(proved);
    }
    if (this.entries.size === 0) this.failedInside.clear();
  }

  fail(lemma: Conjecture, isRefuted: boolean): void {
    const underWay = this.underWay.filter((other) => other !== lemma);
    for (const other of this.dependingOn([lemma], underWay)) this.entries.delete(other);

    if (isRefuted) lemma.isRefuted = true;
    (underWay.length === 0 ? this.failed : this.failedInside).add(lemma);
    if (underWay.length === 0) this.failedInside.clear();
  }

  private dependingOn(
    roots: readonly Conjecture[],
    spared: readonly Conjecture[] = [],
  ): Set<Conjecture> {
    const found = new Set(roots);
    for (const used of found) {
      for (const [lemma, { uses }] of this.entries) {
        if (!spared.includes(lemma) && uses.some((use) => use.lemma === used)) found.add(lemma);
      }
    }
    return found;
  }
}
