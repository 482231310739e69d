/**
 * The cases of a formula's Boolean structure, one at a time. A SAT solver sees each spatial atom as a
 * Boolean constant. From its model come just enough literals to make the formula true, and a clause
 * then excludes every model that has them all.
 */
import { isPure } from "../../heap/atoms.js";
import type { Budget } from "../../logic/budget.js";
import { not, or } from "../../logic/builders.js";
import { BOOL } from "../../logic/sorts.js";
import { isOperation, newVariable, type Term, withOperands } from "../../logic/terms.js";
import { foldTerm } from "../../logic/traversal.js";
import { TRUE } from "../../logic/values.js";
import { EqualitySolver } from "../../pure/equality-solver.js";

export class CaseEnumerator {
  private readonly solver: EqualitySolver;
  /** For each part of the formula, its heap-free abstraction. */
  private readonly abstractions = new Map<Term, Term>();

  /** Precondition: the formula is in negation normal form. */
  constructor(
    private readonly formula: Term,
    budget: Budget,
  ) {
    this.solver = new EqualitySolver(budget);
    const abstraction = foldTerm<Term>(formula, withOperands, this.abstractions, (part) => {
      if (isPure(part)) return part;
      return isJunction(part) || isOperation(part, "not") ? undefined : newVariable("atom", BOOL);
    });

    for (const part of this.abstractions.values()) this.solver.observe(part);
    this.solver.assert(abstraction);
  }

  /** Literals that imply the formula, and that include no excluded set. */
  next(): Term[] | undefined {
    const valuation = this.solver.solve();
    if (valuation === undefined) return undefined;

    const holds = (part: Term): boolean => valuation.values.get(this.abstractionOf(part)) === TRUE;
    const needed = new Set([this.formula]);

    for (const part of needed) {
      if (!isJunction(part)) continue;

      const reasons = part.operands.filter(holds);
      const cheapest =
        reasons.find((reason) => needed.has(reason)) ?? reasons.find(isPure) ?? reasons[0];
      for (const reason of isOperation(part, "and") ? reasons : [cheapest]) needed.add(reason);
    }
    return [...needed].filter((part) => !isJunction(part));
  }

  exclude(literals: readonly Term[]): void {
    this.solver.assert(or(literals.map((literal) => not(this.abstractionOf(literal)))));
  }

  private abstractionOf(part: Term): Term {
    return this.abstractions.get(part) as Term;
  }
}

function isJunction(formula: Term): boolean {
  return !isPure(formula) && (isOperation(formula, "and") || isOperation(formula, "or"));
}
