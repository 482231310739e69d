/**
 * Which terms of a location sort are addresses. An `Int` may as well be a size or a key.
 *
 * Each occurrence of a location sort, in the sort of a variable, a parameter, a field or a term, is a
 * *slot*. Slots are unified where a value can pass from one to the other, or be compared with it. The
 * addresses are the class of nil and of the locations of cells.
 */
import { reachableDefinitions } from "../logic/call-graph.js";
import { entryOf } from "../logic/containers.js";
import { innerSorts } from "../logic/domains.js";
import type { Layer } from "../logic/model.js";
import { SPATIAL_OPERATORS } from "../logic/operators.js";
import {
  type Holder,
  isRenamedPerUse,
  replaceableSortsIn,
  RESULT,
  selectorsOf,
} from "../logic/renaming.js";
import { isCollectionSort, type Sort } from "../logic/sorts.js";
import { definitionOf, type FunctionSymbol, type RecursiveFunction } from "../logic/symbols.js";
import { type Call, nil, type Operation, type Term } from "../logic/terms.js";
import { subterms, variablesBoundIn } from "../logic/traversal.js";
import { UnionFind } from "../pure/union-find.js";

export type Slot = number;

/**
 * The operators that can tell values apart by equality alone, each with the places that hold the
 * same kind of value. `undefined` stands for all operands.
 */
const GENERIC_OPERATORS = new Map<string, readonly number[] | undefined>([
  ...["=", "distinct", "set.member", "set.subset", "bag.count", "bag.subbag"].map(
    (operator) => [operator, undefined] as const,
  ),
  ["ite", [RESULT, 1, 2]],
  ["set.singleton", [RESULT, 0]],
  ["bag", [RESULT, 0]],
  ["set.card", [0]],
  ["bag.card", [0]],
]);

/** Generic operators whose result is like all their operands. */
const CLOSED_OPERATORS = new Set([
  ...["set.union", "set.inter", "set.minus", "bag.setof", "bag.union_max", "bag.union_disjoint"],
  ...["bag.inter_min", "bag.difference_subtract", "bag.difference_remove"],
]);

export class AddressInference {
  /** What outlives a query, in a copied definition or datatype. */
  readonly lasting = new Set<Holder>();

  private readonly classes = new UnionFind<Slot>();
  private readonly places = new Map<Holder, Map<number, Slot[]>>();
  private readonly datatypes = new Set<Sort>();
  private slotCount = 0;
  /** The class of the values that are computed with. */
  private readonly computed: Slot = this.slotCount++;

  constructor(
    private readonly sorts: ReadonlySet<Sort>,
    formulas: readonly Term[],
    layers: readonly Layer[],
  ) {
    for (const sort of sorts) this.computeWithFields(sort);
    for (const { cell } of layers) this.lastingSlots(cell, RESULT, cell);

    const defined = [...reachableDefinitions(formulas)];
    const inBodies = subterms(defined.map((symbol) => definitionOf(symbol).body));
    for (const symbol of defined) this.readDefinition(symbol);
    for (const term of new Set([...inBodies, ...subterms(formulas)])) this.read(term);

    for (const term of [...inBodies, ...variablesBoundIn(inBodies)]) {
      if (term.kind === "variable") this.lasting.add(term);
    }
    for (const sort of this.datatypes) {
      for (const selector of selectorsOf(sort)) this.lastingSlots(selector, RESULT, selector.range);
    }
  }

  /** The classes of the addresses, one for each location sort. */
  get addressClasses(): Slot[] {
    return [...this.sorts].map((sort) => this.classes.find(this.resultOf(nil(sort))[0]));
  }

  isComputed(slot: Slot): boolean {
    return this.classes.areEqual(slot, this.computed);
  }

  classAt(holder: Holder, position: number, occurrence: number): Slot {
    const slot = this.places.get(holder)?.get(position)?.[occurrence];
    return this.classes.find(slot ?? this.computed);
  }

  /** The classes of all the slots of a holder, by position and then by occurrence. */
  classesOf(holder: Holder): Slot[] {
    const places = [...(this.places.get(holder) ?? [])].sort(([one], [other]) => one - other);
    return places.flatMap(([, slots]) => slots.map((slot) => this.classes.find(slot)));
  }

  private readDefinition(symbol: RecursiveFunction): void {
    const { parameters, body } = definitionOf(symbol);

    parameters.forEach((parameter, position) => {
      this.unify(this.lastingSlots(symbol, position, parameter.sort), this.resultOf(parameter));
    });

    const range = this.lastingSlots(symbol, RESULT, symbol.range);
    if (!isRenamedPerUse(body, this.sorts)) this.unify(range, this.resultOf(body));
  }

