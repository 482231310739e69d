/** Reads a model of the query off a valuation of its encoding. */
import type { Valuation } from "../../pure/equality-solver.js";
import { sizeOf } from "../../logic/domains.js";
import { FreshValues } from "../../logic/fresh-values.js";
import { type Cell, type Model, valueOfConstant } from "../../logic/model.js";
import { substituter } from "../../logic/substitution.js";
import { isConstruction, nil, type Term, type Variable, withOperands } from "../../logic/terms.js";
import { foldTerm, freeVariables, subterms } from "../../logic/traversal.js";
import { isValue, TRUE } from "../../logic/values.js";
import type { GuardedHeap } from "./guarded-heaps.js";
import { type Simplifier } from "./simplifier.js";

export class ModelReader {
  /** What the valuation must give a value to. */
  readonly observed: readonly Term[];

  /** What `read` has left: a supply of anonymous locations, and the cells that it put at such. */
  private spare?: { fresh: FreshValues; taken: Term[]; cells: Cell[] };

  constructor(
    private readonly heap: GuardedHeap,
    /** Every location that an anonymous one must differ from, besides those of the heap. */
    private readonly namedLocations: readonly Term[],
    private readonly definitions: ReadonlyMap<Variable, Term>,
    private readonly simplifier: Simplifier,
  ) {
    const parts = heap.flatMap(({ location, content, guard }) => [location, content, guard]);
    const nils = heap.map((cell) => nil(cell.location.sort));

    this.observed = subterms([...parts, ...nils, ...namedLocations], isConstruction).filter(
      (term) => !isConstruction(term) && !isValue(term) && !simplifier.isAnonymous(term),
    );
  }

  read({ model, values }: Valuation): Model {
    const memo = new Map(values);
    const valueOf = (term: Term): Term => foldTerm(term, withOperands, memo);

    const isAnonymous = ({ location }: Cell): boolean => this.simplifier.isAnonymous(location);
    const named = this.heap.filter((cell) => !isAnonymous(cell)).map((cell) => cell.location);
    const nils = this.heap.map((cell) => nil(cell.location.sort));
    const taken = [...named, ...nils, ...this.namedLocations].map(valueOf);

    const present = this.heap.filter((cell) => valueOf(cell.guard) === TRUE);
    const fresh = new FreshValues(taken);
    for (const { location } of present.filter(isAnonymous)) {
      if (!memo.has(location)) memo.set(location, fresh.next(location.sort));
    }

    const cellOf = (cell: Cell): Cell => {
      return { location: valueOf(cell.location), content: valueOf(cell.content) };
    };
    this.spare = { fresh, taken, cells: present.filter(isAnonymous).map(cellOf) };
    return { ...model, constants: this.withDefinitions(model), heap: present.map(cellOf) };
  }

  get hasAnonymousCell(): boolean {
    return this.spare !== undefined && this.spare.cells.length > 0;
  }

  /** Precondition, here and below: the model that was read has an anonymous cell of a finite sort. */
  get anonymousSortSize(): bigint {
    return sizeOf(this.spare!.cells[0].location.sort) as bigint;
  }

  /** Adds a cell for each anonymous location that the sort has beyond `capacity`. */
  fill(model: Model, capacity: number): Model {
    const { fresh, taken, cells } = this.spare!;
    const [{ location, content }] = cells;
    const named = new Set(taken.filter(({ sort }) => sort === location.sort));

    const length = Number(this.anonymousSortSize) - named.size - capacity;
    const added = Array.from({ length }, () => ({ location: fresh.next(location.sort), content }));
    return { ...model, heap: [...model.heap, ...added] };
  }

  private withDefinitions(model: Model): Map<Variable, Term> {
    const constants = new Map(model.constants);
    for (const constant of freeVariables(this.definitions.values())) {
      constants.set(constant, valueOfConstant(model, constant));
    }

    for (const [constant, term] of this.definitions) {
      constants.set(constant, substituter(constants)(term));
    }
    return constants;
  }
}
