/** One view of the atoms that stand for many: a `sep.each`, a block, and a call of an array predicate. */
import { Topic } from "../../heap/definitions.js";
import { instantiateHeap } from "../../heap/heap.js";
import { layersOf } from "../../heap/overlays.js";
import { readHeaps } from "../../heap/reader.js";
import { unfoldCall } from "../../heap/rules.js";
import {
  cellsOfBlock,
  isBlock,
  isIteration,
  isLinearSort,
  isNonEmpty,
} from "../../logic/blocks.js";
import { type Iteration, openIteration } from "../../logic/blocks.js";
import { and, equal } from "../../logic/builders.js";
import { callsItself } from "../../logic/call-graph.js";
import { type Heap, isAbstractCall, isPredicateCall } from "../../logic/heap.js";
import { pairUp } from "../../logic/substitution.js";
import { isSpatial, newVariable, type Term } from "../../logic/terms.js";
import { TRUE } from "../../logic/values.js";
import { isRefusal } from "../../logic/verdict.js";
import type { Conjecture } from "../conjecture.js";
import type { Goal } from "../goal.js";
import { normalise } from "../normal-form.js";
import { startsOf } from "../predicates.js";
import type { Setting } from "../setting.js";
import { mentions, variablesOf } from "../variables.js";
import { type ArrayShape, arrayShapeOf, atOperands } from "./arrays.js";
import { coordinatesOf, indexOf, variablesOfIndex } from "./coordinates.js";
import { advanced, at, dependsOn, firstIndices, indexAt } from "./indices.js";

/** The two directions of an array's shape, or the effort up to which they are not to be had. */
export const ARRAY_LEMMAS = new Topic<{ opening: Conjecture; closing: Conjecture } | number>();

/** atom ⇔ condition ∧ term. */
export interface Range {
  readonly atom: Term;
  readonly condition: Term;
  readonly term: Iteration;
  /** A variable, or the coordinates of several. */
  readonly index: Term;
  readonly guard: Term;
  readonly cases: readonly Heap[];
  /** The addresses that tell one member from another. */
  readonly anchors: readonly Term[];
  /** Its members are ranges themselves. */
  readonly isNested: boolean;
}

/** An index of a range, and the condition under which that member has some address. */
export interface Position {
  readonly index: Term;
  readonly condition: Term;
}

export function shapeOfCall(atom: Term, setting: Setting): ArrayShape | undefined {
  if (!isPredicateCall(atom)) return undefined;

  const lemmas = setting.definitions.table(ARRAY_LEMMAS).get(atom.symbol);
  const isBarred = typeof lemmas === "number" && setting.effort <= lemmas;
  return isBarred ? undefined : arrayShapeOf(atom.symbol, setting);
}

export function isRanged(atom: Term, setting: Setting): boolean {
  return isBlock(atom) || isIteration(atom) || shapeOfCall(atom, setting) !== undefined;
}

export function rangeOf(atom: Term, setting: Setting): Range | undefined {
  const [term, condition] = iterationOf(atom, setting) ?? [];
  if (term === undefined || condition === undefined) return undefined;

  const { variables, guard, body } = openIteration(term as Iteration);
  const cases = readHeaps(body, setting.budget);
  if (isSpatial(guard) || isRefusal(cases)) return undefined;

  const index = indexOf(variables);
  const anchors = anchorsOfCases(cases, setting).filter((anchor) => dependsOn(anchor, index));
  const isNested = cases.every(({ atoms }) => atoms.every((one) => isRanged(one, setting)));
  const view = { index, guard: normalise(guard), cases, anchors, isNested };
  return { atom, condition, term: term as Iteration, ...view };
}

function iterationOf(atom: Term, setting: Setting): Term[] | undefined {
  if (isIteration(atom)) return [atom, TRUE];

  if (isBlock(atom)) {
    const layer = setting.addresses.layers.find((one) => one.location === atom.operands[0].sort);
    return layer && [cellsOfBlock(atom, layer.cell), isNonEmpty(atom)].map(normalise);
  }

  const shape = shapeOfCall(atom, setting);
  return (
    shape && [shape.range, shape.condition].map((one) => atOperands(shape, atom.operands, one))
  );
}

