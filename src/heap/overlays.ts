/**
 * An overlay as its leaves, each of which knows where it stands. No two leaves have the same layer of
 * a location. Only a `wsep` lets two have one location, so a `sep` needs no record of its own.
 */
import { entryOf } from "../logic/containers.js";
import { isPointsTo, isPredicateCall } from "../logic/heap.js";
import type { Layer } from "../logic/model.js";
import type { Sort } from "../logic/sorts.js";
import { isOperation, type Term } from "../logic/terms.js";
import { TRUE } from "../logic/values.js";
import { isRefusal } from "../logic/verdict.js";
import { addressOf, contentOf, kindOf, leafUnder } from "./atoms.js";
import { perPredicate, type Scope } from "./definitions.js";
import { systemOf } from "./rules.js";
import { fractionOf, unscaled } from "../logic/shares.js";

/** For each `wsep` above a leaf, the operands that the leaf has cells from. */
export type Places = ReadonlyMap<object, ReadonlySet<number>>;

/** An occurrence of `share`. */
interface Scale {
  readonly fraction: Term;
}

export interface Layout {
  /** In the order of `leavesOf`. */
  readonly leaves: {
    readonly atom: Term;
    readonly places: Places;
    readonly scales?: readonly Scale[];
  }[];
  /** The `share`s, of which each leaf lists those above it. */
  readonly scales: Scale[];
  /** Each `index` is over the leaves from `start` up to `end`. */
  readonly indices: { readonly set: Term; readonly start: number; end: number }[];
}

const NOWHERE: Places = new Map();

export function layoutOf(atoms: readonly Term[]): Layout {
  const { leaves, indices, scales }: Layout = { leaves: [], indices: [], scales: [] };
  const pending: (() => void)[] = [];

  const visitEach = (parts: readonly Term[], placesAt: (operand: number) => Places): void => {
    for (let at = parts.length - 1; at >= 0; at--)
      pending.push(() => visit(parts[at], placesAt(at)));
  };

  const visit = (atom: Term, places: Places): void => {
    if (isOperation(atom, "sep")) {
      visitEach(atom.operands, () => places);
    } else if (isOperation(atom, "wsep")) {
      const occurrence = {};
      visitEach(atom.operands, (operand) => new Map(places).set(occurrence, new Set([operand])));
    } else if (kindOf(atom) === "overlay") {
      const index = { set: atom.operands[0], start: leaves.length, end: 0 };
      indices.push(index);
      pending.push(() => (index.end = leaves.length));
      visitEach([atom.operands[1]], () => places);
    } else if (kindOf(atom) === "share") {
      const scale = { fraction: fractionOf(atom) };
      const start = leaves.length;
      scales.push(scale);
      pending.push(() => {
        for (const leaf of leaves.splice(start)) {
          const above = [scale, ...(leaf.scales ?? [])];
          leaves.push({ ...leaf, atom: leafUnder(scale.fraction, leaf.atom), scales: above });
        }
      });
      visitEach([unscaled(atom)], () => places);
    } else if (!isOperation(atom, "emp")) {
      leaves.push({ atom, places });
    }
  };

  visitEach(atoms, () => NOWHERE);
  while (pending.length > 0) pending.pop()?.();
  return { leaves, indices, scales };
}

/** They have cells from different operands of some `wsep`. */
export function mayOverlap(first = NOWHERE, second = NOWHERE): boolean {
  for (const [occurrence, ours] of first) {
    const theirs = second.get(occurrence);
    if (theirs !== undefined && new Set([...ours, ...theirs]).size > 1) return true;
  }
  return false;
}

export function unitePlaces(all: readonly (Places | undefined)[]): Map<object, Set<number>> {
  const united = new Map<object, Set<number>>();
  for (const [occurrence, operands] of all.flatMap((places) => [...(places ?? [])])) {
    for (const operand of operands) entryOf(united, occurrence, () => new Set()).add(operand);
  }
  return united;
}

/** The layers in which a leaf may have cells, or `undefined` if that may be any. */
export function layersOf(atom: Term, scope: Scope): readonly Layer[] | undefined {
  const leaf = unscaled(atom);
  const isCall = isPredicateCall(leaf) && kindOf(leaf) === "call";
  return isCall ? layersOfPredicate(leaf.symbol, scope) : layersOfCells([leaf]);
}

/** The layout of all rules that a predicate reaches. */
const reachedLayout = perPredicate((predicate, scope): Layout => {
  const system = systemOf([predicate], scope);
  if (isRefusal(system)) return layoutOf([TRUE]);

  const rules = [...system.members.values()].flatMap((member) => member.rules);
  return layoutOf(rules.flatMap(({ atoms }) => atoms));
});

const layersOfPredicate = perPredicate((predicate, scope) => {
  const leaves = reachedLayout(predicate, scope).leaves.map(({ atom }) => unscaled(atom));
  return layersOfCells(leaves.filter((leaf) => kindOf(leaf) !== "call"));
});

/** The layouts of the atoms, and of anything that they unfold to. */
function layoutsFrom(atoms: readonly Term[], scope: Scope): Layout[] {
  const own = layoutOf(atoms);
  const called = new Set(
    own.leaves
      .map(({ atom }) => unscaled(atom))
      .flatMap((atom) => (isPredicateCall(atom) ? atom.symbol : [])),
  );
  return [own, ...[...called].map((predicate) => reachedLayout(predicate, scope))];
}

/** The sorts of the sets that index the atoms, or anything that they unfold to. */
export function indexSortsOf(atoms: readonly Term[], scope: Scope): Sort[] {
  const indices = layoutsFrom(atoms, scope).flatMap((layout) => layout.indices);
  return [...new Set(indices.map(({ set }) => set.sort))];
}

export function reachesOverlay(atoms: readonly Term[], scope: Scope): boolean {
  return layoutsFrom(atoms, scope).some(({ leaves, indices }) => {
    return indices.length > 0 || leaves.some(({ places }) => places.size > 0);
  });
}

function layersOfCells(leaves: readonly Term[]): Layer[] | undefined {
  if (leaves.some((leaf) => kindOf(leaf) !== "cell")) return undefined;

  return leaves.filter(isPointsTo).map((cell) => {
    return { location: addressOf(cell).sort, cell: contentOf(cell).sort };
  });
}
