/** Walks over terms. None recurses far, and each visits a shared subterm once. */
import { withoutRepeats } from "./containers.js";
import { Feature, hasFeature } from "./features.js";
import type { Operator } from "./operators.js";
import { isOperation, type Term, type Variable } from "./terms.js";

/** Recursion is faster than a stack of our own, and nearly all terms are shallower than this. */
const MOST_DEPTH = 48;

type Combination<Result> = (term: Term, operands: Result[]) => Result;
type Shortcut<Result> = (term: Term) => Result | undefined;

/** A `Map`, a `WeakMap` or a `TermCache`. Results are never `undefined`. */
interface Memo<Result> {
  get(term: Term): Result | undefined;
  set(term: Term, result: Result): unknown;
}

/**
 * Computes a result for each subterm from those of its operands. A subterm that the memo knows, or
 * for which `shortcut` gives a result, is not entered.
 */
export function foldTerm<Result>(
  root: Term,
  combine: Combination<Result>,
  memo: Memo<Result> = new Map<Term, Result>(),
  shortcut?: Shortcut<Result>,
): Result {
  return foldFrom(root, 0, combine, memo, shortcut);
}

function foldFrom<Result>(
  term: Term,
  depth: number,
  combine: Combination<Result>,
  memo: Memo<Result>,
  shortcut: Shortcut<Result> | undefined,
): Result {
  let result = memo.get(term);
  if (result !== undefined) return result;
  if (depth === MOST_DEPTH) return foldDeep(term, combine, memo, shortcut);

  result = shortcut?.(term);
  if (result === undefined) {
    const { operands } = term;
    const results = new Array<Result>(operands.length);
    for (let index = 0; index < operands.length; index++) {
      results[index] = foldFrom(operands[index], depth + 1, combine, memo, shortcut);
    }
    result = combine(term, results);
  }

  memo.set(term, result);
  return result;
}

function foldDeep<Result>(
  root: Term,
  combine: Combination<Result>,
  memo: Memo<Result>,
  shortcut: Shortcut<Result> | undefined,
): Result {
  const pending = [root];
  const entered = [false];

  while (pending.length > 0) {
    const term = pending[pending.length - 1];

    if (entered[entered.length - 1]) {
      const operands = term.operands.map((operand) => memo.get(operand) as Result);
      memo.set(term, combine(term, operands));
    } else if (memo.get(term) === undefined) {
      const result = shortcut?.(term);
      if (result === undefined) {
        entered[entered.length - 1] = true;
        for (let index = term.operands.length - 1; index >= 0; index--) {
          pending.push(term.operands[index]);
          entered.push(false);
        }
        continue;
      }
      memo.set(term, result);
    }

    pending.pop();
    entered.pop();
  }
  return memo.get(root) as Result;
}

/** The subterms, each after its operands. Those that `enter` refuses are listed but not entered. */
export function subterms(roots: Iterable<Term>, enter?: (term: Term) => boolean): Term[] {
  const seen = new Set<Term>();
  const listed: Term[] = [];
  const path: Term[] = [];
  const nextOperands: number[] = [];

  const visit = (term: Term): void => {
    if (seen.has(term)) return;
    seen.add(term);

    if ((enter !== undefined && !enter(term)) || term.operands.length === 0) {
      listed.push(term);
    } else {
      path.push(term);
      nextOperands.push(0);
    }
  };

  for (const root of roots) {
    visit(root);

    while (path.length > 0) {
      const { operands } = path[path.length - 1];
      const position = nextOperands[path.length - 1]++;

      if (position < operands.length) {
        visit(operands[position]);
      } else {
        listed.push(path.pop()!);
        nextOperands.pop();
      }
    }
  }
  return listed;
}

/** The operands of nested uses of an idempotent operator, left to right, each once. */
function flatten(roots: readonly Term[], operator: Operator): Term[] {
  const isNested = (term: Term): boolean => isOperation(term, operator);
  if (!roots.some(isNested)) return withoutRepeats(roots);

  return subterms(roots, isNested).filter((term) => !isNested(term));
}

export function conjuncts(formulas: readonly Term[]): Term[] {
  return flatten(formulas, "and");
}

export function disjuncts(formulas: readonly Term[]): Term[] {
  return flatten(formulas, "or");
}

const NO_VARIABLES: ReadonlySet<Variable> = new Set();

/** In order of first occurrence. Constants that only a called definition mentions are left out. */
export function freeVariables(roots: Iterable<Term>): Set<Variable> {
  const found = new Set<Variable>();
  const memo = new Map<Term, ReadonlySet<Variable>>();

  for (const term of subterms(roots, (node) => node.kind !== "binder")) {
    if (term.kind === "variable") found.add(term);
    if (term.kind !== "binder") continue;

    for (const variable of freeAmong(term, () => true, memo)) found.add(variable);
  }
  return found;
}

/** The free variables that pass a test. The memo gets those of each subterm. */
export function freeAmong(
  root: Term,
  isWanted: (variable: Variable) => boolean,
  memo: Map<Term, ReadonlySet<Variable>>,
): ReadonlySet<Variable> {
  const combine = (term: Term, operands: ReadonlySet<Variable>[]): ReadonlySet<Variable> => {
    if (term.kind === "variable") return isWanted(term) ? new Set([term]) : NO_VARIABLES;

    const free = unite(operands);
    if (term.kind !== "binder") return free;

    const bound = new Set(term.variables);
    return new Set([...free].filter((variable) => !bound.has(variable)));
  };

  return foldTerm(root, combine, memo, (term) => {
    return hasFeature(term, Feature.variable) ? undefined : NO_VARIABLES;
  });
}

/** Reuses the first set that is not empty, as long as the others add nothing to it. */
function unite(sets: readonly ReadonlySet<Variable>[]): ReadonlySet<Variable> {
  const first = sets.find((set) => set.size > 0) ?? NO_VARIABLES;
  let union: Set<Variable> | undefined;

  for (const set of sets) {
    if (set === first) continue;
    for (const variable of set) {
      if (!first.has(variable)) (union ??= new Set(first)).add(variable);
    }
  }
  return union ?? first;
}

/** The variables of the binders among the terms. */
export function variablesBoundIn(terms: readonly Term[]): Variable[] {
  return terms.flatMap((term) => (term.kind === "binder" ? term.variables : []));
}
