/** Answers the commands for verifiers, and keeps the search for further frames. */
import type { VerifierCommand } from "../../elaborate/commands.js";
import { Budget } from "../../logic/budget.js";
import { stopped } from "../check.js";
import { Setbacks } from "../setbacks.js";
import { checkEntail } from "./entailment.js";
import { failedSearch, nothingFound, type SearchCommand } from "./failures.js";
import {
  type FrameSearch,
  getBiabduct,
  getJoin,
  getPure,
  nextFrame,
  startFrameSearch,
} from "./inference.js";
import type { Interpolation } from "./interpolation.js";
import { hasUnknown, type Surroundings } from "./surroundings.js";
import type { Requirements } from "./unknowns.js";

/** The searches are not complete, so they end after this long even if there is no time limit. */
const SEARCH_MILLISECONDS = 12_000;

/** A model checker waits for an interpolant at each refinement. */
const INTERPOLATION_MILLISECONDS = 9000;

export class Verifier {
  private frameSearch: FrameSearch | undefined;
  private interpolation: Interpolation | undefined;
  private requirements: Requirements | undefined;

  async respond(command: VerifierCommand, surroundings: Surroundings): Promise<string | undefined> {
    if (command.kind === "prove-lemma")
      return (await import("./lemma-commands.js")).proveLemma(command, surroundings);
    if (command.kind === "assume-lemma")
      return (await import("./lemma-commands.js")).assumeLemma(command, surroundings);
    if (command.kind === "check-empty")
      return (await import("./emptiness.js")).checkEmpty(command.language, surroundings);
    if (command.kind === "check-entail") return checkEntail(command, surroundings);
    if (command.kind === "require-entail")
      return (await this.loadRequirements()).require(command, surroundings);

    const isUnlimited = surroundings.budget.remaining === Infinity;
    const isInterpolation = command.kind.startsWith("get-interpolant");
    const limit = isInterpolation ? INTERPOLATION_MILLISECONDS : SEARCH_MILLISECONDS;
    const budget = isUnlimited ? Budget.of(limit) : surroundings.budget;
    const setbacks = new Setbacks();
    const environment = setbacks.watch(surroundings.environment);

    const found = await this.search(command, { ...surroundings, environment, budget }).catch(
      stopped,
    );
    if (typeof found === "string") {
      surroundings.recordSearch(undefined);
      return found;
    }

    const cause = setbacks.explain(found ?? nothingFound(command));
    surroundings.recordSearch(await failedSearch(command, cause, surroundings));
    surroundings.lemmas.used.clear();
    return "fail";
  }

  private async loadRequirements(): Promise<Requirements> {
    return (this.requirements ??= new (await import("./unknowns.js")).Requirements());
  }

  private async search(
    command: SearchCommand,
    surroundings: Surroundings,
  ): Promise<string | undefined> {
    switch (command.kind) {
      case "get-frame": {
        const isOpen = hasUnknown(command, surroundings);
        const requirements = isOpen ? await this.loadRequirements() : undefined;
        this.frameSearch = await startFrameSearch(command, surroundings, requirements);
        return nextFrame(this.frameSearch, surroundings);
      }
      case "get-definitions":
        return (await this.loadRequirements()).getDefinitions(surroundings);
      case "get-frame-next":
        return nextFrame(this.frameSearch, surroundings);
      case "get-biabduct":
        return getBiabduct(command, surroundings);
      case "get-join":
        return getJoin(command, surroundings);
      case "get-pure":
        return getPure(command, surroundings);
      case "get-interpolant":
      case "get-interpolant-next":
      case "get-interpolants":
        this.interpolation ??= new (await import("./interpolation.js")).Interpolation();
        return this.interpolation.respond(command, surroundings);
    }
  }
}
