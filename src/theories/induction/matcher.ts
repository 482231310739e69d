/**
 * Matches a symbolic heap against the atoms of a goal, as Prolog would with atoms that are used up.
 * A wanted atom is a given one, or the head of a rule whose premises are then wanted. The given
 * atoms are never unfolded. Conditions on data are not proved here, but handed back with the match.
 */
import { avoids, type Part } from "../../evidence/proof/branch.js";
import type { Heap } from "../../evidence/proof/proof.js";
import { isPredicateAtom, type PredicateAtom } from "../../evidence/proof/reading.js";
import type { Budget } from "../../logic/budget.js";
import { equal } from "../../logic/builders.js";
import { freshCopies, pairUp, substituter } from "../../logic/substitution.js";
import { isNil, type Term, type Variable } from "../../logic/terms.js";
import { TRUE } from "../../logic/values.js";
import { fieldsOf, haveOneHead, isCell, rootsOf } from "./definitions.js";
import { Demand } from "./demands.js";
import type { Goal } from "./goal.js";
import { invariantOf } from "./invariants.js";
import { isLocation, isLocationEquation, isLocationName } from "./normal-form.js";
import { definingRules, type Rule } from "./rules.js";
import { Unifier } from "./unifier.js";

/** How many rules in a row may be used before a given atom has to be. */
const MOST_IDLE_STEPS = 6;
const MOST_DEMANDS = 200;

export interface Wanted {
  readonly atom: Term;
  /** The number of rules in a row that led to it and had no atom to use up. */
  readonly idleSteps: number;
  /** It is an atom of the pattern, not the premise of a rule. */
  readonly isOutermost: boolean;
}

/** A rule at some values of its variables. */
export interface RuleUse {
  readonly rule: Rule;
  readonly terms: readonly Term[];
  readonly premises: readonly Wanted[];
}

/** How a wanted atom is met: by the given atom of a number, by a rule, or for `true` by many atoms. */
export type Source = number | RuleUse | readonly number[];

export interface Match {
  readonly outermost: readonly Wanted[];
  readonly sources: ReadonlyMap<Wanted, Source>;
  readonly unifier: Unifier;
}

export interface MatcherOptions {
  readonly lemmas: readonly Rule[];
  readonly mostSteps: number;
  /** The first atom of the pattern has to be the given atom of this number. */
  readonly first?: number;
}

interface History {
  readonly entry: readonly [Wanted, Source];
  readonly earlier?: History;
}

export interface State {
  readonly wanted: readonly Wanted[];
  readonly unused: readonly number[];
  readonly unifier: Unifier;
  /** The conditions of a rule wait for its first cell, which is often missing and binds many unknowns. */
  readonly postponed?: () => Term[];
  readonly history?: History;
}

export class Matcher {
  readonly demands = new Map<Term, Demand>();
  /** False if a limit cut the search short. */
  isExhaustive = true;

  constructor(
    private readonly goal: Pick<Goal, "parts" | "facts">,
    private readonly options: MatcherOptions,
    private readonly budget: Budget,
  ) {}

  /** The existentials of the pattern are unknowns, even where a given atom mentions them. */
  *matches(pattern: Heap): Generator<Match> {
    const outermost = pattern.atoms.map((atom) => ({ atom, idleSteps: 0, isOutermost: true }));
    const unifier = new Unifier(this.goal.facts, new Set(pattern.existentials));
    if (!unifier.require(pattern.pure)) return;

    const start: State = { wanted: outermost, unused: [...this.goal.parts.keys()], unifier };
    const { first, mostSteps } = this.options;
    const choices: Iterator<State>[] = [
      first === undefined ? [start].values() : this.useGiven(start, outermost[0], [first]),
    ];

    for (let steps = 0; choices.length > 0; steps++) {
      this.budget.check();
      if (steps > mostSteps) return void (this.isExhaustive = false);

      const { done, value: state } = choices[choices.length - 1].next() as IteratorResult<State>;
      if (done) {
        choices.pop();
      } else if (state.wanted.some(({ atom }: Wanted) => atom !== TRUE)) {
        choices.push(this.successors(state));
      } else {
        const sources = completed(state);
        if (sources !== undefined) yield { outermost, sources, unifier: state.unifier };
      }
    }
  }

