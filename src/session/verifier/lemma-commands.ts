/** `prove-lemma` and `assume-lemma`. */
import type { Grant } from "../../evidence/proof/proof.js";
import { Budget } from "../../logic/budget.js";
import { not } from "../../logic/builders.js";
import type { Term } from "../../logic/terms.js";
import { connectedTo } from "../../prover/slices.js";
import { type Claim, deriveLemmas, grantedLemmas, under } from "../../queries/lemmas.js";
import type { Workspace } from "../../queries/workspace.js";
import { ANSWERS, decideEntailment } from "./entailment.js";
import { renameLemma } from "./renaming.js";
import {
  type CommandOf,
  type RenamedQuestion,
  type Surroundings,
  translate,
  unlessAbandoned,
  workspaceOf,
} from "./surroundings.js";

/** The least time to find a derivation for a lemma that is known to be valid. */
const DERIVATION_MILLISECONDS = 2000;

export async function assumeLemma(
  command: CommandOf<"assume-lemma">,
  surroundings: Surroundings,
): Promise<undefined> {
  const { name, parameters: variables } = command;
  const { lemmas, stack } = surroundings;
  const { left, right } = translate(command, variables, surroundings);

  surroundings.elaborator.noteAssumed([left, right]);
  const assumption = lemmas.store.assume({ name, variables, left, right }, stack.level);
  await grant(assumption, { rule: "assumed", assumption }, surroundings);
  return undefined;
}

export async function proveLemma(
  command: CommandOf<"prove-lemma">,
  surroundings: Surroundings,
): Promise<string> {
  const { name, parameters } = command;
  const { answer, query, work, ...last } = await decideEntailment(
    command,
    parameters,
    surroundings,
  );
  if (answer.answer !== "unsat") return ANSWERS[answer.answer];

  const context = query.assertions.slice(0, -2);
  const [left, denied] = query.assertions.slice(-2);
  const claim = { name, variables: last.parameters ?? [], left, right: not(denied) };
  const time = Math.max(DERIVATION_MILLISECONDS, 2 * work);

  const isDerived = await derive(claim, context, {
    ...surroundings,
    budget: surroundings.budget.part(time),
  });
  if (isDerived) return "valid";

  const workspace = plainWorkspace(context, surroundings);
  const premises = await unlessAbandoned(() => neededFor(claim, workspace, time));
  const assumptions = surroundings.lemmas.assumptionsUsed;
  await grant(
    under(premises ?? context, claim),
    { rule: "decided", name, assumptions },
    surroundings,
  );
  return "valid";
}

/** Stores the cases that have a derivation, and tells if all do. Granted lemmas take part only if the answer needed them. */
async function derive(
  claim: Claim,
  context: readonly Term[],
  surroundings: Surroundings,
): Promise<boolean> {
  const { store, used } = surroundings.lemmas;
  const takesGrants = used.size > 0;
  const environment = surroundings.lemmas.within(surroundings.environment, takesGrants, new Set());

  const written = { ...claim, context, layers: surroundings.elaborator.layers };
  const question: RenamedQuestion = takesGrants
    ? written
    : await renameLemma(written, surroundings);
  const workspace = workspaceOf(question, () => surroundings, environment);

  // The variables of a renamed claim are among its constants, which are generalised.
  const variables = question.restore ? [] : claim.variables;
  const { left, right } = question;
  const found = await unlessAbandoned(() =>
    deriveLemmas({ ...claim, variables, left, right }, workspace, takesGrants),
  );
  if (found === undefined) return false;

  // A query that computes with addresses needs the lemma at the user's sort.
  const lemmas = [...found.lemmas, ...(question.restore?.(found.lemmas) ?? [])];
  if (takesGrants) store.addGranted({ lemmas, facts: [] }, surroundings.stack.level);
  else store.addDerived(lemmas, surroundings.stack.level);
  return found.isComplete;
}

/** None of the assertions, or those that the claim reaches, if it is valid with these alone. Otherwise all. */
async function neededFor(
  claim: Claim,
  workspace: Workspace,
  time: number,
): Promise<readonly Term[]> {
  const { context, addresses, budget } = workspace;
  const reached = connectedTo([claim.left, claim.right], context, addresses);

  for (const premises of reached.length > 0 ? [[], reached] : [[]]) {
    if (premises.length === context.length) break;

    const assertions = [...premises, claim.left, not(claim.right)];
    const verdict = await budget.turn(time, (turn) => workspace.check(assertions, turn));
    if (verdict?.answer === "unsat") return premises;
  }
  return context;
}

/** Reading a lemma is not a search, so it is not held to the command's time. */
async function grant(claim: Claim, grounds: Grant, surroundings: Surroundings): Promise<void> {
  const workspace = plainWorkspace([], { ...surroundings, budget: Budget.unlimited() });
  const lessons = await unlessAbandoned(() =>
    Promise.resolve(grantedLemmas(claim, grounds, workspace)),
  );
  if (lessons !== undefined)
    surroundings.lemmas.store.addGranted(lessons, surroundings.stack.level);
}

function plainWorkspace(context: readonly Term[], surroundings: Surroundings): Workspace {
  const question = { context, layers: surroundings.elaborator.layers };
  return workspaceOf(question, () => surroundings, surroundings.environment);
}
