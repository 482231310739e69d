/**
 * Recognises linear predicates by the shape of their rules:
 *
 *     P(x, p, b…)  ⇔  x = target ∧ p = last ∧ emp  ∨  ∃u, z…. guards ∧ step ∗ P(u, x, b…)
 *
 * The parameter p is optional, and `target` and `last` are among the b… or constants. The step has a
 * cell at x, cells that can be reached from it, and calls of simpler linear predicates; every
 * existential is a field of a cell. A guard is x ≠ t for a t that stays fixed, or p ≠ last.
 *
 * So P holds of a sequence of steps, each of which starts where the one before has ended. The cells
 * at the successive x are its *spine*. Everything in this folder rests on this reading alone.
 */
import { isRefusal } from "../../../heap/conversion.js";
import { readComparison } from "../../../pure/equalities.js";
import { type PointsTo, termsOfHeap } from "../../../heap/symbolic-heap.js";
import type { Budget } from "../../../logic/budget.js";
import { innermostFields } from "../../../logic/datatypes.js";
import type { Sort } from "../../../logic/sorts.js";
import { definitionOf, type RecursiveFunction } from "../../../logic/symbols.js";
import type { Term, Variable } from "../../../logic/terms.js";
import { isValue } from "../../../logic/values.js";
import { type Layout, toLayouts } from "./layouts.js";
import { readingOrder } from "./patterns.js";
import { areSeparate } from "./places.js";

/** The layers that are allocated together at one location. */
export interface Block {
  /** The same for equal blocks. */
  readonly key: string;
  readonly location: Sort;
  readonly contents: readonly Sort[];
}

/** What a doubly-linked segment has besides its two ends. */
export interface Back {
  /** The location before the first of the spine. */
  readonly before: Term;
  /** The last location of the spine, or `before` if there is none. */
  readonly last: Term;
  /** Whether the two differ in a segment that is not empty. */
  readonly isGuarded: boolean;
}

interface Ends {
  readonly source: Variable;
  readonly target: Term;
  readonly back?: Back & { readonly before: Variable };
  /** What the guards keep off the spine. */
  readonly avoided: readonly Term[];
}

interface Step {
  readonly existentials: readonly Variable[];
  readonly next: Variable;
  /** In reading order, so the first is at the source. */
  readonly cells: readonly PointsTo[];
  readonly nested: readonly { readonly shape: Shape; readonly operands: readonly Term[] }[];
}

export interface Shape extends Ends, Step {
  readonly predicate: RecursiveFunction;
  readonly parameters: readonly Variable[];
  /** The block of the spine, and then those that occur off the spine. */
  readonly blocks: readonly Block[];
  /** The constants and values of the rules, those of nested predicates included. */
  readonly constants: readonly Term[];
}

const DEEPEST_NESTING = 8;
const MOST_ATOMS_IN_A_STEP = 64;

const knownShapes = new WeakMap<RecursiveFunction, Shape | undefined>();

export function shapeOf(
  predicate: RecursiveFunction,
  budget: Budget,
  callers: readonly RecursiveFunction[] = [],
): Shape | undefined {
  if (knownShapes.has(predicate)) return knownShapes.get(predicate);
  if (callers.includes(predicate) || callers.length > DEEPEST_NESTING) return undefined;

  const shape = recognise(predicate, budget, [...callers, predicate]);
  if (shape !== undefined || callers.length === 0) knownShapes.set(predicate, shape);
  return shape;
}

export function blockAt(location: Term, cells: readonly PointsTo[]): Block {
  const contents = cells.flatMap((cell) => (cell.location === location ? [cell.content.sort] : []));
  const layers = contents.map(({ id }) => id).sort();
  return { key: `${location.sort.id}:${layers.join()}`, location: location.sort, contents };
}

/** A segment has two rules. A few more may be contradictory, and are then dropped. */
const MOST_RULES = 6;

