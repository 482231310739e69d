/**
 * The Boolean abstraction of a symbolic heap: its pure part, and that the edges which are not empty
 * leave from different locations, none of them nil. A stack satisfies it exactly if some heap goes
 * with the stack. It has a clause for each pair of edges, so clauses are made on demand.
 */
import type { Budget } from "../../logic/budget.js";
import { notEqual, or } from "../../logic/builders.js";
import { isOperation, nil, type Term } from "../../logic/terms.js";
import { conjuncts } from "../../logic/traversal.js";
import { readComparison } from "../../pure/equalities.js";
import { type Edge, emptiness } from "./heap-graph.js";
import type { NormalForm } from "./normal-form.js";
import type { Stack } from "./stack.js";

export function violatedClauses(edges: readonly Edge[], stack: Stack, budget: Budget): Term[] {
  const clauses: Term[] = [];
  const owners = new Map<Term, Edge>();

  for (const edge of edges) {
    budget.tick();
    if (stack.isEmpty(edge)) continue;

    const conflicting = owners.get(stack.valueOf(edge.source));
    owners.set(stack.valueOf(edge.source), edge);

    if (stack.isNil(edge.source)) clauses.push(notAtNil(edge));
    else if (conflicting !== undefined) clauses.push(apart(edge, conflicting));
  }
  return clauses;
}

/** The clauses that bear directly on a right side's disequalities. Each would cost a round. */
export function* anticipatedClauses(left: NormalForm, goal: Term): Generator<Term> {
  for (const conjunct of conjuncts([goal])) {
    const edges = distinguishedBy(conjunct).flatMap((term) => left.edgesFrom(term)[0] ?? []);
    const earlier: Edge[] = [];

    for (const edge of new Set(edges)) {
      yield notAtNil(edge);
      for (const other of earlier) yield apart(edge, other);
      earlier.push(edge);
    }
  }
}

function distinguishedBy(formula: Term): readonly Term[] {
  if (isOperation(formula, "distinct")) return formula.operands;

  const comparison = readComparison(formula);
  return comparison?.isEqual === false ? [comparison.left, comparison.right] : [];
}

function notAtNil(edge: Edge): Term {
  return or([emptiness(edge), notEqual(edge.source, nil(edge.source.sort))]);
}

function apart(one: Edge, other: Edge): Term {
  return or([emptiness(one), emptiness(other), notEqual(one.source, other.source)]);
}
