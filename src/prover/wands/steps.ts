/**
 * The steps that package a wanted wand and apply a given one. One that both sides have is just
 * matched.
 *
 * They do not find a value for a `forall` variable that only the conclusion of a given wand mentions,
 * nor a package of two or more atoms that lie under a `wsep`.
 */
import { isWand, leavesOf } from "../../heap/atoms.js";
import { EMPTY_HEAP, isExact, separate } from "../../heap/heap.js";
import { and } from "../../logic/builders.js";
import type { Heap } from "../../logic/heap.js";
import { pairUp } from "../../logic/substitution.js";
import { isNil, type Term, type Variable } from "../../logic/terms.js";
import { freeVariables } from "../../logic/traversal.js";
import { TRUE } from "../../logic/values.js";
import { fieldsOf, haveOneHead } from "../atoms.js";
import type { Closing } from "../closing.js";
import { type Argument, newConjecture } from "../conjecture.js";
import { obligationsOf } from "../folding.js";
import type { Goal } from "../goal.js";
import { Matcher } from "../matcher.js";
import { rewrite } from "../normal-form.js";
import type { Setting } from "../setting.js";
import { apply, applyInPlace, type Step } from "../steps.js";
import { TUNING } from "../tuning.js";
import { footprintAt, guessFootprint, type Subsearch } from "./footprints.js";
import { closed, extended, modusPonens, packaging, readWand, type Wand } from "./lemmas.js";

export class WandSteps {
  private readonly given: readonly (readonly [number, Wand])[];

  constructor(
    private readonly goal: Goal,
    private readonly closing: Closing,
    private readonly subsearch: Subsearch,
    private readonly setting: Setting,
  ) {
    this.given = [...goal.parts].flatMap(([number, { atom }]) => {
      const wand = isWand(atom) ? readWand(atom, setting.budget) : undefined;
      return wand ? [[number, wand] as const] : [];
    });
  }

  /** Packages, and applies the wands that the conclusion has a use for. */
  async *early(): AsyncGenerator<Step | undefined> {
    for (const disjunct of this.goal.conclusion) yield* this.packagings(disjunct);

    const due = this.given.filter(([, wand]) => this.isDue(wand));
    for (const [number, wand] of due) yield* this.applications(number, wand);
    for (const [number, wand] of due) yield await this.provePremise(number, wand);
  }

  /** Applies the others, which may give what another wand needs. */
  async *late(): AsyncGenerator<Step | undefined> {
    const others = this.given.filter(([, wand]) => !this.isDue(wand));
    for (const [number, wand] of others) yield* this.applications(number, wand);
  }

  /** The conclusion does not keep it, and either cannot drop it or lacks something that it gives. */
  private isDue({ atom, conclusion: gains }: Wand): boolean {
    const { conclusion } = this.goal;
    const isKept = (heap: Heap): boolean => heap.atoms.some((one) => mayBe(one, atom, heap));
    if (conclusion.some(isKept)) return false;

    const gained = freeVariables(gains.flatMap(({ atoms }) => atoms));
    return (
      conclusion.every(isExact) ||
      this.closing.demands.some(({ isOutermost, isMissing, anchors }) => {
        const [start] = anchors.map(([, term]) => term);
        return isOutermost && isMissing && (start?.kind !== "variable" || gained.has(start));
      })
    );
  }

  private async *applications(first: number, wand: Wand): AsyncGenerator<Step | undefined> {
    const { goal, closing, setting } = this;
    const own = freeVariables([wand.atom]);

    for (const position of wand.premise.keys()) {
      const lemma = modusPonens(wand, position);
      const known = lemma.statement.variables.filter((variable) => own.has(variable));
      const hints = known.map((variable) => [variable, variable] as const);
      yield await apply(goal, lemma, { first, hints, lemmas: closing.rules }, setting);
    }
  }

  /** Where no match gives the premise of a wand, a proof may turn some atoms into it. */
  private async provePremise(number: number, wand: Wand): Promise<Step | undefined> {
    const { goal, subsearch, setting } = this;
    const wanted = wand.premise.map((heap) => {
      return { ...heap, existentials: [...wand.variables, ...heap.existentials] };
    });

    const spare = [...goal.parts.keys()].filter((other) => other !== number);
    const guess = await guessFootprint(goal, spare, { added: EMPTY_HEAP, wanted }, subsearch);
    const footprint = guess && footprintAt(goal, guess.needed, wand.atom);
    if (footprint === undefined || isPremiseOf(wand, footprint.atoms)) return undefined;

    const { numbers, ...premises } = footprint;
    const statement = closed({ ...premises, conclusion: wanted });
    const proof = await subsearch(statement);
    const lemma = proof && { ...newConjecture("premise", statement), proof };
    return lemma && applyInPlace(goal, lemma, numbers, setting);
  }

