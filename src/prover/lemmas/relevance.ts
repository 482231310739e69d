import { callsOf } from "../../heap/heap.js";
import { type Term } from "../../logic/terms.js";
import { type Conjecture } from "../conjecture.js";
import { predicatesIn } from "../predicates.js";

/** The lemmas whose premises are about predicates of the assertions, or of what such lemmas conclude. */
export function relevantLemmas(
  lemmas: readonly Conjecture[],
  assertions: readonly Term[],
): Conjecture[] {
  const reached = new Set(predicatesIn(assertions));
  const relevant = new Set<Conjecture>();

  for (const predicate of reached) {
    for (const lemma of lemmas) {
      const premises = callsOf(lemma.statement).map(({ symbol }) => symbol);
      if (!premises.includes(predicate) || !premises.every((one) => reached.has(one))) continue;

      relevant.add(lemma);
      const concluded = lemma.statement.conclusion.flatMap(({ atoms }) => atoms);
      for (const other of predicatesIn(concluded)) reached.add(other);
    }
  }
  return [...relevant];
}
