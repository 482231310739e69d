/**
 * From a formula to a disjunction of heaps. Pure conjuncts and existentials move to the top, since
 * they do not depend on the heap, and `sep`, `wsep`, `index` and `share` are distributed over disjunctions.
 *
 * Proofs number cases, atoms and existentials, so their order is that of docs/proofs.md.
 */
import type { Budget } from "../logic/budget.js";
import { and, not, sep, wsep } from "../logic/builders.js";
import type { Heap, PredicateCall } from "../logic/heap.js";
import { descend, type Recursion, unwind } from "../logic/recursion.js";
import { instantiate, openBinder } from "../logic/substitution.js";
import { definitionOf } from "../logic/symbols.js";
import { isExistential, isOperation, type Term, withOperands } from "../logic/terms.js";
import { conjuncts } from "../logic/traversal.js";
import { FALSE, TRUE } from "../logic/values.js";
import { GiveUp, outsideFragment, type Unknown } from "../logic/verdict.js";
import { isPure, kindOf } from "./atoms.js";
import { EMPTY_HEAP, separate } from "./heap.js";

/** Distributing ∗ over ∨ and unsharing a DAG are both exponential, so both are capped. */
const MOST_DISJUNCTS = 4096;
const MOST_STEPS = 200_000;

const TOO_LARGE = outsideFragment("the formula is too large as a disjunction of symbolic heaps");

interface Reading {
  /** The case distinctions that are left as opaque atoms. With all of them there is one heap at most. */
  readonly keepsCases?: (formula: Term, isUnderSep: boolean) => boolean;
  /** The calls that are replaced by their definitions, at any depth. */
  readonly isInlined?: (call: PredicateCall) => boolean;
}

/** Every existential of the result is fresh, though two disjuncts may share one. */
export function readHeaps(formula: Term, budget: Budget, reading: Reading = {}): Heap[] | Unknown {
  try {
    return unwind(new Reader(budget, reading).read(formula));
  } catch (error) {
    if (error instanceof GiveUp && error.reason === TOO_LARGE.reason) return TOO_LARGE;
    throw error;
  }
}

/** `readHeaps` for the procedures that know cells, calls and `true` alone. */
export function readSymbolicHeaps(formula: Term, budget: Budget): Heap[] | Unknown {
  const heaps = readHeaps(formula, budget);
  return Array.isArray(heaps) ? (whyNotSymbolic(heaps) ?? heaps) : heaps;
}

/** `undefined` if every atom is a cell, a call or `true`. */
export function whyNotSymbolic(heaps: readonly Heap[]): Unknown | undefined {
  for (const { atoms } of heaps) {
    const other = atoms.find((atom) => !isSymbolic(atom));
    if (other !== undefined) return outsideFragment(describe(other));
  }
  return undefined;
}

function isSymbolic(atom: Term): boolean {
  switch (kindOf(atom)) {
    case "cell":
    case "call":
    case "any":
      return true;
    case "block":
    case "iteration":
    case "abstract":
    case "wand":
    case "overlay":
    case "share":
    case "opaque":
      return false;
  }
}

function describe(atom: Term): string {
  if (isOperation(atom, "and"))
    return "a conjunction of two spatial formulas is not a symbolic heap";

  let head = kindOf(atom) === "abstract" ? "an abstract predicate" : "a function";
  if (atom.kind === "operation") head = atom.operator;
  if (atom.kind === "binder") head = atom.binder;
  return `${head} over a heap is not part of a symbolic heap`;
}

/** `readHeaps`, but a conditional chunk, which is a case distinction under a `sep`, stays one atom. */
export function readChunks(formula: Term, budget: Budget): Heap[] | Unknown {
  return readHeaps(formula, budget, { keepsCases: (_, isUnderSep) => isUnderSep });
}

/** A spatial formula as a disjunction, if its head is a form of case distinction. */
export function casesOf(formula: Term): readonly Term[] | undefined {
  const [first, second, third] = formula.operands;

  if (isOperation(formula, "or")) return formula.operands;
  if (isOperation(formula, "not") && isOperation(first, "not")) return first.operands;
  if (isOperation(formula, "=>") && isPure(first)) return [not(first), and([first, second])];
  if (isOperation(formula, "ite") && isPure(first)) {
    return [and([first, second]), and([not(first), third])];
  }
  return undefined;
}

class Reader {
  private steps = 0;
  private openSeparations = 0;

  constructor(
    private readonly budget: Budget,
    private readonly reading: Reading,
  ) {}

