/**
 * A heap list has the shape of a list, with one rule whose node is a chunk: its cells and blocks fill
 * the addresses from x up to next. Most have no state.
 */
import { perPredicate, type Scope } from "../../heap/definitions.js";
import type { Budget } from "../../logic/budget.js";
import { not, notEqual } from "../../logic/builders.js";
import type { Predicate } from "../../logic/heap.js";
import { INT } from "../../logic/sorts.js";
import { newVariable, nil, type Term, type Variable } from "../../logic/terms.js";
import { TRUE } from "../../logic/values.js";
import { decideInProcess } from "../../pure/arithmetic/decide.js";
import { type ListShape, shapesOf, solvedStep, tiles } from "./shapes.js";
import { type Sizes, sizesOf } from "./sizes.js";
import { type Filling, fillingOf, isInOrder } from "./spans.js";
import { isAtMost, isBelow, isEqual, mentionsAny, plus } from "./sums.js";

/** One step of a list. */
export interface Chunk {
  /** The first is the size. */
  readonly locals: readonly Variable[];
  readonly guard: readonly Term[];
  readonly fillings: readonly Filling[];
  readonly end: Term;
  readonly nextState: readonly Term[];
}

export interface HeapList extends ListShape {
  readonly chunk: Chunk;
  readonly sizes: Sizes;
}

const tilingOf = perPredicate((predicate, scope: Scope): Omit<HeapList, "sizes"> | undefined => {
  const shape = shapesOf(predicate, scope).find(({ start, ending, rules }) => {
    return ending.length === 0 && rules.length === 1 && tiles(rules[0], start);
  });
  return shape && { ...shape, chunk: chunkOf(shape, scope.budget) };
});

export async function heapListOf(
  predicate: Predicate,
  scope: Scope,
): Promise<HeapList | undefined> {
  const shape = tilingOf(predicate, scope);
  if (shape === undefined) return undefined;

  const { start, state, chunk } = shape;
  const [size, ...locals] = chunk.locals;
  const guard = { size, locals, changing: [start, ...state], conjuncts: chunk.guard };
  const sizes = await sizesOf(guard, scope.budget);
  return { ...shape, sizes: state.length === 0 ? sizes : { ...sizes, witness: undefined } };
}

function chunkOf({ start, end, rules: [rule] }: ListShape, budget: Budget): Chunk {
  const size = newVariable("size", INT);
  const sizing = isEqual(plus(start, size), rule.next);
  const { existentials, pure, atoms, next, nextState } = solvedStep(rule, [...rule.pure, sizing]);
  const fillings = atoms.map((atom) => fillingOf(atom)!);

  // What holds of every chunk of a list that reaches its end says nothing.
  const granted = [isBelow(start, next), isAtMost(next, end), notEqual(start, nil(INT))];
  const isGranted = (conjunct: Term): boolean => {
    if (!mentionsAny([conjunct], [start])) return false;
    return decideInProcess([...granted, not(conjunct)], budget).answer === "unsat";
  };
  const guard = [...pure.filter((one) => !isGranted(one)), ...fillings.map(isInOrder), granted[0]];

  return {
    locals: [size, ...existentials],
    guard: guard.filter((conjunct) => conjunct !== TRUE),
    fillings,
    end: next,
    nextState,
  };
}
