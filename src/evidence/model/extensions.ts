/**
 * The heaps that a wand must be tried on. If the premise's footprint is determined, they are read
 * off it. Otherwise we use the small-model property of formulas with no quantifier or predicate
 * (Calcagno, Yang and O'Hearn, 2001): such a formula sees only whether a cell is one that it names,
 * and counts the cells at other locations only up to its size.
 */
import { defaultValue } from "../../logic/default-values.js";
import { Feature, hasFeature } from "../../logic/features.js";
import type { Cell, Layer } from "../../logic/model.js";
import { BOOL, INT, type Sort } from "../../logic/sorts.js";
import { constructorsOf } from "../../logic/symbols.js";
import { call, isOperation, isSpatial, nil, type Term } from "../../logic/terms.js";
import { foldTerm, subterms } from "../../logic/traversal.js";
import { FALSE, isValue, TRUE } from "../../logic/values.js";
import { type Candidates, footprintsOf, product } from "./footprints.js";
import { freshValue } from "./quantifiers.js";
import type { Scope } from "./scope.js";
import type { ShapeOf } from "./shapes.js";

const MAXIMUM_ANONYMOUS_CELLS = 64;

interface Extensions {
  readonly candidates: Candidates;
  /** Whether the wand holds if it holds for the candidates. */
  readonly areExhaustive: boolean;
}

export function extensionsFor(
  wand: ShapeOf<"wand">,
  scope: Scope,
  layers: readonly Layer[],
  allocated: ReadonlySet<Term>,
): Extensions {
  const candidates = footprintsOf(wand.premise, scope);
  if (candidates !== undefined) return { candidates, areExhaustive: true };
  return smallExtensions([wand.premise, wand.conclusion], scope, layers, allocated);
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

  const choices = [...locations].flatMap((location) => {
    const own = layers.filter((layer) => layer.location === location.sort);
    return own.map((layer) => choicesAt(location, layer.cell, named));
  });
  choices.push(anonymousCells(sides, layers[0], new Set([...taken, ...locations])));

  const listed = choices.filter((choice) => choice !== undefined);
  const candidates = product(listed);
  const areExhaustive =
    candidates !== undefined &&
    listed.length === choices.length &&
    named.length === atoms.length &&
    terms.every((term) => hasSmallModels(term, layers));
  return { candidates: candidates ?? [[], ...listed.flat()], areExhaustive };
}

/** `index` and `wsep` can tell anonymous locations apart, by their identity or their layers. */
function hasSmallModels(term: Term, layers: readonly Layer[]): boolean {
  if (!isSpatial(term)) return true;
  if (term.kind === "binder" || hasFeature(term, Feature.predicate)) return false;
  return !isOperation(term, "index") && (layers.length === 1 || !isOperation(term, "wsep"));
}

/** A layer of a named location is absent, holds a content named for it, or holds any other. */
function choicesAt(location: Term, sort: Sort, named: readonly Cell[]): Candidates | undefined {
  const own = named.filter((cell) => cell.location === location && cell.content.sort === sort);
  const contents = new Set(own.map((cell) => cell.content));

  const samples = sampleValues(sort, contents.size + 1, new Set());
  if (samples === undefined) return undefined;

  const other = samples.find((sample) => !contents.has(sample));
  if (other !== undefined) contents.add(other);
  return [[], ...[...contents].map((content) => [{ location, content }])];
}

/** At least so many values of a sort, or all that it has; `undefined` if we cannot list them. */
function sampleValues(sort: Sort, count: number, enclosing: ReadonlySet<Sort>): Term[] | undefined {
  if (sort === BOOL) return [TRUE, FALSE];
  if (isCountable(sort)) return freshValues(sort, count, new Set());
  if (sort.symbol.kind !== "datatype" || enclosing.has(sort)) return undefined;

  const values: Term[] = [];
  for (const constructor of constructorsOf(sort)) {
    let tuples: Term[][] = [[]];

    for (const field of constructor.domain) {
      const samples = sampleValues(field, count, new Set([...enclosing, sort]));
      if (samples === undefined) return undefined;
      tuples = tuples.flatMap((tuple) => samples.map((value) => [...tuple, value])).slice(0, count);
    }
    for (const tuple of tuples) values.push(call(constructor, tuple));
  }
  return values;
}

function isCountable(sort: Sort): boolean {
  return sort === INT || sort.symbol.kind === "uninterpreted";
}

function freshValues(sort: Sort, count: number, taken: Set<Term>): Term[] {
  return Array.from({ length: count }, () => {
    const value = freshValue(sort, taken);
    taken.add(value);
    return value;
  });
}

/** From none up to as many cells at unnamed locations as either side can count. */
function anonymousCells(
  sides: readonly Term[],
  layer: Layer | undefined,
  taken: Set<Term>,
): Candidates | undefined {
  const count = Math.max(...sides.map(sizeOf));
  if (layer === undefined || !isCountable(layer.location) || count > MAXIMUM_ANONYMOUS_CELLS) {
    return undefined;
  }

  const content = defaultValue(layer.cell);
  const cells = freshValues(layer.location, count, taken).map((location) => ({
    location,
    content,
  }));
  return Array.from({ length: count + 1 }, (_, length) => cells.slice(0, length));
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
