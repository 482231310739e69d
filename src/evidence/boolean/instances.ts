/**
 * A heap-free consequence of a Boolean formula of separation logic. An existential
 * claim about heaps (a `sep`, or a denied wand) gets new symbols for its witness. A universal one
 * (a denied `sep`, or a wand) is replaced by some of its instances. So a model of the query extends
 * to one of the consequence. No bound on the size of models is needed.
 */
import type { Budget } from "../../logic/budget.js";
import { and, equal, implies, ite, not, notEqual, or } from "../../logic/builders.js";
import { entryOf } from "../../logic/containers.js";
import { sizeOf } from "../../logic/domains.js";
import { isPointsTo } from "../../logic/heap.js";
import type { Layer } from "../../logic/model.js";
import { BOOL } from "../../logic/sorts.js";
import { openBinder } from "../../logic/substitution.js";
import { newFunction } from "../../logic/symbols.js";
import { call, isOperation, isSpatial, newVariable, nil, type Term } from "../../logic/terms.js";
import { subterms } from "../../logic/traversal.js";
import { FALSE, TRUE } from "../../logic/values.js";
import { type GuardedCell, GUESS, type Split } from "../guesses/splits.js";

/** A heap, as far as the addresses that the query names can tell. */
interface NamedHeap {
  has(address: Term): Term;
  /** Matters only where it has the address. */
  holds(address: Term, content: Term): Term;
  /** Whether it has a cell at a location that no address names. */
  readonly hasOthers: Term;
}

/** Precondition: the layer is the only one, and has no shares. */
export function instancesOf(formulas: readonly Term[], layer: Layer, budget: Budget): Term[] {
  const terms = subterms(formulas, isSpatial);
  const written = terms.filter(isPointsTo).map(({ operands }) => operands[0]);
  const named = [...new Set(written)].filter((it) => it.sort === layer.location && !isSpatial(it));

  // A heap is finite, so an infinite sort has a location to spare, by which a wand can extend it.
  const hasWand = terms.some((term) => isOperation(term, "wand"));
  const canSpare = hasWand && sizeOf(layer.location) === "infinite";
  const spares = canSpare ? [newVariable("spare", layer.location)] : [];

  const content = newVariable("content", layer.cell);
  const spareCells = spares.map((address) => ({ guard: TRUE, address, content }));

  const translation = new Translation(layer, new Set([...named, ...spares]), spareCells, budget);
  const heap = translation.newHeap();
  const areFree = spares.flatMap((spare) => [
    not(heap.has(spare)),
    ...[nil(layer.location), ...named].map((address) => notEqual(spare, address)),
  ]);
  return [...areFree, ...formulas.map((formula) => translation.of(formula, heap, true))];
}

class Translation {
  private readonly results = new Map<NamedHeap, Map<Term, Term>>();

  constructor(
    private readonly layer: Layer,
    private readonly addresses: ReadonlySet<Term>,
    private readonly spares: readonly GuardedCell[],
    private readonly budget: Budget,
  ) {}

  newHeap(): NamedHeap {
    const { location, cell } = this.layer;
    const domain = newFunction("domain", [location], BOOL);
    const contents = newFunction("contents", [location], cell);
    return {
      has: (address) => and([call(domain, [address]), notEqual(address, nil(location))]),
      holds: (address, content) => equal(call(contents, [address]), content),
      hasOthers: newVariable("others", BOOL),
    };
  }

  /** A formula that holds, for some values of its new symbols, if `formula` is `truth` on the heap. */
  of(formula: Term, heap: NamedHeap, truth: boolean): Term {
    const claim = truth ? formula : not(formula);
    if (!isSpatial(formula)) return claim;
    if (isOperation(formula, "not")) return this.of(formula.operands[0], heap, !truth);

    this.budget.check();
    const known = entryOf(this.results, heap, () => new Map<Term, Term>());
    return entryOf(known, claim, () => this.byRule(formula, heap, truth));
  }

  /** Of a formula that has no rule, nothing is claimed. */
  private byRule(formula: Term, heap: NamedHeap, truth: boolean): Term {
    // The new constants are witnesses, or else an arbitrary instance.
    if (formula.kind === "binder") return this.of(openBinder(formula).body, heap, truth);
    if (formula.kind !== "operation") return TRUE;

    const { operator, operands } = formula;
    const [first, second, third] = operands;
    const signed = (claim: Term): Term => (truth ? claim : not(claim));
    const choice = (one: Term, other: Term): Term => {
      return this.of(or([and([first, one]), and([not(first), other])]), heap, truth);
    };

    switch (operator) {
      case "emp":
        return signed(this.hasOnly(heap, () => FALSE));
      case "pto": {
        if (!this.isNamed({ guard: TRUE, address: first, content: second })) return TRUE;
        const isAlone = this.hasOnly(heap, (address) => equal(address, first));
        return signed(and([heap.has(first), heap.holds(first, second), isAlone]));
      }
      case "and":
      case "or": {
        const parts = operands.map((operand) => this.of(operand, heap, truth));
        return (operator === "and") === truth ? and(parts) : or(parts);
      }
      case "=>":
        return this.of(implies(first, second), heap, truth);
      case "=":
        return first.sort === BOOL ? choice(second, not(second)) : TRUE;
      case "xor":
        return choice(not(second), second);
      case "ite":
        return choice(second, third);
      case "sep":
      case "wsep":
        if (truth) return this.someSplit(operands, heap);
        return and(GUESS.splits(operands).map((split) => this.failsAt(split, operands, heap)));
      case "wand": {
        if (!truth) return this.failsSomehow(first, second, heap);
        const extensions = GUESS.extensions(first, this.spares);
        return and(extensions.map((cells) => this.holdsAt(cells, first, second, heap)));
      }
      default:
        return TRUE;
    }
  }

