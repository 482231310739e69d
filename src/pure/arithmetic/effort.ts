import type { Budget } from "../../logic/budget.js";

/** Made once, because giving up is routine and a stack trace is dear. */
export const TOO_HARD = new Error("the question is one for a backend");

/** A cap on work that is counted in steps, so that the same question always gets the same answer. */
export class Effort {
  constructor(
    private steps: number,
    readonly budget: Budget,
  ) {}

  spend(steps = 1): void {
    this.budget.tick();
    this.steps -= steps;
    if (this.steps < 0) throw TOO_HARD;
  }
}
