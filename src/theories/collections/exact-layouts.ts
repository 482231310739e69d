/** Picks a layout of a remainder that loses no model. */
import type { Budget } from "../../logic/budget.js";
import { isSetSort } from "../../logic/sorts.js";
import type { Layout, Remainder } from "./cardinality.js";
import { regionLayout, sparseBagBound, sufficientRegions } from "./free-regions.js";
import { vennTables } from "./venn-tables.js";

const FEW_REGIONS = 2;

/** A layout that is exact and small, if there is one. */
export function smallExactLayout(remainder: Remainder, budget: Budget): Layout | undefined {
  if (isSetSort(remainder.sort)) return vennTables(remainder, budget);

  const freeRegions = sufficientRegions(remainder);
  if (freeRegions > FEW_REGIONS) return undefined;
  return regionLayout(remainder, { freeRegions, columns: [], isNonlinear: false }, budget);
}

/** A layout that is exact and polynomial in the remainder, but often large. */
export function boundedLayout(remainder: Remainder, budget: Budget): Layout {
  const linear = sufficientRegions(remainder);
  const isNonlinear = !isSetSort(remainder.sort) && linear > sparseBagBound(remainder);
  const freeRegions = isNonlinear ? sparseBagBound(remainder) : linear;
  return regionLayout(remainder, { freeRegions, columns: [], isNonlinear }, budget);
}
