/**
 * What to do with a goal that no match closes, most promising step first. The steps answer what the
 * matcher wanted and did not find: a cell that some call holds at its root or at its other end, a
 * piece of some size, or another predicate.
 */
import { isPredicateAtom, type PredicateAtom } from "../../evidence/proof/reading.js";
import { and, equal, exists, sum } from "../../logic/builders.js";
import { INT } from "../../logic/sorts.js";
import { isNil, type Term } from "../../logic/terms.js";
import { subterms } from "../../logic/traversal.js";
import { TRUE } from "../../logic/values.js";
import {
  calleesOf,
  callsIn,
  fieldsOf,
  isCell,
  isRecursive,
  type Predicate,
  type Setting,
} from "./definitions.js";
import { sizeOf } from "./fitting.js";
import type { Goal } from "./goal.js";
import { invariantOf } from "./invariants.js";
import { absorptions, type Conjecture, otherEnds, splits } from "./library.js";
import { type Demand, haveOneHead } from "./matcher.js";
import { isLocation, isLocationEquation, mentions, normalise, variablesOf } from "./normal-form.js";
import { type Rule, ruleOf } from "./rules.js";
import { apply, choose, openGoals, split, type Step, unfold } from "./steps.js";

/** What the failed matching of a goal has shown, and what may be used on it. */
export interface Situation {
  readonly demands: readonly Demand[];
  /** Conditions under which some match would close the goal. */
  readonly conditions: AsyncIterable<Term>;
  /** Lemmas that are being proved, or that the caller gave, and that cannot be read backwards. */
  readonly hypotheses: readonly Conjecture[];
  readonly rules: readonly Rule[];
  readonly predicates: readonly Predicate[];
  readonly isUsable: (lemma: Conjecture) => boolean;
}

type Steps = AsyncGenerator<Step | undefined>;

export class Strategy {
  private readonly calls: readonly (readonly [number, PredicateAtom])[];
  private readonly demands: readonly Demand[];
  private readonly unfoldings = new Map<number, Step>();

  constructor(
    private readonly goal: Goal,
    private readonly situation: Situation,
    private readonly setting: Setting,
  ) {
    this.calls = [...goal.parts].flatMap(([number, { atom }]) => {
      return isPredicateAtom(atom) ? [[number, atom] as const] : [];
    });
    this.demands = situation.demands.toSorted(
      (one, other) => one.unused.length - other.unused.length,
    );
  }

  /** An unfolding that leaves no recursive call of its own and at most one case. It loses nothing. */
  forcedStep(): Step | undefined {
    for (const [number, { symbol }] of this.calls) {
      const step = this.unfolding(number);
      const open = openGoals(step);
      const isFinal = (goal: Goal): boolean => {
        return !callsIn({ atoms: this.newAtoms(goal) }).some((atom) =>
          calleesOf(atom.symbol).has(symbol),
        );
      };
      if (open.length <= 1 && open.every(isFinal)) return step;
    }
    return undefined;
  }

  /** The same step may come more than once. */
  async *steps(): Steps {
    const cells = this.demands.filter(({ atom }) => isCell(atom));
    const outermostCells = cells.filter(
      (demand) => demand.isOutermost && knownLocations(demand).length > 0,
    );

    yield* this.hypotheses();
    yield* this.exposeRoots(outermostCells);
    yield* this.exposeOtherEnds(outermostCells);
    yield await this.chooseSizes();
    yield* this.reshape();
    for await (const condition of this.situation.conditions) {
      yield split(this.goal, condition, this.setting);
      break;
    }
    yield* this.unfoldAll(this.calls.filter(([, { symbol }]) => !isRecursive(symbol)));
    yield* this.unfoldAll(this.byPromise(cells));
    yield* this.exposeOtherEnds(cells);
    yield* this.splitAliases();
  }

  private unfolding(number: number): Step {
    const step = this.unfoldings.get(number) ?? unfold(this.goal, number, this.setting);
    this.unfoldings.set(number, step);
    return step;
  }

  private *unfoldAll(calls: readonly (readonly [number, Term])[]): Generator<Step> {
    for (const [number] of calls) yield this.unfolding(number);
  }

  private newAtoms({ parts }: Goal): Term[] {
    return [...parts].flatMap(([number, { atom }]) =>
      number >= this.goal.nextNumber ? [atom] : [],
    );
  }

