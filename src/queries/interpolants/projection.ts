/** Model-based projection: takes what is local out of a conjunction of literals. */
import type { Budget } from "../../logic/budget.js";
import { INT } from "../../logic/sorts.js";
import type { Term } from "../../logic/terms.js";
import { and } from "../../logic/builders.js";
import { TRUE } from "../../logic/values.js";
import { type Constraint, constraintOf, oriented } from "./constraints.js";
import { eliminateNumbers } from "./numbers.js";
import { isShared, localsOf, type Pair } from "./pair.js";
import type { Valuation } from "./valuation.js";

export async function projectCube(
  literals: readonly Term[],
  pair: Pair,
  valuation: Valuation,
  budget: Budget,
): Promise<Term[]> {
  const constraints: Constraint[] = [];
  for (const literal of literals.filter((one) => !isShared(one, pair))) {
    const constraint = constraintOf(literal);
    if (constraint) constraints.push(await oriented(constraint, valuation));
  }
  const numbers = localsOf(and(literals), pair).filter(({ sort }) => sort === INT);
  const rest = await eliminateNumbers(constraints, numbers, valuation, budget);
  return [...new Set([...literals, ...rest])].filter((one) => one !== TRUE && isShared(one, pair));
}
