/**
 * The Boolean abstraction of a symbolic heap: its pure part, and that the edges which are not empty
 * leave from different locations, none of them nil. A stack satisfies it exactly if some heap goes
 * with the stack. It has a clause for each pair of edges, so clauses are made on demand.
 */
import { readComparison } from "../../heaps/equalities.js";
import { notEqual, or } from "../../logic/builders.js";
import { nil, type Term } from "../../logic/terms.js";
import { conjuncts } from "../../logic/traversal.js";
import { type Edge, emptiness } from "./heap-graph.js";
import type { NormalForm } from "./normal-form.js";
import type { Stack } from "./stack.js";

export function violatedClauses(edges: readonly Edge[], stack: Stack): Term[] {
  const clauses: Term[] = [];
  const owners = new Map<Term, Edge>();

  for (const edge of edges) {
    if (stack.isEmpty(edge)) continue;

    const rival = owners.get(stack.valueOf(edge.source));
    owners.set(stack.valueOf(edge.source), edge);

    if (stack.isNil(edge.source)) clauses.push(notAtNil(edge));
    else if (rival !== undefined) clauses.push(apart(edge, rival));
  }
  return clauses;
}

/** The clauses that bear directly on a right side's disequalities. Each would cost a round. */
export function anticipatedClauses(left: NormalForm, goal: Term): Term[] {
  return conjuncts([goal]).flatMap((conjunct) => {
    const comparison = readComparison(conjunct);
    if (comparison === undefined || comparison.isEqual) return [];

    const edges = [comparison.left, comparison.right].flatMap(
      (end) => left.edgesFrom(end)[0] ?? [],
    );
    const isPair = edges.length === 2 && edges[0] !== edges[1];
    return isPair ? apart(edges[0], edges[1]) : edges.map(notAtNil);
  });
}

function notAtNil(edge: Edge): Term {
  return or([emptiness(edge), notEqual(edge.source, nil(edge.source.sort))]);
}

function apart(one: Edge, other: Edge): Term {
  return or([emptiness(one), emptiness(other), notEqual(one.source, other.source)]);
}