  /** Some case of the step has a new atom that may be the wanted one, beside a new call. */
  private offers(step: Step, demand: Demand): boolean {
    return openGoals(step).some((goal) => {
      const atoms = this.newAtoms(goal);
      const goesOn = step.goals.length === 1 || callsIn({ atoms }).length > 0;
      return goesOn && atoms.some((atom) => isAnchored(demand, atom));
    });
  }

  /** The calls that were still unused when the atom was wanted, and that are near it. */
  private callsNear(demand: Demand): (readonly [number, PredicateAtom])[] {
    const known = knownLocations(demand);
    const isNear = (call: Term): boolean =>
      known.every(isNil) || known.some((term) => !isNil(term) && call.operands.includes(term));
    return this.calls.filter(([number, call]) => demand.unused.includes(number) && isNear(call));
  }

  private *exposeRoots(cells: readonly Demand[]): Generator<Step> {
    for (const demand of cells) {
      for (const [number, { symbol }] of this.callsNear(demand)) {
        const step = this.unfolding(number);
        if (!isRecursive(symbol) || this.offers(step, demand)) yield step;
      }
    }
  }

  private async *exposeOtherEnds(cells: readonly Demand[]): Steps {
    const tried = new Set<number>();

    for (const demand of cells) {
      for (const [first, { symbol }] of this.callsNear(demand)) {
        if (tried.has(first) || !isRecursive(symbol)) continue;

        for (const part of new Set([symbol, ...calleesOf(symbol), ...this.situation.predicates])) {
          if (tried.has(first)) break;

          for (const lemma of (await otherEnds(part, symbol, this.setting)).filter(
            this.situation.isUsable,
          )) {
            const step = await apply(this.goal, lemma, { first }, this.setting);
            if (step === undefined || !this.offers(step, demand)) continue;

            yield step;
            if (this.situation.isUsable(lemma)) tried.add(first);
          }
        }
      }
    }
  }

  /** Before a call can be split, the sizes of the pieces have to be fixed, so that they add up. */
  private async chooseSizes(): Promise<Step | undefined> {
    const [disjunct, another] = this.goal.conclusion;
    if (disjunct === undefined || another !== undefined || callsIn(disjunct).length < 2)
      return undefined;

    const given = [...this.goal.parts.values()].map(({ atom }) => sizeOf(atom, this.setting));
    const wanted = disjunct.atoms.map((atom) => sizeOf(atom, this.setting));
    if (given.includes(undefined) || wanted.includes(undefined)) return undefined;

    const integers = disjunct.existentials.filter(({ sort }) => sort === INT);
    if (integers.length === 0) return undefined;

    const isOther = (one: Term): boolean =>
      one.sort !== INT && disjunct.existentials.some((other) => other === one);
    const required = [...disjunct.pure, ...disjunct.atoms.flatMap(invariantOf)];
    const balance = equal(sum(given as Term[]), sum(wanted as Term[]));
    const requirement = and([
      balance,
      ...required.filter((formula) => !mentions(formula, isOther)),
    ]);

    const isPossible = await this.goal.facts.imply(exists(integers, requirement));
    return isPossible ? choose(this.goal, integers, requirement, this.setting) : undefined;
  }

  /** Splits a call by size, or converts it, to get a wanted call. */
  private async *reshape(): Steps {
    const tried = new Set<string>();

    for (const kind of [splits, absorptions]) {
      for (const demand of this.demands) {
        const { atom } = demand;
        if (!isPredicateAtom(atom)) continue;

        for (const [first, given] of this.callsNear(demand)) {
          const lemmas =
            kind === splits
              ? await this.splitsFor(demand, given)
              : await absorptions(given.symbol, atom.symbol, this.setting);

          for (const lemma of lemmas.filter(
            (one) => !ruleOf(one) && this.situation.isUsable(one),
          )) {
            const hints = hintsFor(lemma, 0, demand);
            const key = [lemma.name, first, ...hints.map(([, value]) => value.id)].join();
            if (tried.has(key) || (kind === splits && !isOpenEnded(lemma, demand))) continue;

            tried.add(key);
            yield await apply(this.goal, lemma, { first, hints }, this.setting);
          }
        }
      }
    }
  }

  private async splitsFor({ atom, isGround }: Demand, given: PredicateAtom): Promise<Conjecture[]> {
    const [piece, whole] = [atom, given].map((one) => sizeOf(one, this.setting));
    if (piece === undefined || whole === undefined || !isGround(piece)) return [];
    if (normalise(equal(piece, whole)) === TRUE) return [];
    return splits((atom as PredicateAtom).symbol, given.symbol, this.setting);
  }

