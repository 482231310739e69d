/**
 * The plain sorts that stand for sorts with collections in them. A collection that is stored in
 * another value is replaced by a handle, from a sort with as many values as its own.
 */
import { entryOf } from "../../logic/containers.js";
import { innerSorts, sizeOf } from "../../logic/domains.js";
import { holdsCollections } from "../../logic/features.js";
import {
  applySort,
  bitVectorSort,
  elementSort,
  EXT_INT,
  INT,
  isCollectionSort,
  newSortSymbol,
  type Sort,
} from "../../logic/sorts.js";
import { constructorsOf, type FunctionSymbol, newFunction } from "../../logic/symbols.js";

const copies = new WeakMap<Sort, Sort>();
const functionCopies = new WeakMap<FunctionSymbol, FunctionSymbol>();

export function storedSort(sort: Sort): Sort {
  if (!holdsCollections(sort)) return sort;
  if (sort === EXT_INT) return INT;
  if (isCollectionSort(sort)) return handleSort(sort);
  if (sort.symbol.kind === "builtin") return overStoredSorts(sort);
  if (sort.symbol.kind === "uninterpreted") return opaqueCopy(sort);

  if (!copies.has(sort)) copyDatatypes(sort);
  return copies.get(sort) as Sort;
}

/** The sort of a term after flattening: a collection stays one, and its elements are stored. */
export function flatSort(sort: Sort): Sort {
  return isCollectionSort(sort) ? overStoredSorts(sort) : storedSort(sort);
}

function overStoredSorts(sort: Sort): Sort {
  return applySort(sort.symbol, sort.operands.map(storedSort), sort.indices);
}

function handleSort(collection: Sort): Sort {
  const isFinite = typeof sizeOf(collection) === "bigint";
  return isFinite ? bitVectorSort(Number(sizeOf(elementSort(collection)))) : INT;
}

function opaqueCopy(sort: Sort): Sort {
  return entryOf(copies, sort, () => applySort(newSortSymbol("uninterpreted", sort.symbol.name)));
}

/** Copies a datatype together with those that it is mutually recursive with. */
function copyDatatypes(root: Sort): void {
  const cycle = [...innerSorts(root)].filter((sort) => innerSorts(sort).has(root));
  const originals = [...new Set([root, ...cycle])].filter(({ symbol }) => symbol.datatype);
  const rename = (name: string, sort: Sort): string => `${name}!${sort.id}`;

  const group = originals.map((sort) => newSortSymbol("datatype", rename(sort.symbol.name, sort)));
  originals.forEach((sort, index) => copies.set(sort, applySort(group[index])));

  originals.forEach((sort, index) => {
    const constructors = constructorsOf(sort).map(({ name, selectors }) => ({
      name: rename(name, sort),
      fields: selectors.map((field) => ({
        name: rename(field.name, sort),
        sort: storedSort(field.range),
      })),
    }));
    group[index].datatype = { parameters: [], constructors, group };
  });
}

/** The counterpart of a function over stored sorts. */
export function storedSymbol(symbol: FunctionSymbol): FunctionSymbol {
  switch (symbol.kind) {
    case "constructor":
      return constructorsOf(storedSort(symbol.range))[constructorsOf(symbol.range).indexOf(symbol)];
    case "selector":
    case "tester": {
      const { range } = symbol.owner;
      const owner = constructorsOf(storedSort(range))[constructorsOf(range).indexOf(symbol.owner)];
      return symbol.kind === "tester" ? owner.tester : owner.selectors[symbol.position];
    }
    default:
      return entryOf(functionCopies, symbol, () => {
        return newFunction(symbol.name, symbol.domain.map(storedSort), storedSort(symbol.range));
      });
  }
}
