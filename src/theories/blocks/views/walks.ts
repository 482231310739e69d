/**
 * A wanted chain is followed from its start. At a node of an asserted segment, in whichever view, it
 * passes the rest of that segment in one step, or the part up to its own end. Elsewhere it reads one node.
 * Any path will do as a witness, since each of its nodes is checked afterwards.
 */
import { and, atMost, implies, ite, lessThan, not, or } from "../../../logic/builders.js";
import { newVariable, type Term } from "../../../logic/terms.js";
import { TRUE } from "../../../logic/values.js";
import { areEqual, isEqual } from "../sums.js";
import type { Encoding, Test } from "./encoding.js";
import type { Family, Segment } from "./given.js";
import { type Call, firstOf, type Node, type NodeAt, nodesOf } from "./nodes.js";

export interface Walk extends Family {
  /** The nodes of each step. */
  readonly steps: readonly Family[];
  readonly hasArrived: Term;
  /** If the path has this node, the wanted chain goes on from it as the path does. */
  readonly agrees: Test;
}

export interface Gait {
  /** The most steps that are left to the solver. */
  readonly steps: number;
  /** How many values are tried for the existentials that nothing fixes. */
  readonly guesses: number;
  /** A path whose ends meet as they are written is taken without a look at others. */
  readonly takesPlainPaths?: boolean;
}

/** Where a step starts, and in which state. */
interface Cursor {
  readonly at: Term;
  readonly state: readonly Term[];
}

/** Some nodes of a segment, or else one node that is read. */
interface Stretch {
  readonly from: Cursor;
  readonly has: Test;
  /** The successor of a node, on the path. */
  readonly nextOf: (node: Term) => Term;
  readonly segment?: Segment;
}

type Move = Stretch & { readonly to: Cursor };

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
  const { start, end, firstState } = pattern;
  const nodeIn = nodesOf(pattern, false, encoding);
  const probe = newVariable("probe", end.sort);
  const segments = asserted.filter((segment) => {
    if (segment.pattern.index === pattern.index) return true;
    return firstState.length === 0 && segment.nodeAt(probe).next === nodeIn(probe).next;
  });

  const walker = new Walker(end, segments, nodeIn, encoding);
  const first = { at: start, state: firstState };
  const plain = gait.takesPlainPaths ? walker.plainPath(first) : undefined;
  const { steps, hasArrived } = plain ?? walker.anyPath(first, gait.steps);
  const stretches = steps.flat();

  const stateAt = (node: Term): readonly Term[] =>
    stretches.reduceRight((later, { from, has, segment }) => {
      if (later.length === 0) return later;

      const own = choose(isEqual(node, from.at), from.state, segment?.stateAt(node) ?? from.state);
      return choose(has(node), own, later);
    }, firstState);
  const nodeAt = (node: Term): Node => nodeIn(node, stateAt(node));
  const familyOf = (some: readonly Stretch[]): Family => {
    return { pattern, nodeAt, has: (node) => or(some.map(({ has }) => has(node))) };
  };

  const whole = familyOf(stretches);
  const agrees: Test = (node) => {
    const { next } = nodeAt(node);
    const follows = stretches.map(({ has, nextOf }) =>
      implies(has(node), isEqual(nextOf(node), next)),
    );
    return and([
      ...follows,
      firstState.length > 0 ? handsOnState(whole, pattern, stateAt, node) : TRUE,
    ]);
  };
  return { ...whole, steps: steps.map(familyOf), hasArrived, agrees };
}

/** The states are a witness too. The end is no node, so that it tells which node is the last. */
function handsOnState(
  { has, nodeAt }: Family,
  { start, end, firstState, finalState }: Call,
  stateAt: (node: Term) => readonly Term[],
  node: Term,
): Term {
  const reaches = (state: readonly Term[], next: Term): Term => {
    const final = state.map((own, at) => finalState[at] ?? own);
    return ite(isEqual(next, end), areEqual(state, final), areEqual(state, stateAt(next)));
  };

  const { next, nextState } = nodeAt(node);
  return and([
    not(has(end)),
    reaches(firstState, start),
    implies(has(node), reaches(nextState, next)),
  ]);
}

