/**
 * z3 reasons about constant arrays as if a declared sort of indices were infinite: no stores turn
 * one such array into another. SMT-LIB lets the sort be finite, so an answer that may rest on this
 * is checked again, with each constant array replaced by one that a quantifier fills. The same goes
 * for lambdas, of which constant arrays are a special case.
 *
 * For example, z3 refutes that a store of 1 into the constant array of 0 is the constant array of
 * 1, which holds if there is one index.
 */
import { equal, forall } from "../logic/builders.js";
import { reachableBodies } from "../logic/call-graph.js";
import { Feature, hasFeature } from "../logic/features.js";
import { quantifiedSorts } from "../logic/quantified-sorts.js";
import { componentSorts } from "../logic/sorts.js";
import { newFunction } from "../logic/symbols.js";
import {
  call,
  isOperation,
  newVariable,
  operation,
  type Term,
  type Variable,
  withOperands,
} from "../logic/terms.js";
import { foldTerm, freeVariables, subterms } from "../logic/traversal.js";
import { incomplete } from "../logic/verdict.js";
import type { Backend, BackendVerdict } from "./backend.js";

const UNCONFIRMED = incomplete(
  "the answer may depend on the size of the declared sort that indexes a constant array or a lambda",
);

/** The second check gets this many milliseconds of work, and a multiple of what the first took. */
const SECOND_CHECK = { milliseconds: 2000, factor: 4 };

export function confirmingConstantArrays(backend: Backend): Backend {
  const check: Backend["check"] = async (assertions, budget, hints) => {
    const spentBefore = budget.spent;
    const verdict = await backend.check(assertions, budget, hints);
    if (hints?.mayGuess || !isInDoubt(verdict.answer, assertions)) return verdict;

    const filled = withoutConstantArrays(assertions);
    if (filled.some(hasOpenArray)) return UNCONFIRMED;

    const turn = SECOND_CHECK.milliseconds + SECOND_CHECK.factor * (budget.spent - spentBefore);
    const second = await budget.turn(turn, (time) => backend.check(filled, time));
    if (second?.answer === "unsat") return second;
    return second?.answer === verdict.answer ? verdict : UNCONFIRMED;
  };

  return {
    ...backend,
    check,
    async tryAll(queries, budget, hints) {
      const answers = await backend.tryAll(queries, budget, hints);
      const firstInDoubt = answers.findIndex((answer, index) => isInDoubt(answer, queries[index]));
      return firstInDoubt < 0 ? answers : answers.slice(0, firstInDoubt);
    },
  };
}

function hasOpenArray(term: Term): boolean {
  return hasFeature(term, Feature.openConstantArray);
}

function isFilledArray(term: Term): boolean {
  return isOperation(term, "const") || (term.kind === "binder" && term.binder === "lambda");
}

function isInDoubt(answer: BackendVerdict["answer"], assertions: readonly Term[]): boolean {
  if (answer === "unknown" || !assertions.some(hasOpenArray)) return false;

  const roots = assertions.filter(hasOpenArray);
  const terms = subterms([...roots, ...reachableBodies(roots)], hasOpenArray);
  const arrays = terms.filter((term) => isFilledArray(term) && hasOpenArray(term));

  // A model with infinitely many indices is a model, unless a quantifier bounds their number.
  if (answer === "sat") {
    const quantified = [...quantifiedSorts(assertions)];
    return arrays.some(({ sort }) => quantified.some((it) => componentSorts(sort).has(it)));
  }

  // With one constant array of a sort, all arrays can be taken to have its value as their default.
  if (new Set(arrays.map(({ sort }) => sort)).size < arrays.length) return true;
  return boundVariablesOf(arrays, freeVariables(roots)).length > 0;
}

function boundVariablesOf(terms: readonly Term[], constants: ReadonlySet<Variable>): Variable[] {
  return [...freeVariables(terms)].filter((variable) => !constants.has(variable));
}

/** Keeps satisfiability. The arrays in recursive definitions stay. */
function withoutConstantArrays(assertions: readonly Term[]): Term[] {
  const constants = freeVariables(assertions);
  const axioms: Term[] = [];

  const replace = (term: Term, operands: Term[]): Term => {
    const rebuilt = withOperands(term, operands);
    if (!isFilledArray(term)) return rebuilt;

    const [value] = operands;
    const bound = boundVariablesOf([rebuilt], constants);
    const domain = bound.map(({ sort }) => sort);
    const array = call(newFunction("filled", domain, term.sort), bound);
    const indices =
      term.kind === "binder"
        ? term.variables
        : term.sort.operands.slice(0, -1).map((sort) => newVariable("index", sort));

    const entry = operation("select", [array, ...indices], value.sort);
    axioms.push(forall([...bound, ...indices], equal(entry, value)));
    return array;
  };

  const memo = new Map<Term, Term>();
  const keep = (term: Term): Term | undefined => (hasOpenArray(term) ? undefined : term);
  return [...assertions.map((assertion) => foldTerm(assertion, replace, memo, keep)), ...axioms];
}
