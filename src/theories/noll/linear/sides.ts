/** Reads a query as an entailment between overlaid heaps of linear predicates. */
import { isRefusal } from "../../../heap/conversion.js";
import { splitByPolarity } from "../../../heap/entailment.js";
import { hasFreshValues } from "../../../logic/fresh-values.js";
import type { Budget } from "../../../logic/budget.js";
import { and, or } from "../../../logic/builders.js";
import { onlyConstructorOf, selectAll } from "../../../logic/datatypes.js";
import { Feature, hasFeature } from "../../../logic/features.js";
import { call, type Term, type Variable } from "../../../logic/terms.js";
import { freeVariables } from "../../../logic/traversal.js";
import { outsideFragment, type Unknown } from "../../../logic/verdict.js";
import type { Query } from "../../plugin.js";
import { type Atom, segmentOf, termsOf } from "./atoms.js";
import { variablesToGuess } from "./guesses.js";
import { type Layout, toLayouts } from "./layouts.js";
import { readingOrder } from "./patterns.js";
import { type Index, isOverlaid, itemsByIndex } from "./places.js";
import { shapeOf } from "./shapes.js";

export interface Side {
  readonly pure: Term;
  /** Cells, then segments, then junk. On the right, the cells are in reading order. */
  readonly atoms: readonly Atom[];
  readonly indexes: readonly Index[];
  /** On the right, each is a field of a cell, the set of an index, or guessed. On the left they are free. */
  readonly existentials: readonly Variable[];
  readonly guessed: readonly Variable[];
}

export interface Sides {
  readonly lefts: readonly Side[];
  readonly rights: readonly Side[];
}

const UNDETERMINED = outsideFragment(
  "the right side has an existential variable that nothing determines",
);

export function readSides({ assertions, layers }: Query, budget: Budget): Sides | Unknown {
  if (!layers.every(({ location }) => hasFreshValues(location))) {
    return outsideFragment("locations are neither integers nor of a declared sort");
  }

  const { asserted, denied } = splitByPolarity(assertions, budget);
  const lefts = readDisjuncts(and(asserted), budget, (layout) => toLeftSide(layout, budget));
  if (isRefusal(lefts)) return lefts;

  const rights = readDisjuncts(or(denied), budget, (layout) => toRightSide(layout, budget));
  if (isRefusal(rights)) return rights;

  // Induction finds witnesses in a more pointed way, but only for plain symbolic heaps.
  const mayGuess = (variable: Variable): boolean => {
    const isLocation = layers.some(({ location }) => location === variable.sort);
    return isLocation && !(lefts.every(isSymbolicHeap) && rights.every(isSymbolicHeap));
  };
  return rights.every(({ guessed }) => guessed.every(mayGuess)) ? { lefts, rights } : UNDETERMINED;
}

/** For each index of a side, the atoms that stand within it. */
export function atomsByIndex({ indexes, atoms }: Side): [Index, Atom[]][] {
  const placed = atoms.map((atom) => [atom, atom.place] as const);
  return itemsByIndex(indexes, placed);
}

function isSymbolicHeap({ atoms, indexes }: Side): boolean {
  return indexes.length === 0 && !atoms.some(({ place }) => isOverlaid(place));
}

function readDisjuncts(
  formula: Term,
  budget: Budget,
  read: (layout: Layout) => Side | Unknown,
): Side[] | Unknown {
  const layouts = toLayouts(formula, budget);
  if (isRefusal(layouts)) return layouts;

  const sides = layouts.map(read);
  return sides.find(isRefusal) ?? (sides as Side[]);
}

function toSide(layout: Layout, budget: Budget): Side | Unknown {
  const { heap, cellPlaces, callPlaces, openPlaces, indexes } = layout;
  const atoms = heap.cells.map(({ location, content }, position): Atom => {
    return { kind: "cell", place: cellPlaces[position], source: location, content };
  });

  for (const [position, { predicate, operands }] of heap.calls.entries()) {
    budget.tick();
    const shape = shapeOf(predicate, budget);
    if (shape === undefined) return outsideFragment(`${predicate.name} is not a list segment`);
    atoms.push(segmentOf(shape, operands, callPlaces[position]));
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

function toLeftSide(layout: Layout, budget: Budget): Side | Unknown {
  const cells = layout.heap.cells.map((cell) => ({ ...cell, content: withFields(cell.content) }));
  return toSide({ ...layout, heap: { ...layout.heap, cells } }, budget);
}

/** A record is its constructor applied to its fields, and only in that form can it match a step. */
function withFields(content: Term): Term {
  const record = onlyConstructorOf(content.sort);
  return record ? call(record, selectAll(record, content)) : content;
}

function toRightSide(layout: Layout, budget: Budget): Side | Unknown {
  const side = toSide(layout, budget);
  if (isRefusal(side)) return side;

  const sets = new Set(side.indexes.map(({ set }) => set));
  const unknowns = side.existentials.filter((variable) => !sets.has(variable));
  const guessed = variablesToGuess(layout.heap.cells, unknowns);
  const fields = unknowns.filter((variable) => !guessed.has(variable));

  const order = readingOrder(layout.heap.cells, fields);
  const computed = freeVariables(
    side.atoms.flatMap(termsOf).filter(({ kind }) => kind !== "variable"),
  );
  if (order === undefined || unknowns.some((variable) => computed.has(variable)))
    return UNDETERMINED;

  const cells = order.map((position) => side.atoms[position]);
  return { ...side, guessed: [...guessed], atoms: [...cells, ...side.atoms.slice(cells.length)] };
}
