/** Views of a `Heap`, and the ways to make one from others. */
import { and, exists, sep } from "../logic/builders.js";
import { concatMap } from "../logic/containers.js";
import {
  type Heap,
  isPointsTo,
  isPredicateCall,
  type PointsTo,
  type PredicateCall,
} from "../logic/heap.js";
import { freshCopies, pairUp, type Substitution, substituter } from "../logic/substitution.js";
import type { Term, Variable } from "../logic/terms.js";
import { freeVariables } from "../logic/traversal.js";
import { TRUE } from "../logic/values.js";
import { leavesOf } from "./atoms.js";
import { share } from "../logic/shares.js";

type Atoms = Pick<Heap, "atoms">;

export const EMPTY_HEAP: Heap = { existentials: [], pure: [], atoms: [] };

/** Those inside an overlay are left out; `leavesOf` reaches them. */
export function cellsOf({ atoms }: Atoms): PointsTo[] {
  return atoms.filter(isPointsTo);
}

/** Those inside an overlay are left out; `leavesOf` reaches them. */
export function callsOf({ atoms }: Atoms): PredicateCall[] {
  return atoms.filter(isPredicateCall);
}

/** Drops those that `callsOf` gives. */
export function withoutCalls(heap: Heap): Heap {
  return { ...heap, atoms: heap.atoms.filter((atom) => !isPredicateCall(atom)) };
}

/** False if the heap may hold more than the other atoms say, as in `(sep A true)`. */
export function isExact({ atoms }: Atoms): boolean {
  return atoms.at(-1) !== TRUE;
}

/** The separating conjunction. Precondition: no existential of one heap occurs in another. */
export function separate(heaps: readonly Heap[]): Heap {
  const atoms = concatMap(heaps, (heap) => heap.atoms);
  return {
    existentials: concatMap(heaps, (heap) => heap.existentials),
    pure: concatMap(heaps, (heap) => heap.pure),
    atoms: atoms.includes(TRUE) ? [...atoms.filter((atom) => atom !== TRUE), TRUE] : atoms,
  };
}

/** `(share fraction heap)`, or the heap itself if there is no fraction. */
export function underShare<Side extends Atoms>(fraction: Term | undefined, heap: Side): Side {
  return fraction === undefined ? heap : { ...heap, atoms: [share(fraction, sep(heap.atoms))] };
}

/** Rewrites the pure conjuncts and the atoms, and leaves the list of existentials as it is. */
export function mapTerms(heap: Heap, rewrite: (term: Term) => Term): Heap {
  return {
    existentials: heap.existentials,
    pure: heap.pure.map((conjunct) => rewrite(conjunct)),
    atoms: heap.atoms.map((atom) => rewrite(atom)),
  };
}

/** Replaces free variables. The existentials of the result are fresh, so nothing is captured. */
export function instantiateHeap(heap: Heap, substitution: Substitution = new Map()): Heap {
  const existentials = freshCopies(heap.existentials);
  const replacements = pairUp(heap.existentials, existentials);
  for (const [variable, term] of substitution) replacements.set(variable, term);

  const { pure, atoms } = heap;
  return mapTerms({ existentials, pure, atoms }, substituter(replacements));
}

/** The pure conjuncts, and the operands of the atoms at the leaves. */
export function termsOfHeap({ pure, atoms }: Heap): Term[] {
  return [...pure, ...leavesOf(atoms).flatMap(({ operands }) => operands)];
}

/** Constants that only a called definition mentions are left out. */
export function freeVariablesOfHeap({ existentials, pure, atoms }: Heap): Set<Variable> {
  const free = freeVariables([...pure, ...atoms]);
  for (const variable of existentials) free.delete(variable);
  return free;
}

export function heapToTerm({ existentials, pure, atoms }: Heap): Term {
  return exists(existentials, and([...pure, sep(atoms)]));
}
