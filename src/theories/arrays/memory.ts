/** From the values of the terms of some strips to the cells and runs of a model. */
import { addressOfValue } from "../../logic/blocks.js";
import { tuplesOf } from "../../logic/containers.js";
import type { Cell, Run } from "../../logic/model.js";
import { INT } from "../../logic/sorts.js";
import type { Term } from "../../logic/terms.js";
import { TRUE } from "../../logic/values.js";
import { coordinatesOf, indexOf } from "../../prover/ranges/coordinates.js";
import { at, numeral } from "../../prover/ranges/indices.js";
import type { Strip } from "./strips.js";

type Valuation = (term: Term) => Promise<Term | undefined>;

/** A longer block is one run. */
const MOST_LISTED = 8n;

const MOST_CELLS = 25_000;

export async function memoryOf(
  strips: readonly Strip[],
  valueOf: Valuation,
): Promise<{ heap: Cell[]; runs?: Run[] } | undefined> {
  const heap: Cell[] = [];
  const runs: Run[] = [];

  for (const strip of strips) {
    const sides = await sidesOf(strip, valueOf);
    if (sides === undefined) return undefined;

    const [[start, end]] = sides;
    if (strip.isBlock && end - start > MOST_LISTED) {
      const content = await valueOf(at(strip.content, strip.index, strip.first));
      if (content === undefined) return undefined;

      runs.push({ sort: strip.index.sort, start, end, content });
      continue;
    }

    const cells = await cellsOf(strip, sides, valueOf);
    if (cells === undefined) return undefined;
    for (const cell of cells) heap.push(cell);
  }
  return runs.length > 0 ? { heap, runs } : { heap };
}

/** For each coordinate, its values from one up to but not including another. */
async function sidesOf(
  { guard, index, first, last }: Strip,
  valueOf: Valuation,
): Promise<bigint[][] | undefined> {
  const sides: bigint[][] = [];

  for (const [position, start] of coordinatesOf(first).entries()) {
    // The last of no words has wrapped around.
    if (start.sort !== INT && (await valueOf(at(guard, index, first))) !== TRUE) return [[0n, 0n]];

    const ends = [await valueOf(start), await valueOf(coordinatesOf(last)[position])];
    const [one, other] = ends.map((end) => end && addressOfValue(end));
    if (one === undefined || other === undefined) return undefined;
    sides.push(one < other ? [one, other + 1n] : [other, one + 1n]);
  }
  return sides;
}

async function cellsOf(
  strip: Strip,
  sides: readonly bigint[][],
  valueOf: Valuation,
): Promise<Cell[] | undefined> {
  if (sides.some(([start, end]) => end - start > MOST_CELLS)) return undefined;

  const choices = sides.map(([start, end], position) => {
    const { sort } = coordinatesOf(strip.index)[position];
    return Array.from({ length: Number(end - start) }, (_, offset) =>
      numeral(start + BigInt(offset), sort),
    );
  });
  const tuples = tuplesOf(choices, MOST_CELLS);
  if (tuples === undefined) return undefined;

  const cells: Cell[] = [];
  for (const tuple of tuples) {
    const valueAt: Valuation = (term) => valueOf(at(term, strip.index, indexOf(tuple)));
    if ((await valueAt(strip.guard)) !== TRUE) continue;

    const [location, content] = [await valueAt(strip.address), await valueAt(strip.content)];
    if (location === undefined || content === undefined) return undefined;
    cells.push({ location, content });
  }
  return cells;
}
