/** The sorts of `declare-sort-parameter`. Within a term each is like a declared sort. */
import { applySort, componentSorts, newSortSymbol, type Sort } from "./sorts.js";

const parameters = new WeakSet<Sort>();

export function newSortParameter(name: string): Sort {
  const sort = applySort(newSortSymbol("uninterpreted", name));
  parameters.add(sort);
  return sort;
}

export function isSortParameter(sort: Sort): boolean {
  return parameters.has(sort);
}

export function sortParametersOf(sorts: readonly Sort[]): Sort[] {
  return [...new Set(sorts.flatMap((sort) => [...componentSorts(sort)].filter(isSortParameter)))];
}
