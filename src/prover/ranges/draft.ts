/** A row of rules on ranges, which the search takes as one step. */
import type { Derivation } from "../../evidence/proof/proof.js";
import { instantiateHeap } from "../../heap/heap.js";
import { isBlock, isIteration, iteration, type Iteration } from "../../logic/blocks.js";
import { openIteration } from "../../logic/blocks.js";
import { and, not } from "../../logic/builders.js";
import type { Heap, PredicateCall } from "../../logic/heap.js";
import { pairUp } from "../../logic/substitution.js";
import type { Term } from "../../logic/terms.js";
import type { Conjecture } from "../conjecture.js";
import { sizeChangeOf } from "../descent.js";
import type { LemmaUse } from "../folding.js";
import { assume, type Goal, without } from "../goal.js";
import { atomAt } from "../moves.js";
import { avoidedByEach, type Part } from "../separation.js";
import type { Setting } from "../setting.js";
import type { Step } from "../steps.js";
import { coordinatesOf, indexOf, isSameIndex, variablesOfIndex } from "./coordinates.js";
import { ARRAY_LEMMAS, casesAt, type Range, rangeOf } from "./range.js";

/** A rule with one successor, waiting for it. */
type Prefix = (derivation: Derivation) => Derivation;

export class Draft {
  private readonly prefixes: Prefix[] = [];
  private readonly uses: LemmaUse[] = [];

  constructor(
    public goal: Goal,
    readonly setting: Setting,
  ) {}

  /** Precondition: the atom is a range. */
  rangeAt(number: number): Range {
    return rangeOf(atomAt(this.goal.parts, number), this.setting) as Range;
  }

  /** Gives the number of the first new atom. `skipped` numbers go to folds within the rule. */
  replace(numbers: readonly number[], atoms: readonly Term[], prefix: Prefix, skipped = 0): number {
    const first = this.goal.nextNumber + skipped;
    this.goal = this.replaced(numbers, { pure: [], atoms }, first);
    this.prefixes.push(prefix);
    return first;
  }

  /** Precondition: each is proved, or is one that the search will prove before it takes the step. */
  use(uses: readonly LemmaUse[]): void {
    this.uses.push(...uses);
  }

  useProved(lemmas: readonly Conjecture[]): void {
    this.use(lemmas.map((lemma) => ({ lemma, change: sizeChangeOf([], false) })));
  }

  /** Makes a `sep.each` of a range. Precondition, for a call: its lemmas are proved. */
  open(number: number): number {
    const { atom, term } = this.rangeAt(number);
    if (isIteration(atom)) return number;

    const opened = isBlock(atom)
      ? this.recast(number, term)
      : this.apply(this.lemmaOf(atom, "opening"), atom.operands, number);
    this.goal = marked(this.goal, [opened], { origin: atom });
    return opened;
  }

  /** Makes the atom of a range from its `sep.each`, and keeps it from being taken apart again. */
  close(number: number, { atom }: Range): void {
    let result = number;
    if (isBlock(atom)) result = this.recast(number, atom);
    else if (!isIteration(atom))
      result = this.apply(this.lemmaOf(atom, "closing"), atom.operands, number);

    this.goal = marked(this.goal, [result], { isGathered: true });
  }

  /** Precondition: the lemma has one premise and one disjunct, which has no existentials. */
  apply(lemma: Conjecture, terms: readonly Term[], number: number): number {
    const { variables, conclusion } = lemma.statement;
    const first = this.goal.nextNumber;
    const heap = instantiateHeap(conclusion[0], pairUp(variables, terms));

    this.goal = this.replaced([number], heap, first);
    this.useProved([lemma]);
    this.prefixes.push((derivation) => {
      const cases = [{ variables: [], derivation }];
      return { rule: "apply", lemma: lemma.name, terms, atoms: [number], cases };
    });
    return first;
  }

  /** Gives the number of the half that satisfies the condition. */
  divide(number: number, holds: (index: Term) => Term): number {
    const { term, index } = this.rangeAt(number);
    const halves = [restricted(term, holds), restricted(term, (one) => not(holds(one)))];

    const origin = this.originOf(number);
    const first = this.replace([number], halves, (derivation) => {
      const condition = holds(index);
      return {
        rule: "divide",
        atom: number,
        variables: variablesOfIndex(index),
        condition,
        derivation,
      };
    });
    this.goal = marked(this.goal, [first, first + 1], { origin });
    return first;
  }

  drop(number: number): void {
    this.replace([number], [], (derivation) => ({ rule: "drop", atom: number, derivation }));
  }

  /** Ends the row by taking one member out of a `sep.each`. The rest is the first new atom. */
  pick(number: number, index: Term, name: () => string): Step {
    const range = this.rangeAt(number);
    const rest = restricted(range.term, (other) => not(isSameIndex(other, index)));
    const heaps = casesAt(range, index);

    return {
      ...this.finish(name),
      goals: heaps.map(({ pure, atoms }) => {
        const first = this.goal.nextNumber;
        const goal = this.replaced([number], { pure, atoms: [rest, ...atoms] }, first);
        return marked(goal, [first], { origin: this.originOf(number) });
      }),
      derive: (derivations) => this.before(picking(number, range, index, heaps, derivations)),
    };
  }

  finish(name: () => string): Step {
    const derive = ([rest]: readonly Derivation[]): Derivation => this.before(rest);
    return { name, goals: [this.goal], derive, uses: this.uses, isInvertible: false, isFree: true };
  }

  before(rest: Derivation): Derivation {
    return this.prefixes.reduceRight((derivation, prefix) => prefix(derivation), rest);
  }

  private originOf(number: number): Term {
    const { atom, origin = atom } = this.goal.parts.get(number) as Part;
    return origin;
  }

  private recast(atom: number, result: Term): number {
    return this.replace([atom], [result], (derivation) => {
      return { rule: "recast", atom, result, derivation };
    });
  }

  private lemmaOf(call: Term, direction: "opening" | "closing"): Conjecture {
    const lemmas = this.setting.definitions.table(ARRAY_LEMMAS).get((call as PredicateCall).symbol);
    if (typeof lemmas !== "object")
      throw new Error("an array is used before its lemmas are proved");
    return lemmas[direction];
  }

  private replaced(
    numbers: readonly number[],
    heap: Pick<Heap, "pure" | "atoms">,
    nextNumber: number,
  ): Goal {
    const parts = numbers.map((number) => this.goal.parts.get(number) as Part);
    const origin = { avoided: avoidedByEach(parts) };
    const rest = { ...without(this.goal, numbers), nextNumber };
    return assume(rest, heap, this.setting, () => origin, parts);
  }
}

export function marked(goal: Goal, numbers: Iterable<number>, marks: Partial<Part>): Goal {
  const parts = new Map(goal.parts);
  for (const number of numbers) parts.set(number, { ...(parts.get(number) as Part), ...marks });
  return { ...goal, parts };
}

export function picking(
  atom: number,
  { term }: Range,
  index: Term,
  heaps: readonly Heap[],
  derivations: readonly Derivation[],
): Derivation {
  const cases = heaps.map(({ existentials }, at) => {
    return { variables: existentials, derivation: derivations[at] };
  });
  return { rule: "pick", atom, range: term, terms: coordinatesOf(index), cases };
}

function restricted(range: Iteration, holds: (index: Term) => Term): Iteration {
  const { variables, guard, body } = openIteration(range);
  return iteration({ variables, guard: and([guard, holds(indexOf(variables))]), body });
}