/** Those of a goal that may be taken apart, with their numbers. */
export function givenRanges({ parts }: Goal, setting: Setting): [number, Range][] {
  return [...parts].flatMap(([number, { atom, isGathered }]): [number, Range][] => {
    const range = isGathered ? undefined : rangeOf(atom, setting);
    return range ? [[number, range]] : [];
  });
}

function anchorsOfCases(cases: readonly Heap[], setting: Setting): Term[] {
  const anchors = cases.flatMap(({ existentials, atoms }) => {
    // A cell is surer than a call, which may be empty.
    return [...atoms.filter((one) => !isPredicateCall(one)), ...atoms.filter(isPredicateCall)]
      .flatMap((atom) => anchorsOf(atom, setting))
      .filter((anchor) => !mentions(anchor, (one) => existentials.includes(one)));
  });
  return [...new Set(anchors.map(normalise))];
}

/** The addresses at which an atom starts. */
export function anchorsOf(atom: Term, setting: Setting): readonly Term[] {
  if (isAbstractCall(atom)) return atom.operands;
  if (isPredicateCall(atom) && !callsItself(atom.symbol)) {
    return anchorsOfCases(unfoldCall(atom, setting), setting);
  }

  const range = rangeOf(atom, setting);
  if (range === undefined) return startsOf(atom, setting);

  const { guard, index, anchors } = range;
  return anchors.flatMap((anchor) => {
    return firstIndices(guard, index, anchor).map((first) => at(anchor, index, first));
  });
}

export function guardAt({ guard, index }: Range, value: Term): Term {
  return at(guard, index, value);
}

/** The cases of the body, over fresh existentials. */
export function casesAt({ cases, index }: Range, value: Term): Heap[] {
  return cases.map((heap) =>
    instantiateHeap(heap, pairUp(variablesOfIndex(index), coordinatesOf(value))),
  );
}

export function positionOf(range: Range, anchor: Term, address: Term): Position | undefined {
  const index = indexAt(anchor, range.index, address);
  if (index === undefined) return undefined;

  const isThere = equal(at(anchor, range.index, index), address);
  return { index: normalise(index), condition: normalise(and([guardAt(range, index), isThere])) };
}

/** The member that has the address inside a range of its own, such as a row of a matrix. */
export function positionsOfRows(range: Range, address: Term, setting: Setting): Position[] {
  const outer = coordinatesOf(range.index);
  const offset = newVariable("offset", address.sort);
  const starts = range.anchors.filter(({ sort }) => sort === address.sort && isLinearSort(sort));

  return (range.isNested ? starts : []).flatMap((start) => {
    const both = indexAt(advanced(start, 1n, offset), indexOf([...outer, offset]), address);
    if (both === undefined) return [];

    const index = normalise(indexOf(coordinatesOf(both).slice(0, -1)));
    const inner = rowsAt(range, index, setting).flatMap((row) => {
      return row.anchors.flatMap((anchor) => positionOf(row, anchor, address) ?? []);
    });
    return inner.map(({ condition }) => ({
      index,
      condition: normalise(and([guardAt(range, index), condition])),
    }));
  });
}

/** The ranges that a member is made of, unless they depend on its existentials. */
export function rowsAt(range: Range, index: Term, setting: Setting): Range[] {
  return casesAt(range, index).flatMap(({ existentials, atoms }) => {
    const known = atoms.filter((atom) => !mentions(atom, (one) => existentials.includes(one)));
    return known.flatMap((atom) => rangeOf(normalise(atom), setting) ?? []);
  });
}

/** False only if the two surely have their cells in different layers. */
export function mayShareLayer(one: Term, other: Term, setting: Setting): boolean {
  if (setting.addresses.layers.length === 1) return true;

  const [ours, theirs] = [one, other].map((atom) => {
    const leaves = rangeOf(atom, setting)?.cases.flatMap(({ atoms }) => atoms) ?? [atom];
    return leaves
      .map((leaf) => layersOf(leaf, setting)?.map(({ cell }) => cell) ?? [undefined])
      .flat();
  });
  return [...ours, ...theirs].includes(undefined) || ours.some((cell) => theirs.includes(cell));
}

/** An address in another array leaves both bases in the condition, so the shortest is the likeliest. */
export function byLikelihood(one: { condition: Term }, other: { condition: Term }): number {
  return variablesOf(one.condition).size - variablesOf(other.condition).size;
}
