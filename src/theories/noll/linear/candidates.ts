/**
 * Heaps of a left side on one stack, as candidates for a counter-model. Each region gets the points
 * that the stack puts in it. Nothing here is trusted: the evaluator sees every candidate.
 */
import { blockAt, type ListDefinition } from "../../../analysis/list-definitions.js";
import { addressOf } from "../../../heap/atoms.js";
import { isOverlaid, TOP } from "../../../heap/places.js";
import type { Budget } from "../../../logic/budget.js";
import { defaultValue } from "../../../logic/default-values.js";
import { FreshValues, hasFreshValues } from "../../../logic/fresh-values.js";
import type { Cell as HeapCell, Layer, Model } from "../../../logic/model.js";
import { elementSort, type Sort } from "../../../logic/sorts.js";
import type { Term } from "../../../logic/terms.js";
import { setValue } from "../../../logic/values.js";
import type { Allocation } from "./allocation.js";
import {
  type Atom,
  atomsByIndex,
  cellsOfStep,
  type Segment,
  segmentOf,
  segmentsOfStep,
  type Side,
  stepBindings,
} from "./atoms.js";
import { bind, type Bindings } from "./patterns.js";
import { regionsOf } from "./regions.js";

export interface Material {
  readonly left: Side;
  readonly allocation: Allocation;
  /** The sets that the sharing constraints ask about. */
  readonly sets: ReadonlySet<Term>;
  readonly layers: readonly Layer[];
  readonly budget: Budget;
}

interface Style {
  /** Which atoms get cells that no term names. Under an index these may break a constraint. */
  readonly padded: "none" | "unindexed" | "all";
  readonly isReversed: boolean;
}

const STYLES: readonly Style[] = [
  { padded: "none", isReversed: false },
  { padded: "unindexed", isReversed: false },
  { padded: "all", isReversed: false },
  { padded: "none", isReversed: true },
];

export function* candidateModels(material: Material): Generator<Model> {
  const seen = new Set<string>();
  const hasOverlaidJunk = material.left.atoms.some(
    ({ kind, place }) => kind === "junk" && isOverlaid(place),
  );

  for (const style of STYLES) {
    const model = new Builder(material, style).build();
    const key = model.heap.map(({ location, content }) => `${location.id} ${content.id}`).join();
    if (seen.has(key)) continue;

    seen.add(key);
    yield model;
    if (hasOverlaidJunk) yield withAllLayers(model, material.layers);
  }
}

/** Junk under a `wsep` may take the layers that the other atoms leave at their locations. */
function withAllLayers(model: Model, layers: readonly Layer[]): Model {
  const taken = new Set(
    model.heap.map(({ location, content }) => `${location.id} ${content.sort.id}`),
  );
  const added = [...new Set(model.heap.map(({ location }) => location))].flatMap((location) => {
    return layers
      .filter(
        (layer) =>
          layer.location === location.sort && !taken.has(`${location.id} ${layer.cell.id}`),
      )
      .map(({ cell }) => ({ location, content: defaultValue(cell) }));
  });
  return { ...model, heap: [...model.heap, ...added] };
}

class Builder {
  private readonly fresh: FreshValues;
  /** The cells so far of the atom at hand. */
  private cells: HeapCell[] = [];
  /** By block, the points of that atom that are still to be put off its spine. */
  private spare = new Map<string, Term[]>();
  private isPadded = false;

  constructor(
    private readonly material: Material,
    private readonly style: Style,
  ) {
    this.fresh = new FreshValues(material.allocation.stack.values.values());
  }

  build(): Model {
    const { left, allocation, sets } = this.material;
    const indexed = atomsByIndex(left);
    const constrained = new Set(indexed.flatMap(([, atoms]) => atoms));
    const heaps = new Map(
      left.atoms.map((atom) => [atom, this.heapOf(atom, constrained.has(atom))]),
    );

    const { model } = allocation.stack;
    const constants = new Map(model.constants);
    for (const set of sets) {
      if (set.kind === "variable") constants.set(set, setValue(set.sort, this.membersOf(set)));
    }
    for (const [{ set }, atoms] of indexed) {
      const locations = atoms.flatMap((atom) => heaps.get(atom) ?? []).map((cell) => cell.location);
      const members = locations.filter(({ sort }) => sort === elementSort(set.sort));
      if (set.kind === "variable") constants.set(set, setValue(set.sort, members));
    }
    return { ...model, constants, heap: [...heaps.values()].flat() };
  }

