/** A symbolic heap of the fragment as a graph: an edge for each atom, leaving from its address. */
import { hasFreshValues } from "../../logic/fresh-values.js";
import { callToTerm, cellToTerm, type SymbolicHeap } from "../../heap/symbolic-heap.js";
import type { Budget } from "../../logic/budget.js";
import { and, equal } from "../../logic/builders.js";
import type { Term } from "../../logic/terms.js";
import { FALSE } from "../../logic/values.js";
import { outsideFragment, type Unknown } from "../../logic/verdict.js";
import type { Link } from "../../analysis/links.js";
import { segmentShapeOf } from "../../analysis/segment-shape.js";

export type Edge = CellEdge | SegmentEdge;

export interface CellEdge {
  readonly kind: "cell";
  readonly atom: Term;
  readonly source: Term;
  readonly content: Term;
}

export interface SegmentEdge {
  readonly kind: "segment";
  readonly atom: Term;
  readonly source: Term;
  readonly target: Term;
  readonly link: Link;
  /** What it never allocates: its target, and that of any longer segment that it was cut from. */
  readonly avoided: readonly Term[];
}

export interface HeapGraph {
  readonly pure: Term;
  readonly edges: readonly Edge[];
  readonly isExact: boolean;
}

/** The existentials of the heap become free. */
export function toGraph(heap: SymbolicHeap, budget: Budget): HeapGraph | Unknown {
  const edges = heap.cells.map((cell): Edge => {
    budget.tick();
    return { kind: "cell", atom: cellToTerm(cell), source: cell.location, content: cell.content };
  });

  for (const call of heap.calls) {
    budget.tick();
    const shape = segmentShapeOf(call.predicate, budget);
    if (shape === undefined) return outsideFragment(`${call.predicate.name} is not a list segment`);

    const [source, target] = [call.operands[shape.source], call.operands[shape.target]];
    const atom = callToTerm(call);
    edges.push({ kind: "segment", atom, source, target, link: shape.link, avoided: [target] });
  }

  if (!edges.every((edge) => hasFreshValues(edge.source.sort))) {
    return outsideFragment("locations are neither integers nor of a declared sort");
  }
  return { pure: and(heap.pure), edges, isExact: heap.isExact };
}

/** The formula that says that an edge allocates nothing. */
export function emptiness(edge: Edge): Term {
  return edge.kind === "cell" ? FALSE : equal(edge.source, edge.target);
}
