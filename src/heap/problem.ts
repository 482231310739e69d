/** A query as heaps. It is read once, when the first procedure asks, and all procedures share it. */
import type { Budget } from "../logic/budget.js";
import { and, not, or } from "../logic/builders.js";
import type { Heap } from "../logic/heap.js";
import { conjoined } from "../logic/literals.js";
import { openBinder } from "../logic/substitution.js";
import { isOperation, type Term, type Variable } from "../logic/terms.js";
import { isRefusal, outsideFragment, type Unknown } from "../logic/verdict.js";
import { isPure } from "./atoms.js";
import type { Scope } from "./definitions.js";
import { readHeaps, whyNotSymbolic } from "./reader.js";
import { calledPredicates, type PredicateSystem, symbolicSystemOf } from "./rules.js";

/** The assertions say that all of `asserted` hold and none of `denied`, which are all spatial. */
export interface Sides {
  /** The variables of an outermost `exists`, or of a denied `forall`. Both sides may mention them. */
  readonly variables: readonly Variable[];
  readonly asserted: readonly Term[];
  readonly denied: readonly Term[];
}

/**
 * Valid exactly if the assertions are unsatisfiable. Both sides are disjunctions. With nothing on the
 * right, it asks if the left is satisfiable. With no spatial assertion, the left is any heap.
 */
export interface Entailment {
  readonly left: readonly Heap[];
  readonly right: readonly Heap[];
}

/** An entailment whose atoms, and those of all rules that it reaches, are cells, calls and `true`. */
export interface SymbolicProblem extends Entailment {
  readonly system: PredicateSystem;
}

/** A proof names the variables that are bound around all the assertions too. */
export type SymbolicQuery = SymbolicProblem & Pick<Sides, "variables">;

export class Problem {
  private knownSides?: Sides;
  private knownEntailment?: Entailment | Unknown;

  constructor(private readonly assertions: readonly Term[]) {}

  sides(budget: Budget): Sides {
    return (this.knownSides ??= splitByPolarity(this.assertions, budget));
  }

  entailment(budget: Budget): Entailment | Unknown {
    return (this.knownEntailment ??= readEntailment(this.sides(budget), budget));
  }

  /** `entailment` for the procedures that know cells, calls and `true` alone. */
  symbolicEntailment(budget: Budget): Entailment | Unknown {
    const entailment = this.entailment(budget);
    if (isRefusal(entailment)) return entailment;
    return whyNotSymbolic(entailment.left) ?? whyNotSymbolic(entailment.right) ?? entailment;
  }

  /** `symbolicEntailment`, with the predicates that it calls. */
  symbolic(scope: Scope): SymbolicQuery | Unknown {
    const entailment = this.symbolicEntailment(scope.budget);
    if (isRefusal(entailment)) return entailment;

    const called = calledPredicates([...entailment.left, ...entailment.right]);
    const system = symbolicSystemOf(called, scope);
    const { variables } = this.sides(scope.budget);
    return isRefusal(system) ? system : { ...entailment, system, variables };
  }

  /** `symbolic` for the procedures that only ask whether the left side has a model. */
  satisfiability(scope: Scope): SymbolicQuery | Unknown {
    const isPositive = this.sides(scope.budget).denied.length === 0;
    return isPositive ? this.symbolic(scope) : outsideFragment("a spatial formula is negated");
  }
}

function readEntailment({ asserted, denied }: Sides, budget: Budget): Entailment | Unknown {
  const left = readHeaps(and(asserted), budget);
  if (isRefusal(left)) return left;

  const right = readHeaps(or(denied), budget);
  return isRefusal(right) ? right : { left, right };
}

/** Takes apart what is a conjunction once negations are pushed in. Proofs rely on the order. */
function splitByPolarity(assertions: readonly Term[], budget: Budget): Sides {
  const sides = { variables: [] as Variable[], asserted: [] as Term[], denied: [] as Term[] };
  const formulas = new Set(assertions);

  for (const formula of formulas) {
    budget.tick();
    const parts = isPure(formula) ? undefined : impliedParts(formula, sides.variables, budget);

    if (parts !== undefined) for (const part of parts) formulas.add(part);
    else if (isOperation(formula, "not") && !isPure(formula)) sides.denied.push(not(formula));
    else sides.asserted.push(formula);
  }
  return sides;
}

/** Formulas whose conjunction is satisfiable together with anything that this formula is. */
function impliedParts(
  formula: Term,
  opened: Variable[],
  budget: Budget,
): readonly Term[] | undefined {
  const isDenied = isOperation(formula, "not");
  const subject = isDenied ? formula.operands[0] : formula;
  if (subject.kind !== "binder" || subject.binder !== (isDenied ? "forall" : "exists")) {
    return conjoined(formula);
  }

  budget.check();
  const { variables, body } = openBinder(subject);
  for (const variable of variables) opened.push(variable);
  return [isDenied ? not(body) : body];
}
