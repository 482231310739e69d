/** The two atoms that stand for many cells: `blk` and `sep.each`. */
import { and, atMost, exists, lessThan, pointsTo } from "./builders.js";
import { areIdentical } from "./intern-table.js";
import type { Run } from "./model.js";
import { BOOL, INT, isBuiltinSort, type Sort } from "./sorts.js";
import { freshCopies, instantiate } from "./substitution.js";
import {
  type Binder,
  binder,
  isOperation,
  literal,
  newVariable,
  type Operation,
  operation,
  type Term,
  type Variable,
} from "./terms.js";

/** `(blk start end)`: start < end, and the heap is the locations from start up to end. */
export type Block = Operation & { readonly operator: "blk" };

/** `(sep.each variables guard body)`. Its operands are two lambdas: the guard and the body. */
export type Iteration = Operation & { readonly operator: "sep.each" };

export interface IterationParts {
  readonly variables: readonly Variable[];
  readonly guard: Term;
  readonly body: Term;
}

/** Whether the locations of this sort lie on a line. */
export function isLinearSort(sort: Sort): boolean {
  return sort === INT || isBuiltinSort(sort, "BitVec");
}

/** The place on the line of a location, if it is an integer or a bit-vector value. */
export function addressOfValue(location: Term): bigint | undefined {
  const isNumber = location.kind === "literal" && typeof location.value === "bigint";
  return isNumber ? (location.value as bigint) : undefined;
}

export function block(start: Term, end: Term): Block {
  return operation("blk", [start, end], BOOL) as Block;
}

export function isBlock(term: Term): term is Block {
  return isOperation(term, "blk");
}

/** The order of a linear sort. Bit-vectors are unsigned. */
export function isBelow(low: Term, high: Term): Term {
  return low.sort === INT ? lessThan(low, high) : operation("bvult", [low, high], BOOL);
}

export function isAtMost(low: Term, high: Term): Term {
  return low.sort === INT ? atMost(low, high) : operation("bvule", [low, high], BOOL);
}

export function isNonEmpty({ operands: [start, end] }: Block): Term {
  return isBelow(start, end);
}

/** The same heap as a range, given that the block is not empty. */
export function cellsOfBlock({ operands: [start, end] }: Block, content: Sort): Iteration {
  const address = newVariable("at", start.sort);
  const value = newVariable("v", content);
  return iteration({
    variables: [address],
    guard: and([isAtMost(start, address), isBelow(address, end)]),
    body: exists([value], pointsTo(address, value)),
  });
}

export function iteration({ variables, guard, body }: IterationParts): Iteration {
  const lambdas = [guard, body].map((part) => binder("lambda", variables, part));
  return operation("sep.each", lambdas, BOOL) as Iteration;
}

export function isIteration(term: Term): term is Iteration {
  return isOperation(term, "sep.each");
}

/** The guard and the body at these values of the variables. */
export function instanceOf(term: Iteration, values: readonly Term[]): { guard: Term; body: Term } {
  const [guard, body] = (term.operands as readonly Binder[]).map(({ variables, operands }) => {
    return instantiate({ parameters: variables, body: operands[0] }, values);
  });
  return { guard, body };
}

/** The parts over fresh variables. */
export function openIteration(term: Iteration): IterationParts {
  const variables = freshCopies((term.operands[0] as Binder).variables);
  return { variables, ...instanceOf(term, variables) };
}

/** The parts over the term's own variables, unless a substitution has renamed its lambdas apart. */
export function partsOfIteration(term: Iteration): IterationParts {
  const [guard, body] = term.operands as readonly Binder[];
  if (!areIdentical(guard.variables, body.variables)) return openIteration(term);

  return { variables: guard.variables, guard: guard.operands[0], body: body.operands[0] };
}

/** The formula that a model prints for a run. */
export function formulaOfRun({ sort, start, end, content, isArbitrary }: Run): Term {
  const [low, high] = [literal(sort, start), literal(sort, end)];
  if (isArbitrary) return block(low, high);

  const address = newVariable("_address", sort);
  const bounds =
    sort === INT
      ? [atMost(low, address), lessThan(address, high)]
      : [operation("bvule", [low, address], BOOL), operation("bvult", [address, high], BOOL)];
  return iteration({ variables: [address], guard: and(bounds), body: pointsTo(address, content) });
}
