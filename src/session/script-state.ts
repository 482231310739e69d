/** What a script has declared and asserted since its last `reset`. */
import type { Command, WrittenTerm } from "../elaborate/commands.js";
import { Elaborator } from "../elaborate/elaborator.js";
import type { CommandSource } from "../syntax/command-reader.js";
import type { Query } from "../theories/plugin.js";
import { AssertionStack } from "./assertion-stack.js";
import { check } from "./check.js";
import type { Options } from "./options.js";
import type { Portfolio } from "./portfolio/portfolio.js";
import type { Transcript } from "./portfolio/transcript.js";

export class ScriptState {
  readonly elaborator = new Elaborator();
  stack = new AssertionStack();

  private readonly transcript: Transcript | undefined;

  constructor(private readonly portfolio: Portfolio | undefined) {
    this.transcript = portfolio?.newTranscript();
  }

  /** Performs `assert`, `push`, `pop` or `reset-assertions`. */
  changeStack(command: Command): void {
    if (command.kind === "assert") {
      this.stack.add(command);
    } else if (command.kind === "push" || command.kind === "pop") {
      this.stack[command.kind](command.levels);
      this.elaborator[command.kind](command.levels);
    } else {
      this.stack = new AssertionStack();
      this.elaborator.resetAssertions();
    }
  }

  /** Is told of each command that has taken effect. */
  transcribe(command: Command, source: CommandSource): void {
    this.transcript?.note(command, source, this.stack.depth, this.elaborator.globalDeclarations);
  }

  query(assumptions: readonly WrittenTerm[]): Query {
    const asserted = this.stack.assertions.map(({ formula }) => formula);
    const assertions = [...asserted, ...assumptions].map(({ term }) => term);
    return { assertions: this.elaborator.translate(assertions), layers: this.elaborator.layers };
  }

  /** Workers take part only if the transcript is enough to build the same query again. */
  checker(source: CommandSource, options: Options): typeof check {
    const { transcript, portfolio, elaborator } = this;
    if (!portfolio || !transcript || elaborator.isInDialect) return check;
    return portfolio.checker(transcript, source, options);
  }
}
