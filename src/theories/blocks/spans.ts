/** Stretches of the address line, and the cells and blocks that fill them. */
import { isBlock } from "../../logic/blocks.js";
import { and, or } from "../../logic/builders.js";
import { pairsOf } from "../../logic/containers.js";
import { isPointsTo } from "../../logic/heap.js";
import { INT } from "../../logic/sorts.js";
import { isSpatial, nil, type Term } from "../../logic/terms.js";
import { FALSE } from "../../logic/values.js";
import { isAtMost, isBelow, normal, plus } from "./sums.js";

/** From `start` up to `end`. Both are in normal form. */
export interface Span {
  readonly start: Term;
  readonly end: Term;
  /** Set if start < end is known. Else only start ≤ end is. */
  readonly isOccupied?: boolean;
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

/** `undefined` unless the atom is a cell or a block at integer addresses. */
export function fillingOf(atom: Term): Filling | undefined {
  const [first, second] = atom.operands;
  if (first?.sort !== INT || atom.operands.some(isSpatial)) return undefined;

  if (isPointsTo(atom)) return cellAt(normal(first), second);
  if (!isBlock(atom)) return undefined;
  return { kind: "block", start: normal(first), end: normal(second), isOccupied: true };
}

export function mapFilling<One extends Filling>(filling: One, put: (term: Term) => Term): One {
  const moved = { ...filling, start: normal(put(filling.start)), end: normal(put(filling.end)) };
  return filling.kind === "cell" ? { ...moved, content: put(filling.content) } : moved;
}

export function isInOrder({ start, end, isOccupied }: Span): Term {
  return isOccupied ? isBelow(start, end) : isAtMost(start, end);
}

export function contains({ start, end }: Span, address: Term): Term {
  return and([isAtMost(start, address), isBelow(address, end)]);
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
  const isEmpty = (span: Span): Term => (span.isOccupied ? FALSE : isAtMost(span.end, span.start));

  return [...pairsOf(joined(spans))].map(([one, other]) => {
    const areApart = [isAtMost(one.end, other.start), isAtMost(other.end, one.start)];
    return or([...areApart, isEmpty(one), isEmpty(other)]);
  });
}
