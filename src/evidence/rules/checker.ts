/**
 * Checks a model that is given by rules. Each rule is one heap-free side condition, and all rules
 * then hold by induction on their ranks.
 *
 * To build a rule's heap outside a finite set F, take its fresh values outside F, and a step that
 * applies. Build the heaps of the step's calls in turn, each outside F, all claimed addresses and
 * the heaps before it. Two parts can then meet only at addresses that both claim, and there are none.
 */
import type { Budget } from "../../logic/budget.js";
import { and, equal, exists, not, or } from "../../logic/builders.js";
import { hiddenHeapCall } from "../../logic/call-graph.js";
import { stronglyConnectedComponents } from "../../logic/components.js";
import { doubtfulFunction } from "../../logic/consistency.js";
import { pairsOf } from "../../logic/containers.js";
import { hasFreshValues } from "../../logic/fresh-values.js";
import { type Heap, isPredicateCall, type Predicate } from "../../logic/heap.js";
import type { Query } from "../../logic/query.js";
import type { ModelRule, RuleModel, RuleStep, RuleUse } from "../../logic/rule-model.js";
import { freshCopies, instantiate, substituter } from "../../logic/substitution.js";
import { definitionOf } from "../../logic/symbols.js";
import { type Term, type Variable, withOperands } from "../../logic/terms.js";
import { foldTerm, freeVariables, subterms } from "../../logic/traversal.js";
import { FALSE, TRUE } from "../../logic/values.js";
import type { Decider, Refused } from "../../logic/verdict.js";
import { checkModel, type Evaluation } from "../evaluator.js";
import { isAtom } from "../proof/leaves.js";
import { Refusal } from "../proof/proof.js";
import { Reader } from "../proof/reading.js";
import {
  assembly,
  bind,
  disequalities,
  type Instance,
  instanceOf,
  isAmong,
  isBelow,
  withoutChoices,
} from "./conditions.js";
import { consequenceOf, failuresOf } from "./sizes.js";

type Means = Omit<Evaluation, "model">;

export async function checkRules(
  model: RuleModel,
  { assertions, layers }: Query,
  decide: Decider,
  budget: Budget,
): Promise<{ isAccepted: true; answer: "sat"; explanation: string } | Refused> {
  try {
    await new RuleChecker(model.rules, { layers, decide, budget }).check(assertions, model);
    const explanation = "the checker confirmed a model that is given by rules";
    return { isAccepted: true, answer: "sat", explanation };
  } catch (error) {
    if (error instanceof Refusal) return { isAccepted: false, explanation: error.message };
    throw error;
  }
}

class RuleChecker {
  private readonly reader: Reader;
  /** Two rules have the same component if each can lead to the other. */
  private readonly components = new Map<ModelRule, readonly ModelRule[]>();

  constructor(
    private readonly rules: readonly ModelRule[],
    private readonly means: Means,
  ) {
    this.reader = new Reader({}, means.budget, means.layers);

    const used = ({ steps }: ModelRule): ModelRule[] =>
      steps.flatMap(({ uses }) => uses.map((use) => this.ruleOf(use)));
    for (const component of stronglyConnectedComponents(rules, used)) {
      for (const rule of component) this.components.set(rule, component);
    }
  }

  async check(assertions: readonly Term[], model: RuleModel): Promise<void> {
    const { store, invariants = [] } = model;
    if (store.universe?.size) throw new Refusal("a finite sort may have no fresh values");
    await this.checkGoal(assertions, model);

    for (const [position, rule] of this.rules.entries()) {
      await this.refute(
        this.failureOf(rule),
        `rule ${position} has a step wherever its guard holds`,
      );
    }
    for (const invariant of invariants) {
      for (const failure of failuresOf(invariant, invariants, this.reader)) {
        await this.refute(failure, `the invariant of ${invariant.predicate.name} is inductive`);
      }
    }
  }

  private async refute(failure: readonly Term[], claim: string): Promise<void> {
    const { decide, budget } = this.means;
    budget.check();
    if (doubtfulFunction(failure) || (await decide(failure, budget)).answer !== "unsat") {
      throw new Refusal(`it is not shown that ${claim}`);
    }
  }

