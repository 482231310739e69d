/** A symbolic heap of the fragment as a graph: an edge for each atom, leaving from its address. */
import type { Link } from "../../analysis/links.js";
import { listSegmentOf } from "../../analysis/list-segments.js";
import { addressOf, contentOf } from "../../heap/atoms.js";
import type { Scope } from "../../heap/definitions.js";
import { callsOf, cellsOf, isExact } from "../../heap/heap.js";
import { and, equal } from "../../logic/builders.js";
import { hasFreshValues } from "../../logic/fresh-values.js";
import type { Heap } from "../../logic/heap.js";
import type { Term } from "../../logic/terms.js";
import { FALSE } from "../../logic/values.js";
import { outsideFragment, type Unknown } from "../../logic/verdict.js";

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

/** The existentials of the heap become free. Precondition: it is a symbolic heap. */
export function toGraph(heap: Heap, scope: Scope): HeapGraph | Unknown {
  const edges = cellsOf(heap).map((atom): Edge => {
    scope.budget.tick();
    return { kind: "cell", atom, source: addressOf(atom), content: contentOf(atom) };
  });

  for (const atom of callsOf(heap)) {
    scope.budget.tick();
    const segment = listSegmentOf(atom.symbol, scope);
    if (segment === undefined) return outsideFragment(`${atom.symbol.name} is not a list segment`);

    const [source, target] = [atom.operands[segment.source], atom.operands[segment.target]];
    edges.push({ kind: "segment", atom, source, target, link: segment.link, avoided: [target] });
  }

  if (!edges.every((edge) => hasFreshValues(edge.source.sort))) {
    return outsideFragment("locations are neither integers nor of a declared sort");
  }
  return { pure: and(heap.pure), edges, isExact: isExact(heap) };
}

/** The formula that says that an edge allocates nothing. */
export function emptiness(edge: Edge): Term {
  return edge.kind === "cell" ? FALSE : equal(edge.source, edge.target);
}
