/**
 * Symbolic heaps that may be overlaid: the atoms are the leaves of a tree of `sep` and `wsep`. An
 * `index` is pushed down to the calls, so that any atom can be taken out of the tree. A spatial
 * formula of any other form, and the `true` of an open heap, is an atom that matches only itself.
 * A `SymbolicHeap` has neither the tree nor such atoms, so a frame could not be written back from it.
 */
import { and, equal, exists, sep, singleton, union, wsep } from "../logic/builders.js";
import { BOOL, elementSort } from "../logic/sorts.js";
import { newVariable, operation, type Term, type Variable } from "../logic/terms.js";
import { GiveUp, incomplete } from "../logic/verdict.js";
import { isPointsTo as isCell } from "../logic/heap.js";

/** Atoms are told apart by identity, since a heap may hold one formula twice. */
export interface Atom {
  readonly formula: Term;
  /** Each is the set of all locations of its sort that the atom allocates. */
  readonly indices: readonly Term[];
}

export type Connective = "sep" | "wsep";

interface Group {
  readonly connective: Connective;
  readonly parts: readonly Layout[];
  readonly depth: number;
}

export type Layout = Atom | Group;

export interface OverlaidHeap {
  readonly existentials: readonly Variable[];
  readonly pure: readonly Term[];
  readonly layout: Layout;
}

/** Layouts are walked by recursion, so `sep` and `wsep` may alternate only so often. */
const MOST_DEPTH = 100;

export const NO_ATOMS: Layout = { connective: "sep", parts: [], depth: 0 };

export function isGroup(layout: Layout): layout is Group {
  return "parts" in layout;
}

export function atomOf(formula: Term): Atom {
  return { formula, indices: [] };
}

export function group(connective: Connective, members: readonly Layout[]): Layout {
  const parts = members.flatMap((member) => {
    const isFlat = isGroup(member) && (member.connective === connective || member === NO_ATOMS);
    return isFlat ? member.parts : member;
  });
  if (parts.length < 2) return parts[0] ?? NO_ATOMS;

  const depth = parts.reduce((most, part) => Math.max(most, isGroup(part) ? part.depth : 0), 0) + 1;
  if (depth > MOST_DEPTH) throw tooLarge();
  return { connective, parts, depth };
}

export function atomsIn(layout: Layout): Atom[] {
  return isGroup(layout) ? layout.parts.flatMap(atomsIn) : [layout];
}

export function formulasIn(layout: Layout): Term[] {
  return atomsIn(layout).map(({ formula }) => formula);
}

export function cellsIn(layout: Layout): Term[] {
  return formulasIn(layout).filter(isCell);
}

export function hasAtoms({ layout }: OverlaidHeap): boolean {
  return atomsIn(layout).length > 0;
}

/** The pairs of atoms that lie in different operands of a `sep`. */
export function* separatedPairs(layout: Layout): Generator<readonly [Atom, Atom]> {
  if (!isGroup(layout)) return;

  const earlier: Atom[] = [];
  for (const part of layout.parts) {
    yield* separatedPairs(part);
    if (layout.connective === "wsep") continue;

    const own = atomsIn(part);
    for (const one of earlier) for (const other of own) yield [one, other];
    for (const atom of own) earlier.push(atom);
  }
}

export function mapAtoms(layout: Layout, replace: (atom: Atom) => Layout): Layout {
  if (!isGroup(layout)) return replace(layout);
  return group(
    layout.connective,
    layout.parts.map((part) => mapAtoms(part, replace)),
  );
}

export function keepAtoms(layout: Layout, kept: readonly Atom[]): Layout {
  return mapAtoms(layout, (atom) => (kept.includes(atom) ? atom : NO_ATOMS));
}

export function rewriteAtom({ formula, indices }: Atom, rewrite: (term: Term) => Term): Atom {
  return { formula: rewrite(formula), indices: indices.map((index) => rewrite(index)) };
}

/** Leaves the list of existentials as it is. */
export function rewriteHeap(heap: OverlaidHeap, rewrite: (term: Term) => Term): OverlaidHeap {
  return {
    existentials: heap.existentials,
    pure: heap.pure.map((fact) => rewrite(fact)),
    layout: mapAtoms(heap.layout, (atom) => rewriteAtom(atom, rewrite)),
  };
}

/** The heap with a piece in the place of one atom. The facts of the piece come last. */
export function replaceAtom(heap: OverlaidHeap, atom: Atom, piece: OverlaidHeap): OverlaidHeap {
  const { existentials, pure, layout } = atom.indices.reduce(indexed, piece);
  return {
    existentials: [...heap.existentials, ...existentials],
    pure: [...heap.pure, ...pure],
    layout: mapAtoms(heap.layout, (other) => (other === atom ? layout : other)),
  };
}

/** index S (A ∗ B) ⇔ ∃T U. S = T ∪ U ∧ index T A ∗ index U B, and likewise for `wsep`. */
export function indexed(heap: OverlaidHeap, set: Term): OverlaidHeap {
  const { layout: whole } = heap;
  if (!isGroup(whole) && !isCell(whole.formula)) return { ...heap, layout: withIndex(whole, set) };

  const subsets: Variable[] = [];
  const members: Term[] = [];
  const layout = mapAtoms(whole, (atom) => {
    if (!isCell(atom.formula)) {
      const subset = newVariable(set.kind === "variable" ? set.name : "S", set.sort);
      subsets.push(subset);
      return withIndex(atom, subset);
    }

    const [location] = atom.formula.operands;
    if (location.sort === elementSort(set.sort)) members.push(singleton(location));
    return atom;
  });

  const footprint = union(set.sort, [...new Set(members), ...subsets]);
  const existentials = [...heap.existentials, ...subsets];
  return { existentials, pure: [...heap.pure, equal(set, footprint)], layout };
}

function withIndex({ formula, indices }: Atom, set: Term): Atom {
  return { formula, indices: [...indices, set] };
}

export function layoutToTerm(layout: Layout): Term {
  if (isGroup(layout))
    return (layout.connective === "sep" ? sep : wsep)(layout.parts.map(layoutToTerm));
  return layout.indices.reduce(
    (body, set) => operation("index", [set, body], BOOL),
    layout.formula,
  );
}

export function heapToTerm({ existentials, pure, layout }: OverlaidHeap): Term {
  return exists(existentials, and([...pure, layoutToTerm(layout)]));
}

export function tooLarge(): GiveUp {
  return new GiveUp(incomplete("the formula is too large as a disjunction of heaps").reason);
}
