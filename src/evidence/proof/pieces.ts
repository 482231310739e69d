/** What a branch knows of the parts of its heap. */
import type { Sort } from "../../logic/sorts.js";
import type { Term } from "../../logic/terms.js";
import type { Trace } from "./descent.js";
import type { Leaf } from "./leaves.js";
import type { Allocation } from "./proof.js";
import type { Layers } from "./reading.js";

/** A part of the heap as it was assumed. It stays a piece of whatever it is folded into. */
export interface Piece extends Leaf {
  readonly allocations: readonly Allocation[];
  /** Locations that it does not allocate. */
  readonly avoided: readonly Term[];
  /** For each sort of set that an `index` has, the locations that it allocates. */
  readonly footprints: ReadonlyMap<Sort, Term>;
  readonly layers: () => Layers | undefined;
  /** Only if the heap has shares. */
  readonly sharing?: Sharing;
}

/** A part of the heap, and the atom that holds of it. */
export interface Part {
  readonly atom: Term;
  readonly pieces: readonly Piece[];
  readonly trace?: Trace;
}

/** What is known of a piece of a heap with shares. */
export interface Sharing {
  /** What it is a share of. */
  readonly whole: Term;
  /** For a share, the allocations of what it is a share of. */
  readonly held: readonly Allocation[];
  /** What it is a share of has each of its locations wholly in some layer. */
  readonly isOwning: boolean;
  /** The older pieces with which it has no location in common. */
  readonly disjoint: Set<Piece>;
}
