/** What a quantifier over a sort has to range over. */
import { Feature, hasFeature } from "../../logic/features.js";
import type { Layer } from "../../logic/model.js";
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
import { subterms } from "../../logic/traversal.js";
import { bitVector } from "../../logic/values.js";

const MAXIMUM_PATTERNS = 16;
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
    const tuples = tuplesOf(constructor.domain.map((it) => patternsOf(it, [...enclosing, sort])));
    if (tuples === undefined || patterns.length + tuples.length > MAXIMUM_PATTERNS) return [];

    for (const tuple of tuples) {
      const fields = tuple.map((field) => field.term);
      const variables = tuple.flatMap((field) => field.variables);
      patterns.push({ term: call(constructor, fields), variables });
    }
  }
  return patterns;
}

/** One pattern from each list, in every way, unless there are too many. */
export function tuplesOf(choices: readonly Pattern[][]): Pattern[][] | undefined {
  const count = choices.reduce((total, choice) => total * choice.length, 1);
  if (count > MAXIMUM_PATTERNS) return undefined;

  return choices.reduce<Pattern[][]>(
    (tuples, choice) => tuples.flatMap((tuple) => choice.map((pattern) => [...tuple, pattern])),
    [[]],
  );
}

export function isRecursive(sort: Sort): boolean {
  const fields = constructorsOf(sort).flatMap((constructor) => constructor.domain);
  return fields.some((field) => componentSorts(field).has(sort));
}

export class ValueSpaces {
  /** Uninterpreted sorts that a heap-free quantifier of the user's may force to be finite. */
  private readonly constrained = new Set<Sort>();

  constructor(assertions: readonly Term[], layers: readonly Layer[]) {
    for (const term of subterms(assertions, (it) => hasFeature(it, Feature.quantifier))) {
      if (term.kind !== "binder" || hasFeature(term, Feature.spatial)) continue;

      const sorts = term.variables.flatMap((variable) => [...componentSorts(variable.sort)]);
      for (const sort of sorts) this.constrained.add(sort);
    }
    for (const { location } of layers) this.constrained.delete(location);
  }

  /** Whether there is always a value besides those that the query names. */
  isAmple(sort: Sort, enclosing: readonly Sort[] = []): boolean {
    if (sort === INT || sort === REAL || sort === STRING || isBagSort(sort)) return true;
    if (sort.symbol.kind === "uninterpreted") return !this.constrained.has(sort);
    if (isBuiltinSort(sort, "BitVec")) return sort.indices[0] >= AMPLE_WIDTH;
    if (isSetSort(sort)) return this.isAmple(elementSort(sort), enclosing);
    if (enclosing.includes(sort)) return true;
    if (enclosing.length >= MAXIMUM_NESTING) return false;

    const fields = constructorsOf(sort).flatMap((constructor) => constructor.domain);
    return [...new Set(fields)].some((field) => this.isAmple(field, [...enclosing, sort]));
  }
}
