/**
 * A wanted chain is followed from its start. At a node of an asserted segment, in whichever view, it
 * passes the rest of that segment in one step, or the part up to its own end. Elsewhere it reads one node.
 */
import { and, atMost, implies, ite, lessThan, not, or } from "../../../logic/builders.js";
import type { Call as Application, Term } from "../../../logic/terms.js";
import { newVariable } from "../../../logic/terms.js";
import { isEqual } from "../sums.js";
import type { Encoding, Test } from "./encoding.js";
import type { Family, Segment } from "./given.js";
import { type Call, firstOf, nodesOf } from "./nodes.js";

export interface Walk extends Family {
  /** The nodes of each step. */
  readonly steps: readonly Family[];
  readonly hasArrived: Term;
  /** If a step passes this node, the segment and the wanted chain agree on the next. */
  readonly agrees: Test;
}

export function walk(
  atom: Term,
  pattern: Call,
  asserted: readonly Segment[],
  length: number,
  encoding: Encoding,
): Walk {
  const { end } = pattern;
  const nodeAt = nodesOf(pattern, false, encoding);
  const probe = newVariable("probe", end.sort);
  const segments = asserted.filter((segment) => {
    const isSame = (segment.atom as Application).symbol === (atom as Application).symbol;
    return isSame || segment.nodeAt(probe).next === nodeAt(probe).next;
  });

  const steps: Family[] = [];
  const passed: (readonly [Segment, Test])[] = [];
  let cursor = pattern.start;
  encoding.note(cursor);
  encoding.note(end);

  while (steps.length < length) {
    const from = cursor;
    const [isAtEnd, ...entries] = firstOf([isEqual(from, end), ...segments.map(({ has }) => has(from))]);
    const isSingle = and([isAtEnd, ...entries].map(not));
    const slices = segments.map((segment, at) => sliceOf(segment, entries[at], from, end));

    const target = slices.reduce((other, { to }, at) => ite(entries[at], to, other), nodeAt(from).next);
    cursor = encoding.newLocation("cursor");
    encoding.facts.push(isEqual(cursor, ite(isAtEnd, end, target)));

    const has: Test = (node) =>
      or([and([isSingle, isEqual(node, from)]), ...slices.map((slice) => slice.has(node))]);
    steps.push({ pattern, nodeAt, has });
    passed.push(...segments.map((segment, at) => [segment, slices[at].has] as const));
  }
  encoding.terms.delete(cursor);

  const agrees: Test = (node) => {
    const { next } = nodeAt(node);
    return and(passed.map(([own, has]) => implies(has(node), isEqual(own.nodeAt(node).next, next))));
  };
  const has: Test = (node) => or(steps.map((step) => step.has(node)));
  return { pattern, nodeAt, has, steps, agrees, hasArrived: isEqual(cursor, end) };
}

/** The nodes of a segment from one of them on, up to `end` if that comes later in it. */
function sliceOf(
  { pattern, has, rankOf }: Segment,
  isEntered: Term,
  from: Term,
  end: Term,
): { has: Test; to: Term } {
  const endsInside = and([has(end), lessThan(rankOf(from), rankOf(end))]);

  return {
    to: ite(endsInside, end, pattern.end),
    has(node) {
      const isBeforeEnd = implies(endsInside, lessThan(rankOf(node), rankOf(end)));
      return and([isEntered, has(node), atMost(rankOf(from), rankOf(node)), isBeforeEnd]);
    },
  };
}
