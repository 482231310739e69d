/**
 * From an overlaid symbolic heap to a heap-free formula. A call becomes a choice of a decoration. If
 * the query can observe how large the call is, through a collector, a counter or an `index`, it also
 * gets the Parikh image of its grammar, and a set of the right size for each kind of unnamed location.
 */
import {
  allocatedLeaders,
  comparisonsOf,
  type Decoration,
} from "../../analysis/decorations/decoration.js";
import { type Fixpoint, fixpointOf } from "../../analysis/decorations/fixpoint.js";
import type { Roles } from "../../analysis/decorations/system.js";
import type { Budget } from "../../logic/budget.js";
import {
  and,
  atMost,
  equal,
  implies,
  lessThan,
  or,
  scale,
  singleton,
  sum,
  union,
} from "../../logic/builders.js";
import { entryOf } from "../../logic/containers.js";
import { Feature, hasFeature } from "../../logic/features.js";
import type { Layer } from "../../logic/model.js";
import { descend, type Recursion, unwind } from "../../logic/recursion.js";
import { INT, setSort, type Sort } from "../../logic/sorts.js";
import { newVariable, type Term, type Variable } from "../../logic/terms.js";
import { integer, TRUE } from "../../logic/values.js";
import {
  allocatedSet,
  cardinality,
  disjoint,
  layersAreFunctions,
  partsAreSeparate,
  type Piece,
} from "./footprints.js";
import {
  type CallNode,
  type CellNode,
  type Node,
  type OverlaidFormula,
  splitGuard,
} from "./formula.js";
import { Grammar, type Kind } from "./grammar.js";
import { ParikhImage } from "./parikh.js";

export interface ReducedCall {
  readonly node: CallNode;
  readonly roles: Roles;
  readonly decorations: readonly Decoration[];
  /** For each decoration, whether the call has it. */
  readonly selectors: readonly Term[];
  readonly image?: ParikhImage;
  /** The unnamed locations of each kind. */
  readonly sets: ReadonlyMap<Kind, Variable>;
}

/** Where the query cannot observe a call's size, its weakest decorations are enough. */
export function fixpointFor(node: CallNode): Fixpoint {
  const { collectors, counters } = node.system.rolesOf(node);
  const isCounted = node.isIndexed || collectors.length + counters.length > 0;
  return fixpointOf(node.system, isCounted ? "exhaustive" : "minimal");
}

/** Over the decorations that are known so far. */
export class Reduction {
  readonly formulas: Term[];
  readonly cells: CellNode[] = [];
  readonly calls: ReducedCall[] = [];
  /** Sets of locations whose cells may hold anything. */
  readonly junk: Piece[] = [];
  /** If false, the formulas may have a model where the query has none. */
  isExact = true;
  /** If true, a grammar was over the limit, and the formulas mean nothing. */
  isTooLarge = false;

  constructor(
    { root, pure }: OverlaidFormula,
    private readonly layers: readonly Layer[],
    private readonly mostExpansions: number,
    private readonly budget: Budget,
  ) {
    this.formulas = [...pure];
    this.require(layersAreFunctions(unwind(this.footprintOf(root)), budget));

    // Unnamed data takes fresh values, which a quantifier may deny to a sort that has no cells.
    const isQuantified = pure.some((formula) => hasFeature(formula, Feature.quantifier));
    if (isQuantified && this.calls.some((call) => this.hasDeclaredData(call))) this.isExact = false;
  }

  private hasDeclaredData({ node }: ReducedCall): boolean {
    const isData = ({ sort }: Term): boolean =>
      sort !== INT && !this.layers.some(({ location }) => location === sort);
    return node.system.rules.some(({ skeleton }) => skeleton.slots.some(isData));
  }

  private require(formulas: readonly Term[]): void {
    for (const formula of formulas) if (formula !== TRUE) this.formulas.push(formula);
  }

  private *footprintOf(node: Node): Recursion<Piece[]> {
    this.budget.tick();

    switch (node.kind) {
      case "cell":
        this.cells.push(node);
        return [this.address(node.location, node.content.sort, node.guard)];
      case "open":
        return this.anyHeap(node.guard);
      case "call":
        return this.reduceCall(node);
      case "index": {
        const pieces = yield* descend(this.footprintOf(node.body));
        this.require([implies(node.guard, equal(node.set, allocatedSet(pieces, node.set.sort)))]);
        return pieces;
      }
      case "sep":
      case "wsep": {
        const parts: Piece[][] = [];
        for (const part of node.parts) parts.push(yield* descend(this.footprintOf(part)));
        return node.kind === "sep" ? this.separate(parts) : parts.flat();
      }
    }
  }

  private separate(parts: readonly (readonly Piece[])[]): Piece[] {
    this.require(partsAreSeparate(parts, this.budget));
    return parts.flat();
  }

