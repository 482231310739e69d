/** The names that a model gives to the values of a declared sort, such as `(as @Loc_0 Loc)`. */
import { InputError } from "../logic/diagnostics.js";
import type { Sort } from "../logic/sorts.js";
import { element, type Term } from "../logic/terms.js";
import { subterms } from "../logic/traversal.js";
import { showName } from "../syntax/suggestions.js";

/** The value that `elementName` prints in this way, if there is one. */
export function abstractValue(name: string, sort: Sort): Term | undefined {
  const [, stem, index] = /^(@.*)_(0|[1-9]\d{0,8})$/s.exec(name) ?? [];
  if (stem === undefined || sort.symbol.kind !== "uninterpreted") return undefined;

  const marks = "@".repeat(Math.max(1, stem.length - sort.symbol.name.length));
  return stem === marks + sort.symbol.name ? element(sort, Number(index)) : undefined;
}

/** As in SMT-LIB. Such a value means something in one model only, so no query may hold it. */
export function misplacedValue(name: string): InputError {
  const cause = `${showName(name)} is a value of a model, which only get-value takes`;
  return new InputError("unsupported", cause);
}

export function hasAbstractValue(term: Term): boolean {
  return subterms([term]).some(({ kind }) => kind === "element");
}
