/** The atoms of a side, and the steps that segments are made of. */
import type { Back, ListDefinition } from "../../../analysis/list-definitions.js";
import { addressOf } from "../../../heap/atoms.js";
import { type Index, itemsByIndex, newPlace, type Place } from "../../../heap/places.js";
import { and, equal, implies, not, notEqual, pointsTo } from "../../../logic/builders.js";
import { innermostFields } from "../../../logic/datatypes.js";
import { BOOL } from "../../../logic/sorts.js";
import { pairUp } from "../../../logic/substitution.js";
import { call, isNil, nil, type Term, type Variable } from "../../../logic/terms.js";
import { FALSE, TRUE } from "../../../logic/values.js";
import { auxiliaryVariable } from "../notation.js";
import { bind, type Bindings } from "./patterns.js";

export type Atom = Edge | Junk;
export type Edge = Cell | Segment;

export interface Cell {
  readonly kind: "cell";
  readonly place: Place;
  readonly source: Term;
  readonly content: Term;
}

/** A sequence of steps of its definition, from the source to the target. */
export interface Segment {
  readonly kind: "segment";
  readonly place: Place;
  readonly definition: ListDefinition;
  /** Steps read the parameters that stay fixed from here. The ends may be those of a longer one. */
  readonly operands: readonly Term[];
  readonly source: Term;
  readonly target: Term;
  readonly back?: Back;
  /** Locations that are not on the spine. */
  readonly avoided: readonly Term[];
  /** Says that there is no step. */
  readonly emptiness: Term;
  /** How many splits it took to make this segment. */
  readonly generation: number;
}

/** Any heap. */
export interface Junk {
  readonly kind: "junk";
  readonly place: Place;
}

export function newSegment(parts: Omit<Segment, "kind" | "emptiness">): Segment {
  const { source, target, avoided } = parts;
  const isAcyclic = isNil(target) || avoided.includes(target);
  const emptiness = isAcyclic ? equal(source, target) : auxiliaryVariable("empty", BOOL);
  return { ...parts, kind: "segment", emptiness };
}

export function segmentOf(
  definition: ListDefinition,
  operands: readonly Term[],
  place: Place,
  generation = 0,
): Segment {
  const bindings = pairUp(definition.parameters, operands);
  const at = (term: Term): Term => bind(term, bindings);

  return newSegment({
    place,
    definition,
    operands,
    generation,
    source: at(definition.source),
    target: at(definition.target),
    back: definition.back && {
      ...definition.back,
      before: at(definition.back.before),
      last: at(definition.back.last),
    },
    avoided: definition.avoided.map(at),
  });
}

/** The parameters of the step of a segment that is at the source and follows `before`. */
export function stepBindings(segment: Segment, source: Term, before: Term | undefined): Bindings {
  const { definition, operands } = segment;
  const bindings = pairUp(definition.parameters, operands).set(definition.source, source);
  if (definition.back !== undefined && before !== undefined)
    bindings.set(definition.back.before, before);
  return bindings;
}

/** The places of a step's cells, in their order: the layers of one location are overlaid. */
export function cellPlacesOf({ cells }: ListDefinition, place: Place): Place[] {
  const locations = cells.map(addressOf);
  const blocks = locations.map((location) => {
    const isAlone = locations.indexOf(location) === locations.lastIndexOf(location);
    return isAlone ? place : newPlace(place, "wsep");
  });
  return locations.map((location) => blocks[locations.indexOf(location)]);
}

/** The atoms of a step stand at the place of their segment, which should be a `sep`. */
export function cellsOfStep({ definition, place }: Segment, bindings: Bindings): Cell[] {
  const places = cellPlacesOf(definition, place);

  return definition.cells.map(({ operands: [location, content] }, position) => ({
    kind: "cell",
    place: places[position],
    source: bind(location, bindings),
    content: bind(content, bindings),
  }));
}

export function segmentsOfStep(segment: Segment, bindings: Bindings): Segment[] {
  return segment.definition.nested.map(({ definition, operands }) => {
    const values = operands.map((operand) => bind(operand, bindings));
    return segmentOf(definition, values, segment.place, segment.generation);
  });
}

/** The formula that says that an atom allocates nothing. No formula does for junk. */
export function emptinessOf(atom: Atom): Term {
  return atom.kind === "segment" ? atom.emptiness : FALSE;
}

/** The locations that an edge is known to allocate unless it is empty. */
export function namedLocations(edge: Edge): Term[] {
  return edge.kind === "segment" && edge.back ? [edge.source, edge.back.last] : [edge.source];
}

/** What follows about an edge's own operands. */
export function factsOf(edge: Edge): Term {
  const notNil = namedLocations(edge).map((location) => notEqual(location, nil(location.sort)));
  if (edge.kind === "cell") return and(notNil);

  const { source, target, back, avoided, emptiness } = edge;
  const endsMeet = [equal(source, target), back ? equal(back.before, back.last) : TRUE];
  const guards = [
    ...namedLocations(edge).flatMap((named) => avoided.map((other) => notEqual(named, other))),
    back?.isGuarded ? notEqual(back.before, back.last) : TRUE,
  ];

  return and([
    ...endsMeet.map((fact) => implies(emptiness, fact)),
    ...[...notNil, ...guards].map((fact) => implies(not(emptiness), fact)),
  ]);
}

/** The terms whose values decide how an atom is matched. */
export function termsOf(atom: Atom): Term[] {
  if (atom.kind === "junk") return [];
  if (atom.kind === "cell") return [atom.source, ...innermostFields(atom.content)];

  const { definition, operands, source, target, back, avoided } = atom;
  const ends = back === undefined ? [source, target] : [source, target, back.before, back.last];
  return [...ends, ...avoided, ...operands.flatMap(innermostFields), ...definition.constants];
}

/** For printing. A piece of a segment is shown as a call with the piece's ends. */
export function atomToTerm(atom: Atom): Term {
  if (atom.kind === "junk") return TRUE;
  if (atom.kind === "cell") return pointsTo(atom.source, atom.content);

  const { definition, source, target, back } = atom;
  const values = new Map<Term | undefined, Term | undefined>([
    ...stepBindings(atom, source, back?.before),
    [definition.target, target],
    [definition.back?.last, back?.last],
  ]);
  return call(
    definition.predicate,
    definition.parameters.map((name) => values.get(name) ?? name),
  );
}

export interface Side {
  readonly pure: Term;
  /** Cells, then segments, then junk. On the right, the cells are in reading order. */
  readonly atoms: readonly Atom[];
  readonly indexes: readonly Index[];
  /** On the right, each is a field of a cell, the set of an index, or guessed. On the left they are free. */
  readonly existentials: readonly Variable[];
  readonly guessed: readonly Variable[];
}

/** For each index of a side, the atoms that stand within it. */
export function atomsByIndex({ indexes, atoms }: Side): [Index, Atom[]][] {
  const placed = atoms.map((atom) => [atom, atom.place] as const);
  return itemsByIndex(indexes, placed);
}
