/** `check-entail`, which `prove-lemma` starts with. */
import type { Sides, WrittenTerm } from "../../elaborate/commands.js";
import { not } from "../../logic/builders.js";
import { pairUp, substituter } from "../../logic/substitution.js";
import { newVariable, type Variable } from "../../logic/terms.js";
import type { LastCheck } from "../check-log.js";
import { certified } from "../certified.js";
import { check } from "../check.js";
import { Namer } from "./definition-view.js";
import { mentionsOf, pureAssertions, type Surroundings, translate } from "./surroundings.js";

export const ANSWERS = { unsat: "valid", sat: "invalid", unknown: "unknown" } as const;

export async function checkEntail(sides: Sides, surroundings: Surroundings): Promise<string> {
  const { answer } = await decideEntailment(sides, [], surroundings);
  return ANSWERS[answer.answer];
}

/** The parameters become constants, under names of their own since a model shows them. */
export async function decideEntailment(
  sides: Sides,
  variables: readonly Variable[],
  surroundings: Surroundings,
): Promise<LastCheck> {
  const { elaborator, stack, environment, budget } = surroundings;
  const namer = new Namer(elaborator);
  const parameters = variables.map(({ name, sort }) => newVariable(namer.fresh(name), sort));
  const rename = substituter(pairUp(variables, parameters));

  const renamed = { left: rename(sides.left), right: rename(sides.right) };
  const { context, left, right } = translate(renamed, parameters, surroundings);
  const query = { assertions: [...context, left, not(right)], layers: elaborator.layers };

  const started = performance.now();
  const answer = await certified(check)(query, environment, budget);
  const cost = { milliseconds: performance.now() - started, work: budget.spent };

  // The two sides count as assertions with no name, so a core is drawn from the context.
  const written = [renamed.left, not(renamed.right), ...mentionsOf(parameters)];
  const own = written.map((term): WrittenTerm => ({ term, text: "" }));
  const assertions = [...pureAssertions(stack), ...own.map((formula) => ({ formula }))];
  const last = {
    assertions,
    assumptions: [],
    parameters,
    conclusion: right,
    query,
    answer,
    ...cost,
  };
  surroundings.record(last);
  return last;
}
