import type { Budget } from "./budget.js";
import { Feature, hasFeature } from "./features.js";
import { isOperation, type Term, type Variable } from "./terms.js";
import { freeAmong, subterms, variablesBoundIn } from "./traversal.js";

/** Finds the subterms of one term that the printer should bind with `let`, and where. */
export class Sharing {
  private readonly boundVariables = new Map<Term, ReadonlySet<Variable>>();

  /** If not, no scope is searched, which would be quadratic in the depth of binders. */
  private readonly hasRepeats: boolean;

  constructor(
    root: Term,
    private readonly budget: Budget,
  ) {
    const terms = subterms([root]);
    this.hasRepeats = repeatedOperands(terms).size > 0;
    if (!this.hasRepeats || !hasFeature(root, Feature.quantifier)) return;

    const bound = new Set(variablesBoundIn(terms));
    freeAmong(root, (variable) => bound.has(variable), this.boundVariables);
  }

  /**
   * The subterms to bind around a scope, as one list for each nested `let`: those that occur twice,
   * are not named yet, and mention no variable that is bound further in.
   */
  levels(scope: Term, named: ReadonlyMap<Term, unknown>): Term[][] {
    if (!this.hasRepeats) return [];

    this.budget.check();
    const terms = subterms([scope], (term) => !named.has(term)).filter((term) => !named.has(term));
    const inner = new Set(variablesBoundIn(terms));
    const repeated = repeatedOperands(terms);

    const levels: Term[][] = [];
    const depths = new Map<Term, number>();
    for (const term of terms) {
      let depth = 0;
      for (const operand of term.operands) depth = Math.max(depth, depths.get(operand) ?? 0);

      if (repeated.has(term) && !this.mentionsAny(term, inner)) (levels[depth++] ??= []).push(term);
      depths.set(term, depth);
    }
    return levels;
  }

  /** If so, a binder of the variable hides the one that these terms speak of. */
  isMentioned(variable: Variable, terms: Iterable<Term>): boolean {
    for (const term of terms) {
      if (this.boundVariables.get(term)?.has(variable)) return true;
    }
    return false;
  }

  private mentionsAny(term: Term, variables: ReadonlySet<Variable>): boolean {
    return [...(this.boundVariables.get(term) ?? [])].some((variable) => variables.has(variable));
  }
}

/** The compound terms that are an operand more than once. The lambdas of a `sep.each` are never written. */
function repeatedOperands(terms: readonly Term[]): Set<Term> {
  const seen = new Set<Term>();
  const repeated = new Set<Term>();

  for (const term of terms.filter((one) => !isOperation(one, "sep.each"))) {
    for (const operand of term.operands) {
      if (operand.operands.length > 0) (seen.has(operand) ? repeated : seen).add(operand);
    }
  }
  return repeated;
}
