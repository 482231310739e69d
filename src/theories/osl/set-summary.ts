/**
 * What an invariant says of a predicate's collectors, if all their members are its own cells. They
 * are then subsets of its footprint, and the size of each region of their Venn diagram is a counter.
 */
import type { CollectorSet } from "../../analysis/decorations/collectors.js";
import { allocatedLeaders, type Decoration } from "../../analysis/decorations/decoration.js";
import type { Roles } from "../../analysis/decorations/system.js";
import type { Vector } from "../../analysis/invariants/lattice.js";
import { equal, member, not, or } from "../../logic/builders.js";
import { BOOL, elementSort } from "../../logic/sorts.js";
import { operation, type Term } from "../../logic/terms.js";
import { cardinality } from "./footprints.js";
import type { Expansion, Kind, Nonterminal } from "./grammar.js";

export class SetSummary {
  /** Each is known by the collectors that include it. */
  private readonly regions: readonly CollectorSet[];

  /**
   * Only an `index` sees the region that is in no collector.
   * Precondition: the collectors have the sort of the footprint.
   */
  constructor(
    private readonly roles: Roles,
    private readonly footprint: Term,
    readonly isIndexed: boolean,
  ) {
    const all = Array.from({ length: 2 ** roles.collectors.length }, (_, region) => region);
    this.regions = isIndexed ? all : all.slice(1);
  }

  get inclusions(): Term[] {
    return this.roles.collectors.map((set) => operation("set.subset", [set, this.footprint], BOOL));
  }

  get sizes(): Term[] {
    return this.regions.map((region) => cardinality(this.setOf(region)));
  }

  /** The cells that the expansion hides, by region. */
  hiddenBy({ kinds }: Expansion): Vector {
    const own = [...kinds.values()].filter(({ sort }) => sort === this.locations);
    return this.tally(own.map(({ membership }) => membership));
  }

  /** The cells at slots, by region. */
  namedBy(decoration: Decoration): Vector {
    return this.tally(this.cellsOf(decoration).map((slot) => decoration.memberships[slot]));
  }

  /** A cell's memberships are known. Another slot may be a hidden cell, unless all are apart from it. */
  membershipsOf(decoration: Decoration, start: Nonterminal): Term[] {
    const { slots, collectors } = this.roles;
    const cells = this.cellsOf(decoration);
    const kinds = kindsBelow(start);

    return collectors.flatMap((set, bit) => {
      const isIn = (membership: CollectorSet): boolean => ((membership >> bit) & 1) === 1;
      const named = cells.filter((slot) => isIn(decoration.memberships[slot]));
      const hidden = kinds.filter(({ membership }) => isIn(membership));

      return [...new Set(decoration.leaders)].flatMap((slot) => {
        if (slots[slot].sort !== this.locations) return [];

        const isMember = member(slots[slot], set);
        if (cells.includes(slot)) return named.includes(slot) ? isMember : not(isMember);
        if (hidden.length === 0 || !hidden.every(({ apartFrom }) => apartFrom.includes(slot))) {
          return [];
        }
        return or([not(isMember), ...named.map((cell) => equal(slots[slot], slots[cell]))]);
      });
    });
  }

  private get locations(): Term["sort"] {
    return elementSort(this.footprint.sort);
  }

  private cellsOf(decoration: Decoration): number[] {
    const cells = allocatedLeaders(decoration).map(([slot]) => slot);
    return cells.filter((slot) => this.roles.slots[slot].sort === this.locations);
  }

  private tally(memberships: readonly CollectorSet[]): Vector {
    return this.regions.map((region) => BigInt(memberships.filter((own) => own === region).length));
  }

  private setOf(region: CollectorSet): Term {
    const { collectors } = this.roles;
    const inside = collectors.filter((_, bit) => ((region >> bit) & 1) === 1);
    const outside = collectors.filter((set) => !inside.includes(set));
    const joinedBy = (operator: "set.inter" | "set.minus") => {
      return (left: Term, right: Term): Term => operation(operator, [left, right], left.sort);
    };

    const meet = inside.length > 0 ? inside.reduce(joinedBy("set.inter")) : this.footprint;
    return outside.reduce(joinedBy("set.minus"), meet);
  }
}

function kindsBelow(start: Nonterminal): Kind[] {
  const reached = new Set([start]);
  const kinds = new Set<Kind>();

  for (const { expansions } of reached) {
    for (const expansion of expansions) {
      for (const kind of expansion.kinds.values()) kinds.add(kind);
      for (const child of expansion.children) reached.add(child);
    }
  }
  return [...kinds];
}
