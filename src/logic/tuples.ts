/** Tuples are datatypes: one with parameters for each length, which no script has to declare. */
import { entryOf } from "./containers.js";
import { applySort, newSortSymbol, type Sort, type SortSymbol } from "./sorts.js";

const symbols = new Map<number, SortSymbol>();

export function tupleSort(components: readonly Sort[]): Sort {
  const { length } = components;
  return applySort(
    entryOf(symbols, length, () => newTupleSymbol(length)),
    components,
  );
}

export function isTupleSort({ symbol }: Sort): boolean {
  return symbols.get(symbol.arity) === symbol;
}

function newTupleSymbol(length: number): SortSymbol {
  const symbol = newSortSymbol("datatype", "Tuple", length);
  const parameters = Array.from({ length }, () => applySort(newSortSymbol("parameter", "T")));
  const fields = parameters.map((sort, position) => ({ name: String(position), sort }));

  symbol.datatype = { parameters, constructors: [{ name: "tuple", fields }], group: [symbol] };
  return symbol;
}
