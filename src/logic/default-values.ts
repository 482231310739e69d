import { entryOf } from "./containers.js";
import { readForeignName } from "./foreign.js";
import {
  BOOL,
  EXT_INT,
  INT,
  isBagSort,
  isBuiltinSort,
  isSetSort,
  REAL,
  type Sort,
  STRING,
} from "./sorts.js";
import { constructorsOf } from "./symbols.js";
import { call, element, newVariable, operation, type Term } from "./terms.js";
import { bagValue, bitVector, FALSE, integer, rational, setValue, string } from "./values.js";

/** Only its backend can name a value of a foreign sort, so a constant stands for one. */
const arbitraryValues = new WeakMap<Sort, Term>();

/** What a constant is in a model that does not mention it. */
export function defaultValue(sort: Sort): Term {
  const value = firstValue(sort, { found: new Map(), enclosing: new Set(), failed: new Set() });
  if (value === undefined) throw new Error(`the sort ${sort.symbol.name} has no value`);
  return value;
}

/** What is known of datatypes while a value is sought, so that none is searched again and again. */
interface ValueSearch {
  readonly found: Map<Sort, Term>;
  /** Those under construction, which a finite value need not repeat. */
  readonly enclosing: Set<Sort>;
  /** Those that need another datatype's value first. */
  readonly failed: Set<Sort>;
}

function firstValue(sort: Sort, search: ValueSearch): Term | undefined {
  if (sort.symbol.kind === "uninterpreted") return element(sort, 0);
  if (sort.symbol.kind === "builtin") return firstBuiltinValue(sort, search);

  const { found, enclosing, failed } = search;
  if (found.has(sort) || enclosing.has(sort) || failed.has(sort)) return found.get(sort);

  enclosing.add(sort);
  const value = firstConstruction(sort, search);
  enclosing.delete(sort);

  if (value === undefined) {
    failed.add(sort);
  } else {
    found.set(sort, value);
    failed.clear();
  }
  return value;
}

function firstConstruction(sort: Sort, search: ValueSearch): Term | undefined {
  for (const constructor of constructorsOf(sort)) {
    const fields = constructor.domain.map((field) => firstValue(field, search));
    if (fields.every((field) => field !== undefined)) return call(constructor, fields);
  }
  return undefined;
}

function firstBuiltinValue(sort: Sort, search: ValueSearch): Term | undefined {
  if (sort === BOOL) return FALSE;
  if (sort === INT) return integer(0);
  if (sort === REAL) return rational(0n, 1n);
  if (sort === STRING) return string("");
  if (sort === EXT_INT) return operation("ext.of", [integer(0)], sort);
  if (isSetSort(sort)) return setValue(sort, []);
  if (isBagSort(sort)) return bagValue(sort, new Map());
  if (isBuiltinSort(sort, "BitVec")) return bitVector(0n, sort.indices[0]);
  if (isBuiltinSort(sort, "RoundingMode")) return operation("RNE", [], sort);
  if (isBuiltinSort(sort, "RegLan")) return operation("re.none", [], sort);
  if (isBuiltinSort(sort, "Seq")) return operation("seq.empty", [], sort);
  if (isBuiltinSort(sort, "FloatingPoint")) {
    return operation("+zero", [], sort, sort.indices.map(String));
  }
  if (readForeignName(sort.symbol.name))
    return entryOf(arbitraryValues, sort, () => newVariable("arbitrary", sort));
  if (!isBuiltinSort(sort, "Array")) return undefined;

  const entry = firstValue(sort.operands[sort.operands.length - 1], search);
  return entry && operation("const", [entry], sort);
}
