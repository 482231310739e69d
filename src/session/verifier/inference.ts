/** The commands that look for a formula. They give `undefined` where they find none. */
import type { Heading } from "../../elaborate/commands.js";
import { InputError } from "../../logic/diagnostics.js";
import { isExistential, type Term } from "../../logic/terms.js";
import { FALSE } from "../../logic/values.js";
import type { Level } from "../assertion-stack.js";
import { printDefinition } from "./definition-view.js";
import { type CommandOf, type Surroundings, translate, workspaceOf } from "./surroundings.js";

export interface FrameSearch extends Heading {
  readonly level: Level;
  readonly frames: AsyncGenerator<Term>;
  /** The search takes its budget from these, so each command puts in its own. */
  readonly present: { surroundings: Surroundings };
}

export async function startFrameSearch(
  command: CommandOf<"get-frame">,
  surroundings: Surroundings,
): Promise<FrameSearch> {
  const { frameProblem, frames } = await import("../../queries/frames.js");
  const { context, left, right } = translate(command, [], surroundings);
  const unknowns = isExistential(command.right) ? command.right.variables : [];
  const names = unknowns.map(({ name }) => name);
  const problem = frameProblem(left, right, names);

  const present = { surroundings };
  const workspace = workspaceOf(context, () => present.surroundings);
  return {
    name: command.name,
    parameters: problem.parameters,
    level: surroundings.stack.level,
    frames: frames(problem, workspace),
    present,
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
  return printDefinition(name, { parameters, body }, [name], surroundings.elaborator);
}

export async function getBiabduct(
  command: CommandOf<"get-biabduct">,
  surroundings: Surroundings,
): Promise<string | undefined> {
  const { biabduce } = await import("../../queries/abduction.js");
  const { context, left, right } = translate(command, [], surroundings);
  const workspace = workspaceOf(context, () => surroundings);
  const found = await biabduce(left, right, workspace);
  if (found === undefined) return undefined;

  const names = [command.missing, command.name];
  const definitions = [found.missing, found.frame].map((body, position) => {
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
  const { context, left } = translate({ left: formula, right: FALSE }, parameters, surroundings);
  const workspace = workspaceOf(context, () => surroundings);
  const body = await pureConsequence(left, workspace);
  return body && printDefinition(name, { parameters, body }, [name], surroundings.elaborator);
}
