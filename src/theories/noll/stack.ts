/** A stack gives a value to each term that the edges mention, and so fixes all aliasing. */
import { type Link, successorOf } from "../../analysis/links.js";
import type { Budget } from "../../logic/budget.js";
import { innermostFields } from "../../logic/datatypes.js";
import type { Model } from "../../logic/model.js";
import { isConstruction, nil, type Term, withOperands } from "../../logic/terms.js";
import { foldTerm } from "../../logic/traversal.js";
import { TRUE } from "../../logic/values.js";
import type { Valuation } from "../../pure/equality-solver.js";
import type { Edge, HeapGraph } from "./heap-graph.js";

/** The terms whose values a `Stack` is asked for, constructor applications aside. */
export function observedTerms(
  left: HeapGraph,
  rights: readonly HeapGraph[],
  budget: Budget,
): Set<Term> {
  const rightEdges = rights.flatMap((right) => right.edges);
  const links = new Set(rightEdges.flatMap((edge) => (edge.kind === "segment" ? [edge.link] : [])));
  const observed = new Set<Term>();
  const observe = (terms: readonly Term[]): void => {
    budget.tick();
    for (const term of terms) observed.add(term);
  };

  for (const edge of [...left.edges, ...rightEdges]) observe(termsOfEdge(edge));
  for (const link of links) for (const edge of left.edges) observe(termsOfStep(edge, link));
  observe(rights.map((right) => right.pure));
  return observed;
}

function termsOfEdge(edge: Edge): Term[] {
  const ends = edge.kind === "cell" ? innermostFields(edge.content) : [edge.target];
  return [nil(edge.source.sort), edge.source, ...ends];
}

function termsOfStep(edge: Edge, link: Link): Term[] {
  const successor = edge.kind === "cell" && successorOf(edge.source, edge.content, link);
  return successor ? [successor.next, successor.condition] : [];
}

export class Stack {
  readonly model: Model;
  readonly values: ReadonlyMap<Term, Term>;

  constructor(valuation: Valuation) {
    this.model = valuation.model;
    this.values = valuation.values;
  }

  valueOf(term: Term): Term {
    if (!isConstruction(term)) return this.valueOfObserved(term);

    return foldTerm<Term>(term, withOperands, new Map(), (field) => {
      return isConstruction(field) ? undefined : this.valueOfObserved(field);
    });
  }

  holds(formula: Term): boolean {
    return this.valueOf(formula) === TRUE;
  }

  areEqual(one: Term, other: Term): boolean {
    return this.valueOf(one) === this.valueOf(other);
  }

  isNil(location: Term): boolean {
    return this.areEqual(location, nil(location.sort));
  }

  isEmpty(edge: Edge): boolean {
    return edge.kind === "segment" && this.areEqual(edge.source, edge.target);
  }

  private valueOfObserved(term: Term): Term {
    const value = this.values.get(term);
    if (value === undefined) throw new Error("a term of a list problem was not observed");
    return value;
  }
}