function recognise(
  predicate: RecursiveFunction,
  budget: Budget,
  callers: readonly RecursiveFunction[],
): Shape | undefined {
  const { parameters, body } = definitionOf(predicate);
  const rules = toLayouts(body, budget, MOST_RULES);
  if (isRefusal(rules) || rules.length !== 2 || !rules.every(isPlain)) return undefined;

  const [base, rule] = rules.sort((one, other) => one.heap.cells.length - other.heap.cells.length);
  const { existentials, calls } = rule.heap;
  const recursive = calls.filter((call) => call.predicate === predicate);
  const order = readingOrder(rule.heap.cells, existentials);
  if (recursive.length !== 1 || order === undefined || order.length === 0) return undefined;

  const cells = order.map((position) => rule.heap.cells[position]);
  const [{ operands }] = recursive;
  const ends = readEnds(parameters, operands, base, rule);
  const next =
    ends && existentials.find((name) => name === operands[parameters.indexOf(ends.source)]);
  if (ends === undefined || next === undefined) return undefined;

  const isReached = (location: Term): boolean => existentials.some((name) => name === location);
  if (cells.some(({ location }) => location !== ends.source && !isReached(location)))
    return undefined;

  const nested = [];
  for (const call of calls.filter((other) => other.predicate !== predicate)) {
    const shape = shapeOf(call.predicate, budget, callers);
    if (shape === undefined) return undefined;
    nested.push({ shape, operands: call.operands });
  }

  const step = { existentials, next, cells, nested };
  const bound = new Set<Term>([...parameters, ...existentials]);
  const own = [...leavesOf(base), ...leavesOf(rule)].filter((leaf) => !bound.has(leaf));
  const constants = [...new Set([...own, ...nested.flatMap(({ shape }) => shape.constants)])];
  return { predicate, parameters, ...ends, ...step, blocks: blocksOf(step), constants };
}

/** Exact, over variables and values, and with `wsep` between the layers of a location only. */
function isPlain(rule: Layout): boolean {
  const { heap, cellPlaces, callPlaces, indexes } = rule;
  const places = [...cellPlaces, ...callPlaces];
  if (!heap.isExact || indexes.length > 0 || places.length > MOST_ATOMS_IN_A_STEP) return false;
  if (!leavesOf(rule).every((leaf) => leaf.kind === "variable" || isValue(leaf))) return false;

  return places.every((place, position) => {
    return places.slice(0, position).every((earlier, other) => {
      const [one, two] = [heap.cells.at(position), heap.cells.at(other)];
      if (one === undefined || one.location !== two?.location) return areSeparate(place, earlier);
      return !areSeparate(place, earlier) && one.content.sort !== two.content.sort;
    });
  });
}

function leavesOf({ heap }: Layout): Term[] {
  const compared = heap.pure.flatMap((formula) => {
    const comparison = readComparison(formula);
    return comparison === undefined ? [formula] : [comparison.left, comparison.right];
  });
  return [...compared, ...termsOfHeap({ ...heap, pure: [] }).flatMap(innermostFields)];
}

/** Reads the parameters that the recursive call changes, the base rule and the guards. */
function readEnds(
  parameters: readonly Variable[],
  operands: readonly Term[],
  { heap: base }: Layout,
  { heap: rule }: Layout,
): Ends | undefined {
  const moving = parameters.filter((parameter, position) => parameter !== operands[position]);
  const source = moving.find((parameter) => rule.cells.some((cell) => cell.location === parameter));
  const before = moving.find((parameter) => operands[parameters.indexOf(parameter)] === source);
  if (source === undefined || moving.length !== (before === undefined ? 1 : 2)) return undefined;
  if (base.cells.length + base.calls.length + base.existentials.length > 0) return undefined;

  const changing = [...moving, ...rule.existentials];
  const equalities = comparedWith(moving, changing, base.pure, true);
  const guards = comparedWith(moving, changing, rule.pure, false);
  if (guards === undefined || !equalities?.every((ends) => ends.length === 1)) return undefined;

  const [target] = equalities[moving.indexOf(source)];
  const avoided = guards[moving.indexOf(source)];
  if (before === undefined) return { source, target, avoided };

  const [last] = equalities[moving.indexOf(before)];
  const backGuards = guards[moving.indexOf(before)];
  if (backGuards.some((other) => other !== last)) return undefined;
  return { source, target, avoided, back: { before, last, isGuarded: backGuards.length > 0 } };
}

/** For each subject, the fixed terms that the formulas compare it with, if they say nothing else. */
function comparedWith(
  subjects: readonly Term[],
  changing: readonly Term[],
  formulas: readonly Term[],
  isEqual: boolean,
): Term[][] | undefined {
  const others = subjects.map(() => new Set<Term>());

  for (const comparison of formulas.map(readComparison)) {
    if (comparison?.isEqual !== isEqual) return undefined;

    const { left, right } = comparison;
    const [subject, other] = subjects.includes(left) ? [left, right] : [right, left];
    if (!subjects.includes(subject) || changing.includes(other)) return undefined;
    others[subjects.indexOf(subject)].add(other);
  }
  return others.map((terms) => [...terms]);
}

function blocksOf({ cells, nested }: Step): Block[] {
  const spine = cells[0].location;
  const inner = [
    ...cells.flatMap(({ location }) => (location === spine ? [] : blockAt(location, cells))),
    ...nested.flatMap(({ shape }) => shape.blocks),
  ];
  return [blockAt(spine, cells), ...new Map(inner.map((block) => [block.key, block])).values()];
}
