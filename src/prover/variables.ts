/** Which variables a term has, for searches that ask at every step. */
import { entryOf } from "../logic/containers.js";
import { TermCache } from "../logic/term-cache.js";
import { type Term, type Variable } from "../logic/terms.js";
import { freeVariables } from "../logic/traversal.js";

/** Below this depth a term may be a large DAG, and gets the walk that keeps sharing. */
export const MOST_DIRECT_DEPTH = 4;

const knownVariables = new TermCache<ReadonlySet<Variable>>();

export function variablesOf(term: Term): ReadonlySet<Variable> {
  return entryOf(knownVariables, term, () => freeVariables([term]));
}

/** Most terms are shallow and short-lived, so their variables are not worth collecting. */
export function mentions(term: Term, isWanted: (variable: Variable) => boolean): boolean {
  return term.kind === "variable" ? isWanted(term) : mentionsBelow(term, isWanted, 0);
}

function mentionsBelow(
  term: Term,
  isWanted: (variable: Variable) => boolean,
  depth: number,
): boolean {
  if (term.kind === "binder" || depth === MOST_DIRECT_DEPTH) {
    for (const variable of variablesOf(term)) if (isWanted(variable)) return true;
    return false;
  }

  const { operands } = term;
  for (let index = 0; index < operands.length; index++) {
    const operand = operands[index];
    const isMentioned =
      operand.kind === "variable" ? isWanted(operand) : mentionsBelow(operand, isWanted, depth + 1);
    if (isMentioned) return true;
  }
  return false;
}