  private address(location: Term, layer: Sort, isUsed: Term): Piece {
    if (isUsed === TRUE) return { extent: location, layer, isUsed };

    const extent = newVariable("address", location.sort);
    this.require([implies(isUsed, equal(extent, location))]);
    return { extent, layer, isUsed };
  }

  private anyHeap(guard: Term): Piece[] {
    return this.layers.map(({ location, cell }) => {
      const extent = newVariable("junk", setSort(location));
      const piece = { extent, layer: cell, isUsed: guard };
      this.require([or([guard, equal(extent, union(extent.sort, []))])]);
      this.junk.push(piece);
      return piece;
    });
  }

  private reduceCall(node: CallNode): Piece[] {
    const { system, guard, isIndexed } = node;
    const roles = system.rolesOf(node);
    const { decorations, extent } = fixpointFor(node);
    const selectors = splitGuard(guard, decorations.length, this.formulas);
    this.require(
      decorations.map((each, index) =>
        implies(selectors[index], and(comparisonsOf(each, roles.slots))),
      ),
    );

    const chosen = { node, roles, decorations, selectors, sets: new Map<Kind, Variable>() };
    const call = extent === "exhaustive" ? this.count(chosen) : chosen;
    this.calls.push(call);

    const unnamed = [...call.sets].flatMap(([{ layer }, set]) => {
      return layer === undefined ? [] : [{ extent: set, layer, isUsed: guard }];
    });
    const hasJunk = system.isOpen && isIndexed;
    if (!system.isExact || hasJunk || unnamed.length < call.sets.size) this.isExact = false;

    const parts = [...this.namedCells(call), ...unnamed].map((piece) => [piece]);
    return this.separate(hasJunk ? [...parts, this.anyHeap(guard)] : parts);
  }

  private namedCells({ node, roles, decorations, selectors }: ReducedCall): Piece[] {
    const cells = new Map<string, { slot: number; layer: Sort; cases: Term[] }>();

    decorations.forEach((decoration, index) => {
      for (const [slot, layer] of allocatedLeaders(decoration)) {
        const cell = entryOf(cells, `${slot} ${layer.id}`, () => ({ slot, layer, cases: [] }));
        cell.cases.push(selectors[index]);
      }
    });

    return [...cells.values()].map(({ slot, layer, cases }) => {
      return this.address(
        roles.slots[slot],
        layer,
        cases.length === selectors.length ? node.guard : or(cases),
      );
    });
  }

  private count(call: ReducedCall): ReducedCall {
    const { node, roles } = call;
    const grammar = new Grammar(call.decorations, roles, node.isIndexed);
    this.isTooLarge ||= !grammar.build(this.mostExpansions + node.system.rules.length, this.budget);
    if (this.isTooLarge) return call;

    const image = new ParikhImage(grammar, call.selectors);
    this.require(image.constraints(this.budget));

    roles.counters.forEach((form, index) => {
      this.budget.check();
      const value = sum([...form].map(([operand, factor]) => scale(factor, operand)));
      const total = image.total(({ increments }) => increments[index]);
      this.require([implies(node.guard, equal(value, total))]);
    });

    const sets = new Map(grammar.kinds.map((kind) => [kind, this.setOfKind(kind, image, roles)]));
    this.defineCollectors({ ...call, sets });
    return { ...call, image, sets };
  }

  /** Allocated locations all differ. Members that are not allocated may coincide. */
  private setOfKind(kind: Kind, image: ParikhImage, { slots }: Roles): Variable {
    const set = newVariable("unnamed", setSort(kind.sort));
    const size = cardinality(set);
    const count = image.total(({ kinds }) =>
      BigInt([...kinds.values()].filter((own) => own === kind).length),
    );
    const isPositive = (amount: Term): Term => lessThan(integer(0), amount);

    this.require(kind.apartFrom.map((slot) => disjoint(set, slots[slot])));
    if (kind.layer !== undefined) this.require([equal(size, count)]);
    else this.require([atMost(size, count), implies(isPositive(count), isPositive(size))]);
    return set;
  }

  private defineCollectors({ roles, decorations, selectors, sets }: ReducedCall): void {
    roles.collectors.forEach((collector, bit) => {
      const isMember = (membership: number): boolean => ((membership >> bit) & 1) === 1;
      const unnamed = [...sets].flatMap(([kind, set]) => (isMember(kind.membership) ? [set] : []));

      decorations.forEach(({ leaders, memberships }, index) => {
        const named = roles.slots.filter(
          (_, slot) => leaders[slot] === slot && isMember(memberships[slot]),
        );
        const members = union(collector.sort, [...named.map(singleton), ...unnamed]);
        this.require([implies(selectors[index], equal(collector, members))]);
      });
    });
  }
}
