/**
 * Finds the condition on a shape's data under which the right side holds of it. All pointers of the
 * shape are elements by now, so the right side is unfolded along the cells, and each derivation
 * leaves its constraints on data in the store. A derivation that is missed only makes the condition
 * too strong, and the evaluator then turns the candidate down.
 */
import {
  instantiateHeap,
  type PointsTo,
  type PredicateCall,
  type SymbolicHeap,
} from "../heap/symbolic-heap.js";
import { and, exists } from "../logic/builders.js";
import { entryOf } from "../logic/containers.js";
import { fieldsOfContent } from "../logic/datatypes.js";
import { nextIdentifier } from "../logic/intern-table.js";
import { isConstruction, isOperation, type Term } from "../logic/terms.js";
import { freeVariables } from "../logic/traversal.js";
import { TRUE } from "../logic/values.js";
import { depthFirst } from "./depth-first.js";
import { isPointer, type Shape } from "./shape.js";
import type { Mark, Pair } from "./store.js";
import type { Work } from "./work.js";

const MOST_DERIVATIONS = 2000;
/** Unfoldings in a row that match no cell, beyond one for each call that was pending. */
const MOST_IDLE_STEPS = 24;

export interface Derivation {
  readonly condition: Term;
  /** It holds under every further aliasing that merges none of these. */
  readonly apart: readonly Pair[];
}

/** What is still to be matched. */
interface Goal extends Pick<SymbolicHeap, "cells" | "calls" | "isExact"> {
  readonly idleAllowance: number;
}

export class Matcher {
  private readonly used = new Set<PointsTo>();
  private readonly byLocation = new Map<Term, PointsTo>();
  private readonly byField = new Map<Term, PointsTo[]>();

  /** `cells` are those of the shape, resolved. */
  constructor(
    private readonly shape: Shape,
    private readonly cells: readonly PointsTo[],
  ) {
    for (const cell of cells) {
      this.byLocation.set(cell.location, cell);

      for (const field of new Set(fieldsOfContent(cell.content))) {
        entryOf(this.byField, field, () => []).push(cell);
      }
    }
  }

  /** If one derivation needs nothing of the data, that one alone. */
  *derivations(): Work<Derivation[]> {
    const { store } = this.shape;
    const start = store.mark();
    store.firstFlexible = nextIdentifier();

    let found: Derivation[] = [];
    let steps = 2000 + 200 * this.cells.length;

    for (const goal of depthFirst(this.roots(), (parent) => this.successors(parent))) {
      yield;
      if (--steps < 0 || found.length > MOST_DERIVATIONS) break;
      if (goal.cells.length + goal.calls.length > 0) continue;
      if (goal.isExact && this.used.size < this.cells.length) continue;

      found.push({ condition: this.condition(start), apart: store.keptApart(start) });
      if (found[found.length - 1].condition !== TRUE) continue;

      found = found.slice(-1);
      break;
    }

    store.undo(start);
    store.firstFlexible = 0;
    return found;
  }

  private condition(start: Mark): Term {
    const { store } = this.shape;
    const isWitness = (term: Term): boolean => {
      return term.kind === "variable" && term.id >= store.firstFlexible;
    };

    // A pointer that is left open can differ from all others.
    const isAvoidable = (formula: Term): boolean => {
      if (!isOperation(formula, "not") || !isOperation(formula.operands[0], "=")) return false;
      return formula.operands[0].operands.some((side) => isPointer(side) && isWitness(side));
    };
    const constraints = store.waiting(start).filter((formula) => !isAvoidable(formula));
    return exists([...freeVariables(constraints)].filter(isWitness), and(constraints));
  }

  private *roots(): Generator<Goal> {
    const nothing = { cells: [], calls: [], isExact: true, idleAllowance: 0 };

    for (const heap of this.shape.problem.right) {
      const idleAllowance = this.idleAllowanceFor(heap.calls);
      yield* this.extended({ ...nothing, idleAllowance }, instantiateHeap(heap, new Map()));
    }
  }

  private idleAllowanceFor(calls: readonly PredicateCall[]): number {
    return MOST_IDLE_STEPS + this.shape.problem.rules.leastUnfoldings.ofCalls(calls);
  }

