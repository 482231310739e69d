/**
 * A block is an existential quantifier whose variables, and those of the quantifiers inside it, are
 * Booleans or occur only in equations over sorts with values to spare. Its truth then depends on the
 * outside only through some truth values and the way in which some terms are equal.
 */
import type { Budget } from "../../logic/budget.js";
import { exists, rebuild } from "../../logic/builders.js";
import { Feature, hasFeature } from "../../logic/features.js";
import { openBinder } from "../../logic/substitution.js";
import { type Binder, isExistential, isOperation, type Term } from "../../logic/terms.js";
import { foldTerm, freeVariables, subterms } from "../../logic/traversal.js";
import { boundVariablesIn, isConnective } from "./formulas.js";
import type { ValueSpaces } from "./value-spaces.js";

export interface QuantifierBlock {
  readonly quantifier: Binder;
  /** The largest subformulas with no bound variable. */
  readonly conditions: readonly Term[];
  /** The terms with no bound variable to which a bound variable is compared. */
  readonly comparands: readonly Term[];
}

/**
 * The quantifier over just the variables that its body uses, none of which is bound again inside.
 * An idle variable may be of a finite sort, and a macro applied to itself nests one binder in another.
 */
export function tidied(quantifier: Binder): Term {
  const used = freeVariables(quantifier.operands);
  const rebound = boundVariablesIn(subterms(quantifier.operands, isQuantified));
  if (quantifier.variables.every((it) => used.has(it) && !rebound.has(it))) return quantifier;

  const { variables, body } = openBinder(quantifier);
  const needed = variables.filter((_, position) => used.has(quantifier.variables[position]));
  return exists(needed, body);
}

function isQuantified(term: Term): boolean {
  return hasFeature(term, Feature.quantifier);
}

/** `undefined` if the quantifier needs a theory. Precondition: it is tidied. */
export function blockOf(quantifier: Binder, spaces: ValueSpaces): QuantifierBlock | undefined {
  const bound = boundVariablesIn(subterms([quantifier], isQuantified));

  const memo = new Map<Term, boolean>();
  const isOpen = (root: Term): boolean => {
    return foldTerm(root, (term, operands) => bound.has(term) || operands.includes(true), memo);
  };
  const isStructure = (term: Term): boolean => {
    return isExistential(term) || (isConnective(term) && (isOpen(term) || isQuantified(term)));
  };

  const conditions: Term[] = [];
  const comparands = new Set<Term>();

  for (const atom of subterms([quantifier], isStructure)) {
    if (isStructure(atom) || bound.has(atom)) continue;
    if (!isOpen(atom)) {
      conditions.push(atom);
      continue;
    }

    const isComparison = isOperation(atom, "=") || isOperation(atom, "distinct");
    if (!isComparison || !spaces.isAmple(atom.operands[0].sort)) return undefined;

    for (const side of atom.operands.filter((operand) => !bound.has(operand))) {
      if (isOpen(side)) return undefined;
      comparands.add(side);
    }
  }
  return { quantifier, conditions, comparands: [...comparands] };
}

/** Replaces subterms and folds the constants that result. No quantifier may bind a replacement. */
export function replaceIn(root: Term, replacements: ReadonlyMap<Term, Term>, budget: Budget): Term {
  const combine = (term: Term, operands: Term[]): Term => {
    budget.tick();
    return isExistential(term) ? exists(term.variables, operands[0]) : rebuild(term, operands);
  };
  return foldTerm(root, combine, new Map(replacements));
}
