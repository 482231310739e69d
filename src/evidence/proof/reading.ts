/** The checker's own reading of definitions and assertions as disjunctions of symbolic heaps. */
import type { Budget } from "../../logic/budget.js";
import { and, not, or } from "../../logic/builders.js";
import { hiddenHeapCall } from "../../logic/call-graph.js";
import { descend, type Recursion, unwind } from "../../logic/recursion.js";
import { freshCopies, openBinder, pairUp, substituter } from "../../logic/substitution.js";
import { definitionOf, type RecursiveFunction } from "../../logic/symbols.js";
import {
  type Call,
  isExistential,
  isOperation,
  isSpatial,
  type Term,
  type Variable,
} from "../../logic/terms.js";
import { conjuncts } from "../../logic/traversal.js";
import { FALSE, TRUE } from "../../logic/values.js";
import { type Heap, Refusal, type Sequent } from "./proof.js";

export type PredicateAtom = Call & { readonly symbol: RecursiveFunction };

/** Distributing ∗ over ∨ and unsharing a DAG are both exponential, so both are capped. */
const MOST_DISJUNCTS = 4096;
const MOST_STEPS = 200_000;

const EMPTY: Heap = { existentials: [], pure: [], atoms: [] };

export function isHeapFree(term: Term): boolean {
  return !isSpatial(term);
}

export function isPredicateAtom(term: Term): term is PredicateAtom {
  return term.kind === "call" && term.symbol.kind === "predicate";
}

export function isAtom(term: Term): boolean {
  return (isOperation(term, "pto") || isPredicateAtom(term)) && term.operands.every(isHeapFree);
}

/** The assertions are unsatisfiable if all of these sequents are valid. */
export function readProblem(assertions: readonly Term[], budget: Budget): Sequent[] {
  const constants: Variable[] = [];
  const asserted: Term[] = [];
  const denied: Term[] = [];
  const formulas = new Set(assertions);

  for (const formula of formulas) {
    budget.tick();
    const parts = isHeapFree(formula) ? undefined : partsOf(formula, constants);
    if (parts !== undefined) for (const part of parts) formulas.add(part);
    else if (isOperation(formula, "not") && !isHeapFree(formula)) denied.push(formula.operands[0]);
    else asserted.push(formula);
  }

  const conclusion = readHeaps(or(denied), budget);
  return readHeaps(and(asserted), budget).map(({ existentials, pure, atoms }) => {
    return { variables: [...constants, ...existentials], pure, atoms, avoided: [], conclusion };
  });
}

/** What a formula implies, if it is a conjunction or an existential once negations are pushed in. */
function partsOf(formula: Term, constants: Variable[]): readonly Term[] | undefined {
  const isDenied = isOperation(formula, "not");
  const subject = isDenied ? formula.operands[0] : formula;

  if (subject.kind === "binder" && subject.binder === (isDenied ? "forall" : "exists")) {
    const { variables, body } = openBinder(subject);
    for (const variable of variables) constants.push(variable);
    return [isDenied ? not(body) : body];
  }

  const { operands } = subject;
  if (isOperation(subject, isDenied ? "not" : "and")) return operands;
  if (isDenied && isOperation(subject, "or")) return operands.map(not);
  return isDenied && isOperation(subject, "=>") ? [operands[0], not(operands[1])] : undefined;
}

const knownCases = new WeakMap<RecursiveFunction, readonly Heap[]>();

/** The cases of a definition, over its own parameters. */
export function readCases(predicate: RecursiveFunction, budget: Budget): readonly Heap[] {
  const known = knownCases.get(predicate);
  if (known !== undefined) return known;

  const { body } = definitionOf(predicate);
  if (hiddenHeapCall(body) !== undefined) {
    throw new Refusal("a definition calls a function that depends on the heap");
  }

  const cases = readHeaps(body, budget);
  knownCases.set(predicate, cases);
  return cases;
}