  /** The most constrained part of the goal goes first. */
  private successors(goal: Goal): Iterator<Goal> {
    let best: { position: number; candidates: readonly PointsTo[] } | undefined;

    for (const [position, cell] of goal.cells.entries()) {
      const candidates = this.candidatesFor(cell);
      if (candidates.length < (best?.candidates.length ?? Infinity))
        best = { position, candidates };
      if (candidates.length <= 1) break;
    }

    const known = goal.calls.map((call) => this.knownShare(call));
    const position = known.reduce((top, share, index) => (share > known[top] ? index : top), 0);
    const isBlind = best !== undefined && best.candidates === this.cells && known[position] > 0;

    if (best !== undefined && !isBlind) return this.matchCell(goal, best.position, best.candidates);
    return goal.calls.length > 0 ? this.unfold(goal, position) : [].values();
  }

  private knownShare({ operands }: PredicateCall): number {
    const pointers = operands.filter(isPointer).map((operand) => this.shape.store.resolve(operand));
    const unused = pointers.filter((pointer) => {
      const cell = this.byLocation.get(pointer);
      return cell !== undefined && !this.used.has(cell);
    });
    const known = pointers.filter(({ kind }) => kind === "element");
    return (known.length + Math.min(unused.length, 1) / 2) / Math.max(pointers.length, 1);
  }

  private candidatesFor({ location, content }: PointsTo): readonly PointsTo[] {
    const { store } = this.shape;
    const address = store.resolve(location);
    const cell = this.byLocation.get(address);
    if (cell !== undefined) return [cell];
    if (address.kind === "element") return [];

    return fieldsOfContent(content)
      .map((field) => store.resolve(field))
      .filter(({ kind }) => kind === "element")
      .map((field) => this.byField.get(field) ?? [])
      .reduce((fewest, cells) => (cells.length <= fewest.length ? cells : fewest), this.cells);
  }

  private *matchCell(
    goal: Goal,
    position: number,
    candidates: readonly PointsTo[],
  ): Generator<Goal> {
    const { store } = this.shape;
    const wanted = goal.cells[position];
    const cells = goal.cells.toSpliced(position, 1);

    for (const cell of candidates) {
      if (this.used.has(cell)) continue;

      const mark = store.mark();
      this.used.add(cell);
      store.onUndo(() => this.used.delete(cell));

      if (this.unify(wanted.location, cell.location) && this.unify(wanted.content, cell.content)) {
        yield { ...goal, cells, idleAllowance: this.idleAllowanceFor(goal.calls) };
      }
      store.undo(mark);
    }
  }

  private unify(wanted: Term, given: Term): boolean {
    if (wanted.sort !== given.sort) return false;

    const { store } = this.shape;
    const isAlike =
      isConstruction(wanted) && isConstruction(given) && wanted.symbol === given.symbol;
    if (!isAlike) return store.equate(wanted, given);
    return wanted.operands.every((field, index) => store.equate(field, given.operands[index]));
  }

  private *unfold(goal: Goal, position: number): Generator<Goal> {
    if (goal.idleAllowance === 0) return;

    const { rules } = this.shape.problem;
    const call = goal.calls[position];
    const calls = goal.calls.toSpliced(position, 1);
    const spare =
      this.cells.length - this.used.size - goal.cells.length - rules.leastCells.ofCalls(calls);

    for (const rule of rules.of(call)) {
      if (rules.leastCells.of(rule) > spare) continue;

      const rest = { ...goal, calls, idleAllowance: goal.idleAllowance - 1 };
      yield* this.extended(rest, rules.instance(rule, call, this.shape.store));
    }
  }

  private *extended(goal: Goal, heap: SymbolicHeap): Generator<Goal> {
    const { store } = this.shape;
    const mark = store.mark();

    if (store.assume(heap.pure)) {
      yield {
        cells: [...heap.cells, ...goal.cells],
        calls: [...heap.calls, ...goal.calls],
        isExact: goal.isExact && heap.isExact,
        idleAllowance: goal.idleAllowance,
      };
    }
    store.undo(mark);
  }
}
