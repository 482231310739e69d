/**
 * The locations that an edge allocates, as set terms. A cell has one region. A segment has one for
 * its spine and one for each block that occurs off the spine, and they are disjoint.
 */
import { type Block, blockAt } from "../../../analysis/list-definitions.js";
import { areSeparate, type Index } from "../../../heap/places.js";
import { equal, pointsTo, singleton, union } from "../../../logic/builders.js";
import { entryOf } from "../../../logic/containers.js";
import type { PointsTo } from "../../../logic/heap.js";
import { elementSort, setSort, type Sort } from "../../../logic/sorts.js";
import type { Term, Variable } from "../../../logic/terms.js";
import { auxiliaryVariable } from "../notation.js";
import type { Atom, Edge } from "./atoms.js";

export interface Region {
  readonly edge: Edge;
  readonly block: Block;
  readonly set: Term;
}

const knownRegions = new WeakMap<Edge, readonly Region[]>();

/** The first region is the one that holds the source. */
export function regionsOf(atom: Atom): readonly Region[] {
  return atom.kind === "junk" ? [] : entryOf(knownRegions, atom, () => newRegions(atom));
}

function newRegions(edge: Edge): Region[] {
  if (edge.kind === "cell") {
    const block = blockAt(edge.source, [pointsTo(edge.source, edge.content) as PointsTo]);
    return [{ edge, block, set: singleton(edge.source) }];
  }

  return edge.definition.blocks.map((block, position) => {
    const set = auxiliaryVariable(position === 0 ? "spine" : "inner", setSort(block.location));
    return { edge, block, set };
  });
}

/** Whether two different regions of one side can have a location in common. */
export function mayOverlap(one: Region, other: Region): boolean {
  if (one.edge === other.edge || one.block.location !== other.block.location) return false;
  if (one.block.contents.some((layer) => other.block.contents.includes(layer))) return false;
  return !areSeparate(one.edge.place, other.edge.place);
}

/** The first index of a set variable defines it, if it may. Any other index is an equation. */
export function readIndexes(
  indexed: readonly (readonly [Index, readonly Atom[]])[],
  mayDefine: (set: Variable) => boolean,
): { definitions: Map<Variable, Term>; equations: Term[] } {
  const definitions = new Map<Variable, Term>();
  const equations: Term[] = [];

  for (const [{ set }, atoms] of indexed) {
    const value = footprint(atoms, set.sort);
    const isOpen = set.kind === "variable" && mayDefine(set) && !definitions.has(set);
    if (isOpen) definitions.set(set, value);
    else equations.push(equal(set, value));
  }
  return { definitions, equations };
}

/** What an index of this sort over the atoms is. */
function footprint(atoms: readonly Atom[], sort: Sort): Term {
  const regions = atoms
    .flatMap(regionsOf)
    .filter(({ block }) => block.location === elementSort(sort));
  const sets = regions.map(({ set }) => set);
  return union(sort, sets);
}