  private heapOf(atom: Atom, isIndexed: boolean): HeapCell[] {
    const { allocation, layers } = this.material;
    const { stack } = allocation;
    this.isPadded =
      this.style.padded === "all" || (this.style.padded === "unindexed" && !isIndexed);

    if (atom.kind === "junk") {
      return layers.slice(0, this.isPadded ? 1 : 0).map(({ location, cell }) => {
        return { location: this.fresh.next(location), content: defaultValue(cell) };
      });
    }
    if (atom.kind === "cell") {
      return [{ location: stack.valueOf(atom.source), content: stack.valueOf(atom.content) }];
    }
    if (allocation.isEmpty(atom)) return [];

    const [spine, ...inner] = regionsOf(atom);
    this.cells = [];
    this.spare = new Map(inner.map(({ block, set }) => [block.key, this.membersOf(set)]));

    const segment = this.onStack(atom);
    this.addSegment(segment, this.spineOf(segment, this.membersOf(spine.set)));
    return this.cells;
  }

  private membersOf(set: Term): Term[] {
    const { allocation } = this.material;
    const members = allocation.pointsIn(set).map((point) => allocation.stack.valueOf(point));
    return this.style.isReversed ? members.reverse() : members;
  }

  private onStack(segment: Segment): Segment {
    const valueOf = (term: Term): Term => this.material.allocation.stack.valueOf(term);
    const { operands, source, target, back } = segment;

    return {
      ...segment,
      operands: operands.map(valueOf),
      source: valueOf(source),
      target: valueOf(target),
      back: back && { ...back, before: valueOf(back.before), last: valueOf(back.last) },
    };
  }

  private spineOf({ source, back }: Segment, members: readonly Term[]): Term[] {
    if (source === back?.last) return [source];

    const middle = members.filter((location) => location !== source && location !== back?.last);
    const padding = this.isPadded ? [this.fresh.next(source.sort)] : [];
    return [source, ...padding, ...middle, ...(back ? [back.last] : [])];
  }

  /** The recursion is as deep as predicates are nested. */
  private addSegment(segment: Segment, spine: readonly Term[]): void {
    const { definition, target, back } = segment;

    spine.forEach((location, position) => {
      this.material.budget.tick();
      const bindings = stepBindings(segment, location, spine[position - 1] ?? back?.before);
      bindings.set(definition.next, spine[position + 1] ?? target);
      const spines = this.chooseExistentials(definition, bindings);

      for (const { source, content } of cellsOfStep(segment, bindings)) {
        this.cells.push({ location: source, content });
      }
      segmentsOfStep(segment, bindings).forEach((nested, number) => {
        this.addSegment(this.withConstants(nested), spines[number]);
      });
    });
  }

  /** The ends of a segment may be constants of its definition. */
  private withConstants(segment: Segment): Segment {
    const { values } = this.material.allocation.stack;
    return { ...segment, target: values.get(segment.target) ?? segment.target };
  }

  /** Completes the bindings of a step, and gives the spine of each nested segment. */
  private chooseExistentials(definition: ListDefinition, bindings: Bindings): Term[][] {
    const { stack } = this.material.allocation;
    const isOpen = (term: Term): boolean => term.kind === "variable" && !bindings.has(term);
    const choose = (term: Term, value: Term): void => {
      if (term.kind === "variable" && isOpen(term) && !isOpen(value)) {
        bindings.set(term, bind(value, bindings));
      }
    };

    for (const constant of definition.constants) choose(constant, stack.valueOf(constant));
    for (const location of definition.cells.map(addressOf).filter(isOpen)) {
      const spare = this.spare.get(blockAt(location, definition.cells).key)?.shift();
      choose(location, spare ?? this.fresh.next(location.sort));
    }

    const nested = definition.nested.map((call) => segmentOf(call.definition, call.operands, TOP));
    const spines = nested.map(({ definition: inner, source, back }) => {
      const spine = isOpen(source) ? this.innerSpine(inner) : [];
      if (spine.length > 0) choose(source, spine[0]);
      if (spine.length > 0 && back) choose(back.last, spine[spine.length - 1]);
      return spine;
    });

    // The target of one empty segment may be the source of another, so each gets a round.
    const empty = nested.filter((_, number) => spines[number].length === 0);
    const closeEmpty = (): void => {
      for (let round = 0; round < empty.length; round++) {
        for (const { source, target, back } of empty) {
          choose(source, target);
          if (back) choose(back.last, back.before);
        }
      }
    };
    closeEmpty();

    const sources = new Set(empty.flatMap(({ source, back }) => [source, back?.last]));
    for (const name of definition.existentials) {
      if (!sources.has(name)) choose(name, this.dangling(name.sort));
    }
    closeEmpty();
    for (const name of definition.existentials) choose(name, this.dangling(name.sort));
    return spines;
  }

  private innerSpine({ blocks, source }: ListDefinition): Term[] {
    const spine = this.spare.get(blocks[0].key)?.splice(0) ?? [];
    const isNeeded = blocks.some(({ key }) => this.spare.get(key)?.length);
    const length = this.isPadded ? (blocks.length > 1 ? 1 : 2) : Number(isNeeded);

    while (spine.length < length) spine.push(this.fresh.next(source.sort));
    return spine;
  }

  private dangling(sort: Sort): Term {
    return hasFreshValues(sort) ? this.fresh.next(sort) : defaultValue(sort);
  }
}