  /** Where a hypothesis has variables that its premises leave open, the conclusion shows their values. */
  private async *hypotheses(): Steps {
    const { hypotheses, rules: lemmas } = this.situation;

    for (const lemma of hypotheses) {
      for (const [first, atom] of this.calls) {
        if (!haveOneHead(lemma.statement.atoms[0], atom)) continue;

        yield (
          (await apply(this.goal, lemma, { first, lemmas }, this.setting)) ??
          (await this.applyToward(lemma, first))
        );
      }
    }
  }

  private async applyToward(lemma: Conjecture, first: number): Promise<Step | undefined> {
    const [disjunct] = this.goal.conclusion;
    const position = (lemma.statement.conclusion.at(0)?.atoms.length ?? 0) - 1;
    const atom = disjunct?.atoms[position];
    if (atom === undefined || !haveOneHead(lemma.statement.conclusion[0].atoms[position], atom))
      return undefined;

    const isGround = (term: Term): boolean =>
      !mentions(term, (one) => disjunct.existentials.includes(one));
    const hints = hintsFor(lemma, position, { atom, isGround });
    return apply(this.goal, lemma, { first, hints, lemmas: this.situation.rules }, this.setting);
  }

  /** Calls with a wanted cell come first, then those that the latest fact is about, then the oldest. */
  private byPromise(cells: readonly Demand[]): (readonly [number, PredicateAtom])[] {
    const holders = cells.flatMap((demand) => {
      return this.callsNear(demand).filter(([number]) =>
        this.offers(this.unfolding(number), demand),
      );
    });
    const latest = variablesOf(this.goal.stated.at(-1) ?? TRUE);
    const concerned = this.calls.filter(([, atom]) =>
      mentions(atom, (one) => latest.has(one) && !isNil(one)),
    );
    const unused = this.calls.filter(([number]) => this.demands.at(0)?.unused.includes(number));

    return [...new Set([...holders, ...unused, ...concerned, ...this.calls])];
  }

  private *splitAliases(): Generator<Step> {
    for (const equation of undecidedAliases(this.goal).slice(0, 1)) {
      yield split(this.goal, equation, this.setting);
    }
  }
}

/** The matcher sees only those equalities of locations that are substituted, not those in a clause. */
export function undecidedAliases({ stated, facts }: Goal): Term[] {
  const equations = subterms(stated, ({ kind }) => kind !== "binder").filter(isLocationEquation);
  return equations.filter(
    (equation) => !facts.formulas.has(equation) && !facts.plainlyRefute(equation),
  );
}

function knownLocations({ atom, isGround }: Demand): Term[] {
  return fieldsOf(atom).filter((term) => isLocation(term) && isGround(term));
}

/** The atoms have the same location at some place, and no two known ones that differ. */
function isAnchored({ atom, isGround }: Demand, offered: Term): boolean {
  if (!haveOneHead(atom, offered)) return false;

  const theirs = fieldsOf(offered);
  const known = [...fieldsOf(atom).entries()].filter(
    ([, term]) => isLocation(term) && isGround(term),
  );
  if (known.length > 0 && known[0][0] === 0) return known[0][1] === theirs[0];
  return known.length === 0 || known.some(([position, term]) => term === theirs[position]);
}

/** The known operands of a wanted atom, against those of an atom of the lemma's conclusion. */
function hintsFor(
  { statement }: Conjecture,
  position: number,
  { atom, isGround }: Pick<Demand, "atom" | "isGround">,
): (readonly [Term, Term])[] {
  const [{ existentials, atoms }] = statement.conclusion;
  return atoms[position].operands.flatMap((own, index) => {
    const value = atom.operands[index];
    const isChosen = !mentions(own, (variable) => existentials.includes(variable));
    const isFixedData = !isLocation(own) && statement.atoms[0].operands.includes(own);
    return isChosen && !isFixedData && isGround(value) ? [[own, value] as const] : [];
  });
}

/** The wanted piece has unknowns where the split makes up locations, and is tied down elsewhere. */
function isOpenEnded({ statement }: Conjecture, { atom, isGround }: Demand): boolean {
  const [{ existentials, atoms }] = statement.conclusion;
  const isMadeUp = (position: number): boolean =>
    existentials.some((one) => one === atoms[0].operands[position]);
  const known = [...atom.operands.keys()].filter(
    (at) => isLocation(atom.operands[at]) && isGround(atom.operands[at]),
  );
  return known.length > 0 && !known.some(isMadeUp);
}
