/**
 * A guarded heap is a list of cells, each present if its guard holds. It is well formed if no present
 * cell is at nil and no two have one location and one layer. Every operation here may take that for
 * granted, because whoever makes a heap also states the condition under which it is well formed.
 */
import type { Budget } from "../../logic/budget.js";
import { and, equal, implies, ite, not, or, singleton, union } from "../../logic/builders.js";
import { entryOf } from "../../logic/containers.js";
import { atLeast } from "../../logic/counting.js";
import type { Cell } from "../../logic/model.js";
import { elementSort } from "../../logic/sorts.js";
import type { Term } from "../../logic/terms.js";
import { FALSE, setValue, TRUE } from "../../logic/values.js";
import type { Simplifier } from "./simplifier.js";

/** Location and content are terms, and the guard is a heap-free formula. */
export interface GuardedCell extends Cell {
  readonly guard: Term;
}

export type GuardedHeap = readonly GuardedCell[];

/** `sep` keeps locations apart, and `wsep` only the cells of one layer. */
export type Separator = "sep" | "wsep";

/** Whether two location terms are compared at all. Those that are not count as different. */
export type MayAlias = (one: Term, other: Term) => boolean;

export const ANY_ALIASING: MayAlias = (one, other) => one.sort === other.sort;
export const NO_ALIASING: MayAlias = (one, other) => one === other;

export function isCertain(cell: GuardedCell): boolean {
  return cell.guard === TRUE;
}

export function isEmpty(heap: GuardedHeap): Term {
  return and(heap.map((cell) => not(cell.guard)));
}

/** The cells for which a condition holds. */
export function restrict(heap: GuardedHeap, condition: (cell: GuardedCell) => Term): GuardedHeap {
  const cells = heap.map((cell) => ({ ...cell, guard: and([cell.guard, condition(cell)]) }));
  return cells.filter((cell) => cell.guard !== FALSE);
}

export function allocatesExactly(heap: GuardedHeap, set: Term): Term {
  const empty = setValue(set.sort, []);
  const members = heap
    .filter((cell) => cell.location.sort === elementSort(set.sort))
    .map((cell) => ite(cell.guard, singleton(cell.location), empty));

  return equal(set, union(set.sort, members));
}

function inOneLayer(one: Cell, other: Cell): boolean {
  return one.location.sort === other.location.sort && one.content.sort === other.content.sort;
}

function addressOf({ location, content }: Cell): string {
  return `${location.id} ${content.sort.id}`;
}

export class HeapAlgebra {
  constructor(
    private readonly simplifier: Simplifier,
    private readonly mayAlias: MayAlias,
    private readonly budget: Budget,
  ) {}

  /** That the heaps are pairwise separate. */
  separate(heaps: readonly GuardedHeap[], separator: Separator): Term {
    // The cells that are surely there, in one layer, need one atom instead of one for each pair.
    const certain = heaps.flat().filter(isCertain);
    const grouped = new Set(certain.filter((cell) => inOneLayer(cell, certain[0])));
    const locations = certain.filter((cell) => grouped.has(cell)).map((cell) => cell.location);
    const conditions = [this.simplifier.distinct(locations)];

    const earlier: GuardedCell[] = [];
    const ungrouped: GuardedCell[] = [];
    for (const heap of heaps) {
      for (const cell of heap) {
        const rivals = grouped.has(cell) ? ungrouped : earlier;
        const clashing = separator === "sep" ? rivals : rivals.filter((it) => inOneLayer(it, cell));
        conditions.push(implies(cell.guard, not(this.allocates(clashing, cell.location))));
      }
      for (const cell of heap) {
        earlier.push(cell);
        if (!grouped.has(cell)) ungrouped.push(cell);
      }
    }
    return and(conditions);
  }

  /** That two heaps have no location in common. */
  disjoint(one: GuardedHeap, other: GuardedHeap): Term {
    return and(other.map((cell) => implies(cell.guard, not(this.allocates(one, cell.location)))));
  }

  /** That two parts of one heap do not divide the layers of a location between them. */
  keepLocationsWhole(part: GuardedHeap, rest: GuardedHeap): Term {
    const conditions = part.map((cell) => {
      this.budget.tick();
      const others = rest.filter((other) => !inOneLayer(cell, other));
      return implies(cell.guard, not(this.allocates(others, cell.location)));
    });
    return and(conditions);
  }

  /** That the heap splits into this many parts, none of them empty. */
  hasAtLeast(heap: GuardedHeap, count: number, separator: Separator): Term {
    const startsPart = heap.map((cell, position) => {
      const earlier = separator === "sep" ? heap.slice(0, position) : [];
      return and([cell.guard, this.keepLocationsWhole([cell], earlier)]);
    });
    return atLeast(count, startsPart, this.budget);
  }

  /** That the heap has every cell of the part, and what is then left of it. */
  remove(heap: GuardedHeap, part: GuardedHeap): { condition: Term; rest: GuardedHeap } {
    const certain = new Map(heap.filter(isCertain).map((cell) => [addressOf(cell), cell]));
    const takers = new Map<GuardedCell, Term[]>();

    const conditions = part.map((wanted) => {
      // Any other cell at this address would make the heap ill formed.
      const own = certain.get(addressOf(wanted));
      const cells = own ? [own] : this.cellsAt(heap, wanted.location);
      const matches = cells
        .filter((it) => inOneLayer(it, wanted))
        .map((cell) => {
          const isHere = this.simplifier.equal(cell.location, wanted.location);
          if (isHere === FALSE) return FALSE;

          entryOf(takers, cell, () => []).push(and([wanted.guard, isHere]));
          return and([cell.guard, isHere, this.simplifier.equal(cell.content, wanted.content)]);
        });
      return implies(wanted.guard, or(matches));
    });

    const rest = restrict(heap, (cell) => not(or(takers.get(cell) ?? [])));
    return { condition: and(conditions), rest };
  }

  private allocates(heap: GuardedHeap, location: Term): Term {
    const cases = this.cellsAt(heap, location).map((cell) => {
      return and([cell.guard, this.simplifier.equal(cell.location, location)]);
    });
    return or(cases);
  }

  /** The cells that may be at the location. */
  private cellsAt(heap: GuardedHeap, location: Term): GuardedHeap {
    this.budget.check();
    return heap.filter((cell) => this.mayAlias(cell.location, location));
  }
}
