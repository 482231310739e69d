// The library's prover, with questions about states, and complaints where it finds no proof.
import { printExpression as print, Prover } from "slsmt";

/** A condition that was not proved. It has a counter-model unless the solver could not decide. */
export class Failure extends Error {
  constructor(message, { store, model } = {}) {
    super(message);
    Object.assign(this, { store, model });
  }
}

export const formulaOf = ({ facts, heap }) => ["and", ...facts, heap];

export class StateProver extends Prover {
  isReachable(state) {
    return this.isFeasible(formulaOf(state));
  }

  async areEqual({ facts }, first, second) {
    if (print(first) === print(second)) return true;

    const { answer } = await this.entails(["and", "true", ...facts], ["=", first, second]);
    return answer === "valid";
  }

  /** Throws a `Failure` with this complaint unless the state entails the goal. */
  async require(state, goal, complaint) {
    const { answer, explanation } = await this.entails(formulaOf(state), goal);
    if (answer !== "valid") throw await this.#failure(state, complaint, answer, explanation);
  }

  /** The frame that is left of the state without the goal. Throws a `Failure` if there is none. */
  async take(state, variables, goal, complaint, join) {
    const frame = await this.frame(formulaOf(state), variables, goal, join);
    if (frame !== undefined) return frame;

    const { reason, explanation } = await this.solver.reason();
    throw await this.#failure(state, complaint, reason, explanation);
  }

  async #failure({ store }, complaint, reason, explanation) {
    if (reason !== "invalid") return new Failure(`undecided whether ${complaint}: ${explanation}`);
    return new Failure(complaint, { store, model: await this.solver.model() });
  }
}
