/**
 * Finds the condition on a candidate's data under which the right side holds of it. All pointers of the
 * candidate are elements by now, so the right side is unfolded along the cells, and each derivation
 * leaves its constraints on data in the store. A derivation that is missed only makes the condition
 * too strong, and the evaluator then turns the candidate down.
 */
import { addressOf, contentOf } from "../heap/atoms.js";
import { callsOf, cellsOf, instantiateHeap, isExact } from "../heap/heap.js";
import { and, exists } from "../logic/builders.js";
import { entryOf } from "../logic/containers.js";
import { fieldPairs, fieldsOfContent } from "../logic/datatypes.js";
import type { Heap, PointsTo, PredicateCall } from "../logic/heap.js";
import { nextIdentifier } from "../logic/intern-table.js";
import { isOperation, type Term } from "../logic/terms.js";
import { freeVariables } from "../logic/traversal.js";
import { TRUE } from "../logic/values.js";
import { casesOfBlock, isIntegerBlock } from "./blocks.js";
import { type Candidate, isUninterpreted } from "./candidate.js";
import { depthFirst } from "./depth-first.js";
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
interface Goal {
  readonly cells: readonly PointsTo[];
  readonly calls: readonly PredicateCall[];
  readonly blocks: readonly Term[];
  readonly isExact: boolean;
  readonly idleAllowance: number;
}

export class DerivationSearch {
  private readonly used = new Set<PointsTo>();
  private readonly byLocation = new Map<Term, PointsTo>();
  private readonly byField = new Map<Term, PointsTo[]>();

  /** `cells` are those of the candidate, resolved. */
  constructor(
    private readonly candidate: Candidate,
    private readonly cells: readonly PointsTo[],
  ) {
    for (const cell of cells) {
      this.byLocation.set(addressOf(cell), cell);

      for (const field of new Set(fieldsOfContent(contentOf(cell)))) {
        entryOf(this.byField, field, () => []).push(cell);
      }
    }
  }

  /** If one derivation needs nothing of the data, that one alone. */
  *derivations(): Work<Derivation[]> {
    const { store } = this.candidate;
    const start = store.mark();
    store.firstFlexible = nextIdentifier();

    let found: Derivation[] = [];
    let steps = 2000 + 200 * this.cells.length;

    for (const goal of depthFirst(this.roots(), (parent) => this.successors(parent))) {
      yield;
      if (--steps < 0 || found.length > MOST_DERIVATIONS) break;
      if (goal.cells.length + goal.calls.length + goal.blocks.length > 0) continue;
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
    const { store } = this.candidate;
    const isWitness = (term: Term): boolean => {
      return term.kind === "variable" && term.id >= store.firstFlexible;
    };

    // A pointer that is left open can differ from all others.
    const isAvoidable = (formula: Term): boolean => {
      if (!isOperation(formula, "not") || !isOperation(formula.operands[0], "=")) return false;
      return formula.operands[0].operands.some((side) => isUninterpreted(side) && isWitness(side));
    };
    const constraints = store.waiting(start).filter((formula) => !isAvoidable(formula));
    return exists([...freeVariables(constraints)].filter(isWitness), and(constraints));
  }

  private *roots(): Generator<Goal> {
    const nothing = { cells: [], calls: [], blocks: [], isExact: true, idleAllowance: 0 };

    for (const heap of this.candidate.space.right) {
      const idleAllowance = this.idleAllowanceFor(callsOf(heap));
      yield* this.extended({ ...nothing, idleAllowance }, instantiateHeap(heap));
    }
  }

  private idleAllowanceFor(calls: readonly PredicateCall[]): number {
    return MOST_IDLE_STEPS + this.candidate.space.rules.leastUnfoldings.ofCalls(calls);
  }

  /** The most constrained part of the goal goes first. */
  private successors(goal: Goal): Iterator<Goal> {
    let best: { position: number; matches: readonly PointsTo[] } | undefined;

    for (const [position, cell] of goal.cells.entries()) {
      const matches = this.cellsFor(cell);
      if (matches.length < (best?.matches.length ?? Infinity)) best = { position, matches };
      if (matches.length <= 1) break;
    }

    const known = goal.calls.map((call) => this.knownShare(call));
    const position = known.reduce((top, share, index) => (share > known[top] ? index : top), 0);
    const isBlind = best !== undefined && best.matches === this.cells && known[position] > 0;

    if (best !== undefined && !isBlind) return this.matchCell(goal, best.position, best.matches);
    if (goal.blocks.length > 0) return this.shorten(goal);
    return goal.calls.length > 0 ? this.unfold(goal, position) : [].values();
  }

  private *shorten({ blocks: [block, ...blocks], ...goal }: Goal): Generator<Goal> {
    for (const heap of casesOfBlock(block, this.candidate.space.query.layers)) {
      yield* this.extended({ ...goal, blocks }, heap);
    }
  }

  private knownShare({ operands }: PredicateCall): number {
    const pointers = operands
      .filter(isUninterpreted)
      .map((operand) => this.candidate.store.resolve(operand));
    const unused = pointers.filter((pointer) => {
      const cell = this.byLocation.get(pointer);
      return cell !== undefined && !this.used.has(cell);
    });
    const known = pointers.filter(({ kind }) => kind === "element");
    return (known.length + Math.min(unused.length, 1) / 2) / Math.max(pointers.length, 1);
  }

  private cellsFor({ operands: [location, content] }: PointsTo): readonly PointsTo[] {
    const { store } = this.candidate;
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

  private *matchCell(goal: Goal, position: number, matches: readonly PointsTo[]): Generator<Goal> {
    const { store } = this.candidate;
    const wanted = goal.cells[position];
    const cells = goal.cells.toSpliced(position, 1);

    for (const cell of matches) {
      if (this.used.has(cell)) continue;

      const mark = store.mark();
      this.used.add(cell);
      store.onUndo(() => this.used.delete(cell));

      if (
        this.unify(addressOf(wanted), addressOf(cell)) &&
        this.unify(contentOf(wanted), contentOf(cell))
      ) {
        yield { ...goal, cells, idleAllowance: this.idleAllowanceFor(goal.calls) };
      }
      store.undo(mark);
    }
  }

  private unify(wanted: Term, given: Term): boolean {
    if (wanted.sort !== given.sort) return false;

    const { store } = this.candidate;
    return fieldPairs(wanted, given)?.every(([one, other]) => store.equate(one, other)) ?? false;
  }

  private *unfold(goal: Goal, position: number): Generator<Goal> {
    if (goal.idleAllowance === 0) return;

    const { rules } = this.candidate.space;
    const call = goal.calls[position];
    const calls = goal.calls.toSpliced(position, 1);
    const spare =
      this.cells.length - this.used.size - goal.cells.length - rules.leastCells.ofCalls(calls);

    for (const rule of rules.of(call)) {
      if (rules.leastCells.of(rule) > spare) continue;

      const rest = { ...goal, calls, idleAllowance: goal.idleAllowance - 1 };
      yield* this.extended(rest, rules.instance(rule, call, this.candidate.store));
    }
  }

  private *extended(goal: Goal, heap: Heap): Generator<Goal> {
    const { store } = this.candidate;
    const mark = store.mark();

    if (store.assume(heap.pure)) {
      yield {
        cells: [...cellsOf(heap), ...goal.cells],
        calls: [...callsOf(heap), ...goal.calls],
        blocks: [...heap.atoms.filter(isIntegerBlock), ...goal.blocks],
        isExact: goal.isExact && isExact(heap),
        idleAllowance: goal.idleAllowance,
      };
    }
    store.undo(mark);
  }
}
