import { type Budget, BudgetExhausted } from "../logic/budget.js";
import { startTimer } from "./timer.js";

/** Lets one job at a time talk to the backend. A job's budget runs while it waits. */
export class Queue {
  private readonly waiting = new Set<() => void>();
  private isTaken = false;

  async run<Result>(budget: Budget, job: () => Promise<Result>): Promise<Result> {
    if (this.isTaken) await this.waitForTurn(budget);
    this.isTaken = true;

    try {
      return await job();
    } finally {
      const [next] = this.waiting;
      if (next === undefined) this.isTaken = false;
      else next();
    }
  }

  private waitForTurn(budget: Budget): Promise<void> {
    return new Promise((resolve, reject) => {
      const expire = (): void => {
        this.waiting.delete(begin);
        reject(new BudgetExhausted());
      };
      const timer = startTimer(expire, budget.remaining);

      const begin = (): void => {
        this.waiting.delete(begin);
        clearTimeout(timer);
        resolve();
      };
      this.waiting.add(begin);
    });
  }
}
