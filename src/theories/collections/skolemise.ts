/** Existential quantifiers in heap-free assertions become constants. */
import type { Budget } from "../../logic/budget.js";
import { entryOf } from "../../logic/containers.js";
import { Feature, hasFeature } from "../../logic/features.js";
import { descend, type Recursion, unwind } from "../../logic/recursion.js";
import { openBinder } from "../../logic/substitution.js";
import { type Term, withOperands } from "../../logic/terms.js";
import { BOTH, polarityOfOperand, POSITIVE } from "./polarity.js";

/** Only a quantifier that is under no universal one can be opened. */
export function skolemise(assertions: readonly Term[], budget: Budget): Term[] {
  const memos = new Map<number, Map<Term, Term>>();

  function* visit(term: Term, polarity: number): Recursion<Term> {
    if (polarity === BOTH || !hasFeature(term, Feature.quantifier)) return term;
    budget.tick();

    const memo = entryOf(memos, polarity, () => new Map<Term, Term>());
    const result = memo.get(term) ?? (yield* descend(open(term, polarity)));
    memo.set(term, result);
    return result;
  }

  function* open(term: Term, polarity: number): Recursion<Term> {
    if (term.kind === "binder") {
      const isExistential = term.binder === (polarity === POSITIVE ? "exists" : "forall");
      return isExistential ? yield* descend(visit(openBinder(term).body, polarity)) : term;
    }

    const operands: Term[] = [];
    for (const [position, operand] of term.operands.entries()) {
      operands.push(yield* descend(visit(operand, polarityOfOperand(term, position, polarity))));
    }
    return withOperands(term, operands);
  }

  return assertions.map((assertion) => unwind(visit(assertion, POSITIVE)));
}
