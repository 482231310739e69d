/** Answers the interpolant commands, which see all assertions. They give `undefined` for no result. */
import { InputError } from "../../logic/diagnostics.js";
import type { Term } from "../../logic/terms.js";
import {
  furtherInterpolant,
  interpolate,
  interpolateSequence,
} from "../../queries/interpolants/interpolate.js";
import { type Pair, pairOf } from "../../queries/interpolants/pair.js";
import { satisfiability, type Workspace } from "../../queries/workspace.js";
import type { Level } from "../assertion-stack.js";
import { claimsIn } from "./claims.js";
import { printDefinition, printFormula } from "./definition-view.js";
import { type CommandOf, partsOf, type Surroundings, workspaceOf } from "./surroundings.js";

export type InterpolantCommand = CommandOf<
  "get-interpolant" | "get-interpolant-next" | "get-interpolants"
>;

/** For the check that spares a search where there is nothing to find. */
const FIRST_LOOK = { milliseconds: 500, share: 0.1 };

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
    const isHopeless = (await satisfiability(parts, workspace, FIRST_LOOK)) === "sat";
    if (command.kind === "get-interpolants") {
      const found = isHopeless ? undefined : await interpolateSequence(parts, workspace);
      if (found === undefined) return undefined;

      await (await claimsIn([], surroundings))?.interpolate(found, parts);
      return `(${found.map((one) => printFormula(one, elaborator)).join(" ")})`;
    }

    const [left, right] = parts;
    this.search = { name: command.name, pair: pairOf(left, right), level: stack.level, found: [] };
    const found = isHopeless ? undefined : await interpolate(left, right, workspace);
    return record(found, this.search, surroundings);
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

async function record(
  body: Term | undefined,
  { name, pair, found }: Search,
  surroundings: Surroundings,
): Promise<string | undefined> {
  if (body === undefined) return undefined;

  found.push(body);
  await (await claimsIn([], surroundings))?.interpolate([body], [pair.left, pair.right]);
  return printDefinition(name, { parameters: [], body }, [name], surroundings.elaborator);
}
