// All that the verifier asks of slsmt.
import { bind, print, read, substitute } from "./syntax.js";

/** A condition that was not proved. It has a counter-model unless the solver could not decide. */
export class Failure extends Error {
  constructor(message, { store, model } = {}) {
    super(message);
    Object.assign(this, { store, model });
  }
}

const formulaOf = ({ facts, heap }) => print(["and", ...facts, heap]);

export class Prover {
  #constants = 0;

  constructor(solver) {
    this.solver = solver;
  }

  /** A new constant for each of `((x Loc) (n Int))`, by name. */
  async fresh(declarations) {
    const names = declarations.map(([name]) => `${name}!${++this.#constants}`);
    const commands = declarations.map(([, sort], at) => ["declare-const", names[at], sort]);
    await this.solver.run(commands.map(print).join("\n"));
    return bind(declarations, names);
  }

  /** A path is dropped only on `unsat`. */
  async isFeasible(state) {
    const script = `(push) (assert ${formulaOf(state)}) (check-sat) (pop)`;
    return (await this.solver.check(script)).answer !== "unsat";
  }

  async areEqual({ facts }, first, second) {
    if (print(first) === print(second)) return true;

    const command = ["check-entail", ["and", "true", ...facts], ["=", first, second]];
    return (await this.solver.check(print(command))).answer === "valid";
  }

  /** Throws a `Failure` with this complaint unless the state entails the goal. */
  async require(state, goal, complaint) {
    const command = `(check-entail ${formulaOf(state)} ${print(goal)})`;
    const { answer, explanation } = await this.solver.check(command);
    if (answer !== "valid") throw await this.#failure(state, complaint, answer, explanation);
  }

  /**
   * What is left of the state without the goal, and a new constant for each of the goal's unknowns.
   * The rest keeps the state's facts, and says what these constants are.
   */
  async frame(state, unknowns, goal, complaint, join = "sep") {
    const pattern = unknowns.length > 0 ? ["exists", unknowns, goal] : goal;
    const command = `(get-frame F ${formulaOf(state)} ${print(pattern)} :join ${join})`;
    const frames = await this.solver.infer(command);
    if (frames === undefined) {
      const { reason, explanation } = await this.solver.reason();
      throw await this.#failure(state, complaint, reason, explanation);
    }

    const [[, , parameters, , body]] = read(frames[0].text);
    const values = await this.fresh(unknowns);
    return { rest: substitute(body, bind(parameters, [...values.values()])), values };
  }

  async #failure({ store }, complaint, reason, explanation) {
    if (reason !== "invalid") return new Failure(`undecided whether ${complaint}: ${explanation}`);
    return new Failure(complaint, { store, model: await this.solver.model() });
  }
}