  /** The evaluator finds the case of the assertions, and the values of its existentials. */
  private async checkGoal(
    assertions: readonly Term[],
    { store, goal, inlined = [], invariants = [] }: RuleModel,
  ): Promise<void> {
    if (doubtfulFunction(assertions)) throw new Refusal("a recursive function may have no meaning");

    const opened = assertions.map((assertion) => inlined.reduce(inline, assertion));
    const instances = goal.map((use) => instanceOf(this.ruleOf(use), use.values));
    const cases = this.reader.problem(opened).map((sequent) => {
      const { condition, size } = assembly(sequent, instances);
      const denials = sequent.conclusion.map((heap) => {
        return size === undefined ? FALSE : not(consequenceOf(heap, size, invariants));
      });
      return exists(sequent.variables, and([condition, ...denials]));
    });

    const model = { ...store, heap: [], runs: [] };
    const { outcome } = await checkModel([or(cases)], { ...this.means, model });
    if (outcome !== "holds") throw new Refusal("the goal is not shown to satisfy the assertions");
  }

  /**
   * Formulas that have a model if the guard can hold where no step applies. The rule is read over
   * new variables, so that it cannot bind a constant that a definition mentions.
   */
  private failureOf(rule: ModelRule): Term[] {
    if (!rule.fresh.every(({ sort }) => hasFreshValues(sort))) {
      throw new Refusal("a sort has no fresh values");
    }

    const [variables, fresh] = [freshCopies(rule.variables), freshCopies(rule.fresh)];
    const rename = substituter(bind([...rule.variables, ...rule.fresh], [...variables, ...fresh]));
    const head = instanceOf(rule, variables);

    const applicable = rule.steps.map((step) => {
      const witnesses = step.witnesses.map(rename);
      const uses = step.uses.map((use) => ({ ...use, values: use.values.map(rename) }));
      return this.conditionOf({ ...step, witnesses, uses }, head, fresh);
    });

    const failure = [head.guard, not(or(applicable))].map(withoutChoices);
    return [...freshness(fresh, failure), ...failure];
  }

  /** The step's case holds, it claims only what the rule claims or what is fresh, and it descends. */
  private conditionOf(step: RuleStep, head: Instance, fresh: readonly Variable[]): Term {
    this.means.budget.check();
    const instances = step.uses.map((use) => instanceOf(this.ruleOf(use), use.values));
    const { condition, claims, size } = assembly(this.caseOf(step, head), instances);

    const component = this.components.get(head.rule);
    const recursive = instances.filter(({ rule }) => this.components.get(rule) === component);
    return and([
      condition,
      hasSize(size, head),
      ...claims.map((claim) => isAmong(claim, head.claims, fresh)),
      ...recursive.map(({ rank }) => isBelow(rank, head.rank)),
    ]);
  }

  private caseOf({ position, witnesses }: RuleStep, { rule, operands }: Instance): Heap {
    const { call } = rule;
    const heap = isPredicateCall(call) ? this.reader.rulesOf(call.symbol)[position] : undefined;
    if (heap === undefined) throw new Refusal("a step names no case of a definition");

    const { parameters } = definitionOf(call.symbol);
    const replace = substituter(
      new Map([...bind(parameters, operands), ...bind(heap.existentials, witnesses)]),
    );
    return { existentials: [], pure: heap.pure.map(replace), atoms: heap.atoms.map(replace) };
  }

  private ruleOf(use: RuleUse): ModelRule {
    const rule = this.rules[use.rule];
    if (rule === undefined) throw new Refusal("a use names no rule");
    return rule;
  }
}

/** A least fixed point is a fixed point, so the result is equivalent. */
function inline(formula: Term, predicate: Predicate): Term {
  const definition = definitionOf(predicate);
  if (hiddenHeapCall(definition.body)) throw new Refusal("a function depends on the heap");

  return foldTerm(formula, (term, operands: Term[]) => {
    const isCall = isAtom(term) && isPredicateCall(term) && term.symbol === predicate;
    return isCall ? instantiate(definition, operands) : withOperands(term, operands);
  });
}

function hasSize(size: Term | undefined, head: Instance): Term {
  if (head.size === undefined) return TRUE;
  return size === undefined ? FALSE : equal(size, head.size);
}

/** An infinite sort has values for these, whatever the terms without them stand for. */
function freshness(fresh: readonly Variable[], formulas: readonly Term[]): Term[] {
  if (fresh.length === 0) return [];

  const named = subterms(formulas).filter((term) => {
    if (term.kind === "operation" || !hasFreshValues(term.sort)) return false;
    return [...freeVariables([term])].every((variable) => !fresh.includes(variable));
  });

  const pairs = [...pairsOf(fresh), ...fresh.flatMap((one) => named.map((other) => [one, other]))];
  return disequalities(pairs);
}
