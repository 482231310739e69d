/**
 * A wanted chain is followed from its start. At a node of an asserted segment, in whichever view, it
 * passes the rest of that segment in one step, or the part up to its own end. Elsewhere it reads one node.
 * Any path will do as a witness, since each of its nodes is checked afterwards.
 */
import { and, atMost, implies, ite, lessThan, not, or } from "../../../logic/builders.js";
import { newVariable, type Term } from "../../../logic/terms.js";
import { FALSE, TRUE } from "../../../logic/values.js";
import { isEqual } from "../sums.js";
import type { Encoding, Test } from "./encoding.js";
import type { Family, Segment } from "./given.js";
import { type Call, firstOf, type Node, nodesOf } from "./nodes.js";

export interface Walk extends Family {
  /** The nodes of each step. */
  readonly steps: readonly Family[];
  readonly hasArrived: Term;
  /** If a step passes this node, the segment and the wanted chain agree on the next. */
  readonly agrees: Test;
}

export interface Gait {
  /** The most steps that are left to the solver. */
  readonly steps: number;
  /** A path whose ends meet as they are written is taken without a look at others. */
  readonly takesPlainPaths?: boolean;
}

/** Some nodes of a segment, or else one node that is read. */
interface Stretch {
  readonly has: Test;
  readonly segment?: Segment;
}

interface Path {
  /** At most one stretch of a step has nodes. */
  readonly steps: readonly (readonly Stretch[])[];
  readonly hasArrived: Term;
}

export function walk(
  pattern: Call,
  asserted: readonly Segment[],
  gait: Gait,
  encoding: Encoding,
): Walk {
  const nodeAt = nodesOf(pattern, false, encoding);
  const probe = newVariable("probe", pattern.end.sort);
  const segments = asserted.filter((segment) => {
    return segment.pattern.index === pattern.index || segment.nodeAt(probe).next === nodeAt(probe).next;
  });

  const walker = new Walker(pattern.end, segments, nodeAt, encoding);
  const plain = gait.takesPlainPaths ? walker.plainPath(pattern.start) : undefined;
  const { steps, hasArrived } = plain ?? walker.anyPath(pattern.start, gait.steps);

  const familyOf = (stretches: readonly Stretch[]): Family => {
    return { pattern, nodeAt, has: (node) => or(stretches.map(({ has }) => has(node))) };
  };
  const agreement = ({ has, segment }: Stretch, node: Term): Term =>
    segment ? implies(has(node), isEqual(segment.nodeAt(node).next, nodeAt(node).next)) : TRUE;

  return {
    ...familyOf(steps.flat()),
    steps: steps.map(familyOf),
    hasArrived,
    agrees: (node) => and(steps.flat().map((stretch) => agreement(stretch, node))),
  };
}

class Walker {
  constructor(
    private readonly end: Term,
    private readonly segments: readonly Segment[],
    private readonly nodeAt: (location: Term) => Node,
    private readonly encoding: Encoding,
  ) {}

  /** Whole segments, and nodes whose cells are asserted. No location is left twice. */
  plainPath(from: Term, visited = new Set<Term>()): Path | undefined {
    if (from === this.end) return { steps: [], hasArrived: TRUE };
    if (visited.has(from)) return undefined;
    visited.add(from);

    const moves: [Stretch, Term][] = this.segments
      .filter(({ pattern }) => pattern.start === from)
      .map((segment) => [{ segment, has: segment.has }, segment.pattern.end]);
    const { next, regions } = this.nodeAt(from);
    if (regions.some(({ start }) => this.encoding.isAsserted(start)))
      moves.push([{ has: (node) => isEqual(node, from) }, next]);

    for (const [stretch, to] of moves) {
      const rest = this.plainPath(to, visited);
      if (rest === undefined) continue;

      this.encoding.note(from);
      return { ...rest, steps: [[stretch], ...rest.steps] };
    }
    return undefined;
  }

  anyPath(start: Term, length: number): Path {
    const { end, segments, encoding } = this;
    const steps: Stretch[][] = [];
    let cursor = start;
    encoding.note(end);

    while (steps.length < length) {
      const from = cursor;
      const cases = [isEqual(from, end), ...segments.map(({ has }) => has(from)), TRUE];
      const [isAtEnd, ...entries] = firstOf(cases);
      const slices = segments.map((segment, at) => sliceOf(segment, entries[at], from, end));
      const isRead = entries.at(-1) ?? FALSE;

      const { next } = this.nodeAt(from);
      const target = slices.reduce((other, { to }, at) => ite(entries[at], to, other), next);
      cursor = newVariable("cursor", end.sort);
      encoding.note(from);
      encoding.facts.push(isEqual(cursor, ite(isAtEnd, end, target)));
      steps.push([...slices, { has: (node) => and([isRead, isEqual(node, from)]) }]);
    }
    return { steps, hasArrived: isEqual(cursor, end) };
  }
}

/** The nodes of a segment from one of them on, up to `end` if that comes later in it. */
function sliceOf(segment: Segment, isEntered: Term, from: Term, end: Term): Stretch & { to: Term } {
  const { pattern, has, rankOf } = segment;
  const endsInside = and([has(end), lessThan(rankOf(from), rankOf(end))]);

  return {
    segment,
    to: ite(endsInside, end, pattern.end),
    has(node) {
      const isBeforeEnd = or([not(endsInside), lessThan(rankOf(node), rankOf(end))]);
      return and([isEntered, has(node), atMost(rankOf(from), rankOf(node)), isBeforeEnd]);
    },
  };
}
