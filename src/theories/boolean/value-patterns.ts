/** The values of a sort as a few cases, so that a quantifier need range over their fields only. */
import { tuplesOf } from "../../logic/containers.js";
import { componentSorts, isBuiltinSort, type Sort } from "../../logic/sorts.js";
import { constructorsOf } from "../../logic/symbols.js";
import { call, newVariable, type Term, type Variable } from "../../logic/terms.js";
import { bitVector } from "../../logic/values.js";

export const MAXIMUM_PATTERNS = 16;
export const MAXIMUM_NESTING = 8;

/** Constructors and literals over new variables. */
export interface ValuePattern {
  readonly term: Term;
  readonly variables: readonly Variable[];
}

/** Patterns of which each value matches exactly one. A lone variable, if the sort has too many. */
export function patternsOf(sort: Sort, enclosing: readonly Sort[] = []): ValuePattern[] {
  const patterns = enclosing.length < MAXIMUM_NESTING ? caseSplit(sort, enclosing) : [];
  if (patterns.length > 0) return patterns;

  const variable = newVariable("value", sort);
  return [{ term: variable, variables: [variable] }];
}

function caseSplit(sort: Sort, enclosing: readonly Sort[]): ValuePattern[] {
  if (isBuiltinSort(sort, "BitVec") && 2 ** sort.indices[0] <= MAXIMUM_PATTERNS) {
    const [width] = sort.indices;
    const values = Array.from({ length: 2 ** width }, (_, bits) => bitVector(BigInt(bits), width));
    return values.map((term) => ({ term, variables: [] }));
  }
  if (isRecursive(sort)) return [];

  const patterns: ValuePattern[] = [];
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
