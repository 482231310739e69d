/**
 * The Boolean abstraction of a symbolic heap: its pure part, and that the edges which are not empty
 * leave from different locations, none of them nil. A stack satisfies it exactly if some heap goes
 * with the stack. It has a clause for each pair of edges, so only violated clauses are ever made.
 */
import { notEqual, or } from "../../logic/builders.js";
import { nil, type Term } from "../../logic/terms.js";
import { type Edge, emptiness } from "./heap-graph.js";
import type { Stack } from "./stack.js";

export function violatedClauses(edges: readonly Edge[], stack: Stack): Term[] {
  const clauses: Term[] = [];
  const owners = new Map<Term, Edge>();

  for (const edge of edges) {
    if (stack.isEmpty(edge)) continue;

    const { source } = edge;
    const rival = owners.get(stack.valueOf(source));
    owners.set(stack.valueOf(source), edge);

    if (stack.isNil(source)) {
      clauses.push(or([emptiness(edge), notEqual(source, nil(source.sort))]));
    } else if (rival !== undefined) {
      clauses.push(or([emptiness(edge), emptiness(rival), notEqual(source, rival.source)]));
    }
  }
  return clauses;
}
