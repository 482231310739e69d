/**
 * An unfolding of the left side, under construction. To allocate a pointer is to bind it to a new
 * element, and nil is one too. So the store keeps cells apart, and a pointer that is still a
 * variable dangles.
 */
import { addressOf } from "../heap/atoms.js";
import { cellsOf } from "../heap/heap.js";
import { notEqual } from "../logic/builders.js";
import { Feature, hasFeature } from "../logic/features.js";
import type { Heap, PointsTo } from "../logic/heap.js";
import { element, isNil, isOperation, nil, type Term } from "../logic/terms.js";
import type { SearchSpace } from "./search-space.js";
import { Store } from "./store.js";
import type { Work } from "./work.js";

/** Such values, addresses or not, are only ever compared, so the search places them itself. */
export function isUninterpreted({ sort }: Term): boolean {
  return sort.symbol.kind === "uninterpreted";
}

/** Of the facts about bags only equations guide an unfolding, and the others grow with every cell. */
function isPostponed(formula: Term): boolean {
  return hasFeature(formula, Feature.bag) && !isOperation(formula, "=");
}

export class Candidate {
  readonly store = new Store();
  readonly cells: PointsTo[] = [];
  private readonly postponed: Term[] = [];
  private elementCount = 0;

  constructor(readonly space: SearchSpace) {
    for (const constant of space.constants) {
      if (isNil(constant) && isUninterpreted(constant)) this.place(constant);
    }
  }

  /** Adds all but the calls. False on a contradiction, after which the caller must undo. */
  add(heap: Heap): boolean {
    const { length } = this.postponed;
    this.store.onUndo(() => (this.postponed.length = length));
    for (const formula of heap.pure.filter(isPostponed)) this.postponed.push(formula);

    const cheap = heap.pure.filter((formula) => !isPostponed(formula));
    return this.store.assume(cheap) && cellsOf(heap).every((cell) => this.allocate(cell));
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
    const location = addressOf(cell);
    if (!(isUninterpreted(location) ? this.place(location) : this.keepApart(location)))
      return false;

    this.cells.push(cell);
    this.store.onUndo(() => this.cells.pop());
    return true;
  }

  private keepApart(location: Term): boolean {
    const taken = [nil(location.sort), ...this.cells.map(addressOf)];
    const others = taken.filter(({ sort }) => sort === location.sort);
    return this.store.assume(others.map((other) => notEqual(location, other)));
  }
}
