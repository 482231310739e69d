/** What a model must interpret for `set.universe` and `choose`, whose values SMT-LIB leaves open. */
import { reachableBodies } from "./call-graph.js";
import { entryOf, groupBy } from "./containers.js";
import { Feature, hasFeature } from "./features.js";
import type { Model } from "./model.js";
import { BOOL, elementSort, isSetSort, type Sort } from "./sorts.js";
import { type DeclaredFunction, newFunction } from "./symbols.js";
import { isOperation, newVariable, operation, type Term, type Variable } from "./terms.js";
import { subterms } from "./traversal.js";
import { isValue, membersOf, setValue } from "./values.js";

const universes = new WeakMap<Sort, Variable>();
const choosers = new WeakMap<Sort, DeclaredFunction>();

/** The constant that holds the value of `set.universe`, for a sort of sets. */
export function universeOf(sort: Sort): Variable {
  return entryOf(universes, sort, () => newVariable("universe", sort));
}

export function isUniverse(constant: Variable): boolean {
  return universes.get(constant.sort) === constant;
}

/** The function that holds the values of `set.choose` or `bag.choose`, for a sort of collections. */
export function chooserOf(sort: Sort): DeclaredFunction {
  return entryOf(choosers, sort, () => newFunction("choose", [sort], elementSort(sort)));
}

const declaredSets = new WeakSet<Term>();

/** A universe includes the script's own constants, and none that a procedure makes up. */
export function noteDeclared(constant: Variable): void {
  if (isSetSort(constant.sort)) declaredSets.add(constant);
}

/** That each universe in the formulas includes their declared sets of its sort. */
export function universeAxioms(formulas: readonly Term[]): Term[] {
  if (!formulas.some((formula) => hasFeature(formula, Feature.cvc5))) return [];

  const terms = subterms([...formulas, ...reachableBodies(formulas)]);
  const uses = terms.filter(
    (it) => isOperation(it, "set.universe") || isOperation(it, "set.complement"),
  );
  const sorts = new Set(uses.map(({ sort }) => sort));

  const sets = terms.filter((term) => declaredSets.has(term) && sorts.has(term.sort));
  return sets.map((set) => {
    return operation("set.subset", [set, operation("set.universe", [], set.sort)], BOOL);
  });
}

/** The model, in which each universe that its query left open is the union of the declared sets. */
export function withUniverses(model: Model): Model {
  const sets = [...model.constants].filter(([constant]) => declaredSets.has(constant));
  const unions = [...groupBy(sets, ([{ sort }]) => universeOf(sort))]
    .filter(([universe]) => !model.constants.has(universe))
    .map(([universe, entries]): [Variable, Term] => {
      const members = entries.flatMap(([, value]) => (isValue(value) ? membersOf(value) : []));
      return [universe, setValue(universe.sort, members)];
    });
  if (unions.length === 0) return model;
  return { ...model, constants: new Map([...model.constants, ...unions]) };
}
