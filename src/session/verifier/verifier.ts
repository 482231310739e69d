/** Answers the commands for verifiers, and keeps the search for further frames. */
import type { VerifierCommand } from "../../elaborate/commands.js";
import { Budget } from "../../logic/budget.js";
import { checkEntail, proveLemma } from "./entailment.js";
import {
  type FrameSearch,
  getBiabduct,
  getPure,
  nextFrame,
  startFrameSearch,
} from "./inference.js";
import { type CommandOf, type Surroundings, unlessAbandoned } from "./surroundings.js";

/** The searches are not complete, so they end after this long even if there is no time limit. */
const SEARCH_MILLISECONDS = 12_000;

export class Verifier {
  private frameSearch: FrameSearch | undefined;

  async respond(command: VerifierCommand, surroundings: Surroundings): Promise<string> {
    if (command.kind === "prove-lemma") return proveLemma(command, surroundings);
    if (command.kind === "check-entail") return checkEntail(command, surroundings);

    const isUnlimited = surroundings.budget.remaining === Infinity;
    const budget = isUnlimited ? Budget.of(SEARCH_MILLISECONDS) : surroundings.budget;
    const found = await unlessAbandoned(() => this.search(command, { ...surroundings, budget }));
    return found ?? "fail";
  }

  private async search(
    command: Exclude<VerifierCommand, CommandOf<"prove-lemma" | "check-entail">>,
    surroundings: Surroundings,
  ): Promise<string | undefined> {
    switch (command.kind) {
      case "get-frame":
        this.frameSearch = await startFrameSearch(command, surroundings);
        return nextFrame(this.frameSearch, surroundings);
      case "get-frame-next":
        return nextFrame(this.frameSearch, surroundings);
      case "get-biabduct":
        return getBiabduct(command, surroundings);
      case "get-pure":
        return getPure(command, surroundings);
    }
  }
}
