/** The strongest interpolant as it stands: the left side, with its own constants under `exists`. */
import { and, equal, exists, implies } from "../../logic/builders.js";
import { pairsOf } from "../../logic/containers.js";
import { freshCopies, pairUp, substitute } from "../../logic/substitution.js";
import { type Call, newVariable, type Term, withOperands } from "../../logic/terms.js";
import { conjuncts, foldTerm, subterms } from "../../logic/traversal.js";
import { definitionsIn } from "../projection.js";
import { isOutsideBinders, rebuilt } from "./implicant.js";
import { isShared, localsOf, type Pair } from "./pair.js";

export function quantifyLocals(pair: Pair): Promise<Term> {
  const all = conjuncts([withoutLocalFunctions(pair)]);
  const values = definitionsIn(all, localsOf(and(all), pair));
  const facts = all.map((fact) => foldTerm(substitute(fact, values), rebuilt));

  const bound = and(facts.filter((fact) => !isShared(fact, pair)));
  const locals = localsOf(bound, pair);
  const copies = freshCopies(locals);
  const closed = exists(copies, substitute(bound, pairUp(locals, copies)));
  return Promise.resolve(and([...facts.filter((fact) => isShared(fact, pair)), closed]));
}

/** No quantifier binds a function, so Ackermann's reduction puts constants for its calls. */
function withoutLocalFunctions({ left, shared }: Pair): Term {
  const calls = subterms([left], isOutsideBinders).filter((term): term is Call => {
    return term.kind === "call" && term.symbol.kind === "declared" && !shared.has(term.symbol);
  });
  const congruences = [...pairsOf(calls)]
    .filter(([first, second]) => first.symbol === second.symbol)
    .map(([first, second]) => {
      const same = first.operands.map((operand, at) => equal(operand, second.operands[at]));
      return implies(and(same), equal(first, second));
    });

  const names = new Map<Term, Term>(
    calls.map((one) => [one, newVariable(one.symbol.name, one.sort)]),
  );
  return foldTerm(and([left, ...congruences]), withOperands, names);
}
