/** How many values a sort has, and a supply of different ones. */
import { entryOf } from "./containers.js";
import { defaultValue } from "./default-values.js";
import { multiply } from "./numbers.js";
import {
  BOOL,
  elementSort,
  EXT_INT,
  INT,
  isBagSort,
  isBuiltinSort,
  isSetSort,
  REAL,
  type Sort,
  STRING,
} from "./sorts.js";
import { type Constructor, constructorsOf } from "./symbols.js";
import { call, element, operation, type Term } from "./terms.js";
import { bagValue, bitVector, boolean, integer, rational, setValue, string } from "./values.js";
import { GiveUp } from "./verdict.js";

/** `unknown` is for sorts that only a backend knows, and for sets over a large finite sort. */
export type Size = bigint | "infinite" | "unknown";

const LARGEST_EXPONENT = 256n;

/** The sorts of the values that can occur in a value of this sort, at any depth. */
export function innerSorts(root: Sort): Set<Sort> {
  const partsOf = (sort: Sort): readonly Sort[] => {
    if (sort.symbol.kind === "builtin") return sort.operands;
    return constructorsOf(sort).flatMap((constructor) => constructor.domain);
  };

  const found = new Set(partsOf(root));
  for (const sort of found) partsOf(sort).forEach((part) => found.add(part));
  return found;
}

const sizes = new WeakMap<Sort, Size>();

/** An uninterpreted sort counts as infinite: only a quantifier can bound it. */
export function sizeOf(sort: Sort): Size {
  return entryOf(sizes, sort, () => computeSize(sort));
}

function computeSize(sort: Sort): Size {
  if (sort === BOOL) return 2n;
  if (isBuiltinSort(sort, "BitVec")) return 1n << BigInt(sort.indices[0]);
  if ([INT, REAL, STRING, EXT_INT].includes(sort) || isBagSort(sort)) return "infinite";
  if (sort.symbol.kind === "uninterpreted" || innerSorts(sort).has(sort)) return "infinite";
  if (sort.symbol.kind === "datatype") return sizeOfDatatype(sort);
  if (!isSetSort(sort)) return "unknown";

  const members = sizeOf(elementSort(sort));
  if (typeof members !== "bigint") return members;
  return members > LARGEST_EXPONENT ? "unknown" : 1n << members;
}

function sizeOfDatatype(sort: Sort): Size {
  const fields = constructorsOf(sort).map((constructor) => constructor.domain.map(sizeOf));
  if (fields.flat().includes("infinite")) return "infinite";
  if (fields.flat().includes("unknown")) return "unknown";

  const products = (fields as bigint[][]).map((row) => row.reduce(multiply, 1n));
  return products.reduce((all, product) => all + product, 0n);
}

/** Gives a new value at each call, and none of those that are taken. */
export function supplyOf(values: Iterator<Term>, taken: ReadonlySet<Term>): () => Term {
  return () => {
    for (let next = values.next(); !next.done; next = values.next()) {
      if (!taken.has(next.value)) return next.value;
    }
    throw new GiveUp({ kind: "incomplete", explanation: "a model needs more values of a sort" });
  };
}

/** Different values: all of a finite sort, and endlessly many of an infinite one. */
export function* valuesOf(sort: Sort): Generator<Term> {
  const size = sizeOf(sort);
  if (size === "unknown" && !isSetSort(sort)) return;

  if (isSetSort(sort)) yield* subsets(sort);
  else if (sort.symbol.kind !== "datatype") {
    for (let index = 0n; index !== size; index++) yield valueAt(sort, index);
  } else if (size === "infinite") yield* growingValues(sort);
  else {
    for (const constructor of constructorsOf(sort)) yield* completions(constructor, []);
  }
}

function valueAt(sort: Sort, index: bigint): Term {
  if (sort === BOOL) return boolean(index === 1n);
  if (sort === INT) return integer(index);
  if (sort === REAL) return rational(index, 1n);
  if (sort === STRING) return string(String(index));
  if (sort === EXT_INT) return operation("ext.of", [integer(index)], sort);
  if (isBagSort(sort)) return bagValue(sort, new Map([[defaultValue(elementSort(sort)), index]]));
  if (isBuiltinSort(sort, "BitVec")) return bitVector(index, sort.indices[0]);
  return element(sort, Number(index));
}

function* subsets(sort: Sort): Generator<Term> {
  const found: Term[][] = [[]];
  yield setValue(sort, []);

  for (const member of valuesOf(elementSort(sort))) {
    for (const smaller of [...found]) {
      found.push([...smaller, member]);
      yield setValue(sort, [...smaller, member]);
    }
  }
}

function* completions(constructor: Constructor, fields: readonly Term[]): Generator<Term> {
  if (fields.length === constructor.domain.length) {
    yield call(constructor, fields);
    return;
  }

  for (const field of valuesOf(constructor.domain[fields.length])) {
    yield* completions(constructor, [...fields, field]);
  }
}

/** Varies one infinite field, if possible one that does not make the values deeper. */
function* growingValues(sort: Sort): Generator<Term> {
  const infinite = constructorsOf(sort)
    .flatMap((constructor) => constructor.selectors)
    .filter((selector) => sizeOf(selector.range) === "infinite");
  const { owner, position, range } =
    infinite.find((selector) => !innerSorts(selector.range).has(sort)) ?? infinite[0];

  const defaults = owner.domain.map(defaultValue);
  const around = (field: Term): Term => {
    const fields = defaults.map((other, index) => (index === position ? field : other));
    return call(owner, fields);
  };

  const first = defaultValue(sort);
  if (range === sort) for (let value = first; ; value = around(value)) yield value;

  yield first;
  for (const field of valuesOf(range)) {
    if (around(field) !== first) yield around(field);
  }
}
