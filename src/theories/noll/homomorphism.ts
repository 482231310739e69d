/**
 * Maps each atom of a right side to the edges of the left that make it up. The stack leaves no
 * choice: a cell is the edge at its address, and a segment is the path from its source to its
 * target. So the map exists exactly if the right side's atoms hold on the canonical heap.
 *
 * Each image comes with the few facts about the stack that it rests on. It is right for every stack
 * that shares them and for every heap of the left side, unless the heap takes one of its detours.
 */
import { successorOf } from "../../analysis/links.js";
import type { Budget } from "../../logic/budget.js";
import { equal, not, notEqual } from "../../logic/builders.js";
import { fieldPairs } from "../../logic/datatypes.js";
import { nil, type Term } from "../../logic/terms.js";
import type { CanonicalHeap, Detour } from "./canonical-heap.js";
import {
  type CellEdge,
  type Edge,
  emptiness,
  type HeapGraph,
  type SegmentEdge,
} from "./heap-graph.js";

export interface Image {
  /** An atom of the right side, or a segment of the left that is empty and serves no atom. */
  readonly subject: Edge;
  readonly edges: Edge[];
  readonly reasons: Term[];
  readonly detours: Detour[];
}

export type Matching =
  | { readonly kind: "homomorphism"; readonly images: readonly Image[] }
  | { readonly kind: "unmatched" | "left-over"; readonly edge: Edge };

export function findHomomorphism(heap: CanonicalHeap, right: HeapGraph, budget: Budget): Matching {
  return new HomomorphismSearch(heap, right, budget).match();
}

class HomomorphismSearch {
  private readonly used = new Set<Edge>();

  constructor(
    private readonly heap: CanonicalHeap,
    private readonly right: HeapGraph,
    private readonly budget: Budget,
  ) {}

  match(): Matching {
    const images: Image[] = [];

    for (const edge of this.right.edges) {
      this.budget.tick();
      const image = imageOf(edge, []);
      const isFound =
        edge.kind === "cell" ? this.mapCell(edge, image) : this.mapSegment(edge, image);
      if (!isFound) return { kind: "unmatched", edge };
      images.push(image);
    }

    for (const edge of this.right.isExact ? this.heap.left.edges : []) {
      if (this.used.has(edge)) continue;
      if (!this.heap.stack.isEmpty(edge)) return { kind: "left-over", edge };
      images.push(imageOf(edge, [emptiness(edge)]));
    }
    return { kind: "homomorphism", images };
  }

  /** x ↦ v ⊨ y ↦ w  if  x = y ∧ v = w. A segment never entails a cell: it may be longer. */
  private mapCell(cell: CellEdge, image: Image): boolean {
    const edge = this.heap.ownerOf(cell.source);
    if (edge?.kind !== "cell" || this.used.has(edge)) return false;
    if (!this.heap.stack.areEqual(edge.content, cell.content)) return false;

    this.take(edge, cell.source, image);
    for (const pair of fieldPairs(edge.content, cell.content) ?? [])
      image.reasons.push(equal(...pair));
    return true;
  }

  /** A path from x to z contains ls(x, z). It is ls(x, z) if it does not allocate z. */
  private mapSegment(segment: SegmentEdge, image: Image): boolean {
    const { stack } = this.heap;
    let position = segment.source;

    for (;;) {
      this.budget.tick();
      const skipped = this.emptySegmentFrom(position, segment);
      if (skipped === undefined && stack.areEqual(position, segment.target)) break;

      const edge = skipped ?? this.heap.ownerOf(position);
      if (edge === undefined || this.used.has(edge)) return false;

      const next = this.follow(edge, segment, image);
      if (next === undefined) return false;

      this.take(edge, position, image);
      position = next;
    }

    image.reasons.push(equal(position, segment.target));
    if (this.right.isExact) this.keepTargetOut(segment.target, image);
    return true;
  }

  /** With the empty segments on its way, a path also serves the stacks where they are not empty. */
  private emptySegmentFrom(position: Term, segment: SegmentEdge): Edge | undefined {
    const { left, stack } = this.heap;
    if (left.facts.areEqual(position, segment.target)) return undefined;

    return left.edgesFrom(position).find((edge) => {
      const isAlike = edge.kind === "segment" && edge.link === segment.link;
      return isAlike && stack.isEmpty(edge) && !this.used.has(edge);
    });
  }

  /** Where the edge leads, if its cells can belong to the segment. */
  private follow(edge: Edge, { link }: SegmentEdge, image: Image): Term | undefined {
    if (edge.kind === "segment") return edge.link === link ? edge.target : undefined;

    const successor = successorOf(edge.source, edge.content, link);
    if (successor === undefined || !this.heap.stack.holds(successor.condition)) return undefined;

    image.reasons.push(successor.condition);
    return successor.next;
  }

  private take(edge: Edge, position: Term, image: Image): void {
    this.used.add(edge);
    image.edges.push(edge);
    image.reasons.push(equal(position, edge.source));
  }

  /** Says why the path does not allocate the target, in the way that holds on the most stacks. */
  private keepTargetOut(target: Term, image: Image): void {
    const { left, stack } = this.heap;
    const isStated = (edge: Edge): boolean => {
      return edge.kind === "segment" && left.facts.areEqual(edge.target, target);
    };
    if (image.edges.every(isStated)) return;
    if (left.isAnchoredOutside(target, image.edges, this.budget)) return;

    const owner = this.heap.ownerOf(target);
    if (stack.isNil(target)) {
      image.reasons.push(equal(target, nil(target.sort)));
    } else if (owner !== undefined) {
      image.reasons.push(equal(target, owner.source), not(emptiness(owner)));
    } else {
      for (const edge of image.edges) this.keepOutOfEdge(target, edge, image);
    }
  }

  /** For a target that is not nil and has no owner. */
  private keepOutOfEdge(target: Term, edge: Edge, image: Image): void {
    const { stack } = this.heap;
    const avoided = edge.kind === "segment" ? edge.avoided : [];
    const alias = avoided.find((location) => stack.areEqual(location, target));

    if (alias !== undefined) {
      image.reasons.push(equal(alias, target));
    } else if (stack.isEmpty(edge)) {
      image.reasons.push(emptiness(edge));
    } else {
      image.reasons.push(notEqual(edge.source, target));
      if (edge.kind === "segment") image.detours.push({ segment: edge, location: target });
    }
  }
}

function imageOf(subject: Edge, reasons: Term[]): Image {
  return { subject, edges: [], reasons, detours: [] };
}
