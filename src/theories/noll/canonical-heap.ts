/**
 * The left side on one stack. It stands for the *canonical heap*, in which each segment that is not
 * empty has two cells, the second at a location that no term names.
 */
import { type Term, withOperands } from "../../logic/terms.js";
import type { Edge, SegmentEdge } from "./heap-graph.js";
import { NormalForm } from "./normal-form.js";
import type { Stack } from "./stack.js";

/** A segment that may pass through a named location which no edge leaves from. */
export interface Detour {
  readonly segment: SegmentEdge;
  readonly location: Term;
}

export class CanonicalHeap {
  /** The edges that are not empty, by the value of their source. */
  readonly owners = new Map<Term, Edge>();

  /** Precondition: the stack satisfies the Boolean abstraction. */
  constructor(
    readonly left: NormalForm,
    readonly stack: Stack,
  ) {
    for (const edge of left.edges) {
      if (!stack.isEmpty(edge)) this.owners.set(stack.valueOf(edge.source), edge);
    }
  }

  ownerOf(location: Term): Edge | undefined {
    return this.owners.get(this.stack.valueOf(location));
  }

  /** The canonical heap in which the segment is cut in two at the location. */
  taking({ segment, location }: Detour): CanonicalHeap {
    const edges = this.left.edges.filter((edge) => edge !== segment);
    const avoided = [location, ...segment.avoided];
    edges.push({ ...withEnds(segment, segment.source, location), avoided });
    edges.push(withEnds(segment, location, segment.target));
    return new CanonicalHeap(new NormalForm(edges, this.left.facts), this.stack);
  }
}

/** Precondition: the segment is not empty, so its two operands differ. */
function withEnds(segment: SegmentEdge, source: Term, target: Term): SegmentEdge {
  const operands = segment.atom.operands.map((end) => (end === segment.source ? source : target));
  return { ...segment, source, target, atom: withOperands(segment.atom, operands) };
}
