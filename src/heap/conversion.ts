/**
 * From a formula to a disjunction of symbolic heaps. A draft holds the atoms read so far and the
 * formulas still to be joined to them by ∗. Pure conjuncts and existentials move to the top, since
 * they do not depend on the heap, and a spatial disjunction forks the draft.
 */
import type { Budget } from "../logic/budget.js";
import { and, not, or } from "../logic/builders.js";
import { openBinder } from "../logic/substitution.js";
import {
  type Binder,
  isExistential,
  isOperation,
  type Term,
  type Variable,
} from "../logic/terms.js";
import { conjuncts, disjuncts } from "../logic/traversal.js";
import { FALSE, TRUE } from "../logic/values.js";
import { isPure } from "./atoms.js";
import { isRefusal, outsideFragment, type Unknown } from "../logic/verdict.js";
import type { PointsTo, PredicateCall, SymbolicHeap } from "./symbolic-heap.js";

/** Distributing ∗ over ∨ and unsharing a DAG are both exponential, so both are capped. */
const MOST_DISJUNCTS = 4096;
const MOST_STEPS = 500_000;

interface Draft {
  readonly pending: Term[];
  readonly existentials: Variable[];
  readonly pure: Set<Term>;
  readonly cells: PointsTo[];
  readonly calls: PredicateCall[];
  isExact: boolean;
}

export { isPure, isRefusal };

/** Every existential of the result is fresh, though two disjuncts may share one. */
export function toSymbolicHeaps(formula: Term, budget: Budget): SymbolicHeap[] | Unknown {
  const heaps: SymbolicHeap[] = [];
  const drafts = [fork(NO_ATOMS, formula)];
  let steps = 0;

  for (let draft = drafts.pop(); draft !== undefined; draft = drafts.pop()) {
    budget.tick();
    if (draft.pure.has(FALSE)) continue;

    const { pending, ...parts } = draft;
    const next = pending.pop();
    if (next === undefined) {
      heaps.push({ ...parts, pure: [...parts.pure] });
      continue;
    }

    const successors = absorb(draft, next, budget);
    if (isRefusal(successors)) return successors;

    for (const successor of successors.reverse()) drafts.push(successor);
    steps += 1 + next.operands.length + (successors.length - 1) * sizeOf(draft);
    if (steps > MOST_STEPS || heaps.length + drafts.length > MOST_DISJUNCTS) return TOO_LARGE;
  }
  return heaps;
}

const TOO_LARGE = outsideFragment("the formula is too large as a disjunction of symbolic heaps");

const NO_ATOMS: Draft = {
  pending: [],
  existentials: [],
  pure: new Set(),
  cells: [],
  calls: [],
  isExact: true,
};

function sizeOf({ pending, existentials, pure, cells, calls }: Draft): number {
  return pending.length + existentials.length + pure.size + cells.length + calls.length;
}

function fork(draft: Draft, formula: Term): Draft {
  return {
    pending: [...draft.pending, formula],
    existentials: [...draft.existentials],
    pure: new Set(draft.pure),
    cells: [...draft.cells],
    calls: [...draft.calls],
    isExact: draft.isExact,
  };
}

/** The drafts whose disjunction is draft ∗ formula. The draft itself may be changed and reused. */
function absorb(draft: Draft, formula: Term, budget: Budget): Draft[] | Unknown {
  if (isPure(formula) || isOperation(formula, "and")) {
    return absorbConjunction(draft, formula, budget);
  }

  const cases = casesOf(formula);
  if (cases !== undefined) {
    if (cases.length > MOST_DISJUNCTS) return TOO_LARGE;
    return cases.map((alternative) => {
      budget.check();
      return fork(draft, alternative);
    });
  }

  const { operands } = formula;
  if (isOperation(formula, "sep")) {
    for (const operand of operands.toReversed()) draft.pending.push(operand);
  } else if (isExistential(formula)) {
    budget.check();
    draft.pending.push(open(draft, formula));
  } else if (!operands.every(isPure)) {
    return refuse(formula);
  } else if (isOperation(formula, "pto")) {
    draft.cells.push({ location: operands[0], content: operands[1] });
  } else if (formula.kind === "call" && formula.symbol.kind === "predicate") {
    draft.calls.push({ predicate: formula.symbol, operands });
  } else if (!isOperation(formula, "emp")) {
    return refuse(formula);
  }
  return [draft];
}

/** A conjunction with no spatial conjunct holds on any heap, and so leaves the draft open. */
function absorbConjunction(draft: Draft, formula: Term, budget: Budget): Draft[] | Unknown {
  const parts = conjuncts([formula]);
  const spatial = parts.filter((part) => !isPure(part));
  if (spatial.length > 1) {
    return outsideFragment("a conjunction of two spatial formulas is not a symbolic heap");
  }

  if (spatial.length === 0) draft.isExact = false;
  else draft.pending.push(spatial[0]);

  addPureConjuncts(draft, parts.filter(isPure), budget);
  return [draft];
}

/** An existential that occurs twice is opened once: one witness serves both. */
function addPureConjuncts(draft: Draft, formulas: readonly Term[], budget: Budget): void {
  const parts = new Set(formulas);

  for (const part of parts) {
    if (isExistential(part)) {
      budget.check();
      for (const inner of conjuncts([open(draft, part)])) parts.add(inner);
    } else if (part !== TRUE) {
      draft.pure.add(part);
    }
  }
}

/** A spatial formula as a disjunction, if its head is a form of case distinction. */
export function casesOf(formula: Term): Term[] | undefined {
  const [first, second, third] = formula.operands;

  if (isOperation(formula, "or")) {
    const parts = disjuncts([formula]);
    return [or(parts.filter(isPure)), ...parts.filter((part) => !isPure(part))];
  }
  if (isOperation(formula, "not") && isOperation(first, "not")) return [first.operands[0]];
  if (isOperation(formula, "=>") && isPure(first)) return [not(first), and([first, second])];
  if (isOperation(formula, "ite") && isPure(first)) {
    return [and([first, second]), and([not(first), third])];
  }
  return undefined;
}

function open(draft: Draft, quantified: Binder): Term {
  const { variables, body } = openBinder(quantified);
  for (const variable of variables) draft.existentials.push(variable);
  return body;
}

function refuse(formula: Term): Unknown {
  let head = "a function";
  if (formula.kind === "operation") head = formula.operator;
  if (formula.kind === "binder") head = formula.binder;
  return outsideFragment(`${head} over a heap is not part of a symbolic heap`);
}
