/** Reads a model of the query off a valuation of its encoding. */
import type { Valuation } from "../../pure/equality-solver.js";
import { FreshValues } from "../../logic/fresh-values.js";
import { type Model, valueOfConstant } from "../../logic/model.js";
import { substituter } from "../../logic/substitution.js";
import { isConstruction, nil, type Term, type Variable, withOperands } from "../../logic/terms.js";
import { foldTerm, freeVariables, subterms } from "../../logic/traversal.js";
import { isValue, TRUE } from "../../logic/values.js";
import type { GuardedHeap } from "./guarded-heaps.js";
import { type Simplifier } from "./simplifier.js";

export class ModelReader {
  /** What the valuation must give a value to. */
  readonly observed: readonly Term[];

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

    const fresh = new FreshValues([...values.values(), ...this.namedLocations]);
    for (const { location } of this.heap) {
      if (!this.simplifier.isAnonymous(location) || memo.has(location)) continue;
      memo.set(location, fresh.next(location.sort));
    }

    const heap = this.heap
      .filter((cell) => valueOf(cell.guard) === TRUE)
      .map((cell) => ({ location: valueOf(cell.location), content: valueOf(cell.content) }));
    return { ...model, constants: this.withDefinitions(model), heap };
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
