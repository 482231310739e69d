/**
 * Blocks, and heaps with runs. A run is one bit of a region, so its length costs nothing. When a cell
 * or the end of a block falls inside a run, the run is cut there and the evaluation starts again. So
 * every match is of whole runs, and the cost depends on the number of cuts alone.
 */
import { addressOfValue } from "../../logic/blocks.js";
import { equal } from "../../logic/builders.js";
import type { Cell, Layer, Run } from "../../logic/model.js";
import { INT, type Sort } from "../../logic/sorts.js";
import { literal, type Term } from "../../logic/terms.js";
import { assume } from "./constraints.js";
import { Heap, includes, type PlacedCell, type PlacedRun, type Region, regionOf } from "./heap.js";
import { approximated, type Match, type Matching, type Request } from "./matches.js";
import type { Scope } from "./scope.js";
import type { ShapeOf } from "./shapes.js";

export const INSIDE_A_RUN = "a formula may hold on too many parts of a long run of cells";

/** A run that is no longer is listed cell by cell, so that any formula can be tried on its parts. */
export const MOST_LISTED = 8n;

/** Thrown to have runs cut before these addresses. */
export class Cut extends Error {
  constructor(
    private readonly sort: Sort,
    private readonly addresses: readonly bigint[],
  ) {
    super("a run must be cut");
  }

  applyTo({ cells, runs }: Heap, layers: readonly Layer[]): Heap {
    const parts = runs.flatMap((run) => {
      const inner = this.addresses.filter((address) => isInside(run, this.sort, address));
      const ends = [...inner, run.end];
      return [run.start, ...inner].map((start, index) => ({ ...run, start, end: ends[index] }));
    });
    return heapOf(cells, parts, layers);
  }
}

function isInside(run: Run, sort: Sort, address: bigint): boolean {
  return run.sort === sort && run.start < address && address < run.end;
}

export function heapOf(
  cells: readonly Cell[],
  runs: readonly Run[],
  layers: readonly Layer[],
): Heap {
  const isLong = ({ start, end }: Run): boolean => end - start > MOST_LISTED;
  const listed = runs.filter((run) => !isLong(run)).flatMap(cellsOfRun);
  return new Heap([...cells, ...listed], layers, runs.filter(isLong));
}

function cellsOfRun({ sort, start, end, content, share }: Run): Cell[] {
  return Array.from({ length: Number(end - start) }, (_, offset) => {
    return { location: literal(sort, start + BigInt(offset)), content, share };
  });
}

/** Has a location that lies in a run made a cell of its own. */
export function isolateCell(location: Term, { heap, most }: Request): void {
  const address = addressOfValue(location);
  if (address === undefined) return;

  const run = heap.runAt(location, address);
  if (run && includes(most, regionOf(run))) throw new Cut(run.sort, [address, address + 1n]);
}

export interface Stretch {
  readonly region: Region;
  readonly parts: readonly (PlacedCell | PlacedRun)[];
}

/** The cells and runs from `start` up to `end`, if they fill it and are a region of the request. */
export function stretchOf(
  sort: Sort,
  start: bigint,
  end: bigint,
  { heap, least, most }: Request,
): Stretch | undefined {
  if (heap.runs.some((run) => isInside(run, sort, start) || isInside(run, sort, end))) {
    throw new Cut(sort, [start, end]);
  }

  const parts: (PlacedCell | PlacedRun)[] = [];
  let region = 0n;
  for (let address = start; address < end;) {
    const location = literal(sort, address);
    const part = heap.cellsAt(location).at(0) ?? heap.runAt(location, address);
    if (part === undefined) return undefined;

    parts.push(part);
    region |= regionOf(part);
    address = "end" in part ? part.end : address + 1n;
  }
  return includes(most, region) && includes(region, least) ? { region, parts } : undefined;
}

/** An end that is not known is tried at each cell. Inside a run there are too many places for it. */
export function matchBlock(
  matcher: Matching,
  block: ShapeOf<"blk">,
  scope: Scope,
  request: Request,
): Match[] {
  const { sort } = block.start;
  const [first, last] = [block.start, block.end].map((end) => addressOfValue(scope.reduce(end)));
  const found: Match[] = [];

  for (const start of first === undefined ? bordersOf(sort, request) : [first]) {
    for (const end of last === undefined ? bordersOf(sort, request) : [last]) {
      scope.world.budget.tick();
      const region = start < end ? stretchOf(sort, start, end, request)?.region : undefined;
      if (region === undefined) continue;

      const ends = [equal(block.start, literal(sort, start)), equal(block.end, literal(sort, end))];
      const assumed = assume(scope, ends);
      if (assumed !== undefined) found.push({ least: region, most: region, scope: assumed });
    }
  }

  const areKnown = first !== undefined && last !== undefined;
  const isExact = areKnown || ((request.most ^ request.least) & request.heap.inRuns) === 0n;
  return isExact ? found : approximated(matcher, INSIDE_A_RUN, scope, request, found);
}

/** The values of the sort at which a cell or a run of the request starts or ends. */
function bordersOf(sort: Sort, { heap, most }: Request): bigint[] {
  const cells = heap.cellsIn(most).filter(({ location }) => location.sort === sort);
  const runs = heap.runs.filter((run) => run.sort === sort && includes(most, regionOf(run)));

  const borders = new Set([
    ...cells.map(({ location }) => addressOfValue(location)!).flatMap((at) => [at, at + 1n]),
    ...runs.flatMap(({ start, end }) => [start, end]),
  ]);
  if (sort !== INT) borders.delete(1n << BigInt(sort.indices[0]));
  return [...borders];
}
