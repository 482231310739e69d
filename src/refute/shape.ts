/**
 * An unfolding of the left side, under construction. To allocate a pointer is to bind it to a new
 * element, and nil is one too. So the store keeps cells apart, and a pointer that is still a
 * variable dangles.
 */
import type { PointsTo, SymbolicHeap } from "../heap/symbolic-heap.js";
import { notEqual } from "../logic/builders.js";
import { Feature, hasFeature } from "../logic/features.js";
import { element, isNil, isOperation, nil, type Term } from "../logic/terms.js";
import type { Problem } from "./problem.js";
import { Store } from "./store.js";
import type { Work } from "./work.js";

/** Any other sort is data, and so are locations that are integers. */
export function isPointer({ sort }: Term): boolean {
  return sort.symbol.kind === "uninterpreted";
}

/** Of the facts about bags only equations guide an unfolding, and the others grow with every cell. */
function isDear(formula: Term): boolean {
  return hasFeature(formula, Feature.bag) && !isOperation(formula, "=");
}

export class Shape {
  readonly store = new Store();
  readonly cells: PointsTo[] = [];
  private readonly postponed: Term[] = [];
  private elementCount = 0;

  constructor(readonly problem: Problem) {
    for (const constant of problem.constants) {
      if (isNil(constant) && isPointer(constant)) this.place(constant);
    }
  }

  /** Adds all but the calls. False on a contradiction, after which the caller must undo. */
  add({ pure, cells }: Pick<SymbolicHeap, "pure" | "cells">): boolean {
    const { length } = this.postponed;
    this.store.onUndo(() => (this.postponed.length = length));
    for (const formula of pure.filter(isDear)) this.postponed.push(formula);

    const cheap = pure.filter((formula) => !isDear(formula));
    return this.store.assume(cheap) && cells.every((cell) => this.allocate(cell));
  }

  /** Called when nothing is left to unfold. False as for `add`. */
  *complete(): Work<boolean> {
    for (const formula of this.postponed) {
      if (!this.store.assume([formula])) return false;
      yield;
    }
    return true;
  }

  /** Makes a pointer differ from all that have been placed before. */
  place(pointer: Term): boolean {
    this.store.onUndo(() => this.elementCount--);
    return this.store.equate(pointer, element(pointer.sort, this.elementCount++));
  }

  private allocate(cell: PointsTo): boolean {
    const { location } = cell;
    if (!(isPointer(location) ? this.place(location) : this.keepApart(location))) return false;

    this.cells.push(cell);
    this.store.onUndo(() => this.cells.pop());
    return true;
  }

  private keepApart(location: Term): boolean {
    const taken = [nil(location.sort), ...this.cells.map((cell) => cell.location)];
    const rivals = taken.filter(({ sort }) => sort === location.sort);
    return this.store.assume(rivals.map((rival) => notEqual(location, rival)));
  }
}
