/**
 * Recognises linear predicates by their rules:
 *
 *     P(x, p, b…)  ⇔  x = target ∧ p = last ∧ emp  ∨  ∃u, z…. guards ∧ step ∗ P(u, x, b…)
 *
 * The parameter p is optional, and `target` and `last` are among the b… or constants. The step has a
 * cell at x, cells that can be reached from it, and calls of simpler linear predicates; every
 * existential is a field of a cell. A guard is x ≠ t for a t that stays fixed, or p ≠ last.
 *
 * So P holds of a sequence of steps, each of which starts where the one before has ended. The cells
 * at the successive x are its *spine*. The procedures for lists rest on this reading alone.
 */
import { addressOf, contentOf } from "../heap/atoms.js";
import { type Scope, Topic } from "../heap/definitions.js";
import { areSeparate, type Placed, type PlacedHeap, placeHeaps } from "../heap/places.js";
import { readRules } from "../heap/rules.js";
import { groupBy, pairsOf } from "../logic/containers.js";
import { innermostFields } from "../logic/datatypes.js";
import { isPointsTo, type PointsTo, type Predicate } from "../logic/heap.js";
import type { Sort } from "../logic/sorts.js";
import { definitionOf } from "../logic/symbols.js";
import type { Term, Variable } from "../logic/terms.js";
import { isValue } from "../logic/values.js";
import { isRefusal } from "../logic/verdict.js";
import { readComparison } from "../pure/equalities.js";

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
  readonly nested: readonly {
    readonly definition: ListDefinition;
    readonly operands: readonly Term[];
  }[];
}

export interface ListDefinition extends Ends, Step {
  readonly predicate: Predicate;
  readonly parameters: readonly Variable[];
  /** The block of the spine, and then those that occur off the spine. */
  readonly blocks: readonly Block[];
  /** The constants and values of the rules, those of nested predicates included. */
  readonly constants: readonly Term[];
}

const DEEPEST_NESTING = 8;
const MOST_ATOMS_IN_A_STEP = 64;

const LIST_DEFINITIONS = new Topic<ListDefinition | undefined>();

export function listDefinitionOf(
  predicate: Predicate,
  scope: Scope,
  callers: readonly Predicate[] = [],
): ListDefinition | undefined {
  const known = scope.definitions.table(LIST_DEFINITIONS);
  if (known.has(predicate)) return known.get(predicate);
  if (callers.includes(predicate) || callers.length > DEEPEST_NESTING) return undefined;

  const definition = recognise(predicate, scope, [...callers, predicate]);
  if (definition !== undefined || callers.length === 0) known.set(predicate, definition);
  return definition;
}

export function blockAt(location: Term, cells: readonly PointsTo[]): Block {
  const contents = cells.flatMap((cell) =>
    addressOf(cell) === location ? [contentOf(cell).sort] : [],
  );
  const layers = contents.map(({ id }) => id).sort();
  return { key: `${location.sort.id}:${layers.join()}`, location: location.sort, contents };
}

