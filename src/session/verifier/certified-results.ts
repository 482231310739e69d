/**
 * Under `--certify`, a frame, a join or any other result of a search is printed only if what it claims
 * has checked evidence. The claims are stated here, about the formulas as the user wrote them.
 */
import { hasBorrow } from "../../logic/borrows.js";
import { and, EMP, not, sep, wsep } from "../../logic/builders.js";
import type { Term } from "../../logic/terms.js";
import { FALSE, TRUE } from "../../logic/values.js";
import { GiveUp, incomplete } from "../../logic/verdict.js";
import { borrowingCases, taking } from "../../queries/borrows.js";
import { type FrameProblem, withFrame } from "../../queries/local-frames.js";
import { checkerFor } from "../certified.js";
import type { Surroundings } from "./surroundings.js";

const UNCONFIRMED = incomplete("a result was found, but no check has confirmed it").reason;

/** Each of these throws `GiveUp` unless its claim is confirmed. */
export class Claims {
  constructor(
    private readonly context: readonly Term[],
    private readonly surroundings: Surroundings,
  ) {}

  entails(left: Term, right: Term): Promise<void> {
    return this.require("unsat", [left, not(right)]);
  }

  isSatisfiable(formula: Term): Promise<void> {
    return this.require("sat", [formula]);
  }

  /** A ⊨ ∃m. K ∗ T, where T has all that is borrowed. */
  async isFrame(frame: Term, problem: FrameProblem): Promise<void> {
    if (!hasBorrow(problem.right)) return this.entails(problem.left, withFrame(problem, frame));

    const join = problem.join === "wsep" ? wsep : sep;
    const cases = borrowingCases(problem.right, this.surroundings.budget);
    const having = (borrowed: readonly Term[]): Term[] => borrowed.map((one) => join([one, TRUE]));

    // Cases and hidden unknowns tie what is borrowed to what is taken, so there is then one claim.
    if (cases.length !== 1 || cases[0].existentials.length > 0) {
      const right = taking(cases, (borrowed) => and([frame, ...having(borrowed)]), join);
      return this.entails(problem.left, withFrame({ ...problem, right }, EMP));
    }

    await this.isFrame(frame, { ...problem, right: taking(cases, () => EMP, join) });
    for (const part of having(cases[0].borrowed)) await this.entails(frame, part);
  }

  /** Tₖ₋₁ ∧ Fₖ ⊨ Tₖ, from true to false. */
  async interpolate(interpolants: readonly Term[], parts: readonly Term[]): Promise<void> {
    const chain = [TRUE, ...interpolants, FALSE];
    for (const [at, part] of parts.entries())
      await this.entails(and([chain[at], part]), chain[at + 1]);
  }

  private async require(wanted: "sat" | "unsat", formulas: readonly Term[]): Promise<void> {
    const { elaborator, environment, budget } = this.surroundings;
    const query = { assertions: [...this.context, ...formulas], layers: elaborator.layers };

    const check = checkerFor(environment.settings);
    const { answer } = await check(query, { ...environment, logic: undefined }, budget);
    if (answer === wanted) return;

    budget.check();
    if (answer !== "unknown") environment.reportFault("a result was refuted by checked evidence");
    throw new GiveUp(UNCONFIRMED);
  }
}
