/** A heap of cells and of ranges of cells, as rows whose addresses and contents are terms. */
import { isBlock } from "../../logic/blocks.js";
import { and, equal } from "../../logic/builders.js";
import { type Heap, isPointsTo } from "../../logic/heap.js";
import { builtinSort, INT } from "../../logic/sorts.js";
import { pairUp, substituter } from "../../logic/substitution.js";
import { newVariable, operation, type Term, type Variable } from "../../logic/terms.js";
import { ZERO } from "../../logic/values.js";
import { coordinatesOf } from "../../prover/ranges/coordinates.js";
import { at, firstIndices, indexAt, lastIndices } from "../../prover/ranges/indices.js";
import { rangeOf } from "../../prover/ranges/range.js";
import type { Setting } from "../../prover/setting.js";

/** One cell for each index that satisfies the guard. A single cell has only the index 0. */
export interface Strip {
  readonly index: Term;
  readonly guard: Term;
  /** No index is outside these. The first has the lowest address. */
  readonly first: Term;
  readonly last: Term;
  readonly address: Term;
  readonly content: Term;
  /** Its indices are its addresses, and any contents will do. */
  readonly isBlock?: boolean;
}

export interface Strips {
  readonly strips: readonly Strip[];
  /** What the atoms ask of their operands. */
  readonly conditions: readonly Term[];
  /** An array for each existential of a member, with its value at each index. */
  readonly witnesses: readonly Variable[];
}

/** `undefined` if the atom is neither a cell nor a range of cells whose indices are integers or words. */
export function stripsOf(atom: Term, setting: Setting): Strips | undefined {
  if (isPointsTo(atom)) {
    const index = newVariable("k", INT);
    const [address, content] = atom.operands;
    const strip = { index, guard: equal(index, ZERO), first: ZERO, last: ZERO, address, content };
    return { strips: [strip], conditions: [], witnesses: [] };
  }

  const range = rangeOf(atom, setting);
  if (range === undefined || range.cases.length !== 1) return undefined;

  const { index, guard, cases, anchors, condition } = range;
  const [{ existentials, atoms }]: readonly Heap[] = cases;
  if (!atoms.every(isPointsTo) || anchors.length !== atoms.length || !atoms.length)
    return undefined;

  const [first] = firstIndices(guard, index, anchors[0]);
  const [last] = lastIndices(guard, index, anchors[0]);
  if (first === undefined || last === undefined) return undefined;

  const coordinates = coordinatesOf(index);
  const witnesses = existentials.map(({ sort }) => {
    const array = coordinates.reduceRight(
      (inner, one) => builtinSort("Array", [one.sort, inner]),
      sort,
    );
    return newVariable("W", array);
  });
  const values = witnesses.map((witness) => {
    return coordinates.reduce(
      (array, one) => operation("select", [array, one], array.sort.operands[1]),
      witness,
    );
  });
  const strips = atoms.map(substituter(pairUp(existentials, values))).map(({ operands }) => {
    return {
      index,
      guard,
      first,
      last,
      address: operands[0],
      content: operands[1],
      isBlock: isBlock(atom),
    };
  });
  return { strips, conditions: [condition], witnesses };
}

/** When the strip has an address, and what it holds there. */
export function readAt(
  strip: Strip,
  location: Term,
): { condition: Term; content: Term } | undefined {
  if (strip.address.sort !== location.sort) return undefined;

  const index = indexAt(strip.address, strip.index, location) ?? strip.first;
  const [guard, address, content] = [strip.guard, strip.address, strip.content].map((term) => {
    return at(term, strip.index, index);
  });
  return { condition: and([guard, equal(address, location)]), content };
}
