/**
 * A heap of many written-out cells has facts about each address, and a question concerns few of
 * them. Leaving out the others keeps each question cheap, though a model then proves nothing.
 */
import { distinct } from "../logic/builders.js";
import { groupBy } from "../logic/containers.js";
import { isNil, isOperation, type Term, type Variable } from "../logic/terms.js";
import { variablesOf } from "./variables.js";
import { TUNING } from "./tuning.js";

const MANY_CELLS = 50;

/** Picks, for a question, consequences of the facts. `undefined` if they are few enough as they are. */
export function relevantAmong(facts: readonly Term[]): ((question: Term) => Term[]) | undefined {
  const isWide = (fact: Term): boolean =>
    isOperation(fact, "distinct") && fact.operands.length >= MANY_CELLS;
  const wide = facts.filter(isWide);
  if (wide.length === 0) return facts.length >= TUNING.manyFacts ? nearestAmong(facts) : undefined;

  const groups = wide.map(({ operands }) => new Set(operands));
  const addressesIn = (term: Term): Term[] =>
    [...variablesOf(term)].filter((variable) => groups.some((group) => group.has(variable)));

  // Each fact is filed under its first address, if it has one.
  const narrow = facts.filter((fact) => !isWide(fact));
  const byAddress = groupBy(narrow, (fact) => addressesIn(fact).at(0));

  return (question) => {
    const addresses = addressesIn(question);
    return [
      ...groups.map((group) => distinct(addresses.filter((address) => group.has(address)))),
      ...[undefined, ...addresses].flatMap((address) => byAddress.get(address) ?? []),
    ];
  };
}

/** Many calls have a fact for each pair. A question gets those that have few variables besides its own. */
function nearestAmong(facts: readonly Term[]): (question: Term) => Term[] {
  const linksOf = (term: Term): Variable[] => [...variablesOf(term)].filter((one) => !isNil(one));
  const bySize = groupBy(facts, (fact) => linksOf(fact).length);

  return (question) => {
    const own = new Set(linksOf(question));
    const slack = own.size > TUNING.strayVariables ? 0 : TUNING.strayVariables;

    return [...bySize].flatMap(([size, group]) => {
      if (size > own.size + slack) return [];
      return group.filter((fact) => {
        let shared = 0;
        for (const variable of variablesOf(fact)) if (own.has(variable)) shared++;
        return shared >= Math.min(size, Math.max(1, size - slack));
      });
    });
  };
}