  private atomAt(number: number): Term {
    return (this.goal.parts.get(number) as Part).atom;
  }

  private *successors(state: State): Generator<State> {
    const cellsWanted = state.wanted.filter(({ atom }) => isCell(atom)).length;
    const cellsLeft = state.unused.filter((number) => isCell(this.atomAt(number))).length;
    const wanted = this.mostConstrained(state);
    const atom = state.unifier.resolve(wanted.atom);

    this.noteDemands(state, wanted);
    if (isPredicateAtom(atom) && (cellsWanted > cellsLeft || this.isImpossible(atom, state)))
      return;

    yield* this.useGiven(state, wanted, state.unused);
    if (!isPredicateAtom(atom)) return;

    for (const rule of this.options.lemmas) {
      if (rule.head.symbol === atom.symbol) yield* this.useLemma(state, wanted, rule);
    }

    if (wanted.idleSteps > MOST_IDLE_STEPS) return void (this.isExhaustive = false);
    for (const rule of definingRules(atom.symbol, this.budget)) {
      const next = this.useRule(state, wanted, rule);
      if (next !== undefined) yield next.state;
    }
  }

  private isImpossible(atom: PredicateAtom, { unifier }: State): boolean {
    return invariantOf(atom).some((claim) => {
      return unifier.isGround(claim) && this.goal.facts.plainlyRefute(claim);
    });
  }

  private mostConstrained(state: State): Wanted {
    let [best, highest] = [state.wanted[0], -1];

    for (const candidate of state.wanted.filter(({ atom }) => atom !== TRUE)) {
      const priority = this.priorityOf(candidate, state);
      if (priority === Infinity) return candidate;
      if (priority > highest) [best, highest] = [candidate, priority];
    }
    return best;
  }

  /** A cell at a known address leaves no choice. Otherwise, the more known locations the better. */
  private priorityOf(wanted: Wanted, state: State): number {
    const { unifier } = state;
    const atom = unifier.resolve(wanted.atom);
    if (isCell(atom) && unifier.isGround(atom.operands[0])) return Infinity;

    const known = fieldsOf(atom).filter((term) => isLocation(term) && unifier.isGround(term));
    const anchors = known.filter((term) => !isNil(term));
    const tieBreak = anchors.length / (anchors.length + 1);
    if (!isPredicateAtom(atom))
      return known.length > 0 || !wanted.isOutermost ? 2 + tieBreak : 0.25;

    const isRooted = rootsOf(atom.symbol, this.budget).some((at) =>
      unifier.isGround(atom.operands[at]),
    );
    const isReady = (isRooted || anchors.length > 0) && this.isAtHand(atom, state);
    return (isReady ? 3 : 0) + (isRooted ? 1 : 0) + tieBreak;
  }

  private noteDemands(state: State, chosen: Wanted): void {
    const { wanted, unused, unifier } = state;

    for (const candidate of this.demands.size < MOST_DEMANDS ? wanted : []) {
      const { isOutermost } = candidate;
      if (candidate.atom === TRUE || (candidate !== chosen && !isOutermost)) continue;

      const atom = unifier.resolve(candidate.atom);
      if ((this.demands.get(atom)?.unused.length ?? Infinity) <= unused.length) continue;

      const isMissing = !this.isAtHand(atom, state);
      if (!isMissing && candidate !== chosen) continue;
      this.demands.set(atom, new Demand(atom, isOutermost, isMissing, state, this.goal.parts));
    }
  }

  /** Some unused atom is this one, but for unknowns. */
  private isAtHand(atom: Term, { unused, unifier }: State): boolean {
    return unused.some((number) => agree(atom, this.atomAt(number), unifier, () => true));
  }

