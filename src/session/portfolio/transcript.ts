/**
 * Terms cannot cross threads, so a worker reads the commands that built the query again. This keeps
 * the text of those that are still in scope.
 */
import type { Command } from "../../elaborate/commands.js";
import { Elaborator } from "../../elaborate/elaborator.js";
import type { BackendLanguages } from "../../logic/backend-languages.js";
import type { Term } from "../../logic/terms.js";
import type { CommandSource } from "../../syntax/command-reader.js";
import { commandNameOf } from "../../syntax/tokens.js";
import type { Query } from "../../theories/plugin.js";

export interface Step {
  readonly source: CommandSource;
  /** If not, the command is read only for the names that it brings in. */
  readonly isAsserted: boolean;
  /** The option, as it was when the command was read. */
  readonly heapShares?: boolean;
}

/** Entries are never changed, so a check that is answered later keeps the script as it was. */
interface Entry extends Step {
  /** The levels that were open. It never falls from one entry to the next. */
  readonly depth: number;
  readonly declares: boolean;
  readonly outlivesLevel: boolean;
  readonly previous: Entry | undefined;
}

/** `reset-assertions` closes even the first level. */
const BELOW_ALL_LEVELS = -1;

export class Transcript {
  /** False once a global name may rest on one that is gone, so that its text would read otherwise. */
  isFaithful = true;

  private newest: Entry | undefined;

  /** Is told of each command that has taken effect, and of the levels that are open after it. */
  note(
    { kind }: Command,
    source: CommandSource,
    depth: number,
    isGlobal: boolean,
    heapShares?: boolean,
  ): void {
    if (kind === "pop") return this.closeLevelsAbove(depth);
    if (kind === "reset-assertions") return this.closeLevelsAbove(BELOW_ALL_LEVELS);

    const isAsserted = kind === "assert";
    const declares = kind === "declaration" || source.text.includes(":named");
    if (!declares && !isAsserted) return;

    const outlivesLevel = declares && (isGlobal || commandNameOf(source.text) === "set-logic");
    this.newest = {
      source,
      isAsserted,
      heapShares,
      depth,
      declares,
      outlivesLevel,
      previous: this.newest,
    };
  }

  /** The steps so far, listed only on request. */
  snapshot(): () => Step[] {
    const { newest } = this;

    return () => {
      const steps: Step[] = [];
      for (let entry = newest; entry !== undefined; entry = entry.previous) {
        const { source, isAsserted, heapShares } = entry;
        steps.push(heapShares ? { source, isAsserted, heapShares } : { source, isAsserted });
      }
      return steps.reverse();
    };
  }

  private closeLevelsAbove(depth: number): void {
    const survivors: Entry[] = [];
    for (; this.newest && this.newest.depth > depth; this.newest = this.newest.previous) {
      if (this.newest.outlivesLevel) survivors.push(this.newest);
      else if (this.newest.declares && survivors.length > 0) this.isFaithful = false;
    }

    for (const entry of survivors.reverse()) {
      this.newest = { ...entry, isAsserted: false, depth, previous: this.newest };
    }
  }
}

/** The query of a check that follows these steps. Throws if a command cannot be read. */
export function replay(
  steps: readonly Step[],
  check: CommandSource,
  languages?: BackendLanguages,
): { query: Query; logic: string | undefined } {
  const elaborator = new Elaborator(languages);
  const terms: Term[] = [];

  const last: Step = { source: check, isAsserted: true };
  for (const { source, isAsserted, heapShares = false } of [...steps, last]) {
    if (elaborator.layers.length === 0) elaborator.heapShares = heapShares;
    const command = elaborator.read(source);
    if (!isAsserted) continue;

    if (command.kind === "assert") terms.push(command.formula.term);
    if (command.kind === "check-sat") for (const { term } of command.assumptions) terms.push(term);
  }

  const { layers, logic } = elaborator;
  return { query: { assertions: elaborator.translate(terms), layers }, logic };
}
