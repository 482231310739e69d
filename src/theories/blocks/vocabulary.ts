/** What the procedure and its proofs need to know of a query as a whole. */
import { constantsOfDefinitions, reachableDefinitions } from "../../logic/call-graph.js";
import type { Predicate } from "../../logic/heap.js";
import type { Layer } from "../../logic/model.js";
import { INT, type Sort } from "../../logic/sorts.js";
import { nil, type Variable } from "../../logic/terms.js";
import { freeVariables } from "../../logic/traversal.js";
import type { Query } from "../plugin.js";
import type { HeapList } from "./lists.js";

export interface Vocabulary {
  readonly layers: readonly Layer[];
  readonly cellSort: Sort;
  readonly lists: ReadonlyMap<Predicate, HeapList>;
  /** The constants of definitions, which are out of the reach of a substitution. */
  readonly kept: ReadonlySet<Variable>;
  readonly isNilMentioned: boolean;
}

/** Precondition: the heap has a layer at integer addresses. */
export function vocabularyOf(
  { assertions, layers }: Query,
  lists: Vocabulary["lists"],
): Vocabulary {
  const kept = constantsOfDefinitions(reachableDefinitions(assertions));
  const isNilMentioned = kept.has(nil(INT)) || freeVariables(assertions).has(nil(INT));
  const cellSort = layers.find(({ location }) => location === INT)!.cell;
  return { layers, cellSort, lists, kept, isNilMentioned };
}
