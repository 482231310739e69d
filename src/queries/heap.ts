/**
 * Symbolic heaps that may be overlaid: the atoms are the leaves of a tree of `sep` and `wsep`. An
 * `index` is pushed down to the calls, so that any atom can be taken out of the tree. A spatial
 * formula of any other form, and the `true` of an open heap, is an atom that matches only itself.
 */
import { casesOf, isPure } from "../heaps/conversion.js";
import type { Budget } from "../logic/budget.js";
import { and, equal, exists, sep, singleton, union, wsep } from "../logic/builders.js";
import { tuplesOf } from "../logic/containers.js";
import { descend, type Recursion, unwind } from "../logic/recursion.js";
import { BOOL, elementSort } from "../logic/sorts.js";
import { openBinder } from "../logic/substitution.js";
import {
  isExistential,
  isOperation,
  newVariable,
  operation,
  type Term,
  type Variable,
} from "../logic/terms.js";
import { conjuncts } from "../logic/traversal.js";
import { FALSE, TRUE } from "../logic/values.js";
import { GiveUp, incomplete } from "../logic/verdict.js";
import { isCell } from "../theories/induction/definitions.js";

/** Atoms are told apart by identity, since a heap may hold one formula twice. */
export interface Atom {
  readonly formula: Term;
  /** Each is the set of all locations of its sort that the atom allocates. */
  readonly indices: readonly Term[];
}

interface Group {
  readonly connective: "sep" | "wsep";
  readonly parts: readonly Layout[];
  readonly depth: number;
}

export type Layout = Atom | Group;

export interface Heap {
  readonly existentials: readonly Variable[];
  readonly pure: readonly Term[];
  readonly layout: Layout;
}

const MOST_CASES = 256;
const MOST_STEPS = 20_000;

/** Layouts are walked by recursion, so `sep` and `wsep` may alternate only so often. */
const MOST_DEPTH = 100;

export const NO_ATOMS: Layout = { connective: "sep", parts: [], depth: 0 };
const EMPTY: Heap = { existentials: [], pure: [], layout: NO_ATOMS };

export function isGroup(layout: Layout): layout is Group {
  return "parts" in layout;
}

export function atomOf(formula: Term): Atom {
  return { formula, indices: [] };
}

export function group(connective: Group["connective"], members: readonly Layout[]): Layout {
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
export function rewriteHeap(heap: Heap, rewrite: (term: Term) => Term): Heap {
  return {
    existentials: heap.existentials,
    pure: heap.pure.map((fact) => rewrite(fact)),
    layout: mapAtoms(heap.layout, (atom) => rewriteAtom(atom, rewrite)),
  };
}

/** The heap with a piece in the place of one atom. The facts of the piece come last. */
export function replaceAtom(heap: Heap, atom: Atom, piece: Heap): Heap {
  const { existentials, pure, layout } = atom.indices.reduce(indexed, piece);
  return {
    existentials: [...heap.existentials, ...existentials],
    pure: [...heap.pure, ...pure],
    layout: mapAtoms(heap.layout, (other) => (other === atom ? layout : other)),
  };
}

/** index S (A ∗ B) ⇔ ∃T U. S = T ∪ U ∧ index T A ∗ index U B, and likewise for `wsep`. */
export function indexed(heap: Heap, set: Term): Heap {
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

export function heapToTerm({ existentials, pure, layout }: Heap): Term {
  return exists(existentials, and([...pure, layoutToTerm(layout)]));
}

/** A formula as a disjunction, over fresh existentials. Gives up if that is too large. */
export function readHeaps(root: Term, budget: Budget): Heap[] {
  let steps = 0;

  function* readAll(formulas: readonly Term[]): Recursion<Heap[][]> {
    const parts: Heap[][] = [];
    for (const formula of formulas) parts.push(yield* descend(read(formula)));
    return parts;
  }

  function* read(formula: Term): Recursion<Heap[]> {
    budget.tick();
    if (++steps > MOST_STEPS) throw tooLarge();

    if (formula === FALSE) return [];
    if (isOperation(formula, "emp")) return [EMPTY];
    if (isExistential(formula)) {
      const { variables, body } = openBinder(formula);
      return product("sep", [[{ ...EMPTY, existentials: variables }], yield* descend(read(body))]);
    }
    if (isPure(formula) || isOperation(formula, "and")) return yield* readConjunction(formula);

    if (isOperation(formula, "sep") || isOperation(formula, "wsep")) {
      return product(formula.operator, yield* readAll(formula.operands));
    }
    if (isOperation(formula, "index")) {
      const [set, body] = formula.operands;
      return (yield* descend(read(body))).map((heap) => indexed(heap, set));
    }

    const cases = casesOf(formula);
    return cases ? (yield* readAll(cases)).flat() : [{ ...EMPTY, layout: atomOf(formula) }];
  }

  function* readConjunction(formula: Term): Recursion<Heap[]> {
    const parts = conjuncts([formula]).filter((part) => part !== TRUE);
    if (parts.includes(FALSE)) return [];

    const facts = { ...EMPTY, pure: parts.filter(isPure) };
    const spatial = parts.filter((part) => !isPure(part));
    if (spatial.length !== 1) return [{ ...facts, layout: atomOf(and(spatial)) }];
    return product("sep", [[facts], yield* descend(read(spatial[0]))]);
  }

  return unwind(read(root));
}

function product(connective: Group["connective"], factors: readonly Heap[][]): Heap[] {
  const choices = tuplesOf(factors, MOST_CASES);
  if (choices === undefined) throw tooLarge();
  return choices.map((chosen) => ({
    existentials: chosen.flatMap((heap) => heap.existentials),
    pure: chosen.flatMap((heap) => heap.pure),
    layout: group(
      connective,
      chosen.map((heap) => heap.layout),
    ),
  }));
}

function tooLarge(): GiveUp {
  return new GiveUp(incomplete("the formula is too large as a disjunction of heaps").reason);
}
