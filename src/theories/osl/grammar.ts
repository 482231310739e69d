/**
 * The derivations of a call as a context-free grammar. A nonterminal is a decoration together with a
 * view, which says what its slots, collectors and counters are to the call at the root. So each
 * production adds a fixed amount to the root's counters, and fixed kinds of member to its sets.
 */
import { type CollectorSet, inherit } from "../../analysis/decorations/collectors.js";
import type { Decoration, HiddenClass, Production } from "../../analysis/decorations/decoration.js";
import type { Roles } from "../../analysis/decorations/system.js";
import type { Budget } from "../../logic/budget.js";
import { entryOf } from "../../logic/containers.js";
import { areIdentical } from "../../logic/intern-table.js";
import type { Sort } from "../../logic/sorts.js";
import { isNil } from "../../logic/terms.js";
import { combine, constantOf } from "../../pure/arithmetic/linear.js";

/** Locations that the root's interface does not name, and that nothing outside can tell apart. */
export interface Kind {
  readonly sort: Sort;
  /** Missing for members of a collector that the call does not allocate. */
  readonly layer: Sort | undefined;
  readonly membership: CollectorSet;
  /** The root's slots that they differ from, besides nil and those that the call allocates. */
  readonly apartFrom: readonly number[];
}

export interface Nonterminal {
  readonly expansions: Expansion[];
}

export interface Expansion {
  readonly owner: Nonterminal;
  readonly production: Production;
  readonly children: readonly Nonterminal[];
  /** What it adds to each counter of the root. */
  readonly increments: readonly bigint[];
  /** The kind of each hidden class that the query can observe, by its leader. */
  readonly kinds: ReadonlyMap<number, Kind>;
}

interface View {
  /** For each slot, the root's slot that it is, if a disequality with that one matters. */
  readonly slots: readonly (number | undefined)[];
  /** For each collector, the root's collectors that include it. */
  readonly includers: readonly CollectorSet[];
  /** For each counter of the root, what each counter here contributes to it. */
  readonly weights: readonly (readonly bigint[])[];
}

export class Grammar {
  /** One for each decoration of the root. */
  readonly starts: readonly Nonterminal[];
  readonly expansions: Expansion[] = [];
  private readonly kindsByKey = new Map<string, Kind>();
  private readonly known = new Map<Decoration, Map<string, Nonterminal>>();
  private readonly pending: [Nonterminal, Decoration, View][] = [];

  /** `isIndexed` makes every cell observable, and not only those in a collector. */
  constructor(
    decorations: readonly Decoration[],
    roles: Roles,
    private readonly isIndexed: boolean,
  ) {
    this.starts = decorations.map((root) => this.nonterminal(root, this.viewOfRoot(root, roles)));
  }

  get kinds(): Kind[] {
    return [...this.kindsByKey.values()];
  }

  /** Finds the expansions that the starts reach. False if there are more than the limit. */
  build(limit: number, budget: Budget): boolean {
    for (const [owner, { productions }, view] of this.pending) {
      for (const production of productions) {
        budget.check();
        const expansion = this.expand(owner, production, view);
        if (owner.expansions.some((other) => countsAlike(other, expansion))) continue;

        owner.expansions.push(expansion);
        if (this.expansions.push(expansion) > limit) return false;
      }
    }
    return true;
  }

  private viewOfRoot(
    { leaders, layers }: Decoration,
    { slots, collectors, counters }: Roles,
  ): View {
    const hasSets = this.isIndexed || collectors.length > 0;
    const nils = leaders.filter((_, slot) => isNil(slots[slot]));
    const matters = (leader: number): boolean => {
      return hasSets && layers[leader] === undefined && !nils.includes(leader);
    };

    return {
      slots: leaders.map((leader) => (matters(leader) ? leader : undefined)),
      includers: collectors.map((_, bit) => 1 << bit),
      weights: counters.map((_, row) => counters.map((_, column) => (row === column ? 1n : 0n))),
    };
  }

  private nonterminal(decoration: Decoration, view: View): Nonterminal {
    const byView = entryOf(this.known, decoration, () => new Map<string, Nonterminal>());

    const key = `${view.slots.join()} ${view.includers.join()} ${view.weights.join(";")}`;
    const known = byView.get(key);
    if (known !== undefined) return known;

    const made = { expansions: [] };
    byView.set(key, made);
    this.pending.push([made, decoration, view]);
    return made;
  }

  private expand(owner: Nonterminal, production: Production, view: View): Expansion {
    const { skeleton, collection, counting } = production.rule;
    const rootCounters = view.weights.map((row) =>
      combine(
        counting.outputs.flatMap((output, index) =>
          row[index] === 0n ? [] : [[row[index], output] as const],
        ),
      ),
    );

    const children = production.children.map((child, call) =>
      this.nonterminal(child, {
        slots: skeleton.calls[call].map((slot) => view.slots[production.leaders[slot]]),
        includers: collection.inherited[call].map((own) => inherit(own, view.includers)),
        weights: rootCounters.map((counter) =>
          counting.inputs[call].map((input) => counter.get(input) ?? 0n),
        ),
      }),
    );

    const kinds = new Map<number, Kind>();
    for (const hidden of production.hidden) {
      const kind = this.kindOf(hidden, skeleton.slots[hidden.leader].sort, view);
      if (kind !== undefined) kinds.set(hidden.leader, kind);
    }
    return {
      owner,
      production,
      children,
      increments: rootCounters.map(constantOf),
      kinds,
    };
  }

  private kindOf(hidden: HiddenClass, sort: Sort, view: View): Kind | undefined {
    const { layer } = hidden;
    const membership = inherit(hidden.membership, view.includers);
    if (membership === 0 && !(this.isIndexed && layer !== undefined)) return undefined;

    const rootSlots = new Set(hidden.apartFrom.flatMap((leader) => view.slots[leader] ?? []));
    const apartFrom = [...rootSlots].sort((one, other) => one - other);
    const key = `${sort.id} ${layer?.id} ${membership} ${apartFrom.join()}`;

    return entryOf(this.kindsByKey, key, () => ({ sort, layer, membership, apartFrom }));
  }
}

/** Of two expansions that no count tells apart, one is enough. */
function countsAlike(one: Expansion, other: Expansion): boolean {
  return (
    areIdentical(one.children, other.children) &&
    areIdentical(one.increments, other.increments) &&
    areIdentical([...one.kinds.values()], [...other.kinds.values()])
  );
}
