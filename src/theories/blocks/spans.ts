/** Sets of addresses, such as stretches of the address line, and the cells and blocks that fill them. */
import { isBlock } from "../../logic/blocks.js";
import { and, not, or } from "../../logic/builders.js";
import { pairsOf } from "../../logic/containers.js";
import { isPointsTo } from "../../logic/heap.js";
import { INT } from "../../logic/sorts.js";
import { isSpatial, nil, type Term } from "../../logic/terms.js";
import { TRUE } from "../../logic/values.js";
import { isAtMost, isBelow, isEqual, normal, plus } from "./sums.js";

/** One address of any sort, or those from `start` up to `end`. Sums are in normal form. */
export interface Region {
  readonly start: Term;
  readonly end?: Term;
  /** It has no address unless this holds. */
  readonly when?: Term;
  /** Set if start < end is known. */
  readonly isOccupied?: boolean;
}

/** A region of integers, which is always there. That start ≤ end is known. */
export interface Span extends Region {
  readonly end: Term;
}

export interface CellSpan extends Span {
  readonly kind: "cell";
  readonly content: Term;
}

export interface BlockSpan extends Span {
  readonly kind: "block";
}

export type Filling = CellSpan | BlockSpan;

/** No atom has this address. */
export const NIL_SPAN: Span = { start: nil(INT), end: plus(nil(INT), 1n), isOccupied: true };

export function cellAt(start: Term, content: Term): CellSpan {
  return { kind: "cell", start, end: plus(start, 1n), content, isOccupied: true };
}

export function isFilling(atom: Term): boolean {
  return (isPointsTo(atom) || isBlock(atom)) && !atom.operands.some(isSpatial);
}

export function regionOf(atom: Term): Region {
  const [start, end] = atom.operands;
  return { start: normal(start), end: isBlock(atom) ? normal(end) : undefined };
}

/** `undefined` unless the atom is a cell or a block at integer addresses. */
export function fillingOf(atom: Term): Filling | undefined {
  if (!isFilling(atom) || atom.operands[0].sort !== INT) return undefined;

  const { start, end } = regionOf(atom);
  return end ? { kind: "block", start, end, isOccupied: true } : cellAt(start, atom.operands[1]);
}

/** Whether the fillings, in some order, lead from `start` to `end` with no gap. */
export function fillExactly(fillings: readonly Filling[], start: Term, end: Term): boolean {
  const unused = new Set(fillings);
  let cursor = start;

  while (unused.size > 0) {
    const next = [...unused].find((filling) => filling.start === cursor);
    if (next === undefined) return false;

    unused.delete(next);
    cursor = next.end;
  }
  return cursor === end;
}

export function mapFilling<One extends Filling>(filling: One, put: (term: Term) => Term): One {
  const moved = { ...filling, start: normal(put(filling.start)), end: normal(put(filling.end)) };
  return filling.kind === "cell" ? { ...moved, content: put(filling.content) } : moved;
}

export function isInOrder({ start, end, isOccupied }: Span): Term {
  return isOccupied ? isBelow(start, end) : isAtMost(start, end);
}

export function contains({ when = TRUE, start, end }: Region, address: Term): Term {
  if (end === undefined) return and([when, isEqual(start, address)]);
  return and([when, isAtMost(start, address), isBelow(address, end)]);
}

export function cover(regions: readonly Region[], address: Term): Term {
  return or(regions.map((region) => contains(region, address)));
}

/** The regions have an address in common. Of two stretches, that is the later start. */
export function overlap(one: Region, other: Region): Term {
  if (one.end === undefined) return and([one.when ?? TRUE, contains(other, one.start)]);
  if (other.end === undefined) return overlap(other, one);

  const hasAddress = ({ when = TRUE, start, end, isOccupied }: Region): Term[] =>
    isOccupied ? [when] : [when, isBelow(start, end!)];
  const cross = [isBelow(other.start, one.end), isBelow(one.start, other.end)];
  return and([...cross, ...hasAddress(one), ...hasAddress(other)]);
}

export function areApart(some: readonly Region[], others: readonly Region[]): Term {
  return and(some.flatMap((one) => others.map((other) => not(overlap(one, other)))));
}

export function areDisjoint(regions: readonly Region[]): Term {
  return and([...pairsOf(regions)].map(([one, other]) => not(overlap(one, other))));
}

/** Fewer spans with the same addresses: one that starts where another ends is joined to it. */
export function joined(spans: readonly Span[]): Span[] {
  const result: Span[] = [];

  for (let span of spans) {
    const before = takeFirst(result, ({ end }) => end === span.start);
    if (before !== undefined) span = join(before, span);

    const after = takeFirst(result, ({ start }) => start === span.end);
    result.push(after === undefined ? span : join(span, after));
  }
  return result.filter(({ start, end }) => start !== end);
}

function join(first: Span, second: Span): Span {
  return { start: first.start, end: second.end, isOccupied: first.isOccupied || second.isOccupied };
}

function takeFirst(spans: Span[], test: (span: Span) => boolean): Span | undefined {
  const position = spans.findIndex(test);
  return position < 0 ? undefined : spans.splice(position, 1)[0];
}

/** Both lists without the spans that they have in common. */
export function cancelled([left, right]: readonly (readonly Span[])[]): Span[][] {
  const ours = [...left];
  const theirs = right.filter((span) => {
    return !takeFirst(ours, ({ start, end }) => start === span.start && end === span.end);
  });
  return [ours, theirs];
}

/** Precondition: each span is in order. */
export function disjointness(spans: readonly Span[]): Term[] {
  return [...pairsOf(joined(spans))].map(([one, other]) => not(overlap(one, other)));
}
