/** The commands that look for a formula. They give `undefined` where they find none. */
import type { Heading } from "../../elaborate/commands.js";
import type { Grant } from "../../evidence/proof/proof.js";
import { heapToTerm } from "../../heap/heap.js";
import { sep } from "../../logic/builders.js";
import { reachableDefinitions } from "../../logic/call-graph.js";
import { InputError } from "../../logic/diagnostics.js";
import { freshCopies, pairUp, substitute } from "../../logic/substitution.js";
import { type Definition, definitionOf } from "../../logic/symbols.js";
import { call, isExistential, type Term } from "../../logic/terms.js";
import { freeVariables } from "../../logic/traversal.js";
import { FALSE } from "../../logic/values.js";
import type { Level } from "../assertion-stack.js";
import { claimsIn } from "./claims.js";
import { printDefinition } from "./definition-view.js";
import { renameQuestion, restored } from "./renaming.js";
import {
  type CommandOf,
  type RenamedQuestion,
  type Surroundings,
  translate,
  workspaceOf,
} from "./surroundings.js";
import type { Requirements } from "./unknowns.js";

export interface FrameSearch extends Heading, Pick<RenamedQuestion, "restore"> {
  readonly level: Level;
  readonly frames: AsyncGenerator<Term>;
  /** What the frames so far take for granted. */
  readonly grants: ReadonlySet<Grant>;
  /** The search takes its budget from these, so each command puts in its own. */
  readonly present: { surroundings: Surroundings };
  /** Gives up if the frame, at the user's sorts, needs checked evidence and has none. */
  readonly confirm: (frame: Definition) => Promise<void>;
}

/** `requirements` are given if the command has an unknown predicate. */
export async function startFrameSearch(
  command: CommandOf<"get-frame">,
  surroundings: Surroundings,
  requirements?: Requirements,
): Promise<FrameSearch> {
  const { frameProblem } = await import("../../queries/frames.js");
  const { borrowingFrames } = await import("../../queries/borrowing-frames.js");
  const written = translate(command, [], surroundings);
  const question: RenamedQuestion = requirements
    ? { ...written, layers: surroundings.elaborator.layers }
    : await renameQuestion(written, surroundings);
  const unknowns = isExistential(command.right) ? command.right.variables : [];
  const names = unknowns.map(({ name }) => name);
  const problem = { ...frameProblem(question.left, question.right, names), join: command.join };

  const present = { surroundings };
  const workspace = workspaceOf(question, () => present.surroundings);

  const confirm: FrameSearch["confirm"] = async ({ parameters, body }) => {
    // A frame that is left to the unknowns claims nothing until `get-definitions`.
    const claims = await claimsIn(written.context, present.surroundings);
    if (claims === undefined || requirements?.isDeferred(body)) return;

    const asked = { ...frameProblem(written.left, written.right, names), join: command.join };
    await claims.isFrame(substitute(body, pairUp(parameters, asked.parameters)), asked);
  };
  return {
    name: command.name,
    parameters: problem.parameters,
    level: surroundings.stack.level,
    frames:
      requirements?.frames(problem, workspace, surroundings) ?? borrowingFrames(problem, workspace),
    grants: surroundings.lemmas.used,
    present,
    confirm,
    restore: question.restore,
  };
}

export async function nextFrame(
  search: FrameSearch | undefined,
  surroundings: Surroundings,
): Promise<string | undefined> {
  if (search === undefined || !surroundings.stack.isOpen(search.level)) {
    throw new InputError("bad-state", "there is no get-frame to go on from");
  }

  const { name, parameters, frames, present } = search;
  present.surroundings = surroundings;
  const { done, value: body } = await frames.next();
  if (done) return undefined;

  const frame = restored({ parameters, body }, search);
  await search.confirm(frame);

  surroundings.lemmas.noteUse(search.grants);
  return printDefinition(name, frame, [name], surroundings.elaborator);
}

export async function getBiabduct(
  command: CommandOf<"get-biabduct">,
  surroundings: Surroundings,
): Promise<string | undefined> {
  const { biabduce } = await import("../../queries/abduction.js");
  const written = translate(command, [], surroundings);
  const question = await renameQuestion(written, surroundings);
  const workspace = workspaceOf(question, () => surroundings);
  const found = await biabduce(question.left, question.right, workspace);
  if (found === undefined) return undefined;

  const [missing, frame] = restored([heapToTerm(found.missing), found.frame], question);
  const left = sep([written.left, missing]);
  const claims = await claimsIn(written.context, surroundings);
  await claims?.isFrame(frame, { left, parameters: [], right: written.right });
  await claims?.isSatisfiable(left);

  const names = [command.missing, command.name];
  const definitions = [missing, frame].map((body, position) => {
    return printDefinition(
      names[position],
      { parameters: [], body },
      names,
      surroundings.elaborator,
    );
  });
  return `(${definitions.join("\n ")})`;
}

export async function getPure(
  { name, parameters, formula }: CommandOf<"get-pure">,
  surroundings: Surroundings,
): Promise<string | undefined> {
  const { pureConsequence } = await import("../../queries/pure.js");
  const written = translate({ left: formula, right: FALSE }, parameters, surroundings);
  const question = await renameQuestion(written, surroundings);
  const workspace = workspaceOf(question, () => surroundings);
  const body = restored(await pureConsequence(question.left, workspace), question);
  if (body === undefined) return undefined;

  await (await claimsIn(written.context, surroundings))?.entails(written.left, body);
  return printDefinition(name, { parameters, body }, [name], surroundings.elaborator);
}

export async function getJoin(
  { name, parameters, left, right }: CommandOf<"get-join">,
  surroundings: Surroundings,
): Promise<string> {
  const { join } = await import("../../queries/joins/join.js");

  // Both states are premises, so each is read as the left side of an entailment.
  const [earlier, later] = [left, right].map((state) => {
    return translate({ left: state, right: FALSE }, parameters, surroundings);
  });

  // If locations change their sort, so must the predicates that the states do not mention.
  const calls = [...surroundings.elaborator.recursiveDefinitions]
    .filter(({ kind }) => kind === "predicate")
    .map((symbol) => call(symbol, freshCopies(definitionOf(symbol).parameters)));
  const written = {
    left: earlier.left,
    right: later.left,
    context: [...calls, ...earlier.context],
  };
  const question = await renameQuestion(written, surroundings);

  const context = question.context.slice(calls.length);
  const workspace = workspaceOf({ ...question, context }, () => surroundings);
  if (question.restore !== undefined)
    Object.assign(workspace, { vocabulary: [...reachableDefinitions(question.context)] });

  const variables = [...freeVariables([question.left, question.right])];
  const renamed = variables.filter((variable) => parameters.includes(restored(variable, question)));
  const body = restored(await join(renamed, question.left, question.right, workspace), question);

  for (const state of [earlier, later]) {
    await (await claimsIn(state.context, surroundings))?.entails(state.left, body);
  }
  return printDefinition(name, { parameters, body }, [name], surroundings.elaborator);
}
