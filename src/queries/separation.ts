/** Shows that two atoms of an overlaid heap have no location in common. */
import { member, not, notEqual } from "../logic/builders.js";
import { elementSort } from "../logic/sorts.js";
import type { Term } from "../logic/terms.js";
import { FALSE, TRUE } from "../logic/values.js";
import { isPointsTo as isCell } from "../logic/heap.js";
import type { Facts } from "./facts.js";
import { type Atom, atomsIn, type Layout, separatedPairs } from "./overlaid-heap.js";

export class Separation {
  private readonly stated = new Map<Atom, Set<Atom>>();

  constructor(
    layout: Layout,
    private readonly facts: Facts,
  ) {
    for (const atom of atomsIn(layout)) this.stated.set(atom, new Set());
    for (const [one, other] of separatedPairs(layout)) {
      this.stated.get(one)?.add(other);
      this.stated.get(other)?.add(one);
    }
  }

  async holds(one: Atom, other: Atom): Promise<boolean> {
    if (this.stated.get(one)?.has(other)) return true;
    return (await this.avoids(one, other)) || this.avoids(other, one);
  }

  /** A cell avoids what another cell at its location does, and what the facts keep it out of. */
  private async avoids({ formula }: Atom, other: Atom): Promise<boolean> {
    if (!isCell(formula)) return false;

    const [location] = formula.operands;
    for (const twin of this.stated.get(other) ?? []) {
      if (isCell(twin.formula) && (await this.facts.equate(twin.formula.operands[0], location)))
        return true;
    }
    return this.facts.imply(outside(location, other));
  }
}

/** A condition under which the atom does not allocate the location. */
function outside(location: Term, { formula, indices }: Atom): Term {
  if (isCell(formula)) {
    const [own] = formula.operands;
    return own.sort === location.sort ? notEqual(own, location) : TRUE;
  }

  const set = indices.find(({ sort }) => elementSort(sort) === location.sort);
  return set ? not(member(location, set)) : FALSE;
}
