/**
 * The left side of an entailment with the locations merged that it states to be equal. What is read
 * off this graph holds on every stack, and so costs no case distinction.
 */
import type { UnionFind } from "../../heaps/union-find.js";
import type { Budget } from "../../logic/budget.js";
import { nil, type Term } from "../../logic/terms.js";
import type { Edge } from "./heap-graph.js";

export class NormalForm {
  private readonly outgoing = new Map<Term, Edge[]>();

  constructor(
    readonly edges: readonly Edge[],
    readonly facts: UnionFind<Term>,
  ) {
    for (const edge of edges) {
      const node = facts.find(edge.source);
      const siblings = this.outgoing.get(node) ?? [];
      siblings.push(edge);
      this.outgoing.set(node, siblings);
    }
  }

  edgesFrom(location: Term): readonly Edge[] {
    return this.outgoing.get(this.facts.find(location)) ?? [];
  }

  /**
   * Whether the location is always nil or allocated outside the path. It is if segments outside the
   * path lead from it to nil or to an edge that is never empty: the first of these edges that is
   * not empty allocates it, and if there is none it is nil.
   */
  isAnchoredOutside(location: Term, path: readonly Edge[], budget: Budget): boolean {
    const { facts } = this;
    const excluded = new Set(path);
    const end = facts.find(nil(location.sort));
    const reached = new Set([facts.find(location)]);

    for (const node of reached) {
      budget.tick();
      if (node === end) return true;

      for (const edge of this.outgoing.get(node) ?? []) {
        if (excluded.has(edge)) continue;
        if (edge.kind === "cell" || facts.areDistinct(edge.source, edge.target)) return true;
        reached.add(facts.find(edge.target));
      }
    }
    return false;
  }
}
