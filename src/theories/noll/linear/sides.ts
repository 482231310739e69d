/** Reads a query as an entailment between overlaid heaps of linear predicates. */
import { isRefusal } from "../../../heaps/conversion.js";
import { splitByPolarity } from "../../../heaps/entailment.js";
import { hasFreshValues } from "../../../heaps/fresh-values.js";
import type { Budget } from "../../../logic/budget.js";
import { and, or } from "../../../logic/builders.js";
import { Feature, hasFeature } from "../../../logic/features.js";
import type { Term, Variable } from "../../../logic/terms.js";
import { freeVariables } from "../../../logic/traversal.js";
import { outsideFragment, type Unknown } from "../../../logic/verdict.js";
import type { Query } from "../../plugin.js";
import { type Atom, segmentOf, termsOf } from "./atoms.js";
import { type Layout, toLayouts } from "./layouts.js";
import { readingOrder } from "./patterns.js";
import { type Index, itemsByIndex } from "./places.js";
import { shapeOf } from "./shapes.js";

export interface Side {
  readonly pure: Term;
  /** Cells, then segments, then junk. On the right, the cells are in reading order. */
  readonly atoms: readonly Atom[];
  readonly indexes: readonly Index[];
  /** On the right, each is a field of a cell or the set of an index. On the left they are free. */
  readonly existentials: readonly Variable[];
}

export interface Sides {
  readonly lefts: readonly Side[];
  readonly rights: readonly Side[];
}

export function readSides({ assertions, layers }: Query, budget: Budget): Sides | Unknown {
  if (!layers.every(({ location }) => hasFreshValues(location))) {
    return outsideFragment("locations are neither integers nor of a declared sort");
  }

  const { asserted, denied } = splitByPolarity(assertions, budget);
  const lefts = readDisjuncts(and(asserted), budget, (layout) => toSide(layout, budget));
  if (isRefusal(lefts)) return lefts;

  const rights = readDisjuncts(or(denied), budget, (layout) => toRightSide(layout, budget));
  return isRefusal(rights) ? rights : { lefts, rights };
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
  return { pure: and(heap.pure), atoms, indexes, existentials: heap.existentials };
}

function toRightSide(layout: Layout, budget: Budget): Side | Unknown {
  const side = toSide(layout, budget);
  if (isRefusal(side)) return side;

  const sets = new Set(side.indexes.map(({ set }) => set));
  const fields = side.existentials.filter((variable) => !sets.has(variable));
  const order = readingOrder(layout.heap.cells, fields);
  const computed = freeVariables(
    side.atoms.flatMap(termsOf).filter(({ kind }) => kind !== "variable"),
  );
  if (order === undefined || fields.some((variable) => computed.has(variable))) {
    return outsideFragment("the right side has an existential variable that nothing determines");
  }

  const cells = order.map((position) => side.atoms[position]);
  return { ...side, atoms: [...cells, ...side.atoms.slice(cells.length)] };
}
