/** Some formulas, with ever more instances of definitions and of theorems that bear on them. */
import type { Hints, Theorem } from "../../evidence/proof/proof.js";
import type { Budget } from "../../logic/budget.js";
import { and, equal, implies, not } from "../../logic/builders.js";
import { guardsIn } from "../../logic/guards.js";
import { pairUp, substitute } from "../../logic/substitution.js";
import type { Term } from "../../logic/terms.js";
import { type FunctionCall, isFunctionCall } from "../../logic/uninterpreted.js";
import { FALSE, TRUE } from "../../logic/values.js";
import { callsIn } from "./recursion.js";
import { Reducer } from "./reducer.js";
import { TriggerMatcher } from "./triggers.js";
import { LIMITS } from "./tuning.js";

/** A theorem or a hypothesis of induction, with the calls that suggest its instances. */
export interface Rule {
  readonly statement: Pick<Theorem, "name" | "variables" | "claim">;
  readonly triggers: readonly Term[];
  /** Further patterns, each of which must match some term as well. */
  readonly joint?: readonly Term[];
  /** When a hypothesis may be used at these terms. */
  condition?(terms: readonly Term[]): Term;
}

export class Expansion {
  readonly formulas: Term[];
  private readonly reducer: Reducer;
  private readonly uses = new Map<string, Hints["uses"][number]>();
  /** The calls that are not unfolded, oldest first, and the cases in which a body needs each. */
  private readonly open = new Map<FunctionCall, Term[]>();
  private readonly met = new Set<FunctionCall>();

  constructor(
    formulas: readonly Term[],
    private readonly budget: Budget,
  ) {
    this.reducer = new Reducer(budget);
    this.formulas = [];
    for (const formula of formulas) this.add(this.reducer.reduce(formula));
  }

  get hints(): Hints {
    return { unfolded: [...this.reducer.unfolded], uses: [...this.uses.values()] };
  }

  get calls(): FunctionCall[] {
    return [...this.met];
  }

  get isComplete(): boolean {
    return this.open.size === 0;
  }

  /** In a model of these, no value depends on a call that is not unfolded. */
  get fences(): Term[] {
    return [...this.open.values()].flat().map(not);
  }

  unfold(): void {
    this.reducer.refuel();

    for (const term of [...this.open.keys()].slice(0, LIMITS.callsPerRound)) {
      this.open.delete(term);
      const body = this.reducer.unfold(term);
      this.add(equal(term, body));

      const isOpen = (part: Term): boolean => isFunctionCall(part) && this.open.has(part);
      for (const [part, guards] of guardsIn(body, isOpen)) {
        if (isFunctionCall(part) && guards.length > 0) this.open.get(part)?.push(and(guards));
      }
    }
  }

  /** A variable that a trigger leaves open stands for itself. */
  instantiate(rules: readonly Rule[]): void {
    const matcher = new TriggerMatcher(this.formulas, this.budget);
    const limit = this.uses.size + LIMITS.instancesPerRound;

    for (const term of this.calls) {
      for (const rule of rules) {
        const { variables } = rule.statement;
        const first = rule.triggers.flatMap((trigger) => matcher.matches(trigger, term, variables));
        for (const match of first.length > 0 ? matcher.extended(first, rule.joint ?? []) : []) {
          if (this.uses.size >= limit) return;
          this.use(
            rule,
            variables.map((variable) => match.get(variable) ?? variable),
          );
        }
      }
    }
  }

  use({ statement, condition }: Rule, terms: readonly Term[]): void {
    const key = `${statement.name} ${terms.map(({ id }) => id)}`;
    const premise = this.uses.has(key) ? FALSE : this.reducer.reduce(condition?.(terms) ?? TRUE);
    if (premise === FALSE) return;

    this.uses.set(key, { theorem: statement.name, terms });
    const instance = substitute(statement.claim, pairUp(statement.variables, terms));
    this.add(implies(premise, this.reducer.reduce(instance)));
  }

  private add(formula: Term): void {
    if (formula !== TRUE) this.formulas.push(formula);

    for (const term of callsIn([formula]).filter((one) => !this.met.has(one))) {
      this.met.add(term);
      this.open.set(term, []);
    }
  }
}
