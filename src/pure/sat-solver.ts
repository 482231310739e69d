/**
 * An incremental SAT solver by conflict-driven clause learning: two watched literals, first-UIP
 * learning and geometric restarts. It always decides a variable to be false, so that a model over
 * equality atoms has little aliasing that the clauses do not ask for.
 */
import type { Budget } from "../logic/budget.js";
import { DecisionQueue } from "./decision-queue.js";

/** Twice the number of a variable, plus one if it is negated. */
export type SatLiteral = number;

export function negate(literal: SatLiteral): SatLiteral {
  return literal ^ 1;
}

function variableOf(literal: SatLiteral): number {
  return literal >> 1;
}

/** The first two literals are watched. A clause that is the reason of a literal starts with it. */
type Clause = SatLiteral[];

const FIRST_RESTART = 100;
const RESTART_GROWTH = 1.2;
const LEARNED_CLAUSES_KEPT = 4000;

export class SatSolver {
  /** By literal. */
  private readonly values: (boolean | undefined)[] = [];
  private readonly watchers: Clause[][] = [];
  /** By variable, and meaningful while it is assigned. */
  private readonly levels: number[] = [];
  private readonly reasons: (Clause | undefined)[] = [];

  private readonly trail: SatLiteral[] = [];
  /** Where each decision stands on the trail. */
  private readonly decisions: number[] = [];
  private propagated = 0;

  private readonly queue = new DecisionQueue();
  private readonly learned: Clause[] = [];
  private isRefuted = false;

  /** The positive literal of a new variable. */
  newLiteral(): SatLiteral {
    const variable = this.levels.push(0) - 1;
    this.reasons.push(undefined);
    this.values.push(undefined, undefined);
    this.watchers.push([], []);
    this.queue.moveToFront(variable);
    return 2 * variable;
  }

  /** Discards the current model. */
  addClause(literals: readonly SatLiteral[]): void {
    this.backtrack(0);

    const open = new Set<SatLiteral>();
    for (const literal of literals) {
      if (this.values[literal] === true || open.has(negate(literal))) return;
      if (this.values[literal] === undefined) open.add(literal);
    }

    const clause = [...open];
    if (clause.length === 0) this.isRefuted = true;
    else if (clause.length === 1) this.assign(clause[0], undefined);
    else this.watch(clause);
  }

  /** Has the variables of these literals decided next, until conflicts point elsewhere. */
  decideFirst(literals: readonly SatLiteral[]): void {
    this.backtrack(0);
    this.queue.moveAllToFront(literals.map(variableOf));
  }

  /** Precondition: `solve` has returned true, and nothing was added since. */
  isTrue(literal: SatLiteral): boolean {
    return this.values[literal] === true;
  }

  solve(budget: Budget): boolean {
    let conflicts = 0;
    let restartAfter = FIRST_RESTART;

    while (!this.isRefuted) {
      budget.tick();
      const conflict = this.propagate();

      if (conflict === undefined) {
        if (!this.decide()) return true;
      } else if (this.decisions.length === 0) {
        this.isRefuted = true;
      } else {
        budget.check();
        this.learn(this.analyse(conflict));
        if (++conflicts < restartAfter) continue;

        conflicts = 0;
        restartAfter *= RESTART_GROWTH;
        this.restart(LEARNED_CLAUSES_KEPT + restartAfter);
      }
    }
    return false;
  }

  private decide(): boolean {
    const variable = this.queue.next((candidate) => this.values[2 * candidate] !== undefined);
    if (variable === undefined) return false;

    this.decisions.push(this.trail.length);
    this.assign(negate(2 * variable), undefined);
    return true;
  }

  private assign(literal: SatLiteral, reason: Clause | undefined): void {
    this.values[literal] = true;
    this.values[negate(literal)] = false;
    this.levels[variableOf(literal)] = this.decisions.length;
    this.reasons[variableOf(literal)] = reason;
    this.trail.push(literal);
  }

  private watch(clause: Clause): void {
    this.watchers[clause[0]].push(clause);
    this.watchers[clause[1]].push(clause);
  }

  /** Gives a clause that has become false, if there is one. */
  private propagate(): Clause | undefined {
    let conflict: Clause | undefined;

    while (conflict === undefined && this.propagated < this.trail.length) {
      const falsified = negate(this.trail[this.propagated++]);
      const watchers = this.watchers[falsified];
      let kept = 0;

      for (const clause of watchers) {
        if (conflict === undefined && this.moveWatch(clause, falsified)) continue;

        watchers[kept++] = clause;
        if (conflict !== undefined) continue;
        if (this.values[clause[0]] === false) conflict = clause;
        else if (this.values[clause[0]] === undefined) this.assign(clause[0], clause);
      }
      watchers.length = kept;
    }
    return conflict;
  }

  /** If the watch stays, the clause is true exactly if its first literal is. */
  private moveWatch(clause: Clause, falsified: SatLiteral): boolean {
    if (clause[0] === falsified) swap(clause, 0, 1);
    if (this.values[clause[0]] === true) return false;

    for (let index = 2; index < clause.length; index++) {
      if (this.values[clause[index]] === false) continue;

      swap(clause, 1, index);
      this.watchers[clause[1]].push(clause);
      return true;
    }
    return false;
  }

  /** Resolves the conflict with reasons until one literal of this level is left, and puts it first. */
  private analyse(conflict: Clause): Clause {
    const earlier: SatLiteral[] = [];
    const seen = new Set<number>();
    let unresolved = 0;
    let position = this.trail.length;

    for (let clause = conflict; ; clause = this.reasons[variableOf(this.trail[position])] ?? []) {
      for (const literal of clause) {
        const variable = variableOf(literal);
        if (seen.has(variable) || this.levels[variable] === 0) continue;

        seen.add(variable);
        if (this.levels[variable] === this.decisions.length) unresolved++;
        else earlier.push(literal);
      }

      do position--;
      while (!seen.has(variableOf(this.trail[position])));
      if (--unresolved === 0) break;
    }

    this.queue.moveAllToFront([...seen]);
    earlier.sort((one, other) => this.levels[variableOf(other)] - this.levels[variableOf(one)]);
    return [negate(this.trail[position]), ...earlier];
  }

  /** Precondition: the literals are in descending order of level. */
  private learn(clause: Clause): void {
    if (clause.length === 1) return this.addClause(clause);

    this.backtrack(this.levels[variableOf(clause[1])]);
    this.watch(clause);
    this.learned.push(clause);
    this.assign(clause[0], clause);
  }

  /** Forgets the longer half of the learned clauses if there are more than the limit. */
  private restart(limit: number): void {
    this.backtrack(0);
    if (this.learned.length <= limit) return;

    this.learned.sort((one, other) => one.length - other.length);
    const forgotten = new Set(this.learned.splice(this.learned.length >> 1));
    this.watchers.forEach((clauses, literal) => {
      this.watchers[literal] = clauses.filter((clause) => !forgotten.has(clause));
    });
  }

  private backtrack(level: number): void {
    if (this.decisions.length <= level) return;

    for (const literal of this.trail.splice(this.decisions[level])) {
      this.values[literal] = this.values[negate(literal)] = undefined;
      this.queue.noteUnassigned(variableOf(literal));
    }
    this.decisions.length = level;
    this.propagated = this.trail.length;
  }
}

function swap(clause: Clause, first: number, second: number): void {
  const literal = clause[first];
  clause[first] = clause[second];
  clause[second] = literal;
}
