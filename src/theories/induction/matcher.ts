/**
 * Matches a symbolic heap against the atoms of a goal, as Prolog would with atoms that are used up.
 * A wanted atom is a given one, or the head of a rule whose premises are then wanted. The given
 * atoms are never unfolded. Conditions on data are not proved here, but handed back with the match.
 */
import { avoids, type Part } from "../../evidence/proof/branch.js";
import type { Heap } from "../../evidence/proof/proof.js";
import { isPredicateAtom, type PredicateAtom } from "../../evidence/proof/reading.js";
import type { Budget } from "../../logic/budget.js";
import { pairUp } from "../../logic/substitution.js";
import { isNil, type Term, type Variable } from "../../logic/terms.js";
import { TRUE } from "../../logic/values.js";
import { fieldsOf, haveOneHead, isCell } from "./atoms.js";
import { rootsOf } from "./definitions.js";
import { Demand } from "./demands.js";
import type { Goal } from "./goal.js";
import { invariantOf } from "./invariants.js";
import { isLocation, isLocationEquation, isLocationName } from "./locations.js";
import { rewrite } from "./normal-form.js";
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
  /** Only a caller that acts on what was missing needs `demands`. */
  readonly notesDemands?: boolean;
  /** Lets the caller cut off states that cannot lead to a match of use to it. */
  readonly isWorthwhile?: (state: State) => boolean;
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
    const { first, mostSteps, isWorthwhile } = this.options;
    const choices: Iterator<State>[] = [
      first === undefined ? [start].values() : this.useGiven(start, outermost[0], [first]),
    ];

    for (let steps = 0; choices.length > 0; steps++) {
      this.budget.check();
      if (steps > mostSteps) return void (this.isExhaustive = false);

      const { done, value: state } = choices[choices.length - 1].next() as IteratorResult<State>;
      if (done) {
        choices.pop();
      } else if (isWorthwhile?.(state) === false) {
        continue;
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
    const wanted = this.mostConstrained(state);
    const atom = state.unifier.resolve(wanted.atom);

    if (this.options.notesDemands) this.noteDemands(state, wanted);
    if (!isPredicateAtom(atom)) return yield* this.useGiven(state, wanted, state.unused);

    // No match is left where cells are lacking, but a given call may still show where they are wanted.
    const isLost = this.lacksCells(state);
    if (isLost && !(this.options.notesDemands && this.isAtHand(atom, state))) return;
    if (this.isImpossible(atom, state)) return;

    yield* this.useGiven(state, wanted, state.unused);
    if (isLost) return;

    for (const rule of this.options.lemmas) {
      if (rule.head.symbol === atom.symbol) yield* this.useLemma(state, wanted, rule);
    }

    if (wanted.idleSteps > MOST_IDLE_STEPS) return void (this.isExhaustive = false);
    for (const rule of definingRules(atom.symbol, this.budget)) {
      if (!this.options.notesDemands && !this.mayAddUp(state, wanted, rule)) continue;

      const next = this.useRule(state, wanted, rule);
      if (next !== undefined) yield next.state;
    }
  }

  private cellsLeft({ unused }: State): number {
    return unused.filter((number) => isCell(this.atomAt(number))).length;
  }

  private lacksCells(state: State): boolean {
    const count = state.wanted.filter(({ atom }) => isCell(atom)).length;
    return count > 0 && count > this.cellsLeft(state);
  }

  /** After the rule there are cells enough, and no atom is left over for want of a call. */
  private mayAddUp(state: State, wanted: Wanted, rule: Rule): boolean {
    const others = state.wanted.filter((other) => other !== wanted);
    const atoms = others.map(({ atom }) => atom).concat(rule.atoms);
    const cells = atoms.filter(isCell).length;

    if (cells === atoms.length && cells !== state.unused.length) return false;
    return cells <= this.cellsLeft(state);
  }

  private isImpossible(atom: PredicateAtom, { unifier }: State): boolean {
    return invariantOf(atom).some((claim) => {
      return unifier.isGround(claim) && this.goal.facts.plainlyRefute(claim);
    });
  }

  private mostConstrained(state: State): Wanted {
    const candidates = state.wanted.filter(({ atom }) => atom !== TRUE);
    let best = candidates[0];
    let highest = -1;

    for (let index = 0; candidates.length > 1 && index < candidates.length; index++) {
      const priority = this.priorityOf(candidates[index], state);
      if (priority === Infinity) return candidates[index];
      if (priority <= highest) continue;

      best = candidates[index];
      highest = priority;
    }
    return best;
  }

  /** A cell at a known address leaves no choice. Otherwise, the more known locations the better. */
  private priorityOf(wanted: Wanted, state: State): number {
    const { unifier } = state;
    if (isCell(wanted.atom) && unifier.isGround(unifier.resolve(wanted.atom.operands[0])))
      return Infinity;

    const atom = unifier.resolve(wanted.atom);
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

    for (let index = 0; index < numbers.length; index++) {
      const number = numbers[index];
      const given = this.atomAt(number);
      if (!agree(atom, given, state.unifier, isLocationName)) continue;

      const unifier = state.unifier.copy();
      if (!atom.operands.every((term, at) => unifier.equate(term, given.operands[at]))) continue;
      if (state.postponed !== undefined && !unifier.require(state.postponed())) continue;

      yield {
        wanted: state.wanted.filter((other) => other !== wanted),
        unused: state.unused.filter((other) => other !== number),
        unifier,
        postponed: undefined,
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

    const values = pairUp(rule.variables, next.use.terms);
    const parts = [...this.goal.parts.values()];

    for (const after of this.useGiven(next.state, next.use.premises[0], numbers)) {
      const part = this.goal.parts.get(after.history?.entry[1] as number) as Part;
      const apart = rule.avoided.map(({ location }) =>
        avoids(part, rewrite(location, values), parts),
      );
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

    const values = new Map<Variable, Term>();
    const terms = rule.variables.map((variable) => {
      const position = rule.head.operands.indexOf(variable);
      const term = position >= 0 ? operands[position] : unifier.newUnknown(variable);
      values.set(variable, term);
      return term;
    });

    const replace = (term: Term): Term => rewrite(term, values);
    if (!rule.head.operands.every((term, at) => unifier.equate(replace(term), operands[at])))
      return undefined;

    // Equations between locations fail most often, and cost the least.
    const fits = (formula: Term): boolean =>
      !isLocationEquation(formula) ||
      unifier.equate(replace(formula.operands[0]), replace(formula.operands[1]));
    if (!rule.pure.every(fits)) return undefined;

    const conditions = (): Term[] =>
      rule.pure
        .filter((formula) => !isLocationEquation(formula))
        .map(replace)
        .concat(state.postponed?.() ?? []);
    const hasCell = rule.atoms.some(isCell);
    if (!hasCell && !unifier.require(conditions())) return undefined;

    const idleSteps = hasCell || typeof rule.source !== "number" ? 0 : wanted.idleSteps + 1;
    const premises = rule.atoms.map((atom) => ({
      atom: replace(atom),
      idleSteps,
      isOutermost: false,
    }));
    const use = { rule, terms, premises };

    const others = premises.concat(state.wanted.filter((other) => other !== wanted));
    const history = { entry: [wanted, use] as const, earlier: state.history };
    const postponed = hasCell ? conditions : undefined;
    return {
      state: { wanted: others, unused: state.unused, unifier, postponed, history },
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

  const ours = fieldsOf(wanted);
  const theirs = fieldsOf(given);
  if (ours.length !== theirs.length) return true;

  for (let at = 0; at < ours.length; at++) {
    const areComparable = ours[at] !== theirs[at] && counts(ours[at]) && counts(theirs[at]);
    if (areComparable && unifier.isGround(ours[at]) && unifier.isGround(theirs[at])) return false;
  }
  return true;
}
