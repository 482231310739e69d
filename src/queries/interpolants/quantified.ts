/** The strongest interpolant as it stands: the left side, with its own constants under `exists`. */
import { and, exists } from "../../logic/builders.js";
import { freshCopies, pairUp, substitute } from "../../logic/substitution.js";
import type { Term } from "../../logic/terms.js";
import { conjuncts } from "../../logic/traversal.js";
import { definitionsIn } from "../projection.js";
import { isShared, localsOf, type Pair } from "./pair.js";

export function quantifyLocals(pair: Pair): Promise<Term> {
  const all = conjuncts([pair.left]);
  const values = definitionsIn(all, localsOf(pair.left, pair));
  const facts = all.map((fact) => substitute(fact, values));

  const bound = and(facts.filter((fact) => !isShared(fact, pair)));
  const locals = localsOf(bound, pair);
  const copies = freshCopies(locals);
  const closed = exists(copies, substitute(bound, pairUp(locals, copies)));
  return Promise.resolve(and([...facts.filter((fact) => isShared(fact, pair)), closed]));
}
