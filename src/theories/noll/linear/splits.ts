/**
 * Case distinctions on a left segment. Every model of the left side is, with values for the new
 * variables, a model of one of the cases. The regions of the segment become unions of the regions
 * of its pieces, so what was known of them is kept.
 */
import { blockAt } from "../../../analysis/list-definitions.js";
import { addressOf } from "../../../heap/atoms.js";
import { placeUnder } from "../../../heap/places.js";
import { and, member, not, notEqual, singleton, union } from "../../../logic/builders.js";
import { substitute } from "../../../logic/substitution.js";
import type { Term, Variable } from "../../../logic/terms.js";
import { TRUE } from "../../../logic/values.js";
import { auxiliaryVariable } from "../notation.js";
import {
  cellsOfStep,
  type Edge,
  factsOf,
  newSegment,
  type Segment,
  segmentsOfStep,
  type Side,
  stepBindings,
} from "./atoms.js";
import { bind } from "./patterns.js";
import { type Region, regionsOf } from "./regions.js";

/** Edges that make up a part of a segment, and their locations for each of its regions. */
interface Piece {
  readonly edges: readonly Edge[];
  readonly sets: readonly (readonly Term[])[];
  readonly fact: Term;
}

/** A segment is empty, or a step and the rest. */
export function unfold(left: Side, segment: Segment): Side[] {
  const pieces = stepAndRest(opened(segment), segment.source, segment.back?.before);
  return [
    replace(left, segment, [], segment.emptiness),
    replace(left, segment, pieces, not(segment.emptiness)),
  ];
}

/**
 * A location is not in a region, or else the segment is some steps, the step that has the location,
 * and the rest. The first piece does not pass the source of that step, which is allocated apart from
 * it. It has no back guard: the location before a segment may well be on its spine.
 */
export function cut(left: Side, segment: Segment, region: Region, location: Term): Side[] {
  const position = regionsOf(segment).indexOf(region);
  const { sort } = segment.source;
  const source = position === 0 ? location : auxiliaryVariable("step", sort);
  const last = auxiliaryVariable("last", sort);

  const whole = opened(segment);
  const start = pieceOf(whole, {
    target: source,
    avoided: [source, ...segment.avoided],
    back: segment.back && { before: segment.back.before, last, isGuarded: false },
  });
  const [step, rest] = stepAndRest(whole, source, segment.back && last);
  const isInStep = member(location, union(region.set.sort, step.sets[position]));

  return [
    { ...left, pure: and([left.pure, not(member(location, region.set))]) },
    replace(left, segment, [start, step, rest], and([not(segment.emptiness), isInStep])),
  ];
}

/** The segment as the pattern of its pieces, which stand together under a `sep`. */
function opened(segment: Segment): Segment {
  return {
    ...segment,
    place: placeUnder(segment.place, "sep"),
    generation: segment.generation + 1,
  };
}

function stepAndRest(segment: Segment, source: Term, before: Term | undefined): Piece[] {
  const { definition, back, avoided } = segment;
  const bindings = stepBindings(segment, source, before);
  for (const variable of definition.existentials) {
    bindings.set(variable, auxiliaryVariable(variable.name, variable.sort));
  }

  const nested = segmentsOfStep(segment, bindings);
  const offSpine = definition.cells.filter((cell) => addressOf(cell) !== definition.source);
  const inner = [
    ...offSpine.map(addressOf).map((location) => {
      return { block: blockAt(location, offSpine), set: singleton(bind(location, bindings)) };
    }),
    ...nested.flatMap(regionsOf),
  ];
  const innerSets = definition.blocks.slice(1).map(({ key }) => {
    return inner.filter(({ block }) => block.key === key).map(({ set }) => set);
  });

  const guards = avoided.map((location) => notEqual(source, location));
  if (back?.isGuarded && before !== undefined) guards.push(notEqual(before, back.last));

  const edges = [...cellsOfStep(segment, bindings), ...nested];
  const next = bind(definition.next, bindings);
  return [
    { edges, sets: [[singleton(source)], ...innerSets], fact: and(guards) },
    pieceOf(segment, { source: next, back: back && { ...back, before: source } }),
  ];
}

function pieceOf(segment: Segment, ends: Partial<Segment>): Piece {
  const piece = newSegment({ ...segment, ...ends });
  return { edges: [piece], sets: regionsOf(piece).map(({ set }) => [set]), fact: TRUE };
}

function replace(left: Side, segment: Segment, pieces: readonly Piece[], fact: Term): Side {
  const regions = regionsOf(segment).map(({ set }, position): [Variable, Term] => {
    const parts = pieces.flatMap(({ sets }) => sets[position]);
    return [set as Variable, union(set.sort, parts)];
  });
  const facts = [substitute(left.pure, new Map(regions)), factsOf(segment), fact];
  const edges = pieces.flatMap((piece) => piece.edges);

  return {
    ...left,
    pure: and([...facts, ...pieces.map((piece) => piece.fact)]),
    atoms: left.atoms.flatMap((atom) => (atom === segment ? edges : [atom])),
  };
}
