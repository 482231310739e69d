/** What a quantifier over a sort has to range over. */
import { tuplesOf } from "../../logic/containers.js";
import { quantifiedSorts } from "../../logic/quantified-sorts.js";
import {
  componentSorts,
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
import { call, newVariable, type Term, type Variable } from "../../logic/terms.js";
import { bitVector } from "../../logic/values.js";
import type { Query } from "../plugin.js";

export const MAXIMUM_PATTERNS = 16;
const MAXIMUM_NESTING = 8;
/** No query that fits in memory names every bit-vector of this width. */
const AMPLE_WIDTH = 28;

/** Constructors and literals over new variables. */
export interface Pattern {
  readonly term: Term;
  readonly variables: readonly Variable[];
}

/** Patterns of which each value matches exactly one. A lone variable, if the sort has too many. */
export function patternsOf(sort: Sort, enclosing: readonly Sort[] = []): Pattern[] {
  const patterns = enclosing.length < MAXIMUM_NESTING ? caseSplit(sort, enclosing) : [];
  if (patterns.length > 0) return patterns;

  const variable = newVariable("value", sort);
  return [{ term: variable, variables: [variable] }];
}

function caseSplit(sort: Sort, enclosing: readonly Sort[]): Pattern[] {
  if (isBuiltinSort(sort, "BitVec") && 2 ** sort.indices[0] <= MAXIMUM_PATTERNS) {
    const [width] = sort.indices;
    const values = Array.from({ length: 2 ** width }, (_, bits) => bitVector(BigInt(bits), width));
    return values.map((term) => ({ term, variables: [] }));
  }
  if (isRecursive(sort)) return [];

  const patterns: Pattern[] = [];
  for (const constructor of constructorsOf(sort)) {
    const ofFields = constructor.domain.map((field) => patternsOf(field, [...enclosing, sort]));
    const tuples = tuplesOf(ofFields, MAXIMUM_PATTERNS);
    if (tuples === undefined || patterns.length + tuples.length > MAXIMUM_PATTERNS) return [];

    for (const tuple of tuples) {
      const fields = tuple.map((field) => field.term);
      const variables = tuple.flatMap((field) => field.variables);
      patterns.push({ term: call(constructor, fields), variables });
    }
  }
  return patterns;
}

export function isRecursive(sort: Sort): boolean {
  const fields = constructorsOf(sort).flatMap((constructor) => constructor.domain);
  return fields.some((field) => componentSorts(field).has(sort));
}

/**
 * Location sorts are infinite. Any other declared sort may be taken to be infinite in the search for
 * a model, unless a quantifier of the user's bounds it. A refutation has to cover every size.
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
    this.locations = new Set(layers.map(({ location }) => location));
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