  *read(formula: Term): Recursion<Heap[]> {
    this.spend(1);
    if (formula === FALSE) return [];
    if (isOperation(formula, "emp")) return [EMPTY_HEAP];

    if (isExistential(formula)) {
      this.budget.check();
      const { variables, body } = openBinder(formula);
      const binding = { ...EMPTY_HEAP, existentials: variables };
      return this.product([[binding], yield* descend(this.read(body))], separate);
    }

    if (isOperation(formula, "and")) return yield* this.readConjunction(conjuncts([formula]));
    if (isPure(formula)) return [{ ...factsOf(formula), atoms: [TRUE] }];

    if (kindOf(formula) === "call" && this.reading.isInlined?.(formula as PredicateCall)) {
      const { symbol, operands } = formula as PredicateCall;
      return yield* descend(this.read(instantiate(definitionOf(symbol), operands)));
    }

    const isKept = this.reading.keepsCases?.(formula, this.openSeparations > 0);
    const cases = isKept ? undefined : casesOf(formula);
    if (cases !== undefined) return this.union(yield* this.readAll(cases));
    return yield* this.readSpatial(formula);
  }

  private *readSpatial(formula: Term): Recursion<Heap[]> {
    if (isOperation(formula, "sep")) {
      this.openSeparations++;
      const parts = yield* this.readAll(this.separated(formula));
      this.openSeparations--;
      return this.product(parts, separate);
    }
    if (kindOf(formula) !== "overlay" && kindOf(formula) !== "share")
      return [{ ...EMPTY_HEAP, atoms: [formula] }];
    if (isOperation(formula, "wsep")) {
      return this.product(yield* this.readAll(formula.operands), overlay);
    }

    const [setOrFraction, body] = formula.operands;
    return (yield* descend(this.read(body))).map((heap) => {
      return { ...heap, atoms: [withOperands(formula, [setOrFraction, sep(heap.atoms)])] };
    });
  }

  /** A pure conjunct says nothing of the heap, so it brings no `true` to the spatial one. */
  private *readConjunction(parts: readonly Term[]): Recursion<Heap[]> {
    const spatial = parts.filter((part) => !isPure(part));
    const factors = [
      spatial.length > 1
        ? [{ ...EMPTY_HEAP, atoms: [and(spatial)] }]
        : yield* descend(this.read(spatial[0] ?? TRUE)),
    ];

    for (const part of parts.filter(isPure)) {
      const isPlain = part !== FALSE && !isExistential(part);
      const heaps = isPlain ? [factsOf(part)] : yield* descend(this.read(part));
      factors.push(isPlain ? heaps : heaps.map((heap) => ({ ...heap, atoms: [] })));
    }
    return this.product(factors, separate);
  }

  private *readAll(formulas: readonly Term[]): Recursion<Heap[][]> {
    const parts: Heap[][] = [];
    for (const formula of formulas) parts.push(yield* descend(this.read(formula)));
    return parts;
  }

  /** The operands of nested `sep`s, so that a long chain is joined once and not at each level. */
  private separated(formula: Term): Term[] {
    const parts: Term[] = [];
    const pending = [formula];

    for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
      if (!isOperation(next, "sep")) {
        parts.push(next);
        continue;
      }
      this.spend(next.operands.length);
      for (const operand of next.operands.toReversed()) pending.push(operand);
    }
    return parts;
  }

  private union(parts: readonly Heap[][]): Heap[] {
    const heaps = parts.flat();
    if (heaps.length > MOST_DISJUNCTS) throw new GiveUp(TOO_LARGE.reason);
    return heaps;
  }

  /** One heap from each factor, in every way. The first factor varies fastest. */
  private product(factors: readonly Heap[][], join: (heaps: Heap[]) => Heap): Heap[] {
    if (factors.some(({ length }) => length === 0)) return [];

    const count = factors.reduce((total, { length }) => total * length, 1);
    if (count > MOST_DISJUNCTS) throw new GiveUp(TOO_LARGE.reason);
    this.spend(((count - 1) * factors.length) >> 3);

    const strides = [1];
    for (const { length } of factors) strides.push(strides[strides.length - 1] * length);

    return Array.from({ length: count }, (_, index) => {
      this.budget.tick();
      return join(factors.map((one, at) => one[Math.floor(index / strides[at]) % one.length]));
    });
  }

  private spend(steps: number): void {
    this.budget.tick();
    this.steps += steps;
    if (this.steps > MOST_STEPS) throw new GiveUp(TOO_LARGE.reason);
  }
}

function factsOf(formula: Term): Heap {
  return { ...EMPTY_HEAP, pure: formula === TRUE ? [] : [formula] };
}

/** The `wsep` of heaps. If at most one of them has atoms, it is their `sep`. */
function overlay(heaps: readonly Heap[]): Heap {
  const occupied = heaps.filter(({ atoms }) => atoms.length > 0);
  if (occupied.length < 2) return separate(heaps);
  return { ...separate(heaps), atoms: [wsep(occupied.map(({ atoms }) => sep(atoms)))] };
}