function recognise(
  predicate: Predicate,
  scope: Scope,
  callers: readonly Predicate[],
): ListDefinition | undefined {
  const read = readRules(predicate, scope);
  const rules = isRefusal(read) ? read : placeHeaps(read.rules, 2, scope.budget);
  if (isRefusal(rules) || rules.length !== 2 || !rules.every(isPlain)) return undefined;

  const { parameters } = definitionOf(predicate);
  const [base, rule] = rules.sort((one, other) => one.cells.length - other.cells.length);
  const { existentials } = rule;
  const calls = rule.calls.map(({ atom }) => atom);
  const recursive = calls.filter(({ symbol }) => symbol === predicate);
  const cells = inReadingOrder(rule.cells, existentials)?.map(({ atom }) => atom);
  if (recursive.length !== 1 || cells === undefined || cells.length === 0) return undefined;

  const [{ operands }] = recursive;
  const ends = readEnds(parameters, operands, base, rule);
  const next =
    ends && existentials.find((name) => name === operands[parameters.indexOf(ends.source)]);
  if (ends === undefined || next === undefined) return undefined;

  const isReached = (location: Term): boolean => existentials.some((name) => name === location);
  if (cells.map(addressOf).some((location) => location !== ends.source && !isReached(location)))
    return undefined;

  const nested = [];
  for (const call of calls.filter((other) => other.symbol !== predicate)) {
    const definition = listDefinitionOf(call.symbol, scope, callers);
    if (definition === undefined) return undefined;
    nested.push({ definition, operands: call.operands });
  }

  const step = { existentials, next, cells, nested };
  const bound = new Set<Term>([...parameters, ...existentials]);
  const own = [...operandsOf(base), ...operandsOf(rule)].filter((leaf) => !bound.has(leaf));
  const constants = [
    ...new Set([...own, ...nested.flatMap(({ definition }) => definition.constants)]),
  ];
  return { predicate, parameters, ...ends, ...step, blocks: blocksOf(step), constants };
}

/** Exact, over variables and values, and with `wsep` between the layers of a location only. */
function isPlain(rule: PlacedHeap): boolean {
  const atoms = [...rule.cells, ...rule.calls];
  if (rule.openPlaces.length + rule.indexes.length > 0 || atoms.length > MOST_ATOMS_IN_A_STEP)
    return false;
  if (!operandsOf(rule).every((leaf) => leaf.kind === "variable" || isValue(leaf))) return false;

  return [...pairsOf(atoms)].every(([{ atom: one, place }, { atom: other, place: otherPlace }]) => {
    const isBlock = isPointsTo(one) && isPointsTo(other) && addressOf(one) === addressOf(other);
    if (!isBlock) return areSeparate(place, otherPlace);
    return !areSeparate(place, otherPlace) && contentOf(one).sort !== contentOf(other).sort;
  });
}

function operandsOf({ pure, cells, calls }: PlacedHeap): Term[] {
  const compared = pure.flatMap((formula) => {
    const comparison = readComparison(formula);
    return comparison === undefined ? [formula] : [comparison.left, comparison.right];
  });
  return [
    ...compared,
    ...[...cells, ...calls].flatMap(({ atom }) => atom.operands).flatMap(innermostFields),
  ];
}

/** Reads the parameters that the recursive call changes, the base rule and the guards. */
function readEnds(
  parameters: readonly Variable[],
  operands: readonly Term[],
  base: PlacedHeap,
  rule: PlacedHeap,
): Ends | undefined {
  const moving = parameters.filter((parameter, position) => parameter !== operands[position]);
  const source = moving.find((parameter) =>
    rule.cells.some(({ atom }) => addressOf(atom) === parameter),
  );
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
  const spine = addressOf(cells[0]);
  const inner = [
    ...cells
      .map(addressOf)
      .flatMap((location) => (location === spine ? [] : blockAt(location, cells))),
    ...nested.flatMap(({ definition }) => definition.blocks),
  ];
  return [blockAt(spine, cells), ...new Map(inner.map((block) => [block.key, block])).values()];
}

/**
 * The cells in an order in which each location is known when its turn comes, if there is one and
 * every unknown is a field of some cell.
 */
export function inReadingOrder(
  cells: readonly Placed<PointsTo>[],
  unknowns: readonly Variable[],
): Placed<PointsTo>[] | undefined {
  const open = new Set<Term>(unknowns);
  const waiting = groupBy(cells, ({ atom }) => addressOf(atom));
  const order = cells.filter(({ atom }) => !open.has(addressOf(atom)));

  for (const { atom } of order) {
    for (const field of innermostFields(contentOf(atom))) {
      if (open.delete(field)) for (const next of waiting.get(field) ?? []) order.push(next);
    }
  }
  return open.size === 0 ? order : undefined;
}
