/** The facts that the asserted views imply. They share the contents of the heap, and the sets. */
import type { Scope } from "../../../heap/definitions.js";
import { isBlock, isIteration, isNonEmpty, type Iteration } from "../../../logic/blocks.js";
import { and, atMost, equal, implies, ite, lessThan, not, or } from "../../../logic/builders.js";
import { isPredicateCall, type PredicateCall } from "../../../logic/heap.js";
import { BOOL, INT } from "../../../logic/sorts.js";
import { newVariable, nil, type Term } from "../../../logic/terms.js";
import { TRUE, ZERO } from "../../../logic/values.js";
import { areApart, areDisjoint, cover, isFilling, type Region, regionOf } from "../spans.js";
import { areEqual, isEqual, plus } from "../sums.js";
import type { Conjunction, View } from "./conjunctions.js";
import type { Encoding, Test } from "./encoding.js";
import { type Call, callOf, type Node, nodesOf, type Pattern, rangeOf } from "./nodes.js";

/** The nodes of one atom. */
export interface Family {
  readonly pattern: Pattern;
  readonly has: Test;
  readonly nodeAt: (location: Term) => Node;
}

/** An asserted call of a chain. Ranks grow along it. */
export interface Segment extends Family {
  readonly pattern: Call;
  readonly rankOf: (node: Term) => Term;
  readonly isLast: Test;
  /** The state in which a node is reached, and that after the last. */
  readonly stateAt: (node: Term) => Term[];
  readonly finalState: readonly Term[];
  /** The node before a location, if that is a node or the end. */
  readonly before?: (location: Term) => Term;
}

/** The cells of a view. A heap list counts as one region, and any other chain or range as a family. */
export interface Footprint {
  readonly regions: readonly Region[];
  readonly families: readonly Family[];
  readonly isExact: boolean;
}

export function regionsAt({ has, nodeAt }: Family, location: Term): Region[] {
  return nodeAt(location).regions.map((one) => ({
    ...one,
    when: and([has(location), one.when ?? TRUE]),
  }));
}

/** Each node is one cell, at the same offset. So two nodes need not be compared. */
export function meetOnlyIfEqual(families: readonly Family[]): boolean {
  if (families.length === 0) return true;

  const { sort } = families[0].pattern.index;
  const [node, other] = [newVariable("probe", sort), newVariable("probe", sort)];
  const regions = families.flatMap(({ nodeAt }) => nodeAt(node).regions);
  const [{ start }] = regions;
  if (regions.some((region) => region.end !== undefined || region.start !== start)) return false;

  return isEqual(start, families[0].nodeAt(other).regions[0].start) === isEqual(node, other);
}

export class Given {
  readonly segments: Segment[] = [];
  readonly ranges: Family[] = [];
  readonly calls: readonly PredicateCall[];
  readonly footprints: readonly Footprint[];
  /** The addresses that `isAllocated` was asked about. The heap may have one that no view has. */
  readonly probed: Region[] = [];

  constructor(
    { pure, views }: Conjunction,
    private readonly encoding: Encoding,
    private readonly scope: Scope,
  ) {
    this.calls = views.flat().filter(isPredicateCall);
    encoding.assume(pure);
    this.footprints = views.map((view) => this.assumeView(view));

    for (const whole of this.footprints.filter(({ isExact }) => isExact)) {
      for (const part of this.footprints) if (part !== whole) this.include(part, whole);
    }
  }

  /** A Boolean constant for whether the heap has this address. */
  isAllocated(address: Term): Term {
    const { encoding } = this;
    const isAllocated = newVariable("allocated", BOOL);
    encoding.facts.push(implies(isAllocated, not(isEqual(address, nil(address.sort)))));

    for (const footprint of this.footprints) {
      encoding.facts.push(implies(cover(footprint.regions, address), isAllocated));
      for (const family of footprint.families)
        encoding.always((node) => implies(cover(regionsAt(family, node), address), isAllocated));

      if (footprint.isExact)
        encoding.facts.push(implies(isAllocated, this.isOwned(address, footprint)));
    }
    this.probed.push({ when: isAllocated, start: address });
    return isAllocated;
  }

  /** To be assumed only: it names the node that has the address. */
  private isOwned(address: Term, { regions, families }: Footprint): Term {
    if (families.length === 0) return cover(regions, address);

    const owner = this.encoding.newLocation("owner");
    return cover([...regions, ...families.flatMap((one) => regionsAt(one, owner))], address);
  }

  private include(part: Footprint, whole: Footprint): void {
    const areInside = (regions: readonly Region[]): Term =>
      and(regions.map(({ when = TRUE, start }) => implies(when, this.isOwned(start, whole))));

    this.encoding.facts.push(areInside(part.regions));
    for (const family of part.families)
      this.encoding.always((node) => areInside(regionsAt(family, node)));
  }

  private assumeView(view: View): Footprint {
    const { encoding } = this;
    const regions: Region[] = [];
    const families: Family[] = [];

    for (const atom of view.filter((one) => one !== TRUE)) {
      if (isFilling(atom)) {
        if (isBlock(atom)) encoding.assume([isNonEmpty(atom)]);
        else encoding.assertCell(atom.operands[0], atom.operands[1]);
        regions.push(regionOf(atom));
        continue;
      }

      const family = isIteration(atom) ? this.assumeRange(atom) : this.assumeCall(atom);
      encoding.always((node) => implies(family.has(node), family.nodeAt(node).isWellFormed));
      if (family.pattern.isTiling) regions.push(extentOf(family.pattern as Call));
      else families.push(family);
    }

    const taken = [...regions, { start: nil(encoding.layer.location) }];
    encoding.facts.push(areDisjoint(taken));
    for (const [position, family] of families.entries()) {
      encoding.always((node) => areApart(regionsAt(family, node), taken));
      for (const other of families.slice(position)) this.separate(family, other);
    }
    return { regions, families, isExact: !view.includes(TRUE) };
  }

