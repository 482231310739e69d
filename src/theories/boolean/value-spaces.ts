/** Which sorts have values to spare, so that a quantifier always finds a new one. */
import { innerSorts } from "../../logic/domains.js";
import { AMPLE_WIDTH } from "../../logic/fresh-values.js";
import { quantifiedSorts } from "../../logic/quantified-sorts.js";
import {
  elementSort,
  INT,
  isBagSort,
  isBuiltinSort,
  isSetSort,
  REAL,
  type Sort,
  STRING,
} from "../../logic/sorts.js";
import { constructorsOf } from "../../logic/symbols.js";
import type { Query } from "../plugin.js";
import { MAXIMUM_NESTING } from "./value-patterns.js";

/**
 * A declared sort of locations, or of their parts, is infinite. Any other may be taken to be so in the
 * search for a model, unless a quantifier of the user's bounds it. A refutation has to cover every size.
 */
export class ValueSpaces {
  /** Some answer of `isAmple` has taken a sort to be infinite that need not be. */
  hasChosenSize = false;

  private readonly locations: ReadonlySet<Sort>;
  private readonly constrained: ReadonlySet<Sort>;

  constructor(
    { assertions, layers }: Query,
    private readonly mayChooseSize: boolean,
  ) {
    this.locations = new Set(layers.flatMap(({ location }) => [location, ...innerSorts(location)]));
    this.constrained = quantifiedSorts(assertions);
  }

  /** Whether there is always a value besides those that the query names. */
  isAmple(sort: Sort, enclosing: readonly Sort[] = []): boolean {
    if (sort === INT || sort === REAL || sort === STRING || isBagSort(sort)) return true;
    if (sort.symbol.kind === "uninterpreted") return this.isTakenAsInfinite(sort);
    if (isBuiltinSort(sort, "BitVec")) return sort.indices[0] >= AMPLE_WIDTH;
    if (isSetSort(sort)) return this.isAmple(elementSort(sort), enclosing);
    if (enclosing.includes(sort)) return true;
    if (enclosing.length >= MAXIMUM_NESTING) return false;

    const fields = constructorsOf(sort).flatMap((constructor) => constructor.domain);
    return [...new Set(fields)].some((field) => this.isAmple(field, [...enclosing, sort]));
  }

  private isTakenAsInfinite(sort: Sort): boolean {
    if (this.locations.has(sort)) return true;
    if (!this.mayChooseSize || this.constrained.has(sort)) return false;

    this.hasChosenSize = true;
    return true;
  }
}
