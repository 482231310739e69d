/** Proves that a call of an array predicate is the range that its shape says, in both directions. */
import type { Derivation } from "../../evidence/proof/proof.js";
import { isPredicateCall } from "../../logic/heap.js";
import type { Term } from "../../logic/terms.js";
import { TRUE } from "../../logic/values.js";
import { type Conjecture, newConjecture } from "../conjecture.js";
import { assumePure, type Goal, goalOf, numberedCalls } from "../goal.js";
import { invariantsIn } from "../invariants.js";
import { callOf } from "../predicates.js";
import { summaryOf } from "../separation.js";
import type { Setting } from "../setting.js";
import { split, type Step, unfold } from "../steps.js";
import { showSequent } from "../trace.js";
import { type ArrayShape, arrayShapeOf, atOperands } from "./arrays.js";
import { Draft } from "./draft.js";
import { coverOf, Gathering, type Subgoals } from "./gathering.js";
import { ARRAY_LEMMAS, type Range, rangeOf } from "./range.js";

/** False if the range is a call whose lemmas cannot be proved. */
export async function canOpen(
  { atom }: Range,
  subgoals: Subgoals,
  setting: Setting,
): Promise<boolean> {
  if (!isPredicateCall(atom)) return true;

  const table = setting.definitions.table(ARRAY_LEMMAS);
  const known = table.get(atom.symbol) ?? -1;
  if (typeof known === "object") return true;
  if (setting.effort <= known) return false;

  // Within these proofs the predicate is one like any other.
  table.set(atom.symbol, Infinity);
  let outcome: ReturnType<typeof table.get> = known;
  try {
    const shape = arrayShapeOf(atom.symbol, setting) as ArrayShape;
    const opening = await new ArrayLemma(shape, "opening", subgoals, setting).prove();
    const closing = opening && (await new ArrayLemma(shape, "closing", subgoals, setting).prove());
    outcome = opening && closing ? { opening, closing } : setting.effort;
    return closing !== undefined;
  } finally {
    table.set(atom.symbol, outcome);
  }
}

type Tactic = (goal: Goal, position: number) => Promise<Derivation | undefined>;

class ArrayLemma {
  private readonly lemma: Conjecture;
  private readonly uses: Conjecture[] = [];

  constructor(
    private readonly shape: ArrayShape,
    private readonly direction: "opening" | "closing",
    private readonly subgoals: Subgoals,
    private readonly setting: Setting,
  ) {
    const { predicate, parameters, condition, range } = shape;
    const sides = [callOf(predicate, parameters), range];
    const [given, wanted] = direction === "opening" ? sides : sides.toReversed();

    // Both conclusions have the condition, since the checker learns no invariant from a sole call.
    this.lemma = newConjecture(direction, {
      variables: parameters,
      pure: direction === "opening" ? [] : [condition],
      atoms: [given],
      avoided: [],
      conclusion: [{ existentials: [], pure: [condition], atoms: [wanted] }],
    });
  }

  async prove(): Promise<Conjecture | undefined> {
    const { lemma, setting } = this;
    setting.trace.lemmas?.(`prove ${lemma.name}: ${showSequent(lemma.statement)}`);

    const goal = goalOf(lemma.statement, setting);
    if (goal.indexSorts?.length) return undefined;

    const derivation = await (this.direction === "opening" ? this.open(goal) : this.close(goal));
    lemma.proof = derivation && { derivation, uses: this.uses };
    return derivation && lemma;
  }

  /** By induction on the call. */
  private open(start: Goal): Promise<Derivation | undefined> {
    return this.take(unfold(start, 0, this.setting), (goal) => {
      const draft = new Draft(goal, this.setting);
      for (const [number, { symbol, operands }] of numberedCalls(goal)) {
        if (symbol === this.shape.predicate) draft.apply(this.lemma, operands, number);
      }
      return this.finish(draft);
    });
  }

  /** By induction on the heap, which loses the first member. */
  private close(start: Goal): Promise<Derivation | undefined> {
    const { shape, setting } = this;
    const hasMember = atOperands(shape, operandsOf(start), shape.hasMember);

    return this.take(split(start, hasMember, setting), async (goal, position) => {
      if (position > 0) return this.finish(new Draft(goal, setting));
      if (shape.first !== shape.index) return this.closeAt(goal);

      const condition = atOperands(shape, operandsOf(goal), shape.guard);
      const derivation = await this.closeAt(assumePure(goal, condition, setting));
      return derivation && { rule: "choose", variables: [shape.index], condition, derivation };
    });
  }

  private closeAt(goal: Goal): Promise<Derivation | undefined> {
    const step = new Draft(goal, this.setting).pick(0, this.shape.first, () => "pick");
    return this.take(step, (next) => this.closeRest(next));
  }

  private async closeRest(goal: Goal): Promise<Derivation | undefined> {
    const { shape, setting } = this;
    const next = shape.next.map((term) => atOperands(shape, operandsOf(goal), term));
    const rest = rangeOf(atOperands(shape, next, shape.range), setting);
    const shares = rest && (await coverOf(rest, goal, setting));
    if (rest === undefined || shares === undefined) return undefined;
    if (shares.some((share) => "index" in share || share.number !== 1)) return undefined;

    const losesCell = [...goal.parts.values()].some(({ atom }) => {
      return summaryOf(atom, invariantsIn(setting)).allocations.some(
        (one) => one.condition === TRUE,
      );
    });
    if (!losesCell || !(await goal.facts.imply(atOperands(shape, next, shape.condition)))) {
      return undefined;
    }

    const draft = new Draft(goal, setting);
    const number = await new Gathering(draft, rest, this.subgoals, []).gather(shares);
    if (number === undefined) return undefined;

    draft.apply(this.lemma, next, number);
    return this.finish(draft);
  }

  private finish(draft: Draft): Promise<Derivation | undefined> {
    return this.take(
      draft.finish(() => this.direction),
      async (goal) => {
        const found = await this.subgoals(goal);
        this.uses.push(...(found?.uses ?? []));
        return found?.derivation;
      },
    );
  }

  private async take(step: Step, tactic: Tactic): Promise<Derivation | undefined> {
    const derivations: Derivation[] = [];
    for (const [position, goal] of step.goals.entries()) {
      const derivation = await tactic(goal, position);
      if (derivation === undefined) return undefined;
      derivations.push(derivation);
    }

    this.uses.push(...step.uses.map(({ lemma }) => lemma));
    return step.derive(derivations);
  }
}

/** Those of the wanted call, in the goal's normal form. */
function operandsOf({ conclusion }: Goal): readonly Term[] {
  return conclusion[0].atoms[0].operands;
}
