/** The sorts and terms that exist only between reading the 2014 dialect and translating it. */
import { BOOL, builtinSort, isBuiltinSort, type Sort } from "../../../logic/sorts.js";
import { operation } from "../../../logic/terms.js";
import { TRUE } from "../../../logic/values.js";

/** Sets of locations of any sorts. */
export const SET_LOC = builtinSort("SetLoc");

/** The sort of `(sref …)`. */
export const SET_REF = builtinSort("SetRef");

/** The sort of a bare `nil`, until its place tells which location sort is meant. */
export const ANY_LOCATION = builtinSort("Void");

export const BARE_NIL = operation("nil", [], ANY_LOCATION);

/** Holds on any heap, as `true` does, but counts as a spatial atom. */
export const JUNK = operation("sep", [TRUE], BOOL);

export function isFieldSort(sort: Sort): boolean {
  return isBuiltinSort(sort, "Field");
}
