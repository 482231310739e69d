/** Reads assertions as "left ⊨ right", which is valid exactly if they are unsatisfiable. */
import type { Budget } from "../logic/budget.js";
import { and, not, or } from "../logic/builders.js";
import { conjoined } from "../logic/literals.js";
import { openBinder } from "../logic/substitution.js";
import { isOperation, type Term } from "../logic/terms.js";
import type { Unknown } from "../logic/verdict.js";
import { isPure, isRefusal, toSymbolicHeaps } from "./conversion.js";
import type { SymbolicHeap } from "./symbolic-heap.js";

/** Both sides are disjunctions. With nothing on the right, it asks if the left is satisfiable. */
export interface Entailment {
  readonly left: readonly SymbolicHeap[];
  readonly right: readonly SymbolicHeap[];
}

/** The assertions say that all of `asserted` hold and none of `denied`, which are all spatial. */
export interface Sides {
  readonly asserted: readonly Term[];
  readonly denied: readonly Term[];
}

/** With no spatial assertion, the left side is open. */
export function readEntailment(assertions: readonly Term[], budget: Budget): Entailment | Unknown {
  const { asserted, denied } = splitByPolarity(assertions, budget);

  const left = toSymbolicHeaps(and(asserted), budget);
  if (isRefusal(left)) return left;

  const right = toSymbolicHeaps(or(denied), budget);
  return isRefusal(right) ? right : { left, right };
}

/**
 * Takes apart what is a conjunction once negations are pushed in. The variables of an outermost
 * `exists`, or of a denied `forall`, become fresh constants, since both sides may mention them.
 */
export function splitByPolarity(assertions: readonly Term[], budget: Budget): Sides {
  const asserted: Term[] = [];
  const denied: Term[] = [];
  const seen = new Set<Term>();
  const pending = assertions.toReversed();

  for (let formula = pending.pop(); formula !== undefined; formula = pending.pop()) {
    budget.tick();
    if (seen.has(formula)) continue;
    seen.add(formula);

    const parts = isPure(formula) ? undefined : impliedParts(formula, budget);
    if (parts !== undefined) for (const part of parts.toReversed()) pending.push(part);
    else if (isOperation(formula, "not") && !isPure(formula)) denied.push(formula.operands[0]);
    else asserted.push(formula);
  }
  return { asserted, denied };
}

/** Formulas whose conjunction is satisfiable together with anything that this formula is. */
function impliedParts(formula: Term, budget: Budget): readonly Term[] | undefined {
  const isDenied = isOperation(formula, "not");
  const subject = isDenied ? formula.operands[0] : formula;

  if (subject.kind === "binder" && subject.binder === (isDenied ? "forall" : "exists")) {
    budget.check();
    const { body } = openBinder(subject);
    return [isDenied ? not(body) : body];
  }
  return conjoined(formula);
}
