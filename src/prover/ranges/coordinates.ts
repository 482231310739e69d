/** The several indices of a matrix are handled as one tuple, which never gets into a goal or a proof. */
import { and, equal } from "../../logic/builders.js";
import { isOperation, operation, type Term, type Variable } from "../../logic/terms.js";
import { tupleSort } from "../../logic/tuples.js";

const COORDINATES = "coordinates";

export function indexOf(coordinates: readonly Term[]): Term {
  if (coordinates.length === 1) return coordinates[0];
  return operation(COORDINATES, coordinates, tupleSort(coordinates.map(({ sort }) => sort)));
}

export function coordinatesOf(index: Term): readonly Term[] {
  return isOperation(index, COORDINATES) ? index.operands : [index];
}

/** Precondition: the index is a range's own, and no value for it. */
export function variablesOfIndex(index: Term): readonly Variable[] {
  return coordinatesOf(index) as readonly Variable[];
}

export function isSameIndex(one: Term, other: Term): Term {
  const others = coordinatesOf(other);
  return and(coordinatesOf(one).map((coordinate, at) => equal(coordinate, others[at])));
}
