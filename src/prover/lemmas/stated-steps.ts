/**
 * Uses the lemmas of a script forwards. A lemma is _aimed_ if what it concludes is wanted, or is a
 * premise of an aimed lemma. Those come before the other steps on a goal, the nearest first, and the
 * rest come after them. No path applies one instance twice, unless a wanted atom asks for it.
 */
import { leavesOf } from "../../heap/atoms.js";
import { groupBy } from "../../logic/containers.js";
import { isPredicateCall } from "../../logic/heap.js";
import { haveOneHead } from "../atoms.js";
import type { Closing } from "../closing.js";
import type { Conjecture } from "../conjecture.js";
import type { Demand } from "../demands.js";
import type { Goal } from "../goal.js";
import { aimsOf } from "../reshaping.js";
import { ruleOf } from "../rules.js";
import type { Setting } from "../setting.js";
import { apply, type Hint, type Step } from "../steps.js";
import { TUNING } from "../tuning.js";
import { concludedAtoms, type Head, headsIn, headsWithin } from "./lemma-index.js";

type Steps = AsyncGenerator<Step | undefined>;

interface Situation {
  /** The failed attempt to close the goal. */
  readonly closing: Closing;
  /** The names of the lemmas on the path to the goal, and their instances. */
  readonly applied: ReadonlySet<string>;
  /** A lemma's conclusion is no part of the call on which an induction descends. */
  readonly isInInduction: boolean;
}

export class StatedSteps {
  /** Those that came with the most progress are first. */
  private readonly demands: readonly Demand[];
  /** Splits on a premise that may or may not hold. They wait for the lemmas that apply as it is. */
  private readonly splits: Step[] = [];

  constructor(
    private readonly goal: Goal,
    private readonly lemmas: readonly Conjecture[],
    private readonly situation: Situation,
    private readonly setting: Setting,
  ) {
    this.demands = situation.closing.demands.toSorted(
      (one, other) => one.unused.length - other.unused.length,
    );
  }

  /** The steps of the lemmas, around the others. */
  async *around(others: Steps): Steps {
    const isEager = TUNING.putsLemmasFirst(this.setting.effort);
    const aimed = isEager ? this.aimed().filter((lemma) => this.suitsForwards(lemma)) : [];
    const telling = isEager && !this.situation.isInInduction ? this.lemmas.filter(keepsAtoms) : [];
    const early = new Set([...aimed, ...telling]);

    for (const lemma of aimed) yield* this.applications(lemma, true);
    const guards = this.splits.splice(0);
    for (const lemma of telling) yield* this.applications(lemma, false);
    yield* guards;

    yield* others;
    for (const lemma of this.lemmas) if (!early.has(lemma)) yield* this.applications(lemma, false);
    yield* this.splits;
  }

  /** Breadth first, from the wanted atoms back. */
  private aimed(): Conjecture[] {
    const missing = this.demands.filter(({ isMissing }) => isMissing);
    const wanted = new Set(
      headsIn((missing.length > 0 ? missing : this.demands).map(({ atom }) => atom)),
    );
    const offers = this.lemmas
      .filter((lemma) => !keepsAtoms(lemma))
      .flatMap((lemma) => offeredBy(lemma).map((head) => ({ head, lemma })));
    const byHead = groupBy(offers, ({ head }) => head);
    const found = new Set<Conjecture>();

    for (const head of wanted) {
      for (const { lemma } of byHead.get(head) ?? []) {
        found.add(lemma);
        for (const premise of headsIn(lemma.statement.atoms)) wanted.add(premise);
      }
    }
    return [...found];
  }

  /** A lemma that only joins calls into one more of their kind is left to the matcher, which reads it backwards. */
  private suitsForwards(lemma: Conjecture): boolean {
    const rule = ruleOf(lemma);
    if (rule === undefined) return true;

    const isWanted = this.demands.some(({ atom }) => haveOneHead(atom, rule.head));
    const [first] = rule.atoms;
    const hasOtherWays = first === undefined || isPredicateCall(first);
    return !hasOtherWays || !(isWanted || rule.atoms.some((atom) => haveOneHead(atom, rule.head)));
  }

  private async *applications(lemma: Conjecture, isAimed: boolean): Steps {
    const { goal, setting, demands } = this;
    const { closing, applied } = this.situation;
    const starts = this.startsOf(lemma);
    if (starts.length === 0) return;

    const wanted = demands.filter(({ isOutermost }) => isOutermost && !keepsAtoms(lemma));
    const aims = wanted.flatMap((demand) => aimsOf(lemma, demand, setting));
    const excluded = new Set<string>();
    const lemmas = closing.rules.filter(({ source }) => source !== lemma);

    for (const hints of [...aims.filter((aim) => aim.length > 0), [] as Hint[]]) {
      const mayRepeat = isAimed && hints.length > 0;
      const admits = (instance: string): boolean =>
        !excluded.has(instance) && (mayRepeat || !applied.has(instance));

      for (const first of starts) {
        const step = await apply(goal, lemma, { first, hints, lemmas, admits }, setting);
        if (step === undefined) continue;

        if (step.instance === undefined) {
          this.splits.push(step);
        } else {
          excluded.add(step.instance);
          yield {
            ...step,
            isFree:
              step.goals.length < 2 &&
              (keepsAtoms(lemma) ? isBare(lemma) : !applied.has(lemma.name)),
          };
        }
      }
    }
  }

  /** The atoms that may be the first premise. Those that the best match left unused come first. */
  private startsOf({ statement }: Conjecture): (number | undefined)[] {
    const [premise] = leavesOf(statement.atoms);
    if (premise === undefined || headsIn([premise]).length === 0) return [undefined];

    const { parts } = this.goal;
    const numbers = new Set([...(this.demands.at(0)?.unused ?? []), ...parts.keys()]);
    return [...numbers].filter((number) =>
      haveOneHead(premise, parts.get(number)?.atom ?? premise),
    );
  }
}

/** What a path has applied once it has taken this step. */
export function withStep(
  applied: ReadonlySet<string>,
  { instance, uses }: Step,
): ReadonlySet<string> {
  if (instance === undefined || !uses[0].lemma.isStated) return applied;
  return new Set([...applied, instance, uses[0].lemma.name]);
}

const offered = new WeakMap<Conjecture, Head[]>();

function offeredBy(lemma: Conjecture): Head[] {
  if (!offered.has(lemma)) offered.set(lemma, headsWithin(concludedAtoms(lemma.statement)));
  return offered.get(lemma) as Head[];
}

/** It tells a fact, and leaves the heap as it is. */
function keepsAtoms({ statement: { atoms, conclusion } }: Conjecture): boolean {
  return conclusion.every(
    (heap) =>
      heap.atoms.length === atoms.length && heap.atoms.every((atom) => atoms.includes(atom)),
  );
}

/** It makes up no value, so a goal has only so many instances of it. */
function isBare({ statement }: Conjecture): boolean {
  return statement.conclusion.every(({ existentials }) => existentials.length === 0);
}
