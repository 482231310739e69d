/**
 * Matches a symbolic heap against the atoms of a goal, as Prolog would with atoms that are used up.
 * A wanted atom is a given one, or the head of a rule whose premises are then wanted. The given
 * atoms are never unfolded. Conditions on data are not proved here, but handed back with the match.
 */
import { leavesOf } from "../heap/atoms.js";
import { type Scope } from "../heap/definitions.js";
import { type Heap, isPredicateCall, type PredicateCall } from "../logic/heap.js";
import { type Term } from "../logic/terms.js";
import { TRUE } from "../logic/values.js";
import { Demand } from "./demands.js";
import { type Goal } from "./goal.js";
import { invariantOf } from "./invariants.js";
import { completed, type Match, type State, type Wanted } from "./matches.js";
import { atomAt, isAtHand, leaveMissing, useGiven, useLemma, useRule } from "./moves.js";
import { withOverlays } from "./overlays.js";
import { mostConstrained } from "./priorities.js";
import { definingRules, greedyRules, type Rule } from "./rules.js";
import { TUNING } from "./tuning.js";
import { Unifier } from "./unifier.js";
import { unscaled } from "../logic/shares.js";
import { isCell } from "./atoms.js";

export interface MatcherOptions {
  readonly lemmas: readonly Rule[];
  readonly mostSteps: number;
  /** Only a caller that acts on what was missing needs `demands`. */
  readonly notesDemands?: boolean;
  /** Lets the caller cut off states that cannot lead to a match of use to it. */
  readonly isWorthwhile?: (state: State) => boolean;
  /** For a frame: a call takes all that it can, so the cases that are empty come last. */
  readonly isGreedy?: boolean;
  /** A call, or a cell of the pattern itself, may be left missing. The match is then greedy. */
  readonly abduces?: boolean;
  /** The first atom of the pattern has to be the given atom of this number. */
  readonly first?: number;
}

export class Matcher {
  readonly demands = new Map<Term, Demand>();
  /** False if a limit cut the search short. */
  isExhaustive = true;

  constructor(
    private readonly goal: Pick<Goal, "parts" | "facts">,
    private readonly options: MatcherOptions,
    private readonly scope: Scope,
  ) {}

  /** The existentials of the pattern are unknowns, even where a given atom mentions them. */
  *matches(pattern: Heap): Generator<Match> {
    const outermost = leavesOf(pattern.atoms).map((atom) => ({
      atom,
      idleSteps: 0,
      isOutermost: true,
    }));
    const unifier = new Unifier(
      this.goal.facts,
      new Set(pattern.existentials),
      this.options.abduces,
    );
    if (!unifier.require(pattern.pure)) return;

    const start: State = { wanted: outermost, unused: [...this.goal.parts.keys()], unifier };
    const { first, mostSteps, isWorthwhile } = this.options;
    const choices: Iterator<State>[] = [
      first === undefined
        ? [start].values()
        : useGiven(start, outermost[0], [first], this.goal.parts),
    ];

    for (let steps = 0; choices.length > 0; steps++) {
      this.scope.budget.check();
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
        const match = sources && { outermost, sources, unifier: state.unifier };
        // What is missing has no footprint, so the overlays of such a match are left to its proof.
        if (match && this.options.abduces && [...sources.values()].includes("missing")) yield match;
        else if (match) yield* withOverlays(match, pattern.atoms, this.goal.parts);
      }
    }
  }

  private *successors(state: State): Generator<State> {
    const { parts } = this.goal;
    const wanted = mostConstrained(state, parts, this.scope);

    yield* this.meet(wanted, state);
    if (this.options.abduces) yield* leaveMissing(state, wanted, parts);
  }

  private *meet(wanted: Wanted, state: State): Generator<State> {
    const { parts } = this.goal;
    const { notesDemands, isGreedy, abduces } = this.options;
    const resolved = state.unifier.resolve(wanted.atom);
    const atom = unscaled(resolved);

    if (notesDemands) this.noteDemands(state, wanted);
    if (!isPredicateCall(atom)) return yield* useGiven(state, wanted, state.unused, parts);

    // No match is left where cells are lacking, but a given call may still show where they are wanted.
    const isLost = !abduces && this.lacksCells(state);
    if (isLost && !(notesDemands && isAtHand(resolved, state, parts))) return;
    if (this.isImpossible(atom, state)) return;

    yield* useGiven(state, wanted, state.unused, parts);
    if (isLost) return;

    for (const rule of this.options.lemmas) {
      if (rule.head.symbol === atom.symbol) yield* useLemma(state, wanted, rule, parts);
    }

    if (wanted.idleSteps > TUNING.idleRules) return void (this.isExhaustive = false);
    const rules = (isGreedy || abduces ? greedyRules : definingRules)(atom.symbol, this.scope);
    for (const rule of rules) {
      if (!notesDemands && !abduces && !this.mayAddUp(state, wanted, rule)) continue;

      const next = useRule(state, wanted, rule);
      if (next !== undefined) yield next.state;
    }
  }

  private cellsLeft({ unused }: State): number {
    return unused.filter((number) => isCell(atomAt(this.goal.parts, number))).length;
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

  private isImpossible(atom: PredicateCall, { unifier }: State): boolean {
    return invariantOf(atom, this.scope).some((claim) => {
      return unifier.isGround(claim) && this.goal.facts.plainlyRefute(claim);
    });
  }

  private noteDemands(state: State, chosen: Wanted): void {
    const { wanted, unused, unifier } = state;

    for (const candidate of this.demands.size < TUNING.demands ? wanted : []) {
      const { isOutermost } = candidate;
      if (candidate.atom === TRUE || (candidate !== chosen && !isOutermost)) continue;

      const atom = unifier.resolve(candidate.atom);
      if ((this.demands.get(atom)?.unused.length ?? Infinity) <= unused.length) continue;

      const isMissing = !isAtHand(atom, state, this.goal.parts);
      if (!isMissing && candidate !== chosen) continue;
      this.demands.set(atom, new Demand(atom, isOutermost, isMissing, state, this.goal.parts));
    }
  }
}
