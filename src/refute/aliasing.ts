/**
 * Looks for a counter-model of one candidate. The most general aliasing comes first, in which every
 * dangling pointer differs from all others. A derivation of the right side survives any further
 * aliasing, unless that merges two pointers whose difference it used. So only those are merged.
 */
import { not, notEqual } from "../logic/builders.js";
import type { PointsTo } from "../logic/heap.js";
import type { Model } from "../logic/model.js";
import type { Term } from "../logic/terms.js";
import { freeVariables, subterms } from "../logic/traversal.js";
import { isValue, TRUE } from "../logic/values.js";
import type { Decider } from "../logic/verdict.js";
import { type Candidate, isUninterpreted } from "./candidate.js";
import { findData } from "./data.js";
import { DerivationSearch } from "./derivations.js";
import type { Pair } from "./store.js";
import type { Work } from "./work.js";

const MOST_ALIASINGS = 256;

/** From this size on, matching a candidate costs more than evaluating it. */
const MANY_CELLS = 100;

export class AliasingSearch {
  private allowance = MOST_ALIASINGS;

  /** `isPromising` says that the candidate is more likely to be a counter-model than not. */
  constructor(
    private readonly candidate: Candidate,
    private readonly decide: Decider,
    private isPromising = false,
  ) {}

  *search(): Work<Model | undefined> {
    const start = this.candidate.store.mark();
    const model = (yield* this.candidate.complete()) ? yield* this.searchAliasings() : undefined;

    this.candidate.store.undo(start);
    return model;
  }

  private *searchAliasings(): Work<Model | undefined> {
    const { store } = this.candidate;
    const start = store.mark();

    const outcome = yield* this.tryMostGeneral();
    if (!Array.isArray(outcome)) return outcome;

    for (const [one, other] of outcome) {
      if (this.allowance <= 0) break;

      const mark = store.mark();
      const model = store.equate(one, other) ? yield* this.searchAliasings() : undefined;
      if (model !== undefined) return model;

      store.undo(mark);
      if (!store.assume([notEqual(one, other)])) break;
    }

    store.undo(start);
    return undefined;
  }

  /** A model, or the merges that may lead to one. */
  private *tryMostGeneral(): Work<Model | Pair[]> {
    const { store, space } = this.candidate;
    const start = store.mark();
    this.allowance--;

    const terms = [...this.resolvedTerms(), ...store.waiting()];
    const dangling = [...freeVariables(terms)].filter(isUninterpreted);

    const isConsistent = dangling.every((pointer) => {
      return store.resolve(pointer) !== pointer || this.candidate.place(pointer);
    });
    const outcome = isConsistent
      ? yield* this.tryPlaced(store.keptApart(start))
      : store.keptApart(start);
    if (!Array.isArray(outcome)) return outcome;

    const names = new Map(dangling.map((pointer) => [store.resolve(pointer), pointer as Term]));
    store.undo(start);

    if (space.hasRest) return allMerges(dangling, terms);
    return outcome
      .filter((pair) => pair.some((end) => names.has(end)))
      .map(([one, other]): Pair => [names.get(one) ?? one, names.get(other) ?? other]);
  }

  /** `apart` has the differences that the left side's constraints have used. */
  private *tryPlaced(apart: Pair[]): Work<Model | Pair[]> {
    const cells = this.resolvedCells();
    const guessed = yield* this.tryUnmatched(cells);
    if (guessed !== undefined) return guessed;

    const derivations = yield* new DerivationSearch(this.candidate, cells).derivations();
    if (derivations[0]?.condition === TRUE) return [...derivations[0].apart];

    const demands = derivations.map(({ condition }) => not(condition));
    const model = yield* findData(this.candidate, cells, demands, this.decide);
    return model ?? [...apart, ...derivations.flatMap((derivation) => derivation.apart)];
  }

  /** With no data to choose, a search for derivations only screens the candidate, which does not pay if it passes. */
  private *tryUnmatched(cells: readonly PointsTo[]): Work<Model | undefined> {
    if (!this.isPromising || cells.length < MANY_CELLS) return undefined;

    this.isPromising = false;
    const hasData = this.resolvedTerms().some((term) => !isValue(term));
    return hasData ? undefined : yield* findData(this.candidate, cells, [], this.decide);
  }

  private resolvedCells(): PointsTo[] {
    const simplifier = this.candidate.store.simplifier();

    return this.candidate.cells.map((cell) => simplifier.simplify(cell) as PointsTo);
  }

  private resolvedTerms(): Term[] {
    const simplifier = this.candidate.store.simplifier();
    return [
      ...this.candidate.space.constants.map((constant) => simplifier.simplify(constant)),
      ...this.resolvedCells().flatMap(({ operands }) => operands),
    ];
  }
}

function allMerges(dangling: readonly Term[], terms: readonly Term[]): Pair[] {
  const pointers = [...subterms(terms).filter(({ kind }) => kind === "element"), ...dangling];

  return dangling.flatMap((one) => {
    const others = pointers.filter((other) => other !== one && other.sort === one.sort);
    return others.map((other): Pair => [one, other]);
  });
}
