/**
 * An unknown heap within the small-model bound. Each named location and meeting point is a node, and
 * may start an edge: its own cell, and then some unnamed cells in a row. There are some garbage cells
 * besides. Every possible cell is a slot, with a Boolean that says whether it is there.
 */
import { linkTo } from "../../analysis/links.js";
import { isPure } from "../../heap/atoms.js";
import type { Budget } from "../../logic/budget.js";
import { and, equal, implies, not, notEqual, or } from "../../logic/builders.js";
import { defaultValue } from "../../logic/default-values.js";
import { FreshValues } from "../../logic/fresh-values.js";
import { type Cell, type Model, valueOfConstant } from "../../logic/model.js";
import { BOOL } from "../../logic/sorts.js";
import { isOperation, newVariable, nil, type Term, type Variable } from "../../logic/terms.js";
import { FALSE, TRUE } from "../../logic/values.js";
import type { Valuation } from "../../pure/equality-solver.js";
import { Content } from "./contents.js";
import type { BoundedFormula, Segment } from "./fragment.js";
import type { Subheap } from "./subheaps.js";

/** An atom holds on a part exactly if `holds` does and, unless it is pure, the part is `footprint`. */
export interface Meaning {
  readonly holds: Term;
  readonly footprint: Subheap;
}

interface Node {
  readonly location: Term;
  readonly content: Content;
  /** The slots of its edge, which fill up from the first. */
  readonly slots: readonly Variable[];
}

export class SmallHeap {
  readonly subheap: Subheap;
  private readonly nodes: readonly Node[];
  private readonly garbage: readonly Variable[];

  constructor(
    private readonly bounded: BoundedFormula,
    private readonly budget: Budget,
  ) {
    const { names, meetingPoints, longestEdge, mostGarbage, layer, link } = bounded;
    const slots = (length: number): Variable[] =>
      Array.from({ length }, () => newVariable("slot", BOOL));
    const unnamed = Array.from({ length: meetingPoints }, () =>
      newVariable("meeting", layer.location),
    );

    this.nodes = [...names, ...unnamed].map((location) => {
      return { location, content: new Content(layer.cell, link), slots: slots(longestEdge) };
    });
    this.garbage = slots(mostGarbage);
    this.subheap = [...this.nodes.flatMap((node) => node.slots), ...this.garbage];
  }

  /** Of several nodes at one location, only the first may have a cell. */
  constraints(): Term[] {
    const inOrder = (slots: readonly Term[]): Term[] => {
      return slots.slice(1).map((slot, index) => implies(slot, slots[index]));
    };

    const edges = this.nodes.flatMap(({ location, content, slots }, index) => {
      const taken = [
        nil(location.sort),
        ...this.nodes.slice(0, index).map((node) => node.location),
      ];
      const isFirst = taken.map((other) => implies(slots[0], notEqual(location, other)));
      return [...isFirst, ...inOrder(slots), implies(slots[1] ?? FALSE, content.isLink)];
    });
    return [...edges, ...inOrder(this.garbage)];
  }

  /** The terms whose values `modelOf` needs. */
  unknowns(): Term[] {
    const ofNodes = this.nodes.flatMap(({ location, content }) => [
      location,
      content.next,
      ...content.tags,
    ]);
    return [nil(this.bounded.layer.location), ...this.subheap, ...ofNodes];
  }

  meaningOf(atom: Term): Meaning {
    if (isPure(atom)) return { holds: atom, footprint: [] };

    const segment = this.bounded.segments.get(atom);
    if (segment !== undefined) return this.path(segment);
    if (isOperation(atom, "emp")) return { holds: TRUE, footprint: this.subheap.map(() => FALSE) };

    const [address, value] = atom.operands;
    const isHere = this.nodes.map(({ location }) => equal(location, address));
    const fits = this.nodes.map(({ content, slots }, index) => {
      return and([isHere[index], slots[0], not(slots[1]), content.equals(value)]);
    });
    return { holds: or(fits), footprint: this.edgesOf(isHere) };
  }

  /** The walk from the source, up to the first time that it is at the target. */
  private path({ source, target }: Segment): Meaning {
    const { nodes } = this;
    const isPassable = nodes.map(({ location, slots }) =>
      and([slots[0], notEqual(location, target)]),
    );
    const leadsTo = (reached: readonly Term[], location: Term): Term => {
      const steps = nodes.map(({ content }, index) => {
        return and([reached[index], and([content.isLink, equal(content.next, location)])]);
      });
      return or([equal(source, location), ...steps]);
    };

    let reached: Term[] = nodes.map(() => FALSE);
    for (let step = 0; step < nodes.length; step++) {
      this.budget.check();
      reached = nodes.map(({ location }, index) =>
        and([isPassable[index], leadsTo(reached, location)]),
      );
    }
    return { holds: leadsTo(reached, target), footprint: this.edgesOf(reached) };
  }

  private edgesOf(isTaken: readonly Term[]): Subheap {
    const edges = this.nodes.flatMap(({ slots }, index) =>
      slots.map((slot) => and([isTaken[index], slot])),
    );
    return [...edges, ...this.garbage.map(() => FALSE)];
  }

  modelOf({ values, model }: Valuation): Model {
    const { layer, link } = this.bounded;
    const valueOf = (term: Term): Term =>
      values.get(term) ?? valueOfConstant(model, term as Variable);
    const fresh = new FreshValues([...values.values(), ...model.constants.values()]);
    const isThere = (slot: Term): boolean => valueOf(slot) === TRUE;

    const heap = this.nodes.flatMap(({ location, content, slots }): Cell[] => {
      const locations = slots.filter(isThere).map((_, index) => {
        return index === 0 ? valueOf(location) : fresh.next(layer.location);
      });
      if (locations.length === 1)
        return [{ location: locations[0], content: content.valueIn(valueOf) }];

      return locations.map((here, index) => {
        return {
          location: here,
          content: linkTo(locations[index + 1] ?? valueOf(content.next), link),
        };
      });
    });

    const garbage = this.garbage.filter(isThere).map((): Cell => {
      return { location: fresh.next(layer.location), content: defaultValue(layer.cell) };
    });
    return { ...model, heap: [...heap, ...garbage] };
  }
}
