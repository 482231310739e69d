/**
 * A plan says how to make a wanted atom from the parts of a branch. It is carried out only at the end
 * of the branch, because a block destroys the cells and lists that go into it.
 */
import { isExact } from "../../../heap/heap.js";
import { and, implies } from "../../../logic/builders.js";
import type { Heap } from "../../../logic/heap.js";
import { INT } from "../../../logic/sorts.js";
import { newVariable, type Term } from "../../../logic/terms.js";
import { TRUE } from "../../../logic/values.js";
import { type BlockSpan, contains, cover, disjointness, type Span } from "../spans.js";
import type { Branch, Part, Prefix } from "./branch.js";
import { entails, refute } from "./questions.js";
import { divide, gather, rangeOf, toRange, unionOf } from "./ranges.js";

/** An atom that is there, a block of whatever no other plan has taken, or the result of a step. */
export type Plan = number | WantedBlock | Step;

export interface WantedBlock extends BlockSpan {
  readonly atom: Term;
}

interface Step {
  readonly kind: "step";
  readonly premises: readonly Plan[];
  readonly rule: (atoms: readonly number[]) => Prefix;
}

/** Terms for the existentials of a heap, and a plan for each atom but `true`. */
export interface Instance {
  readonly terms: readonly Term[];
  readonly premises: readonly Plan[];
}

/** Finishes a branch whose conclusion is the heap. */
export async function close(branch: Branch, heap: Heap, instance: Instance): Promise<void> {
  const tiling = await tilingOf(branch, instance.premises.flatMap(blocksIn), isExact(heap));
  if (tiling === undefined) return refute(branch);

  const { numbers, rest } = tile(branch, tiling);
  const carryOut = (plan: Plan): number => {
    if (typeof plan === "number") return plan;
    if (plan.kind === "block") return numbers.get(plan)!;

    const premises = plan.premises.map(carryOut);
    branch.write(premises, plan.rule(premises));
    return branch.newNumber();
  };

  const atoms = [...instance.premises.map(carryOut), ...rest];
  branch.end(() => ({ rule: "close", disjunct: 0, terms: instance.terms, atoms }));
}

function blocksIn(plan: Plan): WantedBlock[] {
  if (typeof plan === "number") return [];
  return plan.kind === "block" ? [plan] : plan.premises.flatMap(blocksIn);
}

interface Tiling {
  /** The blocks that some parts fill, end to end as they are written. */
  readonly rows: ReadonlyMap<WantedBlock, readonly Part[]>;
  /** The other blocks, and the other parts, from which those are cut. */
  readonly blocks: readonly WantedBlock[];
  readonly parts: readonly Part[];
  readonly isWhole: boolean;
}

/** `undefined` unless the facts imply that the free parts make up the blocks. */
async function tilingOf(
  branch: Branch,
  wanted: readonly WantedBlock[],
  isWhole: boolean,
): Promise<Tiling | undefined> {
  if (isWhole && branch.anyHeap !== undefined) return undefined;

  const rows = new Map<WantedBlock, Part[]>();
  let parts = branch.freeParts;
  for (const block of wanted) {
    const row = rowOf(block, parts);
    if (row === undefined) continue;

    rows.set(block, row);
    parts = parts.filter((part) => !row.includes(part));
  }

  const blocks = wanted.filter((block) => !rows.has(block));
  const address = newVariable("address", INT);
  const [isGiven, isWanted] = [parts, blocks].map((spans) => cover(spans, address));

  const conditions = [
    implies(isWanted, isGiven),
    isWhole ? implies(isGiven, isWanted) : TRUE,
    and(blocks.length > 0 ? [...disjointness(blocks), ...disjointness(parts)] : []),
  ];
  for (const condition of conditions) if (!(await entails(branch, condition))) return undefined;
  return { rows, blocks, parts, isWhole };
}

/** Parts that lead from the start of the span to its end. Searches breadth first. */
function rowOf({ start, end }: Span, parts: readonly Part[]): Part[] | undefined {
  const rows = new Map<Term, Part[]>([[start, []]]);

  for (const [cursor, row] of rows) {
    for (const part of parts) {
      if (part.start === cursor && !rows.has(part.end)) rows.set(part.end, [...row, part]);
    }
  }
  return rows.get(end);
}

/** Gives the number of each block, and those of the atoms that are left for `true`. */
function tile(
  branch: Branch,
  { rows, blocks, parts, isWhole }: Tiling,
): { numbers: Map<WantedBlock, number>; rest: number[] } {
  const { setting, anyHeap } = branch;
  const numbers = new Map<WantedBlock, number>();
  const recast = (atom: number, block: WantedBlock): void => {
    branch.write([], (derivation) => ({ rule: "recast", atom, result: block.atom, derivation }));
    numbers.set(block, branch.newNumber());
  };

  for (const [block, row] of rows) {
    const isThere = row.length === 1 && row[0].kind === "block" && row[0].isOccupied;
    if (isThere) numbers.set(block, row[0].number);
    else recast(gather(branch, row, rangeOf(block, setting)), block);
  }

  let rest: number[];
  if (blocks.length > 0) {
    rest = [gather(branch, parts, unionOf(parts, setting))];
    for (const block of blocks) {
      divide(branch, rest[0], (address) => contains(block, address));
      const inside = branch.newNumber();
      rest = [branch.newNumber()];
      recast(inside, block);
    }
  } else {
    rest = parts.map((part) => (isWhole ? toRange(branch, part) : part).number);
  }
  if (!isWhole) return { numbers, rest: anyHeap === undefined ? rest : [...rest, anyHeap] };

  for (const atom of rest) branch.write([], (derivation) => ({ rule: "drop", atom, derivation }));
  return { numbers, rest: [] };
}
