/**
 * Looks for a counter-model of one shape. The most general aliasing comes first, in which every
 * dangling pointer differs from all others. A derivation of the right side survives any further
 * aliasing, unless that merges two pointers whose difference it used. So only those are merged.
 */
import type { PointsTo } from "../heap/symbolic-heap.js";
import { not, notEqual } from "../logic/builders.js";
import type { Model } from "../logic/model.js";
import type { Term } from "../logic/terms.js";
import { freeVariables, subterms } from "../logic/traversal.js";
import { isValue, TRUE } from "../logic/values.js";
import type { Decider } from "../logic/verdict.js";
import { findData } from "./data.js";
import { Matcher } from "./matcher.js";
import { isPointer, type Shape } from "./shape.js";
import type { Pair } from "./store.js";
import type { Work } from "./work.js";

const MOST_ALIASINGS = 256;

/** From this size on, matching a shape costs more than evaluating it. */
const MANY_CELLS = 100;

export class Judge {
  private allowance = MOST_ALIASINGS;

  /** `isPromising` says that the shape is more likely to be a counter-model than not. */
  constructor(
    private readonly shape: Shape,
    private readonly decide: Decider,
    private isPromising = false,
  ) {}

  *search(): Work<Model | undefined> {
    const start = this.shape.store.mark();
    const model = (yield* this.shape.complete()) ? yield* this.searchAliasings() : undefined;

    this.shape.store.undo(start);
    return model;
  }

  private *searchAliasings(): Work<Model | undefined> {
    const { store } = this.shape;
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
    const { store, problem } = this.shape;
    const start = store.mark();
    this.allowance--;

    const terms = [...this.resolvedTerms(), ...store.waiting()];
    const dangling = [...freeVariables(terms)].filter(isPointer);

    const isConsistent = dangling.every((pointer) => {
      return store.resolve(pointer) !== pointer || this.shape.place(pointer);
    });
    const outcome = isConsistent
      ? yield* this.tryPlaced(store.keptApart(start))
      : store.keptApart(start);
    if (!Array.isArray(outcome)) return outcome;

    const names = new Map(dangling.map((pointer) => [store.resolve(pointer), pointer as Term]));
    store.undo(start);

    if (problem.hasRest) return allMerges(dangling, terms);
    return outcome
      .filter((pair) => pair.some((end) => names.has(end)))
      .map(([one, other]): Pair => [names.get(one) ?? one, names.get(other) ?? other]);
  }

  /** `apart` has the differences that the left side's constraints have used. */
  private *tryPlaced(apart: Pair[]): Work<Model | Pair[]> {
    const cells = this.resolvedCells();
    const guessed = yield* this.tryUnmatched(cells);
    if (guessed !== undefined) return guessed;

    const derivations = yield* new Matcher(this.shape, cells).derivations();
    if (derivations[0]?.condition === TRUE) return [...derivations[0].apart];

    const demands = derivations.map(({ condition }) => not(condition));
    const model = yield* findData(this.shape, cells, demands, this.decide);
    return model ?? [...apart, ...derivations.flatMap((derivation) => derivation.apart)];
  }

  /** With no data to choose, the matcher only screens a candidate, which does not pay if it passes. */
  private *tryUnmatched(cells: readonly PointsTo[]): Work<Model | undefined> {
    if (!this.isPromising || cells.length < MANY_CELLS) return undefined;

    this.isPromising = false;
    const hasData = this.resolvedTerms().some((term) => !isValue(term));
    return hasData ? undefined : yield* findData(this.shape, cells, [], this.decide);
  }

  private resolvedCells(): PointsTo[] {
    const simplifier = this.shape.store.simplifier();

    return this.shape.cells.map(({ location, content }) => {
      return { location: simplifier.simplify(location), content: simplifier.simplify(content) };
    });
  }

  private resolvedTerms(): Term[] {
    const simplifier = this.shape.store.simplifier();
    return [
      ...this.shape.problem.constants.map((constant) => simplifier.simplify(constant)),
      ...this.resolvedCells().flatMap(({ location, content }) => [location, content]),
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
