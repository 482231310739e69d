/** Cells whose contents have unknowns, which get their values from the cells that they meet. */
import { fieldPairs } from "../../../logic/datatypes.js";
import { substitute, type Substitution } from "../../../logic/substitution.js";
import { isConstruction, type Term, type Variable } from "../../../logic/terms.js";

export type Bindings = Map<Variable, Term>;

export function bind(pattern: Term, bindings: Substitution): Term {
  if (pattern.kind === "variable") return bindings.get(pattern) ?? pattern;
  return substitute(pattern, bindings);
}

/**
 * Binds the unknowns that have no value yet, and gives the pairs of terms that must be equal for the
 * pattern to be the content. Gives nothing if the constructors may differ.
 */
export function matchContent(
  pattern: Term,
  content: Term,
  unknowns: readonly Variable[],
  bindings: Bindings,
): [Term, Term][] | undefined {
  const pairs = fieldPairs(pattern, content);
  if (pairs === undefined || pairs.some(([wanted]) => isConstruction(wanted))) return undefined;

  const equalities: [Term, Term][] = [];
  for (const [wanted, found] of pairs) {
    if (wanted.kind === "variable" && !bindings.has(wanted) && unknowns.includes(wanted)) {
      bindings.set(wanted, found);
    } else {
      equalities.push([bind(wanted, bindings), found]);
    }
  }
  return equalities;
}