/** The cases of a definition at the operands of a call, over new existentials. */
export function casesOfCall(atom: PredicateAtom, budget: Budget): Heap[] {
  const { parameters } = definitionOf(atom.symbol);
  return readCases(atom.symbol, budget).map((heap) => openHeap(heap, parameters, atom.operands));
}

/** The heap with terms put for some free variables, over new existentials. */
export function openHeap(heap: Heap, variables: readonly Variable[], terms: readonly Term[]): Heap {
  const existentials = freshCopies(heap.existentials);
  const rename = substituter(
    pairUp([...variables, ...heap.existentials], [...terms, ...existentials]),
  );
  return { existentials, pure: heap.pure.map(rename), atoms: heap.atoms.map(rename) };
}

function readHeaps(root: Term, budget: Budget): Heap[] {
  let steps = 0;

  function* read(formula: Term): Recursion<Heap[]> {
    budget.tick();
    if (++steps > MOST_STEPS) throw new Refusal("the formula is too large");

    if (formula === FALSE) return [];
    if (isOperation(formula, "emp")) return [EMPTY];
    if (isAtom(formula)) return [{ ...EMPTY, atoms: [formula] }];

    if (isExistential(formula)) {
      const { variables, body } = openBinder(formula);
      return product([[{ ...EMPTY, existentials: variables }], yield* descend(read(body))], budget);
    }

    if (isOperation(formula, "and")) return yield* readConjunction(conjuncts([formula]));
    if (isHeapFree(formula)) return [{ ...EMPTY, pure: [formula], atoms: [TRUE] }];

    const isSeparating = isOperation(formula, "sep");
    const parts: Heap[][] = [];
    for (const part of isSeparating ? formula.operands : alternativesOf(formula)) {
      parts.push(yield* descend(read(part)));
    }
    return isSeparating ? product(parts, budget) : parts.flat();
  }

  /** A pure conjunct says nothing of the heap, so it brings no `true` to the spatial one. */
  function* readConjunction(parts: readonly Term[]): Recursion<Heap[]> {
    const [spatial = TRUE, another] = parts.filter((part) => !isHeapFree(part));
    if (another !== undefined) {
      throw new Refusal("a conjunction of two spatial formulas is not a symbolic heap");
    }

    const factors = [yield* descend(read(spatial))];
    for (const part of parts.filter(isHeapFree)) {
      factors.push((yield* descend(read(part))).map((heap) => ({ ...heap, atoms: [] })));
    }
    return product(factors, budget);
  }

  return unwind(read(root));
}

function alternativesOf(formula: Term): readonly Term[] {
  const [first, second, third] = formula.operands;

  if (isOperation(formula, "or")) return formula.operands;
  if (isOperation(formula, "not") && isOperation(first, "not")) return first.operands;
  if (isOperation(formula, "=>") && isHeapFree(first)) return [not(first), and([first, second])];
  if (isOperation(formula, "ite") && isHeapFree(first)) {
    return [and([first, second]), and([not(first), third])];
  }
  throw new Refusal("a formula is not a disjunction of symbolic heaps");
}

/** The separating conjunction of disjunctions. */
function product(factors: readonly (readonly Heap[])[], budget: Budget): Heap[] {
  const count = factors.reduce((total, factor) => total * factor.length, 1);
  if (count > MOST_DISJUNCTS) throw new Refusal("the formula has too many cases");

  // An empty factor beside an overflow makes the count NaN.
  return Array.from({ length: count || 0 }, (_, index) => {
    budget.check();
    let digits = index;
    const chosen = factors.map((factor) => {
      const heap = factor[digits % factor.length];
      digits = Math.floor(digits / factor.length);
      return heap;
    });

    const atoms = chosen.flatMap((heap) => heap.atoms);
    return {
      existentials: chosen.flatMap((heap) => heap.existentials),
      pure: chosen.flatMap((heap) => heap.pure),
      atoms: atoms.includes(TRUE) ? [...atoms.filter((atom) => atom !== TRUE), TRUE] : atoms,
    };
  });
}
