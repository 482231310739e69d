/**
 * The footprint of a formula lists its heaps: the formula holds on h exactly if, for some values of
 * the choices, the condition holds and h is the guarded heap. With no choices, a split or a wand
 * over the formula needs no quantifier.
 */
import { and, not, or } from "../../logic/builders.js";
import { Feature, hasFeature } from "../../logic/features.js";
import { BOOL } from "../../logic/sorts.js";
import { freshCopies, pairUp, substituter } from "../../logic/substitution.js";
import { newVariable, type Term, type Variable } from "../../logic/terms.js";
import { conjuncts } from "../../logic/traversal.js";
import { FALSE, TRUE } from "../../logic/values.js";
import type { GuardedCell, GuardedHeap, HeapAlgebra, Separator } from "./guarded-heaps.js";
import { choose } from "./simplifier.js";

export interface Footprint {
  readonly choices: readonly Variable[];
  /** Implies that the heap is well formed. */
  readonly condition: Term;
  readonly heap: GuardedHeap;
}

export const EMPTY_FOOTPRINT: Footprint = { choices: [], condition: TRUE, heap: [] };
export const NO_FOOTPRINT: Footprint = { choices: [], condition: FALSE, heap: [] };

export function provided(footprint: Footprint, condition: Term): Footprint {
  const both = and([footprint.condition, condition]);
  return both === FALSE ? NO_FOOTPRINT : { ...footprint, condition: both };
}

/** A footprint is computed once for a formula, and each use of it chooses for itself. */
export function withNewChoices(footprint: Footprint): Footprint {
  if (footprint.choices.length === 0) return footprint;

  const choices = freshCopies(footprint.choices);
  const rename = substituter(pairUp(footprint.choices, choices));
  const heap = footprint.heap.map(({ location, content, guard }) => {
    return { location: rename(location), content: rename(content), guard: rename(guard) };
  });
  return { choices, condition: rename(footprint.condition), heap };
}

export function separateUnion(
  footprints: readonly Footprint[],
  separator: Separator,
  algebra: HeapAlgebra,
): Footprint {
  if (footprints.length < 2) return footprints[0] ?? EMPTY_FOOTPRINT;
  if (footprints.includes(NO_FOOTPRINT)) return NO_FOOTPRINT;

  const choices = new Set<Variable>();
  const parts = footprints.map((footprint) => {
    const isShared = footprint.choices.some((choice) => choices.has(choice));
    const part = isShared ? withNewChoices(footprint) : footprint;
    for (const choice of part.choices) choices.add(choice);
    return part;
  });

  const heaps = parts.map((part) => part.heap);
  const condition = and(parts.map((part) => part.condition));
  const union = { choices: [...choices], condition, heap: heaps.flat() };
  return provided(union, algebra.separate(heaps, separator));
}

/** A branch that contradicts all later ones selects itself, and any other needs a choice. */
export function alternatives(footprints: readonly Footprint[]): Footprint {
  const branches = footprints.filter((footprint) => footprint.condition !== FALSE);
  const literals = branches.map(({ condition }) => {
    return new Set(conjuncts([condition]).filter((it) => !hasFeature(it, Feature.quantifier)));
  });

  let result = branches.at(-1) ?? NO_FOOTPRINT;
  for (let position = branches.length - 2; position >= 0; position--) {
    const test = distinguishingTest(literals[position], literals.slice(position + 1));
    const choice = newVariable("branch", BOOL);

    result = select(test ?? choice, branches[position], result);
    if (test === undefined) result = { ...result, choices: [...result.choices, choice] };
  }
  return result;
}

/** A formula that follows from these literals and contradicts each of the other sets. */
function distinguishingTest(own: Set<Term>, others: readonly Set<Term>[]): Term | undefined {
  const tests: Term[] = [];

  for (const other of others) {
    const test = [...own].find((literal) => other.has(not(literal)));
    if (test === undefined) return undefined;
    tests.push(test);
  }
  return and(tests);
}

function select(test: Term, whenTrue: Footprint, whenFalse: Footprint): Footprint {
  const cells = new Map<string, { cell: GuardedCell; guards: [Term[], Term[]] }>();

  [whenTrue, whenFalse].forEach(({ heap }, side) => {
    for (const cell of heap) {
      const key = `${cell.location.id} ${cell.content.id}`;
      const entry = cells.get(key) ?? { cell, guards: [[], []] };
      cells.set(key, entry);
      entry.guards[side].push(cell.guard);
    }
  });

  return {
    choices: [...new Set([...whenTrue.choices, ...whenFalse.choices])],
    condition: choose(test, whenTrue.condition, whenFalse.condition),
    heap: [...cells.values()].map(({ cell, guards }) => {
      return { ...cell, guard: choose(test, or(guards[0]), or(guards[1])) };
    }),
  };
}
