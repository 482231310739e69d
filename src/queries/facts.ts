/** What is known in one case of the left side. An answer that is not found soon counts as no. */
import { and, equal, not, or } from "../logic/builders.js";
import { type Model, valueOfConstant } from "../logic/model.js";
import { hasCollections, type Term } from "../logic/terms.js";
import { conjuncts, disjuncts } from "../logic/traversal.js";
import { FALSE, TRUE } from "../logic/values.js";
import type { Verdict } from "../logic/verdict.js";
import { normalise } from "../prover/normal-form.js";
import { consequencesOf } from "./consequences.js";
import type { OverlaidHeap } from "./overlaid-heap.js";
import type { Workspace } from "./workspace.js";

const DECISION_MILLISECONDS = 2000;

export class Facts {
  /** The facts, weakened until they have no bag or set. */
  private readonly plain: readonly Term[];
  private readonly answers = new Map<Term, boolean>();
  private sample: Model | null | undefined;

  constructor(
    private readonly all: readonly Term[],
    private readonly workspace: Workspace,
  ) {
    this.plain = all.map(withoutCollections);
    for (const fact of conjuncts([TRUE, ...all.map(normalise)])) this.answers.set(fact, true);
  }

  static async of({ pure, layout }: OverlaidHeap, workspace: Workspace): Promise<Facts> {
    const consequences = await consequencesOf(layout, workspace);
    return new Facts(conjuncts([...workspace.context, ...pure, ...consequences]), workspace);
  }

  with(more: readonly Term[]): Facts {
    return new Facts([...this.all, ...more], this.workspace);
  }

  areContradictory(): Promise<boolean> {
    return this.imply(FALSE);
  }

  /** Whether a formula in normal form is known without asking. */
  state(formula: Term): boolean {
    return this.answers.get(formula) === true;
  }

  async imply(formula: Term): Promise<boolean> {
    const goal = normalise(formula);
    const answer = this.answers.get(goal) ?? (await this.refute(not(formula)));
    this.answers.set(goal, answer);
    return answer;
  }

  /** One model tells most pairs of locations apart, which saves a question for each. */
  async equate(first: Term, second: Term): Promise<boolean> {
    if (first === second) return true;
    if (first.sort !== second.sort) return false;

    if (first.kind === "variable" && second.kind === "variable") {
      const model = await this.model();
      const isValued = model?.constants.has(first) && model.constants.has(second);
      if (model && isValued && valueOfConstant(model, first) !== valueOfConstant(model, second))
        return false;
    }
    return this.imply(equal(first, second));
  }

  private async model(): Promise<Model | null> {
    if (this.sample !== undefined) return this.sample;

    const verdict = await this.decide(this.all);
    this.sample = verdict?.answer === "sat" ? await verdict.model(this.workspace.budget) : null;
    return this.sample;
  }

  private async refute(formula: Term): Promise<boolean> {
    if (!hasCollections(formula)) {
      if ((await this.decide([...this.plain, formula]))?.answer === "unsat") return true;
      if (!this.all.some(hasCollections)) return false;
    }
    return (await this.decide([...this.all, formula]))?.answer === "unsat";
  }

  private decide(formulas: readonly Term[]): Promise<Verdict | undefined> {
    const { budget, decide } = this.workspace;
    return budget.turn(DECISION_MILLISECONDS, (turn) => decide(formulas, turn));
  }
}

/** A weaker fact with no bag or set, which is decided far sooner. */
export function withoutCollections(fact: Term): Term {
  if (!hasCollections(fact)) return fact;

  const cases = disjuncts([fact]).map((one) => conjuncts([one]));
  return or(cases.map((facts) => and(facts.filter((part) => !hasCollections(part)))));
}
