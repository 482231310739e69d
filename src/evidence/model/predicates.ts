/**
 * Inductive predicates as least fixed points, by tabling. A goal is a predicate with the operands
 * that are known and an interval of the heap; an answer is an interval with a condition on the other
 * operands. A goal that meets itself reads the answers found so far, and the oldest goal of such a
 * cycle is unfolded again until no goal of the cycle gains an answer.
 *
 * A goal also knows which of its unknown locations are not nil. Else it would have answers for both
 * cases of each, exponentially many, of which the caller keeps one. Other constraints stay with the
 * caller: there is no end to them, so goals would not meet again.
 *
 * Unfoldings that consume cells end because the heap is finite. Those that consume none may go on
 * for ever, with a counter for instance, so they draw on an allowance.
 */
import { notEqual } from "../../logic/builders.js";
import { entryOf } from "../../logic/containers.js";
import type { Recursion } from "../../logic/recursion.js";
import { pairUp, substitute } from "../../logic/substitution.js";
import { definitionOf, type RecursiveFunction } from "../../logic/symbols.js";
import { isOperation, nil, type Term, type Variable } from "../../logic/terms.js";
import { conjuncts } from "../../logic/traversal.js";
import { FALSE, isValue, TRUE } from "../../logic/values.js";
import { assume } from "./constraints.js";
import type { Region } from "./heap.js";
import {
  type Interval,
  keyOfInterval,
  type Match,
  type Matching,
  type Request,
} from "./matches.js";
import { conditionOn } from "./quantifiers.js";
import { Scope, type World } from "./scope.js";
import type { ShapeOf } from "./shapes.js";

/** So many nested unfoldings, or extra rounds, that consume no cell are free of charge. */
const FREE_IDLE_STEPS = 8;

export interface Patience {
  readonly allowance: number;
  /** Which answer a pessimist keeps of a goal that has too many. */
  readonly kept: "first" | "last";
}

/** Tried first, since the smallest derivation is often all that is needed. */
export const HASTY: Patience = { allowance: 100, kept: "first" };
export const THOROUGH: Patience = { allowance: 10_000, kept: "last" };

interface Answer extends Interval {
  /** Over the parameters whose operands were not known. */
  readonly condition: Term;
}

interface Goal {
  readonly predicate: RecursiveFunction;
  /** A value, or the parameter itself. */
  readonly operands: readonly Term[];
  /** The unknown parameters that, by the constraints of every caller, are not nil. */
  readonly nonNil: readonly Variable[];
  readonly request: Request;
  answers: Answer[];
  answerKeys?: Set<string>;
  /** A `provisional` goal has been unfolded in this round of a cycle that is still open. */
  status: "stale" | "active" | "provisional" | "complete";
  /** When it was last unfolded, and the earliest such time of an unfinished goal that it has read. */
  time: number;
  earliestRead: number;
  idleDepth: number;
}

export class PredicateTable {
  private readonly goals = new Map<string, Map<Region, Goal>>();
  private readonly active: Goal[] = [];
  private readonly provisional: Goal[] = [];
  private clock = 0;
  private answersInCycles = 0;
  private allowance: number;

  constructor(
    private readonly matcher: Matching,
    private readonly world: World,
    private readonly patience: Patience,
  ) {
    this.allowance = patience.allowance;
  }

  get isOverdrawn(): boolean {
    return this.allowance < 0;
  }

  *match(call: ShapeOf<"call">, scope: Scope, request: Request): Recursion<Match[]> {
    const { parameters } = definitionOf(call.predicate);
    const reduced = call.operands.map((operand) => scope.reduce(operand));
    const operands = reduced.map((operand, index) =>
      isValue(operand) ? operand : parameters[index],
    );
    const nonNil = parameters.filter((_, index) => isKeptFromNil(reduced[index], scope));

    const goal = this.goalFor(call.predicate, operands, nonNil, request);
    const caller = this.active.at(-1);
    if (goal.status === "stale") yield* this.solve(goal, caller);

    if (goal.status !== "complete" && caller !== undefined) {
      caller.earliestRead = Math.min(caller.earliestRead, goal.time, goal.earliestRead);
    }

    return this.read(goal).flatMap(({ least, most, condition }) => {
      if (condition === TRUE) return { least, most, scope };

      const assumed = assume(scope, [substitute(condition, pairUp(parameters, reduced))]);
      return assumed === undefined ? [] : { least, most, scope: assumed };
    });
  }

  /** Choices among answers with no cell multiply whatever the size of the heap, so they are charged. */
  private read(goal: Goal): readonly Answer[] {
    const choices = goal.answers.filter(({ least }) => least === 0n).length - 1;
    return choices <= 0 || this.charge(choices) ? goal.answers : this.approximate(goal);
  }

