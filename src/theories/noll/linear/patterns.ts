/** Cells whose contents have unknowns, which get their values from the cells that they meet. */
import type { PointsTo } from "../../../heap/symbolic-heap.js";
import { innermostFields } from "../../../logic/datatypes.js";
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
  const equalities: [Term, Term][] = [];
  const pairs = [[pattern, content]];
  const met = new Set<string>();

  for (const [wanted, found] of pairs) {
    if (wanted.kind === "variable" && !bindings.has(wanted) && unknowns.includes(wanted)) {
      bindings.set(wanted, found);
    } else if (!isConstruction(wanted)) {
      equalities.push([bind(wanted, bindings), found]);
    } else if (!isConstruction(found) || found.symbol !== wanted.symbol) {
      return undefined;
    } else if (!met.has(`${wanted.id} ${found.id}`)) {
      met.add(`${wanted.id} ${found.id}`);
      wanted.operands.forEach((field, position) => pairs.push([field, found.operands[position]]));
    }
  }
  return equalities;
}

/**
 * The positions of the cells in an order in which each location is known when its turn comes, if
 * there is one and every unknown is a field of some cell.
 */
export function readingOrder(
  cells: readonly PointsTo[],
  unknowns: readonly Variable[],
): number[] | undefined {
  const open = new Set<Term>(unknowns);
  const waiting = new Map<Term, number[]>();
  const order: number[] = [];

  cells.forEach(({ location }, position) => {
    if (open.has(location)) waiting.set(location, [...(waiting.get(location) ?? []), position]);
    else order.push(position);
  });

  for (const position of order) {
    for (const field of innermostFields(cells[position].content)) {
      if (open.delete(field)) for (const next of waiting.get(field) ?? []) order.push(next);
    }
  }
  return open.size === 0 ? order : undefined;
}
