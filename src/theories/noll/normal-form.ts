/**
 * The left side of an entailment with the locations merged that it states to be equal. What is read
 * off this graph holds on every stack, and so costs no case distinction.
 */
import type { Budget } from "../../logic/budget.js";
import { groupBy } from "../../logic/containers.js";
import { nil, type Term } from "../../logic/terms.js";
import type { UnionFind } from "../../pure/union-find.js";
import type { Edge as PlainEdge } from "./heap-graph.js";

/** A segment allocates its source unless it is empty, and then its source is its target. */
type Arc =
  | { readonly kind: "cell"; readonly source: Term }
  | { readonly kind: "segment"; readonly source: Term; readonly target: Term };

export class NormalForm<Edge extends Arc = PlainEdge> {
  private readonly outgoing: ReadonlyMap<Term, readonly Edge[]>;
  private readonly distances: ReadonlyMap<Term, number>;

  constructor(
    readonly edges: readonly Edge[],
    readonly facts: UnionFind<Term>,
  ) {
    this.outgoing = groupBy(edges, (edge) => facts.find(edge.source));
    this.distances = this.measureDistances();
  }

  edgesFrom(location: Term): readonly Edge[] {
    return this.outgoing.get(this.facts.find(location)) ?? [];
  }

  /**
   * Whether the location is always nil or allocated outside the path. It is if segments outside the
   * path lead from it to an anchor, which is nil or an edge that is never empty: the first of these
   * edges that is not empty allocates it, and if there is none it is nil.
   */
  isAnchoredOutside(location: Term, path: readonly Edge[], budget: Budget): boolean {
    const distance = this.distanceOf(location);
    if (distance === Infinity) return false;

    // A shortest way to an anchor only comes nearer, so it misses what lies further off.
    if (path.every((edge) => this.distanceOf(edge.source) > distance)) return true;

    const excluded = new Set<Arc>(path);
    const reached = new Set([this.facts.find(location)]);

    for (const node of reached) {
      budget.tick();
      if (this.facts.areEqual(node, nil(node.sort))) return true;

      for (const edge of this.edgesFrom(node) as readonly Arc[]) {
        if (excluded.has(edge)) continue;
        if (edge.kind === "cell" || this.isNeverEmpty(edge)) return true;
        reached.add(this.facts.find(edge.target));
      }
    }
    return false;
  }

  private isNeverEmpty(edge: Arc): boolean {
    return edge.kind === "cell" || this.facts.areDistinct(edge.source, edge.target);
  }

  /** The fewest segments that lead from the location to an anchor. */
  private distanceOf(location: Term): number {
    return this.distances.get(this.facts.find(location)) ?? Infinity;
  }

  private measureDistances(): Map<Term, number> {
    const { facts } = this;
    const edges: readonly Arc[] = this.edges;
    const distances = new Map<Term, number>();

    for (const edge of edges) {
      distances.set(facts.find(nil(edge.source.sort)), 0);
      if (this.isNeverEmpty(edge)) distances.set(facts.find(edge.source), 0);
    }

    const segments = edges.filter((edge) => edge.kind === "segment");
    const incoming = groupBy(segments, (segment) => facts.find(segment.target));

    for (const [node, distance] of distances) {
      for (const segment of incoming.get(node) ?? []) {
        const source = facts.find(segment.source);
        if (!distances.has(source)) distances.set(source, distance + 1);
      }
    }
    return distances;
  }
}
