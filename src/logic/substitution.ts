import { Feature, hasFeature } from "./features.js";
import type { Definition } from "./symbols.js";
import {
  type Binder,
  binder,
  newVariable,
  type Term,
  type Variable,
  withOperands,
} from "./terms.js";
import { foldTerm, freeVariables } from "./traversal.js";

export type Substitution = ReadonlyMap<Variable, Term>;

/** Replaces free variables, all at once. Sharing is kept, and no binder captures a replacement. */
export function substitute(term: Term, substitution: Substitution): Term {
  return substitution.size === 0 ? term : substituter(substitution)(term);
}

/** `substitute` for many terms, with the work on their common subterms done once. */
export function substituter(substitution: Substitution): (term: Term) => Term {
  const memo = new Map<Term, Term>();
  let incoming: ReadonlySet<Variable> | undefined;

  const clashes = (variable: Variable): boolean => {
    incoming ??= freeVariables(substitution.values());
    return substitution.has(variable) || incoming.has(variable);
  };

  const shortcut = (term: Term): Term | undefined => {
    if (!hasFeature(term, Feature.variable)) return term;
    if (term.kind === "variable") return substitution.get(term) ?? term;
    if (term.kind !== "binder" || !term.variables.some(clashes)) return undefined;
    return renameAndSubstitute(term, substitution);
  };

  // A leaf is not worth a place in the memo. One with no shortcut is a call, which stays as it is.
  const compounds = {
    get: (term: Term) => (term.operands.length === 0 ? (shortcut(term) ?? term) : memo.get(term)),
    set: (term: Term, result: Term) => memo.set(term, result),
  };
  return (term) => foldTerm(term, withOperands, compounds, shortcut);
}

function renameAndSubstitute(term: Binder, substitution: Substitution): Term {
  const fresh = freshCopies(term.variables);
  const inner = new Map([...substitution, ...pairUp(term.variables, fresh)]);
  const [body, ...patternTerms] = term.operands.map(substituter(inner));
  return binder(term.binder, fresh, body, patternTerms, term.hints);
}

export function freshCopies(variables: readonly Variable[]): Variable[] {
  return variables.map((variable) => newVariable(variable.name, variable.sort));
}

export function pairUp(
  variables: readonly Variable[],
  terms: readonly Term[],
): Map<Variable, Term> {
  return new Map(variables.map((variable, index) => [variable, terms[index]]));
}

/** The body of a definition at the given operands. */
export function instantiate(definition: Definition, operands: readonly Term[]): Term {
  return substitute(definition.body, pairUp(definition.parameters, operands));
}

/** The body of a binder over fresh variables. One binder may occur twice, so never reuse its own. */
export function openBinder(term: Binder): { variables: Variable[]; body: Term } {
  const variables = freshCopies(term.variables);
  return { variables, body: substitute(term.operands[0], pairUp(term.variables, variables)) };
}
