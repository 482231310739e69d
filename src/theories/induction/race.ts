/** The proof search, with the counter-model search running in its pauses. */
import type { Proof } from "../../evidence/proof/proof.js";
import type { Budget } from "../../logic/budget.js";
import { Scheduler } from "../../logic/scheduler.js";
import type { Trace } from "../../logic/trace.js";
import type { Satisfiable } from "../../logic/verdict.js";
import type { Prover } from "../../prover/prover.js";
import { TUNING } from "../../prover/tuning.js";
import type { CounterModelSearch } from "../../refute/search.js";

/** Ends the proof search from inside one of its pauses. */
class CounterModelFound extends Error {
  constructor(readonly verdict: Satisfiable) {
    super("a counter-model was found");
  }
}

export class Race {
  private stalledAt: number = TUNING.stalledProving;

  constructor(
    private readonly prover: Prover,
    private readonly refuter: Pick<CounterModelSearch, "run" | "isPromising">,
    private readonly trace: Trace,
  ) {}

  /** `undefined` if both searches give up. If the budget runs out, it may be called again. */
  async run(budget: Budget): Promise<Proof | Satisfiable | undefined> {
    const scheduler = new Scheduler<Satisfiable>(this.trace);
    scheduler.add({
      name: "counter-models",
      turnLength: TUNING.refutationTurn,
      run: async (turn) => {
        const verdict = await this.refuter.run(turn);
        return verdict.answer === "sat" ? verdict : undefined;
      },
    });

    const pause = async (): Promise<void> => {
      const verdict = await scheduler.catchUp((proving) => this.dueToRefuter(proving), budget);
      if (verdict !== undefined) throw new CounterModelFound(verdict);
    };

    try {
      await pause();
      return (await this.prover.run(budget, pause)) ?? (await scheduler.run(budget));
    } catch (error) {
      if (error instanceof CounterModelFound) return error.verdict;
      throw error;
    }
  }

  /** It gets its first turn at once, and a later one when a whole turn is due. */
  private dueToRefuter(proving: number): number {
    if (this.prover.hasFailedOnce) this.stalledAt = Math.min(this.stalledAt, proving);

    const [early, weight] = this.pace();
    const share = Math.min(proving, early) / 4 + weight * Math.max(proving - early, 0);
    return Math.max(share - TUNING.refutationTurn(1), Number.MIN_VALUE);
  }

  /** For how long the refuter gets a quarter of the prover's work, and what multiple of it afterwards. */
  private pace(): [early: number, weight: number] {
    const { prover, refuter } = this;
    if (prover.hasConclusion && !prover.hasFailedOnce && prover.hasLayout)
      return [TUNING.earlyProvingOfLayouts, 1];

    // A layout that is only asserted mostly has a small model, and the prover is slow to fail on it.
    if (!prover.hasConclusion && refuter.isPromising && prover.hasLayout)
      return [0, TUNING.promisingWeight];

    return refuter.isPromising
      ? [this.stalledAt, TUNING.promisingWeight]
      : [TUNING.earlyProving, 1];
  }
}
