/** What a script has declared and asserted since its last `reset`. */
import type { Command, WrittenTerm } from "../elaborate/commands.js";
import { Elaborator } from "../elaborate/elaborator.js";
import type { BackendLanguages } from "../logic/backend-languages.js";
import { STOP_EXPLANATIONS } from "../logic/budget.js";
import { InputError } from "../logic/diagnostics.js";
import type { Term } from "../logic/terms.js";
import type { CommandSource } from "../syntax/command-reader.js";
import { withInspection } from "../syntax/effort.js";
import { commandNameOf } from "../syntax/tokens.js";
import type { Query } from "../theories/plugin.js";
import { AssertionStack, type Level } from "./assertion-stack.js";
import { check } from "./check.js";
import { isHeapFull } from "./heap-size.js";
import type { Options } from "./options.js";
import type { Portfolio } from "./portfolio/portfolio.js";
import type { Transcript } from "./portfolio/transcript.js";

const ADDING_COMMAND = /^(?:assert$|assume-lemma$|declare-|define-)/;

/** Other commands of this length are read even when the memory is full, or none could free it. */
const LONGEST_EXEMPT = 64;

const OUT_OF_MEMORY: typeof check = () => {
  return Promise.resolve({ answer: "unknown", reason: { kind: "memout" } });
};

export class ScriptState {
  readonly elaborator: Elaborator;
  stack = new AssertionStack();

  private readonly transcript: Transcript | undefined;
  /** The level that lacks a command because the memory was full. */
  private fullLevel: Level | undefined;
  private firstRefusal: { level: Level; source: CommandSource } | undefined;

  constructor(
    private readonly portfolio: Portfolio | undefined,
    languages?: BackendLanguages,
  ) {
    this.elaborator = new Elaborator(languages);
    this.transcript = portfolio?.newTranscript();
  }

  /** If so, the stack is not what the script asked for, and no answer about it would count. */
  get isIncomplete(): boolean {
    return this.fullLevel !== undefined && this.stack.isOpen(this.fullLevel);
  }

  /** The first assertion that was refused, and that would still be in scope. */
  get refusal(): CommandSource | undefined {
    const { firstRefusal } = this;
    return firstRefusal && this.stack.isOpen(firstRefusal.level) ? firstRefusal.source : undefined;
  }

  /** Takes on the options that change how commands are read. */
  adopt({ heapShares, globalDeclarations }: Options): void {
    this.elaborator.heapShares = heapShares;
    this.elaborator.globalDeclarations = globalDeclarations;
  }

  noteRefusal(source: CommandSource): void {
    if (this.refusal !== undefined || commandNameOf(source.text) !== "assert") return;
    this.firstRefusal = { level: this.stack.level, source };
  }

  requireComplete(): void {
    if (!this.isIncomplete) return;

    const cause = `${STOP_EXPLANATIONS.memout} at an earlier command; pop its level, or reset`;
    throw new InputError("memout", cause);
  }

  /** Once a declaration or an assertion has not fitted, no more are read on that level. */
  read(source: CommandSource, megabytes: number): Command {
    if (this.isIncomplete && addsToStack(source)) this.requireComplete();

    const inspect = (): void => {
      if (!addsToStack(source) && source.text.length < LONGEST_EXEMPT) return;
      if (!isHeapFull(megabytes)) return;

      if (addsToStack(source)) this.fullLevel = this.stack.level;
      throw new InputError("memout", STOP_EXPLANATIONS.memout);
    };
    return withInspection(inspect, () => this.elaborator.read(source));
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
    const { globalDeclarations, heapShares } = this.elaborator;
    this.transcript?.note(command, source, this.stack.depth, globalDeclarations, heapShares);
  }

  query(assumptions: readonly WrittenTerm[], beside: readonly Term[] = []): Query {
    const asserted = this.stack.assertions.map(({ formula }) => formula);
    const assertions = [...asserted, ...assumptions].map(({ term }) => term);
    return {
      assertions: this.elaborator.translate(assertions, beside),
      layers: this.elaborator.layers,
    };
  }

  /** Workers take part only if there are options for them, and the transcript is enough to build the same query again. */
  checker(source: CommandSource, options: Options | undefined): typeof check {
    const { transcript, portfolio, elaborator } = this;
    if (this.isIncomplete) return OUT_OF_MEMORY;
    if (!portfolio || !options || !transcript?.isFaithful || elaborator.isInDialect) return check;

    // No command declares the unknowns that `get-frame` invents, so a worker could not read them.
    if (elaborator.unknowns.some(({ role }) => role === "frame")) return check;
    return portfolio.checker(transcript, source, options);
  }
}

function addsToStack({ text }: CommandSource): boolean {
  return ADDING_COMMAND.test(commandNameOf(text));
}