  private goalFor(
    predicate: RecursiveFunction,
    operands: Term[],
    nonNil: Variable[],
    asked: Request,
  ): Goal {
    const { heap, least, most, isOptimistic } = asked;
    const extent = least === most ? "all" : least.toString(32);
    const given = operands.concat(nonNil).map(({ id }) => id);
    const key = `${predicate.id} ${given} ${heap.id} ${isOptimistic} ${extent}`;

    const byRegion = entryOf(this.goals, key, () => new Map<Region, Goal>());
    const known = byRegion.get(most);
    if (known !== undefined) return known;

    const isDecision = least === most && operands.every(isValue);
    const goal: Goal = {
      predicate,
      operands,
      nonNil,
      request: { heap, least, most, isOptimistic, isDecision },
      answers: [],
      status: "stale",
      time: 0,
      earliestRead: Infinity,
      idleDepth: 0,
    };
    byRegion.set(most, goal);
    return goal;
  }

  private *solve(goal: Goal, caller: Goal | undefined): Recursion<void> {
    const { heap, most } = goal.request;
    const isIdle = caller && (caller.request.heap !== heap || caller.request.most === most);
    goal.idleDepth = isIdle ? caller.idleDepth + 1 : 0;

    if (goal.idleDepth > FREE_IDLE_STEPS && !this.charge(1)) return this.abandon(goal);

    const firstMember = this.provisional.length;
    goal.status = "active";
    goal.time = ++this.clock;
    this.active.push(goal);

    for (let round = 0; goal.status === "active"; round++) {
      const answersBefore = this.answersInCycles;
      yield* this.unfold(goal);

      if (goal.earliestRead < goal.time) {
        goal.status = "provisional";
        this.provisional.push(goal);
      } else {
        const isStable = goal.earliestRead === Infinity || this.answersInCycles === answersBefore;
        this.endRound(goal, this.provisional.splice(firstMember), isStable, round);
      }
    }
    this.active.pop();
  }

  private endRound(leader: Goal, members: Goal[], isStable: boolean, round: number): void {
    const cycle = [leader, ...members];
    if (isStable) {
      for (const goal of cycle) goal.status = "complete";
      return;
    }

    const isFree = round < FREE_IDLE_STEPS + leader.request.heap.cells.length;
    const cost = cycle.reduce((total, goal) => total + 1 + goal.answers.length, 0);

    if (isFree || this.charge(cost)) for (const goal of members) goal.status = "stale";
    else for (const goal of cycle) this.abandon(goal);
  }

  private *unfold(goal: Goal): Recursion<void> {
    const { parameters, body } = definitionOf(goal.predicate);
    const unknowns = parameters.filter((parameter, index) => goal.operands[index] === parameter);
    const bare = new Scope(this.world, pairUp(parameters, goal.operands));
    const scope = bare.withConstraints(
      goal.nonNil.map((parameter) => notEqual(parameter, bare.reduce(nil(parameter.sort)))),
    );

    goal.earliestRead = Infinity;
    if (scope.reduce(this.world.invariants.get(goal.predicate) ?? TRUE) === FALSE) return;

    for (const match of yield* this.matcher.match(body, scope, goal.request)) {
      const condition = conditionOn(unknowns, match.scope);
      if (condition !== FALSE)
        this.record(goal, { least: match.least, most: match.most, condition });
    }
  }

  private record(goal: Goal, answer: Answer): void {
    this.world.budget.tick();

    // Most goals have one answer, and need no keys.
    if (goal.answers.length > 0) {
      const key = keyOfAnswer(answer);
      goal.answerKeys ??= new Set(goal.answers.map(keyOfAnswer));
      if (goal.answerKeys.has(key)) return;
      goal.answerKeys.add(key);
    }

    goal.answers.push(answer);
    if (goal.earliestRead < Infinity) this.answersInCycles++;
  }

  private charge(cost: number): boolean {
    this.allowance -= cost;
    return this.allowance >= 0;
  }

  private abandon(goal: Goal): void {
    goal.answers = this.approximate(goal);
    goal.status = "complete";
    this.answersInCycles++;
  }

  /** Anything at all for an optimist, and one of the answers found for a pessimist. */
  private approximate({ predicate, request, answers }: Goal): Answer[] {
    const { least, most, isOptimistic } = request;

    this.matcher.cutShort(`${predicate.name} keeps unfolding without consuming a cell`);
    if (isOptimistic) return [{ least, most, condition: TRUE }];
    return this.patience.kept === "first" ? answers.slice(0, 1) : answers.slice(-1);
  }
}

/** Whether the operand is an unknown location that some constraint says is not nil. */
function isKeptFromNil(operand: Term, scope: Scope): boolean {
  if (operand.kind !== "variable") return false;

  return scope.constraints.some((constraint) => {
    if (!isOperation(constraint, "not") || !isOperation(constraint.operands[0], "=")) return false;

    const sides = constraint.operands[0].operands;
    return sides.includes(operand) && sides.includes(scope.reduce(nil(operand.sort)));
  });
}

function keyOfAnswer(answer: Answer): string {
  const identifiers = conjuncts([answer.condition]).map(({ id }) => id);
  return `${identifiers.sort()} ${keyOfInterval(answer)}`;
}
