/**
 * Instances on demand. A large component with no cardinality has its laws stated at a few elements
 * first. Fewer instances are a relaxation, so `unsat` stands. A solution counts only once it has been
 * completed to obey every law at every named value. Where that fails, the next round has instances.
 */
import type { Backend } from "../../backend/backend.js";
import type { Budget } from "../../logic/budget.js";
import { entryOf } from "../../logic/containers.js";
import type { Model } from "../../logic/model.js";
import type { Term, Variable } from "../../logic/terms.js";
import { GiveUp } from "../../logic/verdict.js";
import { Completion } from "./completion.js";
import { type Component, namedElementsOf } from "./components.js";
import { collectionValue, numberOf } from "./contents.js";
import { modelOf } from "./model.js";
import type { NamedElements } from "./named-elements.js";
import type { Reduction } from "./reduction.js";
import { type Outcome, search } from "./search.js";
import { LARGEST_ROUTINE_MODEL, readValues, type Solution, type ValueOf } from "./solution.js";
import { isLeaf, nodesOf } from "./vocabulary.js";

/** After these, all instances are stated. */
const MOST_ROUNDS = 6;

/** For each variable, the counts of its members. */
type Members = Map<Variable, Map<Term, bigint>>;

/** `completed` is a model of the flat assertions. It takes the place of the solution's own. */
export async function searchOnDemand(
  reduction: Reduction,
  backend: Backend,
  budget: Budget,
): Promise<Outcome & { readonly completed?: Model }> {
  for (let round = 0; round < MOST_ROUNDS && reduction.deferred.size > 0; round++) {
    const outcome = await search(reduction, backend, budget);
    if (outcome.answer === "unsat") return outcome;
    if (outcome.answer !== "sat" || outcome.population > LARGEST_ROUTINE_MODEL) break;

    try {
      const completed = await completeOrRefine(outcome, reduction, budget);
      if (completed !== undefined) return { ...outcome, completed };
    } catch (error) {
      // A value that cannot be read need not stand in the way of an answer.
      if (!(error instanceof GiveUp)) throw error;
      break;
    }
  }

  reduction.deferred.clear();
  return search(reduction, backend, budget);
}

/** Where it gives no model, it has asked for more instances, at most doubling them. */
async function completeOrRefine(
  solution: Solution,
  { deferred, elements }: Reduction,
  budget: Budget,
): Promise<Model | undefined> {
  const terms = [...deferred.keys()].flatMap((component) => termsOf(component, elements));
  const valueOf = await readValues(solution.verdict, terms, budget);

  const members: Members = new Map();
  let isComplete = true;

  for (const [component, stated] of deferred) {
    const failures = complete(component, elements, valueOf, members, budget);
    for (const element of failures.slice(0, Math.max(2, stated.size))) stated.add(element);

    if (failures.length > 0) isComplete = false;
    if (2 * stated.size > namedElementsOf(component).length && failures.length > 0)
      deferred.delete(component);
  }
  if (!isComplete) return undefined;

  const model = await modelOf(solution, elements, budget);
  const constants = new Map(model.constants);

  for (const term of terms) if (term.kind === "variable") constants.set(term, valueOf(term));
  for (const [variable, counts] of members)
    constants.set(variable, collectionValue(variable.sort, counts));
  return { ...model, constants };
}

function variablesOf({ roots }: Component): Variable[] {
  return nodesOf(roots).filter((node) => node.kind === "variable");
}

/** The terms whose values a completion starts from. */
function termsOf(component: Component, { readings }: NamedElements): Term[] {
  const leaves = nodesOf(component.roots).filter(isLeaf);

  return [
    ...component.observed,
    ...component.laws.map(({ guard }) => guard),
    ...leaves.flatMap(({ operands }) => operands),
    ...variablesOf(component).flatMap((variable) => [...(readings.get(variable) ?? [])].flat()),
  ];
}

/** Adds the members of the component's variables, and gives an element for each value that fails. */
function complete(
  component: Component,
  { readings }: NamedElements,
  valueOf: ValueOf,
  members: Members,
  budget: Budget,
): Term[] {
  const fixed = new Map<Term, Map<Term, bigint>>();
  const fixedAt = (value: Term): Map<Term, bigint> => {
    return entryOf(fixed, value, () => new Map<Term, bigint>());
  };

  for (const variable of variablesOf(component)) {
    for (const [element, reading] of readings.get(variable) ?? [])
      fixedAt(valueOf(element)).set(variable, numberOf(valueOf(reading)));
  }

  const completion = new Completion(component.laws, valueOf, budget);
  const named = new Map(namedElementsOf(component).map((element) => [valueOf(element), element]));
  const failures: Term[] = [];

  for (const [value, element] of named) {
    const column = completion.at(value, fixedAt(value));
    if (column === undefined) failures.push(element);

    for (const [variable, count] of column ?? []) {
      if (variable.kind !== "variable" || count === 0n) continue;
      entryOf(members, variable, () => new Map<Term, bigint>()).set(value, count);
    }
  }
  return failures;
}
