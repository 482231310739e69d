/**
 * Recognises a heap list by the shape of its definition:
 *
 *     list(x, s…, p…)  ⇔  x = end ∧ s… = final… ∧ emp
 *                      ∨  ∃ locals. guard ∧ chunk(x, next) ∗ list(next, s'…, p…)
 *
 * The cells and blocks of the chunk fill the addresses from x up to next. The parameters p… are handed
 * on as they are, and the end and the final state are terms over them. Most lists have no state s….
 */
import { perPredicate, type Scope } from "../../heap/definitions.js";
import { readHeaps } from "../../heap/reader.js";
import type { Budget } from "../../logic/budget.js";
import { not, notEqual } from "../../logic/builders.js";
import { callsItself, hiddenHeapCall } from "../../logic/call-graph.js";
import { type Heap, isPredicateCall, type Predicate } from "../../logic/heap.js";
import { INT } from "../../logic/sorts.js";
import { substituter } from "../../logic/substitution.js";
import { definitionOf } from "../../logic/symbols.js";
import { isSpatial, newVariable, nil, type Term, type Variable } from "../../logic/terms.js";
import { TRUE } from "../../logic/values.js";
import { isRefusal, type Unknown } from "../../logic/verdict.js";
import { decideInProcess } from "../../pure/arithmetic/decide.js";
import { type Sizes, sizesOf } from "./sizes.js";
import { type Filling, fillingOf, isInOrder, mapFilling } from "./spans.js";
import { isAtMost, isBelow, isEqual, mentionsAny, normal, plus, solveFor } from "./sums.js";

/** One step of a list. */
export interface Chunk {
  /** The first is the size. */
  readonly locals: readonly Variable[];
  readonly guard: readonly Term[];
  readonly fillings: readonly Filling[];
  readonly end: Term;
  readonly nextState: readonly Term[];
}

export interface HeapList {
  readonly parameters: readonly Variable[];
  readonly start: Variable;
  readonly end: Term;
  readonly state: readonly Variable[];
  /** `undefined` where the list may end in any state. */
  readonly finalState: readonly (Term | undefined)[];
  readonly chunk: Chunk;
  readonly sizes: Sizes;
}

/** `readHeaps`, with the predicates that are not recursive written out. */
export function readInlined(formula: Term, budget: Budget): Heap[] | Unknown {
  return readHeaps(formula, budget, {
    isInlined: ({ symbol }) => !callsItself(symbol) && !hiddenHeapCall(definitionOf(symbol).body),
  });
}

const shapeOf = perPredicate(readShape);

export async function heapListOf(
  predicate: Predicate,
  scope: Scope,
): Promise<HeapList | undefined> {
  const shape = shapeOf(predicate, scope);
  if (shape === undefined) return undefined;

  const { start, state, chunk } = shape;
  const [size, ...locals] = chunk.locals;
  const guard = { size, locals, changing: [start, ...state], conjuncts: chunk.guard };
  const sizes = await sizesOf(guard, scope.budget);
  return { ...shape, sizes: state.length === 0 ? sizes : { ...sizes, witness: undefined } };
}

type Shape = Omit<HeapList, "sizes">;

function readShape(predicate: Predicate, { budget }: Scope): Shape | undefined {
  const { parameters, body } = definitionOf(predicate);
  const rules = hiddenHeapCall(body) ? [] : readInlined(body, budget);
  if (isRefusal(rules) || rules.length !== 2) return undefined;

  const base = rules.find(({ atoms }) => atoms.length === 0);
  const step = rules.find(({ atoms }) => atoms.length > 0);
  const call = step?.atoms.filter(isPredicateCall).find(({ symbol }) => symbol === predicate);
  if (!base || !step || !call || call.operands.some(isSpatial)) return undefined;

  const fillings = step.atoms.toSpliced(step.atoms.indexOf(call), 1).map(fillingOf);
  if (fillings.length === 0 || !fillings.every((one) => one !== undefined)) return undefined;

  for (const start of parameters.filter(({ sort }) => sort === INT)) {
    const shape = shapeFrom(
      start,
      { parameters, base, step, fillings, next: call.operands },
      budget,
    );
    if (shape !== undefined) return shape;
  }
  return undefined;
}

interface Rules {
  readonly parameters: readonly Variable[];
  readonly base: Heap;
  readonly step: Heap;
  readonly fillings: readonly Filling[];
  /** The operands of the recursive call. */
  readonly next: readonly Term[];
}

function shapeFrom(start: Variable, rules: Rules, budget: Budget): Shape | undefined {
  const { parameters, base, step } = rules;
  const size = newVariable("size", INT);
  const sizing = isEqual(plus(start, size), rules.next[parameters.indexOf(start)]);

  const { values, unsolved, rest } = solveFor(step.existentials, [...step.pure, sizing]);
  const put = substituter(values);
  const next = new Map(parameters.map((one, at) => [one, normal(put(rules.next[at]))]));
  const fillings = rules.fillings.map((filling) => mapFilling(filling, put));
  const chunkEnd = next.get(start)!;
  if (!fillExactly(fillings, start, chunkEnd)) return undefined;

  const state = parameters.filter((one) => one !== start && next.get(one) !== one);
  const changing = [start, ...state, ...base.existentials];
  const ending = solveFor(changing, base.pure);
  const end = ending.values.get(start);
  const isOpen = ending.rest.length > 0 || mentionsAny([...ending.values.values()], changing);
  if (end === undefined || isOpen) return undefined;

  // What holds of every chunk of a list that reaches its end says nothing.
  const granted = [isBelow(start, chunkEnd), isAtMost(chunkEnd, end), notEqual(start, nil(INT))];
  const isGranted = (conjunct: Term): boolean => {
    if (!mentionsAny([conjunct], [start])) return false;
    return decideInProcess([...granted, not(conjunct)], budget).answer === "unsat";
  };
  const guard = [...rest.filter((one) => !isGranted(one)), ...fillings.map(isInOrder), granted[0]];

  const chunk = {
    locals: [size, ...unsolved],
    guard: guard.filter((conjunct) => conjunct !== TRUE),
    fillings,
    end: chunkEnd,
    nextState: state.map((one) => next.get(one)!),
  };
  const finalState = state.map((one) => ending.values.get(one));
  return { parameters, start, end, state, finalState, chunk };
}

/** Whether the fillings, in some order, lead from `start` to `end` with no gap. */
export function fillExactly(fillings: readonly Filling[], start: Term, end: Term): boolean {
  const unused = new Set(fillings);
  let cursor = start;

  while (unused.size > 0) {
    const next = [...unused].find((filling) => filling.start === cursor);
    if (next === undefined) return false;

    unused.delete(next);
    cursor = next.end;
  }
  return cursor === end;
}