  private read(term: Term): void {
    if (isRenamedPerUse(term, this.sorts)) return;

    // Every sort that the renaming meets needs its slots, so that the copies of datatypes are on record.
    this.resultOf(term);
    if (term.kind === "binder") for (const variable of term.variables) this.resultOf(variable);

    term.operands.forEach((operand, position) => {
      const slots = this.slotsIn(term, position);
      if (!isRenamedPerUse(operand, this.sorts)) this.unify(slots, this.resultOf(operand));
    });

    if (term.kind === "call") this.readCall(term);
    if (term.kind === "operation") this.readOperation(term);
    if (term.kind === "binder" && term.binder === "lambda") {
      for (const part of [...term.variables, term]) this.computeWith(part);
    }
  }

  private readCall(term: Call): void {
    const { symbol, operands } = term;
    if (this.sorts.has(datatypeOf(symbol) as Sort)) return this.computeWith(term);

    if (symbol.kind !== "constructor" && symbol.kind !== "tester") {
      this.unify(this.resultOf(term), this.lastingSlots(symbol, RESULT, symbol.range));
    }
    if (symbol.kind === "selector" || symbol.kind === "tester") return;

    operands.forEach(({ sort }, position) => {
      const expected =
        symbol.kind === "constructor"
          ? this.lastingSlots(symbol.selectors[position], RESULT, sort)
          : this.lastingSlots(symbol, position, sort);
      this.unify(this.slotsIn(term, position), expected);
    });
  }

  private readOperation(term: Operation): void {
    const { operator, operands } = term;
    const all = [...operands.keys()];

    if (operator === "pto" || operator === "index") {
      const { sort } = operands[0];
      const location = operator === "pto" ? sort : sort.operands[0];
      if (this.sorts.has(location)) this.unify(this.slotsIn(term, 0), this.resultOf(nil(location)));
      else this.computeWith(term);

      const cell = operands[1].sort;
      if (operator === "pto") this.unify(this.slotsIn(term, 1), this.slotsAt(cell, RESULT, cell));
    } else if (CLOSED_OPERATORS.has(operator)) {
      this.unifyPlaces(term, [RESULT, ...all]);
    } else if (GENERIC_OPERATORS.has(operator)) {
      this.unifyPlaces(term, GENERIC_OPERATORS.get(operator) ?? all);
    } else if (operator === "blk") {
      this.markComputed(this.resultOf(nil(operands[0].sort)));
      this.computeWith(term);
    } else if (!SPATIAL_OPERATORS.has(operator)) {
      return this.computeWith(term);
    }

    // A count is a number, whatever is counted.
    if (operator === "bag") this.markComputed(this.slotsIn(term, 1));
    if (/\.(card|count)$/.test(operator)) this.markComputed(this.resultOf(term));
  }

  private unifyPlaces(term: Term, [first, ...others]: readonly number[]): void {
    for (const other of others) this.unify(this.slotsIn(term, first), this.slotsIn(term, other));
  }

  private unify(one: readonly Slot[], other: readonly Slot[]): void {
    one.forEach((slot, index) => this.classes.assumeEqual(slot, other[index]));
  }

  private computeWith(term: Term): void {
    for (const position of [RESULT, ...term.operands.keys()]) {
      this.markComputed(this.slotsIn(term, position));
      this.computeWithFields((term.operands[position] ?? term).sort);
    }
  }

  private computeWithFields(whole: Sort): void {
    if (whole.symbol.kind !== "datatype" && whole.operands.length === 0) return;

    for (const selector of [whole, ...innerSorts(whole)].flatMap(selectorsOf)) {
      this.markComputed(this.lastingSlots(selector, RESULT, selector.range));
    }
  }

  private markComputed(slots: readonly Slot[]): void {
    for (const slot of slots) this.classes.assumeEqual(slot, this.computed);
  }

  private resultOf(term: Term): Slot[] {
    return this.slotsIn(term, RESULT);
  }

  private slotsIn(term: Term, position: number): Slot[] {
    return this.slotsAt(term, position, (term.operands[position] ?? term).sort);
  }

  private lastingSlots(holder: Holder, position: number, sort: Sort): Slot[] {
    this.lasting.add(holder);
    return this.slotsAt(holder, position, sort);
  }

  private slotsAt(holder: Holder, position: number, sort: Sort): Slot[] {
    const leaves = replaceableSortsIn(sort, this.sorts);
    if (leaves.length === 0) return [];

    const places = entryOf(this.places, holder, () => new Map<number, Slot[]>());
    return entryOf(places, position, () => {
      for (const leaf of leaves) if (!this.sorts.has(leaf)) this.datatypes.add(leaf);

      const slots = leaves.filter((leaf) => this.sorts.has(leaf)).map(() => this.slotCount++);
      if (!this.isTransparent(sort)) this.markComputed(slots);
      return slots;
    });
  }

  /** An array, say, has as many entries as its index sort has values. */
  private isTransparent(sort: Sort): boolean {
    if (isCollectionSort(sort)) return this.isTransparent(sort.operands[0]);
    return this.sorts.has(sort);
  }
}

function datatypeOf(symbol: FunctionSymbol): Sort | undefined {
  if (symbol.kind === "constructor") return symbol.range;
  return symbol.kind === "selector" || symbol.kind === "tester" ? symbol.owner.range : undefined;
}
