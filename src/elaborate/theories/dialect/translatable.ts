/** The dialect's own sorts have no values in the core language, so their terms have fixed places. */
import { InputError } from "../../../logic/diagnostics.js";
import { componentSorts, type Sort } from "../../../logic/sorts.js";
import { isRecursiveFunction } from "../../../logic/symbols.js";
import type { Term } from "../../../logic/terms.js";
import { subterms } from "../../../logic/traversal.js";
import { showSort } from "../../operator-use.js";
import { ANY_LOCATION, isFieldSort, SET_LOC, SET_REF } from "./vocabulary.js";

const COMPARISONS = ["=", "distinct", "ite"];
const SET_BUILDERS = new Set(["ite", "sloc", "unloc", "seloc"]);
const SET_USERS = new Set([...COMPARISONS, "index", "unloc", "seloc", "inloc", "leloc"]);

export function checkTranslatable(root: Term): void {
  const sorts = new Set<Sort>();

  for (const term of subterms([root])) {
    sorts.add(term.sort);
    if (term.kind === "binder") for (const { sort } of term.variables) sorts.add(sort);

    if (term.sort === SET_LOC && !buildsSet(term)) throw misplaced(SET_LOC);
    const stray = term.operands.find((operand) => !accepts(term, operand.sort));
    if (stray !== undefined) throw misplaced(stray.sort);
  }

  for (const sort of sorts) {
    for (const part of componentSorts(sort)) {
      const isNested = part !== sort && (part === SET_LOC || part === ANY_LOCATION);
      if (isNested || part === SET_REF || isFieldSort(part)) throw misplaced(part);
    }
  }
}

function buildsSet(term: Term): boolean {
  return term.kind === "variable" || (term.kind === "operation" && SET_BUILDERS.has(term.operator));
}

function accepts(term: Term, sort: Sort): boolean {
  if (sort === ANY_LOCATION) {
    return term.kind === "operation" && COMPARISONS.includes(term.operator);
  }
  if (sort !== SET_LOC) return true;

  if (term.kind === "call") return isRecursiveFunction(term.symbol);
  return term.kind === "operation" && SET_USERS.has(term.operator);
}

export function misplaced(sort: Sort): InputError {
  if (sort === ANY_LOCATION) {
    return new InputError("sort-mismatch", "nil needs its sort here: write (as nil ...)");
  }
  return new InputError("unsupported", `a term of sort ${showSort(sort)} cannot stand here`);
}
