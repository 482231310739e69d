/**
 * Refutes a Boolean formula of separation logic by a heap-free consequence of it. An existential
 * claim about heaps (a `sep`, or a denied wand) gets new symbols for its witness. A universal one
 * (a denied `sep`, or a wand) is replaced by some of its instances. So a model of the query extends
 * to one of the consequence. No bound on the size of models is needed.
 */
import type { Budget } from "../../logic/budget.js";
import { and, equal, implies, ite, not, notEqual, or } from "../../logic/builders.js";
import { entryOf } from "../../logic/containers.js";
import { isPointsTo } from "../../logic/heap.js";
import type { Query } from "../../logic/query.js";
import { hasShares } from "../../logic/shares.js";
import { BOOL, type Sort } from "../../logic/sorts.js";
import { newFunction } from "../../logic/symbols.js";
import { call, isSpatial, newVariable, nil, type Term } from "../../logic/terms.js";
import { subterms } from "../../logic/traversal.js";
import { FALSE, TRUE } from "../../logic/values.js";
import type { Decider } from "../../logic/verdict.js";
import { type GuardedCell, guessCells, guessSplits, type Split } from "./splits.js";

/** A heap, as far as the addresses that the query names can tell. */
interface NamedHeap {
  has(address: Term): Term;
  at(address: Term): Term;
  /** Whether it has a cell at a location that no address names. */
  readonly hasOthers: Term;
}

/** The translation recurses on formulas. */
const DEEPEST_FORMULA = 300;

export async function refuteByInstances(
  { assertions, layers }: Query,
  decide: Decider,
  budget: Budget,
): Promise<boolean> {
  const spatial = subterms(assertions, isSpatial).filter(isSpatial);
  const cells = spatial.filter(isPointsTo);
  if (layers.length !== 1 || hasShares(layers) || !isCovered(spatial)) return false;

  const addresses = [...new Set(cells.map(({ operands }) => operands[0]))];
  const translation = new Translation(layers[0].location, layers[0].cell, addresses, budget);
  const heap = translation.newHeap();

  const consequences = assertions.map((assertion) => translation.of(assertion, heap, true));
  return (await decide(consequences, budget)).answer === "unsat";
}

/** Precondition: operands come before the terms that have them. */
function isCovered(spatial: readonly Term[]): boolean {
  const depths = new Map<Term, number>();

  return spatial.every((formula) => {
    const depth = formula.operands.reduce((most, part) => Math.max(most, depths.get(part) ?? 0), 0);
    depths.set(formula, depth + 1);

    if (formula.kind !== "operation" || depth > DEEPEST_FORMULA) return false;
    if (formula.operator === "pto") return !formula.operands.some(isSpatial);
    return ["emp", "not", "and", "or", "=>", "sep", "wand"].includes(formula.operator);
  });
}

class Translation {
  constructor(
    private readonly location: Sort,
    private readonly content: Sort,
    private readonly addresses: readonly Term[],
    private readonly budget: Budget,
  ) {}

  newHeap(): NamedHeap {
    const domain = newFunction("domain", [this.location], BOOL);
    const contents = newFunction("contents", [this.location], this.content);
    return {
      has: (address) => and([call(domain, [address]), notEqual(address, nil(this.location))]),
      at: (address) => call(contents, [address]),
      hasOthers: newVariable("others", BOOL),
    };
  }

  /** A formula that holds, for some values of its new symbols, if `formula` is `truth` on the heap. */
  of(formula: Term, heap: NamedHeap, truth: boolean): Term {
    this.budget.check();
    const signed = (claim: Term): Term => (truth ? claim : not(claim));
    if (!isSpatial(formula) || formula.kind !== "operation") return signed(formula);

    const { operator, operands } = formula;
    const [first, second] = operands;
    switch (operator) {
      case "emp":
        return signed(this.hasOnly(heap, () => FALSE));
      case "pto": {
        const isAlone = this.hasOnly(heap, (address) => equal(address, first));
        return signed(and([heap.has(first), equal(heap.at(first), second), isAlone]));
      }
      case "not":
        return this.of(first, heap, !truth);
      case "=>":
        return this.of(implies(first, second), heap, truth);
      case "sep":
        if (truth) return this.someSplit(operands, heap);
        return and(guessSplits(operands).map((split) => this.failsAt(split, operands, heap)));
      case "wand":
        return truth
          ? this.holdsAtGuess(first, second, heap)
          : this.failsSomehow(first, second, heap);
      default: {
        const parts = operands.map((operand) => this.of(operand, heap, truth));
        return (operator === "and") === truth ? and(parts) : or(parts);
      }
    }
  }

