/**
 * A datatype may hold collections of its own values, and no value lies inside itself. The backend
 * sees only a handle there, so ranks say it: a field ranks below its record, and a member below the
 * handle of its collection.
 *
 * Ranks reach only the values that terms name, so a model with a cycle through others gives `unknown`.
 */
import type { Budget } from "../../logic/budget.js";
import { implies, lessThan } from "../../logic/builders.js";
import { entryOf } from "../../logic/containers.js";
import { innerSorts } from "../../logic/domains.js";
import { elementSort, INT, type Sort } from "../../logic/sorts.js";
import { constructorsOf, type DeclaredFunction, newFunction } from "../../logic/symbols.js";
import { call, type Term } from "../../logic/terms.js";
import { ZERO } from "../../logic/values.js";
import { isRecursiveCollection } from "./fragment.js";
import { storedSort, storedSymbol } from "./stored-sorts.js";
import { combinatorOf, contains, isLookup } from "./vocabulary.js";

type Handles = ReadonlyMap<Sort, ReadonlyMap<Term, Term>>;
type Rank = (stored: Term, sort: Sort) => Term;

/** Takes the flat form of each term of the query, and for each sort the handles of its collections. */
export function rankAxioms(
  flat: ReadonlyMap<Term, Term>,
  handles: Handles,
  budget: Budget,
): Term[] {
  const symbols = new Map<Sort, DeclaredFunction>();
  const rank: Rank = (stored, sort) => {
    return call(
      entryOf(symbols, sort, () => newFunction("rank", [storedSort(sort)], INT)),
      [stored],
    );
  };

  const axioms = [...flat].flatMap(([{ sort }, value]) => fieldAxioms(value, sort, rank));

  for (const [sort, named] of [...handles].filter(([it]) => isRecursiveCollection(it))) {
    const elements = namedElements(flat, elementSort(sort));

    for (const [collection, handle] of named) {
      // The values that a model invents for unnamed members have the other handles.
      axioms.push(lessThan(handle, ZERO));

      for (const element of elements) {
        budget.tick();
        const isLower = lessThan(rank(element, elementSort(sort)), rank(handle, sort));
        axioms.push(implies(contains(collection, element), isLower));
      }
    }
  }
  return axioms;
}

function fieldAxioms(value: Term, sort: Sort, rank: Rank): Term[] {
  if (sort.symbol.kind !== "datatype" || ![...innerSorts(sort)].some(isRecursiveCollection))
    return [];

  return constructorsOf(sort).flatMap(({ tester, selectors }) => {
    const isBuilt = call(storedSymbol(tester), [value]);

    return selectors
      .filter(({ range }) => innerSorts(range).has(sort))
      .map((selector) => {
        const field = call(storedSymbol(selector), [value]);
        return implies(isBuilt, lessThan(rank(field, selector.range), rank(value, sort)));
      });
  });
}

/** The flat terms that are looked up, or put in a singleton. */
function namedElements(flat: ReadonlyMap<Term, Term>, sort: Sort): Set<Term> {
  const naming = [...flat].filter(([term]) => isLookup(term) || combinatorOf(term) === "singleton");
  const own = naming.filter(([term]) => term.operands[0].sort === sort);
  return new Set(own.map(([, term]) => term.operands[0]));
}
