/** The left side of an entailment as pieces of the address line, and the ways to look into a piece. */
import { and, or } from "../../logic/builders.js";
import { onlyConstructorOf } from "../../logic/datatypes.js";
import { INT, type Sort } from "../../logic/sorts.js";
import { freshCopies, pairUp, substituter } from "../../logic/substitution.js";
import { call, newVariable, type Term, type Variable } from "../../logic/terms.js";
import { TRUE } from "../../logic/values.js";
import { gapBetween, integerSum } from "../../pure/arithmetic/sums.js";
import type { Chunk, HeapList } from "./lists.js";
import { isSumOfSizes } from "./sizes.js";
import { type BlockSpan, cellAt, contains, type Filling, mapFilling, type Span } from "./spans.js";
import { areEqual, isAtMost, isEqual, normal, plus } from "./sums.js";

/** Some consecutive chunks of a heap list, or none. */
export interface Segment extends Span {
  readonly kind: "segment";
  readonly list: HeapList;
  /** Those of the call that it is a part of. */
  readonly operands: readonly Term[];
  readonly state: readonly Term[];
  /** A new variable where the list may end in any state. */
  readonly finalState: readonly Term[];
}

export type Piece = Filling | Segment;

/** One case of the left side. The pieces are in order, and disjoint by the `Placement`. */
export interface Memory {
  readonly facts: readonly Term[];
  readonly pieces: readonly Piece[];
  /** How many chunks have been taken out of segments. */
  readonly openings: number;
}

export function segmentOf(list: HeapList, operands: readonly Term[]): Segment {
  const put = substituter(pairUp(list.parameters, operands));
  const atCall = (term: Term): Term => normal(put(term));

  return {
    kind: "segment",
    list,
    operands: operands.map(normal),
    start: atCall(list.start),
    end: atCall(list.end),
    state: list.state.map(atCall),
    finalState: list.finalState.map((final, position) => {
      return final === undefined ? newVariable("state", list.state[position].sort) : atCall(final);
    }),
  };
}

/** The chunk of the segment's list that starts here in this state, over new locals. */
export function chunkAt(
  { list, operands }: Segment,
  start: Term,
  state: readonly Term[],
  locals: readonly Term[] = freshCopies(list.chunk.locals),
): Chunk {
  const { chunk } = list;
  const put = substituter(
    pairUp(
      [...list.parameters, list.start, ...list.state, ...chunk.locals],
      [...operands, start, ...state, ...locals],
    ),
  );

  return {
    locals: locals.filter((local): local is Variable => local.kind === "variable"),
    guard: chunk.guard.map(put),
    fillings: chunk.fillings.map((filling) => mapFilling(filling, put)),
    end: normal(put(chunk.end)),
    nextState: chunk.nextState.map((term) => normal(put(term))),
  };
}

export function boundsOf({ list, operands }: Segment): { least: Term; most?: Term } {
  const put = substituter(pairUp(list.parameters, operands));
  const { least, most } = list.sizes;
  return { least: normal(put(least)), most: most && normal(put(most)) };
}

export function isEmpty({ start, end, state, finalState }: Segment): Term {
  return and([isEqual(start, end), areEqual(state, finalState)]);
}

/** Holds if the segment has a heap. If its sizes have a witness, the converse holds too. */
export function summaryOf(segment: Segment): Term {
  const { start, end } = segment;
  const { least, most } = boundsOf(segment);

  const hasChunks = isSumOfSizes(integerSum(gapBetween(end, start)), least, most);
  return and([isAtMost(start, end), or([isEmpty(segment), hasChunks])]);
}

export function assuming(memory: Memory, ...facts: Term[]): Memory {
  return { ...memory, facts: [...memory.facts, ...facts.filter((fact) => fact !== TRUE)] };
}

export function replacing(memory: Memory, piece: Piece, parts: readonly Piece[]): Memory {
  return { ...memory, pieces: memory.pieces.flatMap((one) => (one === piece ? parts : one)) };
}

/** Makes an address of the block a cell, with any content. */
export function openBlock(memory: Memory, block: BlockSpan, address: Term, sort: Sort): Memory {
  const record = onlyConstructorOf(sort);
  const fields = record?.domain.map((field) => newVariable("field", field)) ?? [];
  const content = record ? call(record, fields) : newVariable("content", sort);

  return replacing(memory, block, [
    { kind: "block", start: block.start, end: address },
    cellAt(address, content),
    { kind: "block", start: plus(address, 1n), end: block.end },
  ]);
}

export interface Opening {
  readonly memory: Memory;
  readonly start: Term;
  readonly state: readonly Term[];
  readonly chunk: Chunk;
}

/** The case that the segment is not empty, with its first chunk spelt out. */
export function openFront(memory: Memory, segment: Segment): Opening {
  const { start, state } = segment;
  const chunk = chunkAt(segment, start, state);
  const after = { ...segment, start: chunk.end, state: chunk.nextState };

  const opened = replacing(memory, segment, [...chunk.fillings, after]);
  const openings = memory.openings + 1;
  const assumed = assuming({ ...opened, openings }, ...chunk.guard, summaryOf(after));
  return { memory: assumed, start, state, chunk };
}

/** The same for the chunk that has the address, or for any chunk. */
export function openAround(memory: Memory, segment: Segment, address?: Term): Opening {
  if (address === segment.start) return openFront(memory, segment);

  const start = newVariable("chunk", INT);
  const state = freshCopies(segment.list.state);
  const before = { ...segment, end: start, finalState: state };
  const rest = { ...segment, start, state };

  const opening = openFront(replacing(memory, segment, [before, rest]), rest);
  const isAround = address ? contains({ start, end: opening.chunk.end }, address) : TRUE;
  return { ...opening, memory: assuming(opening.memory, summaryOf(before), isAround) };
}
