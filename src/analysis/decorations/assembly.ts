/** A rule whose calls are being given decorations one by one, with undo. */
import type { Sort } from "../../logic/sorts.js";
import { UnionFind } from "../../pure/union-find.js";
import { inherit } from "./collectors.js";
import type { Decoration, HiddenClass, InterfaceFacts, Production } from "./decoration.js";
import type { SlotPair } from "./slots.js";
import type { AnalysedRule } from "./system.js";

export interface Mark {
  readonly comparisons: number;
  readonly allocations: number;
}

export class Assembly {
  private readonly classes = new UnionFind<number>();
  private readonly allocations: { slot: number; layer: Sort }[] = [];
  /** False if the rule contradicts itself, whatever its calls do. */
  readonly isConsistent: boolean;

  /** `layers` lists those of the whole system, so that facts have the same bits in all its rules. */
  constructor(
    private readonly rule: AnalysedRule,
    private readonly layers: readonly Sort[],
  ) {
    const { equalities, disequalities, cells } = rule.skeleton;
    this.isConsistent =
      equalities.every(([one, other]) => this.classes.assumeEqual(one, other)) &&
      disequalities.every(([one, other]) => this.classes.assumeDistinct(one, other)) &&
      cells.every(({ slot, layer }) => this.allocate(slot, layer));
  }

  mark(): Mark {
    return { comparisons: this.classes.checkpoint(), allocations: this.allocations.length };
  }

  undo({ comparisons, allocations }: Mark): void {
    this.classes.backtrack(comparisons);
    this.allocations.length = allocations;
  }

  /** False on a contradiction, after which the caller must undo. */
  decorate(call: number, { leaders, disequalities, layers }: InterfaceFacts): boolean {
    const slots = this.rule.skeleton.calls[call];

    return (
      leaders.every((leader, slot) => {
        return leader === slot || this.classes.assumeEqual(slots[leader], slots[slot]);
      }) &&
      disequalities.every((pair) => this.classes.assumeDistinct(slots[pair[0]], slots[pair[1]])) &&
      layers.every((layer, slot) => {
        return layer === undefined || leaders[slot] !== slot || this.allocate(slots[slot], layer);
      })
    );
  }

  /** Projects onto the interface. Precondition: each call has been decorated with its child. */
  finish(children: readonly Decoration[], collects: boolean): [InterfaceFacts, Production] {
    const { interfaceSize } = this.rule.skeleton;
    const leaders = this.leaders();
    const outer = leaders.slice(0, interfaceSize);
    const outerLeaders = [...new Set(outer)];

    const layers = new Map(this.allocations.map(({ slot, layer }) => [leaders[slot], layer]));
    const memberships = collects ? this.memberships(children, leaders) : leaders.map(() => 0);
    const outerApartFrom = (leader: number): number[] => {
      return outerLeaders.filter((other) => this.classes.areDistinct(leader, other));
    };

    const apart = new Map(outerLeaders.map((leader) => [leader, outerApartFrom(leader)]));
    const projection = {
      leaders: outer,
      disequalities: this.statedDisequalities(apart, layers, leaders),
      layers: outer.map((leader) => layers.get(leader)),
      memberships: outer.map((leader) => memberships[leader]),
      facts: this.factsOf(outer, apart, layers),
    };

    const hidden = leaders.flatMap((leader, slot): HiddenClass[] => {
      if (leader !== slot || slot < interfaceSize) return [];

      const apartFrom = collects ? outerApartFrom(leader) : [];
      return [{ leader, layer: layers.get(leader), membership: memberships[leader], apartFrom }];
    });
    return [projection, { rule: this.rule, children: [...children], leaders, hidden }];
  }

  private allocate(slot: number, layer: Sort): boolean {
    const { slots, nils } = this.rule.skeleton;
    const { sort } = slots[slot];
    const isApart = (other: number): boolean => {
      return slots[other].sort !== sort || this.classes.assumeDistinct(slot, other);
    };

    const isFree =
      isApart(nils.get(sort) as number) && this.allocations.every((taken) => isApart(taken.slot));
    this.allocations.push({ slot, layer });
    return isFree;
  }

  private leaders(): number[] {
    const least = new Map<number, number>();

    return this.rule.skeleton.slots.map((_, slot) => {
      const root = this.classes.find(slot);
      if (!least.has(root)) least.set(root, slot);
      return least.get(root) as number;
    });
  }

  /** Indexed by leader. */
  private memberships(children: readonly Decoration[], leaders: readonly number[]): number[] {
    const { collection, skeleton } = this.rule;
    const memberships = leaders.map(() => 0);

    collection.direct.forEach((membership, slot) => (memberships[leaders[slot]] |= membership));
    children.forEach((child, call) => {
      skeleton.calls[call].forEach((slot, position) => {
        memberships[leaders[slot]] |= inherit(
          child.memberships[position],
          collection.inherited[call],
        );
      });
    });
    return memberships;
  }

  private statedDisequalities(
    apart: ReadonlyMap<number, readonly number[]>,
    layers: ReadonlyMap<number, Sort>,
    leaders: readonly number[],
  ): SlotPair[] {
    const nils = [...this.rule.skeleton.nils.values()].map((slot) => leaders[slot]);
    const isTaken = (leader: number): boolean => layers.has(leader) || nils.includes(leader);

    return [...apart].flatMap(([one, others]) => {
      const stated = others.filter((other) => one < other && !(isTaken(one) && isTaken(other)));
      return stated.map((other): SlotPair => [one, other]);
    });
  }

  private factsOf(
    leaders: readonly number[],
    apart: ReadonlyMap<number, readonly number[]>,
    layers: ReadonlyMap<number, Sort>,
  ): Int32Array {
    const width = leaders.length;
    const facts = new Int32Array(Math.ceil((width * (width + this.layers.length)) / 32));
    const state = (row: number, column: number): void => {
      const bit = row * width + column;
      facts[bit >> 5] |= 1 << (bit & 31);
    };

    leaders.forEach((leader, slot) => {
      const others = apart.get(leader) as number[];
      for (let column = 0; column < width; column++) {
        const other = leaders[column];
        if (column < slot ? other === leader : others.includes(other)) state(slot, column);
      }

      const layer = layers.get(leader);
      if (layer !== undefined) state(width + this.layers.indexOf(layer), slot);
    });
    return facts;
  }
}
