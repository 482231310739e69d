/** Picks a distribution of a remainder that loses no model. */
import type { Budget } from "../../logic/budget.js";
import { isSetSort } from "../../logic/sorts.js";
import type { Distribution, Remainder } from "./cardinality.js";
import { regionDistribution, sparseBagBound, sufficientRegions } from "./free-regions.js";
import { vennTables } from "./venn-tables.js";

const FEW_REGIONS = 2;

/** A distribution that is exact and small, if there is one. */
export function smallExactDistribution(
  remainder: Remainder,
  budget: Budget,
): Distribution | undefined {
  if (isSetSort(remainder.sort)) return vennTables(remainder, budget);

  const freeRegions = sufficientRegions(remainder);
  if (freeRegions > FEW_REGIONS) return undefined;
  return regionDistribution(remainder, { freeRegions, columns: [], isNonlinear: false }, budget);
}

/** A distribution that is exact and polynomial in the remainder, but often large. */
export function boundedDistribution(remainder: Remainder, budget: Budget): Distribution {
  const linear = sufficientRegions(remainder);
  const isNonlinear = !isSetSort(remainder.sort) && linear > sparseBagBound(remainder);
  const freeRegions = isNonlinear ? sparseBagBound(remainder) : linear;
  return regionDistribution(remainder, { freeRegions, columns: [], isNonlinear }, budget);
}
