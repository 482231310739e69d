/**
 * What a heap lacks for another. The matcher may leave atoms missing and conditions unproved, and
 * each such match is a hypothesis. So is a match in one case of a step, together with the condition
 * that selects the case. Nothing here is proved: the search for the frame does that.
 */
import { EMP, not, sep, wsep } from "../logic/builders.js";
import type { Heap } from "../logic/heap.js";
import { isOperation, type Term, type Variable } from "../logic/terms.js";
import { conjuncts, freeVariables } from "../logic/traversal.js";
import { FALSE } from "../logic/values.js";
import { Closing, type LemmaPolicy } from "./closing.js";
import { Facts } from "./facts.js";
import { assume, type Goal, goalOf, unfoldableCalls } from "./goal.js";
import { leftOverAtoms } from "./leaves.js";
import { OpenLemmas } from "./lemmas/open-lemmas.js";
import { Matcher } from "./matcher.js";
import type { Match, Wanted } from "./matches.js";
import { normalise } from "./normal-form.js";
import type { Prover } from "./prover.js";
import { isRanged } from "./ranges/range.js";
import { lackingOf } from "./ranges/remainders.js";
import { ruleOf } from "./rules.js";
import { Search } from "./search.js";
import type { Setting } from "./setting.js";
import { openGoals, type Step } from "./steps.js";
import { Strategy } from "./strategy.js";
import { TUNING } from "./tuning.js";
import { mentions } from "./variables.js";
import { kindOf, hasOverlay, leavesOf } from "../heap/atoms.js";
import { unscaled } from "../logic/shares.js";
import { lackingShare } from "./shares/remainders.js";

export interface Hypothesis {
  /** Its existentials are the unknowns that the match left open. */
  readonly missing: Heap;
  readonly leftOver: readonly Term[];
  /** The case of the left side that it was found in. */
  readonly start: Pick<Heap, "pure" | "atoms">;
}

const TRUSTING: LemmaPolicy = {
  isUsable: (lemma) => !lemma.isRefuted,
  admits: (uses) => uses.every(({ lemma }) => !lemma.isRefuted),
  commit: () => Promise.resolve(true),
};

export class Abduction {
  /**
   * Precondition: each disjunct of the prover's conclusion ends in `true`. A condition that selects
   * a case has no hidden variable.
   */
  constructor(
    private readonly prover: Prover,
    private readonly isHidden: (variable: Variable) => boolean,
    private readonly setting: Setting,
  ) {}

  async *hypotheses(): AsyncGenerator<Hypothesis> {
    const { sequents } = this.prover;
    const goals = sequents.map((sequent) => goalOf(sequent, this.setting));
    const top = goalOf({ ...sequents[0], pure: [], atoms: [] }, this.setting);

    for (const [position, goal] of goals.entries()) {
      const guards = goals.length > 1 ? await this.guardsFor(goal, goals, top) : undefined;

      for (const selecting of guards === undefined ? [[]] : [[], guards]) {
        for await (const found of this.explore(goal, selecting, TUNING.abductionDepth)) {
          yield { ...found, start: sequents[position] };
        }
      }
    }
  }

  private async *explore(
    goal: Goal,
    guards: readonly Term[],
    depth: number,
  ): AsyncGenerator<Omit<Hypothesis, "start">> {
    const { setting } = this;
    const { lemmas, predicates } = this.prover;
    const mostSteps = TUNING.matchStepsToClose(setting.effort, goal.parts.size);
    const closing = new Closing(goal, TRUSTING, mostSteps, setting);

    // Lemmas and steps are about calls and ranges, so on cells alone there is nothing to learn or to step into.
    const hasRange = [...goal.parts.values()].some(({ atom }) => isRanged(atom, setting));
    const isLast =
      (unfoldableCalls(goal).length === 0 && !hasRange) ||
      (await closing.run(lemmas)) !== undefined;

    for (const heap of goal.conclusion) {
      const matcher = new Matcher(
        goal,
        { lemmas: closing.rules, mostSteps, abduces: true },
        setting,
      );
      let count = 0;

      for (const match of matcher.matches(heap)) {
        const missing = await this.lacking(goal, heap, match, guards);
        if (missing !== undefined) yield { missing, leftOver: leftOverAtoms({ goal, match }) };
        if (++count === TUNING.abductionMatches) break;
      }
    }
    if (isLast || depth === 0) return;

    const hypotheses = lemmas.filter((lemma) => !ruleOf(lemma) && lemma.statement.atoms.length > 0);
    const { subgoals } = new Search(setting, predicates, lemmas);
    const situation = { closing, subgoals, hypotheses, predicates, openLemmas: new OpenLemmas() };
    const taken = new Set<Step>();

    for await (const step of new Strategy(goal, situation, setting).stepsForDemands()) {
      if (step === undefined || taken.has(step)) continue;
      setting.trace.prover?.(`  suppose a case of ${step.name()}`);

      const cases = openGoals(step);
      for (const next of cases) {
        const more = await this.guardsFor(next, cases, goal);
        if (more !== undefined) yield* this.explore(next, [...guards, ...more], depth - 1);
      }
      if (taken.add(step).size === TUNING.abductionSteps) return;
    }
  }

