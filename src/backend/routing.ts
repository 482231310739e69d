/** Sends each check to a solver that knows its operators: the chosen one, unless it lacks some. */
import type { Budget } from "../logic/budget.js";
import { entryOf } from "../logic/containers.js";
import { Feature } from "../logic/features.js";
import type { Solver } from "../logic/foreign.js";
import type { SExpression } from "../logic/s-expression.js";
import type { Term } from "../logic/terms.js";
import { outsideFragment } from "../logic/verdict.js";
import type {
  Backend,
  BackendChoice,
  BackendSettings,
  BackendVerdict,
  CheckHints,
} from "./backend.js";
import { choiceFor, solverOf } from "./languages.js";
import { processBackend } from "./process-backend.js";

const NEEDS_BOTH = outsideFragment("the query mixes operators of z3's own with some of cvc5's own");
const NEEDS_CVC5 = outsideFragment("the query needs cvc5, which is not on PATH");

/** How either solver says that it lacks an operator, a sort or lambdas. */
const REFUSAL = /^the backend said: \(error ".*(unknown (constant|sort)|Parse Error)/;

export class Router implements Backend {
  private readonly processes = new Map<string, Backend>();
  private readonly options = new Map<string, SExpression>();
  private readonly chosen: Solver;

  constructor(private readonly settings: BackendSettings) {
    this.chosen = solverOf(settings.choice);
  }

  async check(
    assertions: readonly Term[],
    budget: Budget,
    hints?: CheckHints,
  ): Promise<BackendVerdict> {
    const needed = hints?.solver === undefined ? solversNeededBy(assertions) : [hints.solver];
    if (needed.length > 1) return NEEDS_BOTH;

    const [solver = this.chosen] = needed;
    const verdict = await this.processFor(solver, hints)?.check(assertions, budget, hints);
    if (verdict === undefined) return NEEDS_CVC5;
    if (needed.length > 0 || !isRefusal(verdict)) return verdict;

    const other = this.processFor(solver === "z3" ? "cvc5" : "z3", hints);
    const second = await other?.check(assertions, budget, hints);
    return second === undefined || isRefusal(second) ? verdict : second;
  }

  tryAll(
    queries: readonly (readonly Term[])[],
    budget: Budget,
    hints?: CheckHints,
  ): Promise<BackendVerdict["answer"][]> {
    const firstForeign = queries.findIndex((query) => {
      return solversNeededBy(query).length > 0;
    });
    if (firstForeign === 0) return Promise.resolve([]);

    const batch = firstForeign < 0 ? queries : queries.slice(0, firstForeign);
    return this.processOf(this.settings.choice, hints).tryAll(batch, budget, hints);
  }

  setOption(keyword: string, value: SExpression): void {
    this.options.set(keyword, value);
    for (const running of this.processes.values()) running.setOption(keyword, value);
  }

  reset(): void {
    this.options.clear();
    for (const running of this.processes.values()) running.reset();
  }

  async close(): Promise<void> {
    await Promise.all([...this.processes.values()].map((running) => running.close()));
  }

  private processFor(solver: Solver, hints?: CheckHints): Backend | undefined {
    const choice = choiceFor(solver, this.settings.choice);
    return choice && this.processOf(choice, hints);
  }

  /** cvc5 fixes its options at the start, so each set of switches has a process of its own. */
  private processOf(choice: BackendChoice, { switches = [] }: CheckHints = {}): Backend {
    const running = entryOf(this.processes, [choice, ...switches].join(), () => {
      const started = processBackend({ ...this.settings, choice });
      for (const [keyword, value] of this.options) started.setOption(keyword, value);
      return started;
    });

    for (const keyword of switches) running.setOption(keyword, "true");
    return running;
  }
}

function solversNeededBy(assertions: readonly Term[]): Solver[] {
  let features = 0;
  for (const assertion of assertions) features |= assertion.features;

  return (["z3", "cvc5"] as const).filter((solver) => (features & Feature[solver]) !== 0);
}

function isRefusal(verdict: BackendVerdict): boolean {
  return verdict.answer === "unknown" && REFUSAL.test(verdict.reason.explanation ?? "");
}