  /** The rest of the disjunct is matched first. That fixes the existentials, and leaves the spare atoms. */
  private async *packagings(disjunct: Heap): AsyncGenerator<Step> {
    const wands = disjunct.atoms.filter(isWand);
    const isGiven = (wand: Term): boolean =>
      this.given.some(([, { atom }]) => mayBe(wand, atom, disjunct));
    const missing = wands.filter((wand) => !isGiven(wand));

    const choices = missing.length > 0 ? [missing] : wands.map((wand) => [wand]);
    for (const omitted of choices) {
      const takesAll = omitted.length === 1 && isExact(disjunct);
      const kept = [...disjunct.atoms];
      for (const wand of omitted) kept.splice(kept.indexOf(wand), 1);

      for await (const { atom, spare } of this.leftovers(
        { ...disjunct, atoms: kept },
        omitted[0],
      )) {
        const wand = readWand(atom, this.setting.budget);
        if (wand === undefined) continue;

        for await (const numbers of takesAll ? [spare] : this.footprints(wand, spare)) {
          const step = await this.packageFrom(numbers, wand);
          if (step !== undefined) yield step;
        }
      }
    }
  }

  /** For each match of the pattern, what the wand becomes and which atoms are left. */
  private async *leftovers(
    pattern: Heap,
    wand: Term,
  ): AsyncGenerator<{ atom: Term; spare: readonly number[] }> {
    const { goal, setting } = this;
    const mostSteps = TUNING.matchStepsToClose(setting.effort, goal.parts.size);
    const matcher = new Matcher(goal, { lemmas: this.closing.rules, mostSteps }, setting);
    let tries = TUNING.matchesToPackage(setting.effort);

    for (const match of matcher.matches(separate([pattern, { ...EMPTY_HEAP, atoms: [TRUE] }]))) {
      if (!(await goal.facts.imply(and(obligationsOf(match))))) continue;

      const open = match.outermost.filter(({ atom }) => atom === TRUE);
      const spare = open.flatMap((one) => match.sources.get(one) as number[]);
      const partial = match.unifier.resolve(wand);
      const unknowns = [...freeVariables([partial])].filter(match.unifier.isUnknown);
      const atom = unknowns.length > 0 ? await this.witnessed(partial, unknowns, spare) : partial;

      if (atom !== undefined) yield { atom, spare };
      if (--tries === 0) return;
    }
  }

  /** Existentials that only the wand mentions get the values that a frame of its first case gives them. */
  private async witnessed(
    atom: Term,
    unknowns: readonly Variable[],
    spare: readonly number[],
  ): Promise<Term | undefined> {
    const { goal, setting } = this;
    const wand = readWand(atom, setting.budget);
    const added = wand?.premise.at(0);
    if (wand === undefined || added === undefined) return undefined;

    const wanted = wand.conclusion.map((heap) => ({
      ...heap,
      existentials: [...unknowns, ...heap.existentials],
    }));
    const guess = await guessFootprint(goal, spare, { added, wanted }, this.subsearch);
    const values = guess?.witnesses.slice(0, unknowns.length) ?? [];

    const atoms = [...goal.parts.values()].map((part) => part.atom);
    const known = freeVariables([atom, ...atoms, ...goal.facts.formulas]);
    const isKnown = (one: Variable): boolean =>
      isNil(one) || (known.has(one) && !unknowns.includes(one));
    const areKnown = values.length > 0 && [...freeVariables(values)].every(isKnown);
    return areKnown ? rewrite(atom, pairUp(unknowns, values)) : undefined;
  }

  /** What a frame says that the wand needs, and else all that is spare. */
  private async *footprints(
    wand: Wand,
    spare: readonly number[],
  ): AsyncGenerator<readonly number[]> {
    const needed = new Set<number>();
    for (const added of spare.length > 0 ? wand.premise : []) {
      const sides = { added, wanted: wand.conclusion };
      const guess = await guessFootprint(this.goal, spare, sides, this.subsearch);
      for (const number of guess?.needed ?? []) needed.add(number);
    }

    yield [...needed];
    if (needed.size < spare.length) yield spare;
  }

  private async packageFrom(chosen: readonly number[], wand: Wand): Promise<Step | undefined> {
    const footprint = footprintAt(this.goal, chosen, wand.atom);
    if (footprint === undefined) return undefined;

    const { numbers, ...premises } = footprint;
    if (premises.atoms.length === 1 && premises.atoms[0] === wand.atom) return undefined;

    const found: Argument[] = [];
    for (const added of wand.premise) {
      const argument = await this.subsearch(extended(premises, added, wand));
      if (argument === undefined) return undefined;
      found.push(argument);
    }
    return applyInPlace(this.goal, packaging(premises, wand, found), numbers, this.setting);
  }
}

/** The wanted atom is the given one, but for the existentials of its disjunct. */
function mayBe(wanted: Term, given: Term, { existentials }: Heap): boolean {
  if (!haveOneHead(wanted, given)) return false;

  const theirs = fieldsOf(given);
  return fieldsOf(wanted).every((field, at) => {
    const free = freeVariables([field]);
    return field === theirs[at] || existentials.some((variable) => free.has(variable));
  });
}

/** The atoms are those of a case already, so proving the premise from them would change nothing. */
function isPremiseOf({ premise, variables }: Wand, atoms: readonly Term[]): boolean {
  return premise.some((heap) => {
    const leaves = leavesOf(heap.atoms);
    const pattern = { ...heap, existentials: [...variables, ...heap.existentials] };
    const isGiven = (leaf: Term): boolean => atoms.some((atom) => mayBe(leaf, atom, pattern));
    return leaves.length === atoms.length && leaves.every(isGiven);
  });
}
