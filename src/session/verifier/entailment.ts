/** `check-entail` and `prove-lemma`. */
import type { Sides, WrittenTerm } from "../../elaborate/commands.js";
import { not } from "../../logic/builders.js";
import { pairUp, substituter } from "../../logic/substitution.js";
import { newVariable, type Variable } from "../../logic/terms.js";
import type { LastCheck } from "../check-log.js";
import { check } from "../check.js";
import { Namer } from "./definition-view.js";
import { renameLemma } from "./renaming.js";
import {
  type CommandOf,
  mentionsOf,
  pureAssertions,
  type Surroundings,
  translate,
  unlessAbandoned,
  workspaceOf,
} from "./surroundings.js";

const ANSWERS = { unsat: "valid", sat: "invalid", unknown: "unknown" } as const;

/** The least time to find a derivation for a lemma that is known to be valid. */
const DERIVATION_MILLISECONDS = 2000;

export async function checkEntail(sides: Sides, surroundings: Surroundings): Promise<string> {
  const { answer } = await decideEntailment(sides, [], surroundings);
  return ANSWERS[answer.answer];
}

export async function proveLemma(
  command: CommandOf<"prove-lemma">,
  surroundings: Surroundings,
): Promise<string> {
  const { name, parameters } = command;
  const { answer, query, work } = await decideEntailment(command, parameters, surroundings);
  if (answer.answer !== "unsat") return ANSWERS[answer.answer];

  const budget = surroundings.budget.part(Math.max(DERIVATION_MILLISECONDS, 2 * work));
  const context = query.assertions.slice(0, -2);
  const [left, denied] = query.assertions.slice(-2);
  const question = await renameLemma({ left, right: not(denied), context }, surroundings);
  const workspace = workspaceOf(question, () => ({ ...surroundings, budget }));

  const { deriveLemma } = await import("../../queries/lemmas.js");
  const lemmas = await unlessAbandoned(() =>
    deriveLemma(name, question.left, question.right, workspace),
  );

  // A query that computes with addresses needs the lemma at the user's sort.
  const copies = question.restore?.(lemmas ?? []) ?? [];
  for (const lemma of [...(lemmas ?? []), ...copies])
    surroundings.lemmas.add(lemma, surroundings.stack.level);
  return "valid";
}

/** The parameters become constants, under names of their own since a model shows them. */
async function decideEntailment(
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
  const answer = await check(query, environment, budget);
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