  /** `undefined` if the goal rules it out. */
  private async lacking(
    goal: Goal,
    wanted: Heap,
    match: Match,
    guards: readonly Term[],
  ): Promise<Heap | undefined> {
    const { closed, open, resolve, isUnknown } = match.unifier;
    const outermost = match.outermost.values();
    const atoms = wanted.atoms
      .flatMap((atom) => missingFrom(atom, outermost, match))
      .map(resolve)
      .flatMap((atom) => lackingShare(atom, leftOverAtoms({ goal, match }), goal.facts))
      .flatMap((atom) => (mentions(atom, isUnknown) ? atom : lackingOf(atom, goal, this.setting)));

    const pure = [...closed.filter((one) => !goal.facts.plainlyImply(one)), ...open];
    const together = assume(goal, { pure, atoms }, this.setting, () => ({ avoided: [] }));
    if (await together.facts.imply(FALSE)) return undefined;

    const existentials = [...freeVariables([...atoms, ...pure])].filter(isUnknown);
    return { existentials, pure: [...guards, ...pure], atoms };
  }

  /** A case is selected by denying one fact of each other case. */
  private async guardsFor(
    chosen: Goal,
    cases: readonly Goal[],
    parent: Goal,
  ): Promise<Term[] | undefined> {
    const factsOf = ({ assumed, facts }: Goal): Term[] => {
      const own = conjuncts(assumed.slice(parent.assumed.length).map(normalise));
      return [...own, ...facts.formulas].filter((fact) => !parent.facts.formulas.has(fact));
    };
    const known = Facts.of([...parent.facts.formulas, ...factsOf(chosen)], this.setting);
    const guards: Term[] = [];

    for (const other of cases.filter((one) => one !== chosen)) {
      let guard: Term | undefined;
      for (const fact of factsOf(other).filter((one) => !mentions(one, this.isHidden))) {
        if (guard === undefined && (await known.imply(not(fact)))) guard = not(fact);
      }
      if (guard === undefined) return undefined;
      guards.push(guard);
    }
    return guards;
  }
}

/** The missing atoms, each in the place of the wanted leaf that it is or that it is a piece of. */
function missingFrom(atom: Term, outermost: Iterator<Wanted, undefined>, match: Match): Term[] {
  const inside = (part: Term): Term[] => missingFrom(part, outermost, match);

  if (isOperation(atom, "emp")) return [];
  if (isOperation(atom, "sep")) return atom.operands.flatMap(inside);
  if (kindOf(atom) === "share" && hasOverlay([atom])) {
    const missing = inside(unscaled(atom));
    return sep(missing) === sep(leavesOf([atom])) ? [atom] : missing;
  }
  if (kindOf(atom) === "overlay") {
    const isIndex = isOperation(atom, "index");
    const parts = atom.operands.slice(isIndex ? 1 : 0).map((operand) => sep(inside(operand)));
    if (isIndex && parts[0] === atom.operands[1]) return [atom];
    return [wsep(parts)].filter((part) => part !== EMP);
  }

  const pieces = [outermost.next().value as Wanted];
  for (const piece of pieces) {
    const source = match.sources.get(piece);
    if (typeof source === "object" && "premises" in source) pieces.push(...source.premises);
  }
  return pieces.filter((piece) => match.sources.get(piece) === "missing").map((one) => one.atom);
}