  /** Any other cell might be one that `hasOthers` speaks of. */
  private isNamed({ guard, address, content }: GuardedCell): boolean {
    const isPure = !isSpatial(guard) && !isSpatial(content);
    return isPure && this.addresses.has(address) && content.sort === this.layer.cell;
  }

  private hasOnly(heap: NamedHeap, isAllowed: (address: Term) => Term): Term {
    const named = [...this.addresses].map((address) =>
      implies(heap.has(address), isAllowed(address)),
    );
    return and([not(heap.hasOthers), ...named]);
  }

  /** A cell takes its address, and each other operand but the last some of the cells that are left. */
  private someSplit(written: readonly Term[], heap: NamedHeap): Term {
    const isCell = (it: Term): boolean => isPointsTo(it) && this.addresses.has(it.operands[0]);
    const operands = [...written.filter(isCell), ...written.filter((it) => !isCell(it))];

    let rest = heap;
    const claims = operands.slice(0, -1).map((operand) => {
      if (isCell(operand)) {
        const part = restrict(rest, (address) => equal(address, operand.operands[0]), FALSE);
        rest = restrict(rest, (address) => notEqual(address, operand.operands[0]), rest.hasOthers);
        return this.of(operand, part, true);
      }

      const choice = newFunction("part", [this.layer.location], BOOL);
      const [takesOthers, leavesOthers] = ["takes", "leaves"].map((it) => newVariable(it, BOOL));
      const areShared = equal(rest.hasOthers, or([takesOthers, leavesOthers]));

      const part = restrict(rest, (address) => call(choice, [address]), takesOthers);
      rest = restrict(rest, (address) => not(call(choice, [address])), leavesOthers);
      return and([areShared, this.of(operand, part, true)]);
    });
    return and([...claims, this.of(operands[operands.length - 1], rest, true)]);
  }

  /** A `sep` is false only if some operand is false at this split. */
  private failsAt({ taker, guesses }: Split, operands: readonly Term[], heap: NamedHeap): Term {
    if (operands[taker] === undefined) return TRUE;

    let rest = heap;
    const parts = operands.map((_, position) => {
      if (position === taker) return undefined;

      const cells = (guesses[position] ?? []).filter((cell) => this.isNamed(cell));
      const part = restrict(rest, (address) => isAmong(address, cells), FALSE);
      rest = restrict(rest, (address) => not(isAmong(address, cells)), rest.hasOthers);
      return part;
    });
    return or(
      operands.map((operand, position) => this.of(operand, parts[position] ?? rest, false)),
    );
  }

  /** A −∗ B holds only if the guessed extension overlaps, or is none of A, or gives a heap of B. */
  private holdsAt(
    guess: readonly GuardedCell[],
    premise: Term,
    conclusion: Term,
    heap: NamedHeap,
  ): Term {
    const cells = guess.filter((cell) => this.isNamed(cell));
    const extension: NamedHeap = {
      has: (address) => and([isAmong(address, cells), notEqual(address, nil(this.layer.location))]),
      holds: (address, content) =>
        cells.reduce<Term>(
          (other, cell) => ite(isAmong(address, [cell]), equal(cell.content, content), other),
          FALSE,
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
    return and(
      [...this.addresses].map((address) => not(and([one.has(address), other.has(address)]))),
    );
  }
}

function isAmong(location: Term, cells: readonly GuardedCell[]): Term {
  return or(cells.map(({ guard, address }) => and([guard, equal(location, address)])));
}

function restrict(heap: NamedHeap, keeps: (address: Term) => Term, hasOthers: Term): NamedHeap {
  const has = remembered((address) => and([heap.has(address), keeps(address)]));
  return { has, holds: heap.holds, hasOthers };
}

function union(one: NamedHeap, other: NamedHeap): NamedHeap {
  return {
    has: remembered((address) => or([one.has(address), other.has(address)])),
    holds: (address, content) =>
      ite(other.has(address), other.holds(address, content), one.holds(address, content)),
    hasOthers: or([one.hasOthers, other.hasOthers]),
  };
}

function remembered(compute: (address: Term) => Term): (address: Term) => Term {
  const results = new Map<Term, Term>();
  return (address) => entryOf(results, address, () => compute(address));
}
