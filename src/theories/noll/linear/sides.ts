/**
 * The sides of an entailment between overlaid heaps of linear predicates, as cells and segments.
 *
 * A side may nest `sep`, `wsep` and `index` freely, but has no `true` under `index`. An existential on
 * the right is the set of an `index`, a field of a cell, or defined by an equality. In a query with
 * `wsep` or `index` it may also be a location, which is guessed.
 */
import { inReadingOrder, listDefinitionOf } from "../../../analysis/list-definitions.js";
import { addressOf, contentOf } from "../../../heap/atoms.js";
import type { Scope } from "../../../heap/definitions.js";
import { isOverlaid, itemsByIndex, type PlacedHeap, placeHeaps } from "../../../heap/places.js";
import { and, exists, pointsTo } from "../../../logic/builders.js";
import { onlyConstructorOf, selectAll } from "../../../logic/datatypes.js";
import { Feature, hasFeature } from "../../../logic/features.js";
import { hasFreshValues } from "../../../logic/fresh-values.js";
import type { Heap, PointsTo } from "../../../logic/heap.js";
import { isSetSort } from "../../../logic/sorts.js";
import { call, type Term, type Variable } from "../../../logic/terms.js";
import { freeVariables } from "../../../logic/traversal.js";
import { isRefusal, outsideFragment, type Unknown } from "../../../logic/verdict.js";
import type { Context } from "../../plugin.js";
import { type Atom, segmentOf, type Side, termsOf } from "./atoms.js";
import { variablesToGuess } from "./guesses.js";

export interface ListEntailment {
  readonly lefts: readonly Side[];
  readonly rights: readonly Side[];
}

const UNDETERMINED = outsideFragment(
  "the right side has an existential variable that nothing determines",
);

const MOST_DISJUNCTS = 256;

export function sidesOf(context: Context): ListEntailment | Unknown {
  const { problem, addresses, budget } = context;
  if (![...addresses.sorts].every(hasFreshValues)) {
    return outsideFragment("locations are neither integers nor of a declared sort");
  }

  const entailment = problem.entailment(budget);
  if (isRefusal(entailment)) return entailment;

  const lefts = toSides(entailment.left, toLeftSide, context);
  if (isRefusal(lefts)) return lefts;

  const rights = toSides(entailment.right, toRightSide, context);
  if (isRefusal(rights)) return rights;

  // Induction finds witnesses in a more pointed way, but only for plain symbolic heaps.
  const mayGuess = (variable: Variable): boolean => {
    const isLocation = addresses.sorts.has(variable.sort);
    return isLocation && !(lefts.every(isSymbolicHeap) && rights.every(isSymbolicHeap));
  };
  return rights.every(({ guessed }) => guessed.every(mayGuess)) ? { lefts, rights } : UNDETERMINED;
}

function isSymbolicHeap({ atoms, indexes }: Side): boolean {
  return indexes.length === 0 && !atoms.some(({ place }) => isOverlaid(place));
}

function toSides(
  heaps: readonly Heap[],
  convert: (heap: PlacedHeap, scope: Scope) => Side | Unknown,
  scope: Scope,
): Side[] | Unknown {
  const placed = placeHeaps(heaps, MOST_DISJUNCTS, scope.budget);
  if (isRefusal(placed)) return placed;

  const sides = placed.map((heap) => convert(heap, scope));
  return sides.find(isRefusal) ?? (sides as Side[]);
}

function toSide(heap: PlacedHeap, scope: Scope): Side | Unknown {
  const { cells, calls, openPlaces, indexes } = heap;
  const atoms = cells.map(({ atom, place }): Atom => {
    return { kind: "cell", place, source: addressOf(atom), content: contentOf(atom) };
  });

  for (const { atom, place } of calls) {
    scope.budget.tick();
    const definition = listDefinitionOf(atom.symbol, scope);
    if (definition === undefined)
      return outsideFragment(`${atom.symbol.name} is not a list segment`);
    atoms.push(segmentOf(definition, atom.operands, place));
  }

  if (atoms.flatMap(termsOf).some((term) => hasFeature(term, Feature.set))) {
    return outsideFragment("a cell or a segment has a set as an operand");
  }
  const open = itemsByIndex(
    indexes,
    openPlaces.map((place) => [place, place]),
  );
  if (open.some(([, places]) => places.length > 0)) {
    return outsideFragment("an index is over a formula that allows any cells");
  }

  for (const place of openPlaces) atoms.push({ kind: "junk", place });
  return { pure: and(heap.pure), atoms, indexes, existentials: heap.existentials, guessed: [] };
}

function toLeftSide(heap: PlacedHeap, scope: Scope): Side | Unknown {
  const cells = heap.cells.map(({ atom, place }) => {
    return { atom: pointsTo(addressOf(atom), withFields(contentOf(atom))) as PointsTo, place };
  });
  return toSide({ ...heap, cells }, scope);
}

/** A record is its constructor applied to its fields, and only in that form can it match a step. */
function withFields(content: Term): Term {
  const record = onlyConstructorOf(content.sort);
  return record ? call(record, selectAll(record, content)) : content;
}

/** Data that only the pure part of an overlaid heap mentions is left to the pure solver to find. */
function withPureQuantifier(heap: PlacedHeap, { addresses }: Scope): PlacedHeap {
  const placed = [...heap.cells, ...heap.calls];
  if (!placed.some(({ place }) => isOverlaid(place))) return heap;

  const used = freeVariables([
    ...placed.map(({ atom }) => atom),
    ...heap.indexes.map(({ set }) => set),
  ]);
  const data = heap.existentials.filter((name) => {
    return !used.has(name) && !addresses.sorts.has(name.sort) && !isSetSort(name.sort);
  });
  const existentials = heap.existentials.filter((name) => !data.includes(name));
  const isBound = (fact: Term): boolean => data.some((name) => freeVariables([fact]).has(name));
  const free = heap.pure.filter((fact) => !isBound(fact));
  return { ...heap, existentials, pure: [...free, exists(data, and(heap.pure.filter(isBound)))] };
}

function toRightSide(given: PlacedHeap, scope: Scope): Side | Unknown {
  const heap = withPureQuantifier(given, scope);
  const sets = new Set(heap.indexes.map(({ set }) => set));
  const unknowns = heap.existentials.filter((variable) => !sets.has(variable));
  const guessed = variablesToGuess(heap.cells, unknowns);
  const fields = unknowns.filter((variable) => !guessed.has(variable));
  const cells = inReadingOrder(heap.cells, fields);

  const side = toSide({ ...heap, cells: cells ?? heap.cells }, scope);
  if (isRefusal(side)) return side;

  const computed = freeVariables(
    side.atoms.flatMap(termsOf).filter(({ kind }) => kind !== "variable"),
  );
  const isDetermined = cells !== undefined && !unknowns.some((variable) => computed.has(variable));
  return isDetermined ? { ...side, guessed: [...guessed] } : UNDETERMINED;
}
