/**
 * The heaps that a wand must be tried on. If the premise's footprint is determined, they are read
 * off it. Otherwise we use the small-model property of formulas with no quantifier or predicate
 * (Calcagno, Yang and O'Hearn, 2001): such a formula sees only whether a cell is one that it names,
 * and counts the cells at other locations only up to its size.
 */
import { defaultValue } from "../../logic/default-values.js";
import { Feature, hasFeature } from "../../logic/features.js";
import type { Cell, Layer, Model } from "../../logic/model.js";
import type { Sort } from "../../logic/sorts.js";
import { isOperation, isSpatial, nil, type Term } from "../../logic/terms.js";
import { foldTerm, subterms } from "../../logic/traversal.js";
import { isValue } from "../../logic/values.js";
import { type Candidates, type Extensions, footprintsOf, product } from "./footprints.js";
import type { Scope } from "./scope.js";
import type { ShapeOf } from "./shapes.js";
import { unfoldingsOf } from "./unfoldings.js";
import { sizeIn, valuesIn } from "./universe.js";

const MAXIMUM_ANONYMOUS_CELLS = 64;

export function extensionsFor(
  wand: ShapeOf<"wand">,
  scope: Scope,
  layers: readonly Layer[],
  allocated: ReadonlySet<Term>,
): Extensions {
  const candidates = footprintsOf(wand.premise, scope);
  if (candidates !== undefined) return { candidates, areExhaustive: true };

  const isUnfolded = hasFeature(wand.premise, Feature.predicate | Feature.abstract);
  const unfolded = isUnfolded ? unfoldingsOf(wand.premise, scope, allocated) : undefined;
  if (unfolded?.areExhaustive) return unfolded;

  const small = smallExtensions([wand.premise, wand.conclusion], scope, layers, allocated);
  return { ...small, candidates: [...(unfolded?.candidates ?? []), ...small.candidates] };
}

function smallExtensions(
  sides: readonly Term[],
  scope: Scope,
  layers: readonly Layer[],
  allocated: ReadonlySet<Term>,
): Extensions {
  const terms = subterms(sides, (term) => isSpatial(term) && term.kind !== "binder");
  const atoms = terms.filter((term) => isOperation(term, "pto"));
  const named = atoms
    .filter((atom) => !atom.operands.some(isSpatial))
    .map(({ operands }) => operands.map((operand) => scope.reduce(operand)))
    .filter((operands) => operands.every(isValue))
    .map(([location, content]) => ({ location, content }));

  const nils = layers.map((layer) => scope.reduce(nil(layer.location)));
  const taken = new Set([...allocated, ...nils]);
  const locations = new Set(named.map((cell) => cell.location).filter((it) => !taken.has(it)));

  const { model } = scope.world;
  const choices = [...locations].flatMap((location) => {
    const own = layers.filter((layer) => layer.location === location.sort);
    return own.map((layer) => choicesAt(location, layer.cell, named, model));
  });
  const anonymous = anonymousCells(sides, layers, new Set([...taken, ...locations]), model);
  choices.push(anonymous);

  const listed = choices.filter((choice) => choice !== undefined);
  const candidates = product(listed);
  const areExhaustive =
    candidates !== undefined &&
    listed.length === choices.length &&
    anonymous!.length <= MAXIMUM_ANONYMOUS_CELLS + 1 &&
    named.length === atoms.length &&
    terms.every((term) => hasSmallModels(term, layers));
  return { candidates: candidates ?? [[], ...listed.flat()], areExhaustive };
}

/** `index` and `wsep` can tell anonymous locations apart, by their identity or their layers. */
function hasSmallModels(term: Term, layers: readonly Layer[]): boolean {
  if (!isSpatial(term)) return true;
  const unbounded = Feature.predicate | Feature.abstract | Feature.block;
  if (term.kind === "binder" || hasFeature(term, unbounded)) return false;
  return !isOperation(term, "index") && (layers.length === 1 || !isOperation(term, "wsep"));
}

/** A layer of a named location is absent, holds a content named for it, or holds any other. */
function choicesAt(
  location: Term,
  sort: Sort,
  named: readonly Cell[],
  model: Model,
): Candidates | undefined {
  const own = named.filter((cell) => cell.location === location && cell.content.sort === sort);
  const contents = new Set(own.map((cell) => cell.content));

  const others = valuesIn(model, sort, 1, contents);
  if (others === undefined) return undefined;
  return [[], ...[...contents, ...others].map((content) => [{ location, content }])];
}

/** From none up to as many cells at unnamed locations as either side can count. */
function anonymousCells(
  sides: readonly Term[],
  layers: readonly Layer[],
  taken: ReadonlySet<Term>,
  model: Model,
): Candidates | undefined {
  const endless = layers.find(({ location }) => sizeIn(model, location) === "infinite");
  const oneOfEachSort = new Map(layers.toReversed().map((layer) => [layer.location, layer]));

  // An inner wand can tell how many locations are left, if they are finitely many.
  const seesFree = !endless && subterms(sides).some((term) => isOperation(term, "wand"));
  const count = seesFree ? MAXIMUM_ANONYMOUS_CELLS + 1 : Math.max(...sides.map(sizeOf));
  const cells: Cell[] = [];

  for (const { location: sort, cell } of endless ? [endless] : oneOfEachSort.values()) {
    const wanted = Math.min(count, MAXIMUM_ANONYMOUS_CELLS + 1) - cells.length;
    const locations = valuesIn(model, sort, wanted, taken);
    if (locations === undefined) return undefined;
    for (const location of locations) cells.push({ location, content: defaultValue(cell) });
  }

  if (layers.length === 0) return undefined;
  return Array.from({ length: cells.length + 1 }, (_, length) => cells.slice(0, length));
}

/** A formula cannot tell this many anonymous cells from more. */
function sizeOf(formula: Term): number {
  return foldTerm<number>(formula, (term, sizes) => {
    if (isOperation(term, "pto") || isOperation(term, "emp")) return 1;
    if (isOperation(term, "wand")) return sizes[1];

    const isSplit = isOperation(term, "sep") || isOperation(term, "wsep");
    const least = hasFeature(term, Feature.predicate) ? 1 : 0;
    return sizes.reduce((total, size) => (isSplit ? total + size : Math.max(total, size)), least);
  });
}
