/** The two atoms that stand for many cells: `blk` and `sep.each`. */
import { areIdentical } from "./intern-table.js";
import { BOOL, INT, isBuiltinSort, type Sort } from "./sorts.js";
import { freshCopies, instantiate } from "./substitution.js";
import {
  type Binder,
  binder,
  isOperation,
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

export function block(start: Term, end: Term): Block {
  return operation("blk", [start, end], BOOL) as Block;
}

export function isBlock(term: Term): term is Block {
  return isOperation(term, "blk");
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
