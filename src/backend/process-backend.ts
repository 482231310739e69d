import type { Budget } from "../logic/budget.js";
import type { Term } from "../logic/terms.js";
import type { Unsatisfiable } from "../logic/verdict.js";
import type { Backend, BackendSettings } from "./backend.js";
import { Checker } from "./checker.js";
import { Connector } from "./connector.js";
import { confirmingConstantArrays } from "./constant-arrays.js";
import { Queue } from "./queue.js";
import { Solution } from "./solution.js";

const UNSATISFIABLE: Unsatisfiable = { answer: "unsat", basis: "backend" };

/** The process starts at the first check. */
export function processBackend(settings: BackendSettings): Backend {
  const connector = new Connector(settings);
  const checker = new Checker(connector);
  const queue = new Queue();

  const backend: Backend = {
    async check(assertions, budget, hints) {
      const check = (terms: readonly Term[], time: Budget): ReturnType<Checker["check"]> => {
        if (hints?.isHorn) return checker.solveHorn(terms, time);
        return checker[hints?.mayGuess ? "guess" : "check"](terms, time, hints?.logic);
      };

      const outcome = await queue.run(budget, () => check(assertions, budget));
      if (outcome.answer === "sat") return new Solution(assertions, outcome, check, queue);
      return outcome.answer === "unsat" ? UNSATISFIABLE : outcome;
    },
    tryAll: (queries, budget, hints) => {
      return queue.run(budget, () => checker.tryAll(queries, budget, hints?.logic));
    },
    setOption: (keyword, value) => connector.setOption(keyword, value),
    reset: () => connector.forgetOptions(),
    close: () => connector.close(),
  };
  return settings.choice === "cvc5" ? backend : confirmingConstantArrays(backend);
}