function choose(condition: Term, state: readonly Term[], other: readonly Term[]): Term[] {
  return state.map((own, at) => ite(condition, own, other[at]));
}

class Walker {
  constructor(
    private readonly end: Term,
    private readonly segments: readonly Segment[],
    private readonly nodeIn: NodeAt,
    private readonly encoding: Encoding,
  ) {}

  /** Whole segments, and nodes whose cells are asserted. No location is left twice. */
  plainPath(from: Cursor, visited = new Set<Term>()): Path | undefined {
    if (from.at === this.end) return { steps: [], hasArrived: TRUE };
    if (visited.has(from.at)) return undefined;
    visited.add(from.at);

    const moves = this.segments
      .filter(({ pattern }) => pattern.start === from.at)
      .map((segment) => passing(segment, from));
    const { regions } = this.nodeIn(from.at, from.state);
    if (regions.some(({ start }) => this.encoding.isAsserted(start)))
      moves.push(this.reading(from, TRUE));

    for (const move of moves) {
      const rest = this.plainPath(move.to, visited);
      if (rest === undefined) continue;

      this.encoding.note(from.at);
      return { ...rest, steps: [[move], ...rest.steps] };
    }
    return undefined;
  }

  anyPath(first: Cursor, length: number): Path {
    const { end, segments, encoding } = this;
    const steps: Stretch[][] = [];
    let cursor = first;
    encoding.note(end);

    while (steps.length < length) {
      const from = cursor;
      const cases = [isEqual(from.at, end), ...segments.map(({ has }) => has(from.at)), TRUE];
      const [, ...entries] = firstOf(cases);
      const slices = segments.map((segment, at) => slicing(segment, from, entries[at], end));
      const moves = [...slices, this.reading(from, entries[segments.length])];

      const target = moves.reduce((other, { to }, at) => ite(entries[at], to.at, other), end);
      const state = moves.reduce(
        (other, { to }, at) => choose(entries[at], to.state, other),
        from.state,
      );
      cursor = { at: newVariable("cursor", end.sort), state };
      encoding.note(from.at);
      encoding.facts.push(isEqual(cursor.at, target));
      steps.push(moves);
    }
    return { steps, hasArrived: isEqual(cursor.at, end) };
  }

  private reading(from: Cursor, isTaken: Term): Move {
    const { next, nextState } = this.nodeIn(from.at, from.state);
    const has: Test = (node) => and([isTaken, isEqual(node, from.at)]);
    return { from, has, nextOf: () => next, to: { at: next, state: nextState } };
  }
}

/** All of a segment, which may be empty. */
function passing(segment: Segment, from: Cursor): Move {
  const { pattern, has, nodeAt, finalState } = segment;
  const state = from.state.length > 0 ? choose(has(from.at), finalState, from.state) : [];
  return {
    from,
    segment,
    has,
    nextOf: (node) => nodeAt(node).next,
    to: { at: pattern.end, state },
  };
}

/** The nodes of a segment from one of them on, up to `end` if that comes later in it. */
function slicing(segment: Segment, from: Cursor, isTaken: Term, end: Term): Move {
  const { has, rankOf } = segment;
  const whole = passing(segment, from);
  const endsInside = and([has(end), lessThan(rankOf(from.at), rankOf(end))]);

  return {
    ...whole,
    to: { ...whole.to, at: ite(endsInside, end, whole.to.at) },
    has(node) {
      const isBeforeEnd = implies(endsInside, lessThan(rankOf(node), rankOf(end)));
      return and([isTaken, has(node), atMost(rankOf(from.at), rankOf(node)), isBeforeEnd]);
    },
  };
}
