/** The elimination of unknowns from equations between linear sums. */
import type { Term } from "../../logic/terms.js";
import { atomic, combine, type Linear, scaled, without } from "../../pure/arithmetic/linear.js";

/** Unknowns in terms of the others. Pivots are ±1, so any integers for those give integers. */
export class SolvedForm {
  readonly solutions = new Map<Term, Linear>();

  reduce(form: Linear): Linear {
    return combine(
      [...form].map(([atom, factor]) => [factor, this.solutions.get(atom) ?? atomic(atom)]),
    );
  }

  /** Solves equations `form = 0` for the allowed unknowns, and gives those that are left. */
  eliminate(
    equations: readonly Linear[],
    mayPivot: (form: Linear, atom: Term) => boolean,
  ): Linear[] {
    let remaining = [...equations];

    for (let before = Infinity; remaining.length < before;) {
      before = remaining.length;
      remaining = remaining.filter((equation) => !this.solve(this.reduce(equation), mayPivot));
    }
    return remaining;
  }

  private solve(equation: Linear, mayPivot: (form: Linear, atom: Term) => boolean): boolean {
    for (const [atom, factor] of equation) {
      if (factor * factor !== 1n || !mayPivot(equation, atom)) continue;

      this.solutions.set(atom, scaled(-factor, without(equation, atom)));
      for (const [solved, form] of this.solutions) this.solutions.set(solved, this.reduce(form));
      return true;
    }
    return equation.size === 0;
  }
}
