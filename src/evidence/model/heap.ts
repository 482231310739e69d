/**
 * A heap whose parts are bit masks. Each location has a slot of one bit for each of its layers, so
 * that disjointness of cells and of locations are both a few operations on integers. A run has
 * one slot, however long it is.
 */
import { entryOf } from "../../logic/containers.js";
import { fieldsOfContent } from "../../logic/datatypes.js";
import { nextIdentifier } from "../../logic/intern-table.js";
import type { Cell, Layer, Run } from "../../logic/model.js";
import type { Sort } from "../../logic/sorts.js";
import type { Term } from "../../logic/terms.js";
import { isValue } from "../../logic/values.js";

/** A set of cells of one heap. */
export type Region = bigint;

export interface PlacedCell extends Cell {
  readonly bit: number;
}

export interface PlacedRun extends Run {
  readonly bit: number;
}

export function regionOf({ bit }: PlacedCell | PlacedRun): Region {
  return 1n << BigInt(bit);
}

export function includes(outer: Region, inner: Region): boolean {
  return inner === 0n || (outer & inner) === inner;
}

export function without(region: Region, removed: Region): Region {
  return removed === 0n ? region : region ^ (region & removed);
}

/** Every region from `least` up to `most`. */
export function* regionsBetween(least: Region, most: Region): Iterable<Region> {
  const optional = without(most, least);

  for (let chosen = 0n; ; chosen = (chosen - optional) & optional) {
    yield least | chosen;
    if (chosen === optional) return;
  }
}

export class Heap {
  readonly id = nextIdentifier();
  readonly cells: PlacedCell[] = [];
  readonly runs: readonly PlacedRun[];
  readonly whole: Region;
  /** The region of all runs. */
  readonly inRuns: Region;

  private readonly byLocation = new Map<Term, PlacedCell[]>();
  private byField?: Map<Term, PlacedCell[]> | "opaque";
  private readonly slotWidth: number;
  /** The lowest bit of every slot. */
  private readonly slotStarts: Region;

  /** Precondition: the locations are values, and no (location, layer) occurs twice. */
  constructor(cells: readonly Cell[], layers: readonly Layer[], runs: readonly Run[] = []) {
    const layerCount = (sort: Sort): number => layers.filter((it) => it.location === sort).length;
    this.slotWidth = Math.max(1, ...layers.map((layer) => layerCount(layer.location)));

    for (const cell of cells) this.place(cell);

    const firstRun = this.byLocation.size;
    this.runs = runs.map((run, index) => ({ ...run, bit: this.slotWidth * (firstRun + index) }));
    this.inRuns = this.runs.reduce((region, run) => region | regionOf(run), 0n);

    const size = this.slotWidth * (firstRun + runs.length);
    const digits = new Array<string>(size).fill("0");
    for (const { bit } of this.cells) digits[size - 1 - bit] = "1";

    this.whole = BigInt(`0b0${digits.join("")}`) | this.inRuns;
    this.slotStarts = ((1n << BigInt(size)) - 1n) / ((1n << BigInt(this.slotWidth)) - 1n);
  }

  private place({ location, content, share }: Cell): void {
    const siblings = this.byLocation.get(location) ?? [];
    const start = siblings[0]?.bit ?? this.slotWidth * this.byLocation.size;
    const placed = { location, content, share, bit: start + siblings.length };

    siblings.push(placed);
    this.byLocation.set(location, siblings);
    this.cells.push(placed);
  }

  cellsAt(location: Term): readonly PlacedCell[] {
    return this.byLocation.get(location) ?? [];
  }

  runAt({ sort }: Term, address: bigint): PlacedRun | undefined {
    return this.runs.find((run) => run.sort === sort && run.start <= address && address < run.end);
  }

  /** At least the cells that have this value among their fields. */
  cellsHolding(value: Term): readonly PlacedCell[] {
    this.byField ??= this.indexFields();
    return this.byField === "opaque" ? this.cells : (this.byField.get(value) ?? []);
  }

  /** A content with no canonical form, such as an array, may equal a term that looks different. */
  private indexFields(): Map<Term, PlacedCell[]> | "opaque" {
    const index = new Map<Term, PlacedCell[]>();

    for (const cell of this.cells) {
      if (!isValue(cell.content)) return "opaque";

      for (const field of new Set(fieldsOfContent(cell.content))) {
        entryOf(index, field, () => []).push(cell);
      }
    }
    return index;
  }

  cellsIn(region: Region): PlacedCell[] {
    const digits = region.toString(2);
    return this.cells.filter(({ bit }) => digits[digits.length - 1 - bit] === "1");
  }

  /** The region with all other layers of its locations. */
  slotsOf(region: Region): Region {
    if (this.slotWidth === 1 || region === 0n) return region;

    let occupied = region;
    for (let layer = 1; layer < this.slotWidth; layer++) occupied |= region >> BigInt(layer);

    const starts = occupied & this.slotStarts;
    return (starts << BigInt(this.slotWidth)) - starts;
  }
}