  private *useGiven(state: State, wanted: Wanted, numbers: readonly number[]): Generator<State> {
    const atom = state.unifier.resolve(wanted.atom);

    for (const number of numbers) {
      const given = this.atomAt(number);
      if (!agree(atom, given, state.unifier, isLocationName)) continue;

      const unifier = state.unifier.copy();
      const equations = atom.operands.map((term, at) => equal(term, given.operands[at]));
      if (!unifier.require(equations) || !unifier.require(state.postponed?.() ?? [])) continue;

      yield {
        wanted: state.wanted.filter((other) => other !== wanted),
        unused: state.unused.filter((other) => other !== number),
        unifier,
        history: { entry: [wanted, number], earlier: state.history },
      };
    }
  }

  private *useLemma(state: State, wanted: Wanted, rule: Rule): Generator<State> {
    const numbers = state.unused.filter((number) =>
      haveOneHead(rule.atoms[0], this.atomAt(number)),
    );
    const next = numbers.length > 0 ? this.useRule(state, wanted, rule) : undefined;
    if (next === undefined) return;

    const replace = substituter(pairUp(rule.variables, next.use.terms));
    const parts = [...this.goal.parts.values()];

    for (const after of this.useGiven(next.state, next.use.premises[0], numbers)) {
      const part = this.goal.parts.get(after.history?.entry[1] as number) as Part;
      const apart = rule.avoided.map(({ location }) => avoids(part, replace(location), parts));
      if (after.unifier.require(apart)) yield after;
    }
  }

  private useRule(
    state: State,
    wanted: Wanted,
    rule: Rule,
  ): { state: State; use: RuleUse } | undefined {
    const unifier = state.unifier.copy();
    const { operands } = unifier.resolve(wanted.atom);

    const terms = rule.variables.map((variable) => {
      const position = rule.head.operands.indexOf(variable);
      if (position >= 0) return operands[position];

      const unknown: Variable[] = freshCopies([variable]);
      unifier.declare(unknown);
      return unknown[0];
    });

    const replace = substituter(pairUp(rule.variables, terms));
    const equations = rule.head.operands.map((term, at) => equal(replace(term), operands[at]));
    const conditions = (): Term[] => [...rule.pure.map(replace), ...(state.postponed?.() ?? [])];
    const hasCell = rule.atoms.some(isCell);
    const urgent = hasCell ? rule.pure.filter(isLocationEquation).map(replace) : conditions();
    if (!unifier.require([...equations, ...urgent])) return undefined;

    const idleSteps = hasCell || typeof rule.source !== "number" ? 0 : wanted.idleSteps + 1;
    const premises = rule.atoms.map((atom) => ({
      atom: replace(atom),
      idleSteps,
      isOutermost: false,
    }));
    const use = { rule, terms, premises };

    const others = state.wanted.filter((other) => other !== wanted);
    const history = { entry: [wanted, use] as const, earlier: state.history };
    const postponed = hasCell ? conditions : undefined;
    return {
      state: { ...state, wanted: [...premises, ...others], unifier, postponed, history },
      use,
    };
  }
}

/** The first `true` takes the atoms that are left. Without one, none may be. */
function completed(state: State): Map<Wanted, Source> | undefined {
  if (state.wanted.length === 0 && state.unused.length > 0) return undefined;
  if (!state.unifier.subtractBags()) return undefined;

  const sources = new Map<Wanted, Source>();
  for (let step = state.history; step !== undefined; step = step.earlier)
    sources.set(...step.entry);
  state.wanted.forEach((wanted, index) => sources.set(wanted, index === 0 ? state.unused : []));
  return sources;
}

/** The atoms have one head, and no two known fields that count are different. */
function agree(
  wanted: Term,
  given: Term,
  unifier: Unifier,
  counts: (field: Term) => boolean,
): boolean {
  if (!haveOneHead(wanted, given)) return false;

  const [ours, theirs] = [fieldsOf(wanted), fieldsOf(given)];
  const isFixed = (field: Term): boolean => counts(field) && unifier.isGround(field);
  const differ = (field: Term, at: number): boolean =>
    field !== theirs[at] && isFixed(field) && isFixed(theirs[at]);
  return ours.length !== theirs.length || !ours.some(differ);
}
