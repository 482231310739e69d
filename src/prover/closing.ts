/**
 * Closes a goal by a match whose conditions hold and whose lemmas can be proved. It starts with the
 * definitions alone. Each time the matcher fails, it conjectures lemmas for one more pair of
 * predicates that met on the way, and matches again.
 */
import { type Derivation } from "../evidence/proof/proof.js";
import { and, not } from "../logic/builders.js";
import { isOperation, isPlain, type Term } from "../logic/terms.js";
import { type Conjecture } from "./conjecture.js";
import { type Demand } from "./demands.js";
import { Facts } from "./facts.js";
import { foldsOf, type LemmaUse, lemmaUses, obligationsOf } from "./folding.js";
import { type Goal, numberedCalls } from "./goal.js";
import { enrichInvariants, invariantOf } from "./invariants.js";
import { restsFor } from "./lemmas/compositions.js";
import { compositionsWith } from "./lemmas/library.js";
import { isLocationDisequation } from "./locations.js";
import { Matcher } from "./matcher.js";
import { type Match } from "./matches.js";
import { normalise } from "./normal-form.js";
import { isAbbreviation, mayBeEmpty, predicatesIn } from "./predicates.js";
import { type Rule, ruleOf } from "./rules.js";
import { type Setting } from "./setting.js";
import { TUNING } from "./tuning.js";
import type { Leaves } from "./leaves.js";

/** The search's side of using lemmas. */
export interface LemmaPolicy {
  /** It is not known to fail. */
  isUsable(lemma: Conjecture): boolean;
  /** The lemmas are usable, and every cycle would still descend. */
  admits(uses: readonly LemmaUse[]): boolean;
  /** Proves the lemmas and records their uses, or does neither. */
  commit(uses: readonly LemmaUse[]): Promise<boolean>;
}

export class Closing {
  /** What the last round of matching wanted and did not find. */
  demands: Demand[] = [];
  /** False if a limit cut the matching short. */
  isExhaustive = true;

  private readonly lemmas = new Set<Conjecture>();
  /** For each match that failed on its conditions, those that may not hold. */
  readonly nearMisses: Term[][] = [];
  private enriched?: Facts;

  constructor(
    private readonly goal: Goal,
    private readonly policy: LemmaPolicy,
    private readonly mostSteps: number,
    private readonly setting: Setting,
    /** Only in the search for a frame. */
    readonly leaves?: Leaves,
  ) {}

  get rules(): Rule[] {
    const usable = [...this.lemmas].filter((lemma) => this.policy.isUsable(lemma));
    return usable.flatMap((lemma) => ruleOf(lemma) ?? []);
  }

  async run(hypotheses: readonly Conjecture[]): Promise<Derivation | undefined> {
    for (const lemma of hypotheses) this.lemmas.add(lemma);

    for (;;) {
      const derivation = await this.match();
      if (derivation !== undefined || this.isDataAllThatFails() || !(await this.learn()))
        return derivation;
    }
  }

  /** With bags, conjectures are costly, and at first a split on the data is the better bet. */
  private isDataAllThatFails(): boolean {
    return this.setting.effort === 0 && !this.goal.facts.arePlain && this.nearMisses.length > 0;
  }

  /** Adds the first new lemmas. The first round conjectures none that the count of atoms rules out. */
  private async learn(): Promise<boolean> {
    const { setting } = this;
    const before = this.rules.length;

    for (const demand of this.demands) {
      const spare = setting.effort === 0 ? demand.spareAtoms() : Infinity;

      for (const [source, target] of spare < 0 ? [] : demand.meetings()) {
        // A layout is matched piece by piece, so a lemma for its one-case wrapper only adds choices.
        if (setting.followsLayout && isAbbreviation(target, setting)) continue;

        for (const rest of restsFor(source, target, setting)) {
          if (spare === 0 && rest !== undefined && !mayBeEmpty(rest, setting)) continue;

          const lemmas = await compositionsWith(source, rest, target, setting);
          for (const lemma of lemmas) this.lemmas.add(lemma);
          if (lemmas.length > 0 && this.rules.length > before) return true;
        }
      }
    }
    return false;
  }

  private async match(): Promise<Derivation | undefined> {
    const { goal, mostSteps, rules, leaves } = this;
    this.demands = [];

    for (const [disjunct, heap] of goal.conclusion.entries()) {
      const options = {
        lemmas: rules,
        mostSteps,
        notesDemands: true,
        isGreedy: leaves !== undefined,
      };
      const matcher = new Matcher(goal, options, this.setting);

      for (const match of matcher.matches(heap)) {
        const leaf = { goal, disjunct, match };
        if (leaves?.admits(leaf) === false || !(await this.accept(match))) continue;

        const terms = heap.witnesses.map(match.unifier.resolve);
        const derivation = foldsOf(match, match.outermost, goal, (atoms) => {
          return { rule: "close", disjunct, terms, atoms };
        });
        leaves?.found.set(derivation, leaf);
        return derivation;
      }

      this.isExhaustive &&= matcher.isExhaustive;
      for (const demand of matcher.demands.values()) this.demands.push(demand);
    }
    return undefined;
  }

  private async accept(match: Match): Promise<boolean> {
    const { facts } = this.goal;
    const uses = lemmaUses(match, this.goal);
    if (!this.policy.admits(uses)) return false;

    const open = obligationsOf(match).filter((one) => !facts.plainlyImply(one));
    const isHopeful =
      facts.arePlain || this.nearMisses.length < TUNING.hopefulMatches || !open.some(isPlain);
    if (isHopeful && (await this.follow(open))) return this.policy.commit(uses);

    this.nearMisses.push(open);
    return false;
  }

  /** If only bags fail, an invariant is often missing, such as that a segment includes its hole. */
  private async follow(conditions: readonly Term[]): Promise<boolean> {
    const all = and(conditions);
    if (await (this.enriched ?? this.goal.facts).imply(all)) return true;
    if (this.enriched !== undefined || conditions.some(isPlain)) return false;

    this.enriched = await this.enrichedFacts();
    return this.enriched.imply(all);
  }

  /** The goal may be older than the invariants of its calls. */
  private async enrichedFacts(): Promise<Facts> {
    const { goal, setting } = this;
    const calls = numberedCalls(goal).map(([, call]) => call);
    await enrichInvariants(predicatesIn(calls), setting);

    const facts = Facts.of(
      [...goal.facts.formulas, ...calls.flatMap((atom) => invariantOf(atom, this.setting))],
      setting,
    );
    return facts.formulas.size > goal.facts.formulas.size ? facts : goal.facts;
  }

  /** A condition that some match needs. An equation comes by itself, to be substituted. */
  async conditionToSplit(): Promise<Term | undefined> {
    const { facts } = this.goal;

    for (const conditions of this.nearMisses.toSorted((one, other) => one.length - other.length)) {
      const all = normalise(and(conditions));
      if (await facts.imply(not(all))) continue;

      const isDecisive = (one: Term): boolean =>
        isLocationDisequation(one, this.setting.addresses) ||
        (isOperation(one, "=") && isPlain(one));
      return conditions.find(isDecisive) ?? all;
    }
    return undefined;
  }
}
