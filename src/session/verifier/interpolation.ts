/** Answers the interpolant commands, which see all assertions. They give `undefined` for no result. */
import { and, not } from "../../logic/builders.js";
import { InputError } from "../../logic/diagnostics.js";
import type { Term } from "../../logic/terms.js";
import { conjuncts } from "../../logic/traversal.js";
import {
  furtherInterpolant,
  interpolate,
  interpolateSequence,
} from "../../queries/interpolants/interpolate.js";
import { type Pair, pairOf } from "../../queries/interpolants/pair.js";
import type { Workspace } from "../../queries/workspace.js";
import type { Level } from "../assertion-stack.js";
import { printDefinition, printFormula } from "./definition-view.js";
import { type CommandOf, type Surroundings, workspaceOf } from "./surroundings.js";

export type InterpolantCommand = CommandOf<
  "get-interpolant" | "get-interpolant-next" | "get-interpolants"
>;

/** What `get-interpolant-next` goes on from. */
interface Search {
  readonly name: string;
  readonly pair: Pair;
  readonly level: Level;
  readonly found: Term[];
}

export class Interpolation {
  private search: Search | undefined;

  async respond(
    command: InterpolantCommand,
    surroundings: Surroundings,
  ): Promise<string | undefined> {
    const { elaborator, stack } = surroundings;
    const workspace = workspaceOf({ context: [], layers: elaborator.layers }, () => surroundings);
    if (command.kind === "get-interpolant-next") return this.next(surroundings, workspace);

    const parts = partsOf(command, surroundings);
    if (command.kind === "get-interpolants") {
      const found = await interpolateSequence(parts, workspace);
      return found && `(${found.map((one) => printFormula(one, elaborator)).join(" ")})`;
    }

    const [left, right] = parts;
    this.search = { name: command.name, pair: pairOf(left, right), level: stack.level, found: [] };
    return record(await interpolate(left, right, workspace), this.search, surroundings);
  }

  private async next(
    surroundings: Surroundings,
    workspace: Workspace,
  ): Promise<string | undefined> {
    const { search } = this;
    if (search === undefined || !surroundings.stack.isOpen(search.level)) {
      throw new InputError("bad-state", "there is no get-interpolant to go on from");
    }
    const found = await furtherInterpolant(search.pair, search.found, workspace);
    return record(found, search, surroundings);
  }
}

function record(
  body: Term | undefined,
  { name, found }: Search,
  { elaborator }: Surroundings,
): string | undefined {
  if (body === undefined) return undefined;

  found.push(body);
  return printDefinition(name, { parameters: [], body }, [name], elaborator);
}

/** The formulas to be separated. An assertion that a sequence leaves out joins its first part. */
export function partsOf(
  command: Exclude<InterpolantCommand, { kind: "get-interpolant-next" }>,
  { elaborator, stack }: Surroundings,
): readonly Term[] {
  const assertions = stack.assertions.map(({ formula }) => formula.term);
  if (command.kind === "get-interpolant") {
    return elaborator.translate([and(assertions), not(command.goal)]);
  }

  const listed = new Set(conjuncts(command.parts));
  const background = conjuncts(assertions).filter((fact) => !listed.has(fact));
  return elaborator.translate(command.parts.with(0, and([...background, command.parts[0]])));
}
