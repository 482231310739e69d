/**
 * From the fixpoint back to a model. Going down a derivation, a variable that has the same finite
 * value as a parameter of its flow class gets that parameter's location, and any other gets a fresh
 * one. So within a clause, two variables of a class are equal exactly if their finite values are.
 */
import { contentOf } from "../../heap/atoms.js";
import type { Budget } from "../../logic/budget.js";
import { entryOf } from "../../logic/containers.js";
import { defaultValue } from "../../logic/default-values.js";
import { FreshValues } from "../../logic/fresh-values.js";
import type { Cell, Model } from "../../logic/model.js";
import { BOOL, type Sort } from "../../logic/sorts.js";
import { substitute } from "../../logic/substitution.js";
import type { Term, Variable } from "../../logic/terms.js";
import { freeVariables } from "../../logic/traversal.js";
import { boolean } from "../../logic/values.js";
import { refuseHugeModel } from "../../logic/verdict.js";
import { allocatingRelations } from "./allocation.js";
import { type Clause, type Premise, variablesOfClause } from "./clauses.js";
import type { FlowClasses } from "./domains.js";
import type { Tuple } from "./encoding.js";
import type { Fixpoint } from "./fixpoint.js";
import type { Justifier, Step } from "./solution.js";

interface Subgoal {
  readonly step: Step;
  /** The values of the parameters in the model. */
  readonly operands: readonly Term[];
}

interface ClauseVariables {
  readonly encoded: readonly Variable[];
  /** They take default values, unless they are also encoded. */
  readonly others: readonly Variable[];
}

/** Whether the derivation of the goal has at most this many steps. Precondition: it has one. */
export function isDerivedWithin(fixpoint: Fixpoint, mostSteps: number): boolean {
  const steps = [fixpoint.justify(fixpoint.program.goal, [])];

  for (const step of steps) {
    for (const premise of step.encoded.clause.premises) {
      if (steps.push(stepFor(fixpoint, step, premise)) > mostSteps) return false;
    }
  }
  return true;
}

function stepFor(fixpoint: Fixpoint, parent: Step, premise: Premise): Step {
  const { assignment, encoded } = parent;
  const tuple: Tuple = premise.operands.map((term) => fixpoint.encoding.valueIn(assignment, term));

  const source: { justify: Justifier } = encoded.recursivePremises.includes(premise)
    ? parent
    : fixpoint;
  return source.justify(premise.relation, tuple);
}

/** Premises that cannot allocate add nothing to a model, so their derivations are not followed. */
export function buildModel(fixpoint: Fixpoint, classOf: FlowClasses, budget: Budget): Model {
  const { program, encoding } = fixpoint;
  encoding.table.budget = budget;

  const allocating = allocatingRelations(program);
  const locations = new Locations(fixpoint, classOf);
  const pending: Subgoal[] = [{ step: fixpoint.justify(program.goal, []), operands: [] }];
  const heap: Cell[] = [];
  let constants: ReadonlyMap<Variable, Term> | undefined;

  for (let subgoal = pending.pop(); subgoal !== undefined; subgoal = pending.pop()) {
    budget.tick();
    refuseHugeModel(heap.length);
    const { step } = subgoal;
    const { cells, premises } = step.encoded.clause;
    const values = locations.valuesAt(subgoal);
    constants ??= values;

    for (const {
      operands: [location, content],
    } of cells) {
      heap.push({ location: substitute(location, values), content: substitute(content, values) });
    }
    for (const premise of premises.filter(({ relation }) => allocating.has(relation))) {
      const operands = premise.operands.map((operand) => substitute(operand, values));
      pending.push({ step: stepFor(fixpoint, step, premise), operands });
    }
  }
  return { constants: new Map(constants), functions: new Map(), heap };
}

/** The values that `buildModel` gives to the constants. */
export function valuesAtGoal(fixpoint: Fixpoint, classOf: FlowClasses): Map<Variable, Term> {
  const step = fixpoint.justify(fixpoint.program.goal, []);
  return new Locations(fixpoint, classOf).valuesAt({ step, operands: [] });
}

/** Nil is the default value of its sort, which is what a model takes it for if it does not say. */
class Locations {
  private readonly fresh = new Map<Sort, FreshValues>();
  private readonly variables = new Map<Clause, ClauseVariables>();

  constructor(
    private readonly fixpoint: Fixpoint,
    private readonly classOf: FlowClasses,
  ) {}

  /** A value for every variable of the step's clause. */
  valuesAt({ step, operands }: Subgoal): Map<Variable, Term> {
    const { encoded, others } = this.variablesAt(step);
    const values = new Map(others.map((variable) => [variable, defaultValue(variable.sort)]));
    const chosen = new Map<string, Term>();

    // The parameters come first, so they choose before the others.
    for (const [index, variable] of encoded.entries()) {
      const finite = this.fixpoint.encoding.valueIn(step.assignment, variable);
      const key = `${this.classOf(variable).id} ${finite}`;
      const value = operands[index] ?? chosen.get(key) ?? this.newValue(variable.sort, finite);
      chosen.set(key, value);
      values.set(variable, value);
    }
    return values;
  }

  private variablesAt({ encoded: { head, clause } }: Step): ClauseVariables {
    const known = this.variables.get(clause);
    if (known !== undefined) return known;

    const encoded = variablesOfClause(head, clause);
    const others = freeVariables([
      ...clause.cells.map(contentOf),
      ...clause.premises.flatMap(({ operands }) => operands),
    ]);
    const variables = { encoded, others: [...others] };
    this.variables.set(clause, variables);
    return variables;
  }

  private newValue(sort: Sort, finite: number): Term {
    if (sort === BOOL) return boolean(finite === 1);
    if (finite === 0) return defaultValue(sort);

    const fresh = entryOf(this.fresh, sort, () => new FreshValues([defaultValue(sort)]));
    return fresh.next(sort);
  }
}