  private separate(one: Family, other: Family): void {
    const areSeparate = (ours: Term, theirs: Term): Term =>
      areApart(regionsAt(one, ours), regionsAt(other, theirs));
    if (one !== other) this.encoding.always((node) => areSeparate(node, node));
    if (meetOnlyIfEqual([one, other])) return;

    this.encoding.forEachTwo((ours, theirs) => {
      if (one !== other) return areSeparate(ours, theirs);
      return ours.id < theirs.id ? or([isEqual(ours, theirs), areSeparate(ours, theirs)]) : TRUE;
    });
  }

  private assumeRange(atom: Iteration): Family {
    const pattern = rangeOf(atom, this.encoding, this.scope);
    const family = { pattern, has: pattern.has, nodeAt: nodesOf(pattern, true, this.encoding) };
    this.ranges.push(family);
    return family;
  }

  private assumeCall(atom: Term): Segment {
    const { encoding } = this;
    const pattern = callOf(atom, encoding, this.scope);
    const nodeAt = nodesOf(pattern, true, encoding);
    const states = pattern.firstState.map(({ sort }) =>
      encoding.newFunction("state", pattern.start.sort, sort),
    );
    const stateAt = (node: Term): Term[] => states.map((state) => state(node));
    const finalState = pattern.firstState.map(
      ({ sort }, at) => pattern.finalState[at] ?? newVariable("final", sort),
    );
    const family = {
      pattern,
      has: encoding.newSet("nodes"),
      nodeAt: (node: Term) => nodeAt(node, stateAt(node)),
    };

    encoding.note(pattern.start);
    encoding.assume(pattern.ending);
    for (const [position, set] of pattern.sets.entries()) {
      const isMember = encoding.testOf(set);
      encoding.always((node) => {
        return equal(isMember(node), and([family.has(node), family.nodeAt(node).adds[position]]));
      });
    }

    const order = pattern.isTiling ? this.orderByAddress(family) : this.orderByRank(family);
    const segment = { ...family, ...order, stateAt, finalState };
    if (states.length > 0) this.handOnState(segment);
    this.segments.push(segment);
    return segment;
  }

  private handOnState({ pattern, has, nodeAt, isLast, stateAt, finalState }: Segment): void {
    const reaches = (state: readonly Term[], isEnd: Term, next: Term): Term =>
      ite(isEnd, areEqual(state, finalState), areEqual(state, stateAt(next)));

    this.encoding.assume([reaches(pattern.firstState, not(has(pattern.start)), pattern.start)]);
    this.encoding.always((node) => {
      const { next, nextState } = nodeAt(node);
      return implies(has(node), reaches(nextState, isLast(node), next));
    });
  }

  private orderByAddress({ pattern, has, nodeAt }: Family & { pattern: Call }): Order {
    const { encoding } = this;
    const { start, end } = pattern;
    const leadsOn = (location: Term): Term =>
      or([isEqual(location, end), and([lessThan(location, end), has(location)])]);

    encoding.facts.push(leadsOn(start));
    encoding.always((node) => {
      return implies(has(node), and([atMost(start, node), leadsOn(nodeAt(node).next)]));
    });
    encoding.forEachTwo((low, high) => {
      return implies(
        and([has(low), has(high), lessThan(low, high)]),
        atMost(nodeAt(low).next, high),
      );
    });
    return { rankOf: (node) => node, isLast: (node) => isEqual(nodeAt(node).next, end) };
  }

  private orderByRank({ pattern, has, nodeAt }: Family & { pattern: Call }): Order {
    const { encoding } = this;
    const { start, end } = pattern;
    const length = newVariable("length", INT);
    const rankOf = encoding.newFunction("rank", start.sort, INT);
    const nodeOfRank = encoding.newFunction("node", INT, start.sort);

    const standsAt = (location: Term, rank: Term): Term => {
      const isNode = and([has(location), isEqual(rankOf(location), rank)]);
      return ite(isEqual(rank, length), isEqual(location, end), isNode);
    };

    encoding.facts.push(standsAt(start, ZERO));
    encoding.always((node) => {
      const rank = rankOf(node);
      const isPlaced = [
        atMost(ZERO, rank),
        lessThan(rank, length),
        isEqual(nodeOfRank(rank), node),
      ];
      return implies(has(node), and([...isPlaced, standsAt(nodeAt(node).next, plus(rank, 1n))]));
    });

    const before = (location: Term): Term => {
      const rank = plus(ite(has(location), rankOf(location), length), -1n);
      const node = nodeOfRank(rank);
      const isThere = and([atMost(ZERO, rank), lessThan(rank, length)]);
      encoding.facts.push(implies(isThere, standsAt(node, rank)));
      encoding.facts.push(
        implies(and([isThere, has(location)]), isEqual(nodeAt(node).next, location)),
      );
      return node;
    };
    return { rankOf, before, isLast: (node) => isEqual(plus(rankOf(node), 1n), length) };
  }
}

type Order = Pick<Segment, "rankOf" | "isLast" | "before">;

/** The addresses of a heap list. */
export function extentOf({ start, end }: Call): Region {
  return { when: lessThan(start, end), start, end, isOccupied: true };
}