  private hasOnly(heap: NamedHeap, isAllowed: (address: Term) => Term): Term {
    const named = this.addresses.map((address) => implies(heap.has(address), isAllowed(address)));
    return and([not(heap.hasOthers), ...named]);
  }

  /** Each operand but the last takes some of the cells that are left. */
  private someSplit(operands: readonly Term[], heap: NamedHeap): Term {
    let rest = heap;
    const claims = operands.slice(0, -1).map((operand) => {
      const choice = newFunction("part", [this.location], BOOL);
      const [takesOthers, leavesOthers] = ["takes", "leaves"].map((it) => newVariable(it, BOOL));
      const areShared = equal(rest.hasOthers, or([takesOthers, leavesOthers]));

      const part = restrict(rest, (address) => call(choice, [address]), takesOthers);
      rest = restrict(rest, (address) => not(call(choice, [address])), leavesOthers);
      return and([areShared, this.of(operand, part, true)]);
    });
    return and([...claims, this.of(operands[operands.length - 1], rest, true)]);
  }

  /** A `sep` is false only if some operand is false at this split. */
  private failsAt(split: Split, operands: readonly Term[], heap: NamedHeap): Term {
    let rest = heap;
    const parts = split.map((cells) => {
      if (cells === undefined) return undefined;

      const part = restrict(rest, (address) => isAmong(address, cells), FALSE);
      rest = restrict(rest, (address) => not(isAmong(address, cells)), rest.hasOthers);
      return part;
    });
    return or(
      operands.map((operand, position) => this.of(operand, parts[position] ?? rest, false)),
    );
  }

  /** A −∗ B holds only if the guessed extension overlaps, or is none of A, or gives a heap of B. */
  private holdsAtGuess(premise: Term, conclusion: Term, heap: NamedHeap): Term {
    const cells = guessCells(premise);
    if (cells === undefined) return TRUE;

    const extension: NamedHeap = {
      has: (address) => and([isAmong(address, cells), notEqual(address, nil(this.location))]),
      at: (address) =>
        cells.reduce(
          (other, cell) => ite(isAmong(address, [cell]), cell.content, other),
          heap.at(address),
        ),
      hasOthers: FALSE,
    };
    return or([
      not(this.areApart(heap, extension)),
      this.of(premise, extension, false),
      this.of(conclusion, union(heap, extension), true),
    ]);
  }

  private failsSomehow(premise: Term, conclusion: Term, heap: NamedHeap): Term {
    const extension = this.newHeap();
    return and([
      this.areApart(heap, extension),
      this.of(premise, extension, true),
      this.of(conclusion, union(heap, extension), false),
    ]);
  }

  /** Follows from disjointness, and implies it if one of the heaps has only named cells. */
  private areApart(one: NamedHeap, other: NamedHeap): Term {
    return and(this.addresses.map((address) => not(and([one.has(address), other.has(address)]))));
  }
}

function isAmong(location: Term, cells: readonly GuardedCell[]): Term {
  return or(cells.map(({ guard, address }) => and([guard, equal(location, address)])));
}

function restrict(heap: NamedHeap, keeps: (address: Term) => Term, hasOthers: Term): NamedHeap {
  const has = remembered((address) => and([heap.has(address), keeps(address)]));
  return { has, at: heap.at, hasOthers };
}

function union(one: NamedHeap, other: NamedHeap): NamedHeap {
  return {
    has: remembered((address) => or([one.has(address), other.has(address)])),
    at: remembered((address) => ite(other.has(address), other.at(address), one.at(address))),
    hasOthers: or([one.hasOthers, other.hasOthers]),
  };
}

function remembered(compute: (address: Term) => Term): (address: Term) => Term {
  const results = new Map<Term, Term>();
  return (address) => entryOf(results, address, () => compute(address));
}
