/** One conversation: each command gets its response or its error, in the order of the commands. */
import type { Position } from "../logic/diagnostics.js";
import type { AbstractPredicate, DeclaredFunction } from "../logic/symbols.js";
import type { Variable } from "../logic/terms.js";
import type { CommandSource } from "../syntax/command-reader.js";
import { mayOvertake } from "./backlog.js";
import { CheckLog } from "./check-log.js";
import type { Answer, Outcome } from "./check.js";
import { errorResponse, placeOf } from "./errors.js";
import type { Host } from "./host.js";
import type { AnswerDescription } from "./info.js";
import { Interpreter, type Response } from "./interpreter.js";
import type { HeapView } from "./model-view.js";
import { type ForeignOptions, OptionState } from "./option-state.js";
import type { Options } from "./options.js";
import { finalResponse, type PostponedCheck, type PostponedEmptiness } from "./postponed-check.js";

/** The response of a command that failed. */
export interface Failure {
  readonly text: string;
  readonly place: Position;
  readonly error: unknown;
}

export type Reply = Response | Failure;

/** Takes a script's commands in the session's place, and may owe responses until `finish`. */
interface Answerer {
  answer(source: CommandSource): Promise<void>;
  finish?(): Promise<void>;
}

export class Session {
  hadError = false;

  private readonly settings: OptionState;
  private readonly checks: CheckLog;
  private readonly interpreter: Interpreter;

  constructor(
    initialOptions: Options,
    private readonly host: Host,
    initialForeignOptions: ForeignOptions = new Map(),
  ) {
    this.settings = new OptionState(initialOptions, initialForeignOptions, host);
    this.checks = new CheckLog(this.settings, {
      print: (response) => this.print(response),
      reply: (start, work) => this.reply(start, work),
      diagnose: (line) => host.write(this.options.diagnosticOutputChannel, `; slsmt: ${line}`),
    });
    this.interpreter = new Interpreter(this.settings, this.checks, host);
  }

  get options(): Options {
    return this.settings.options;
  }

  get hasExited(): boolean {
    return this.interpreter.hasExited;
  }

  set hasExited(hasExited: boolean) {
    this.interpreter.hasExited = hasExited;
  }

  get lastAnswer(): Answer | undefined {
    return this.checks.last?.answer;
  }

  get lastOutcome(): Outcome | undefined {
    return this.interpreter.postponed?.outcome ?? this.checks.last;
  }

  get postponedEmptiness(): PostponedEmptiness | undefined {
    return this.interpreter.postponedEmptiness;
  }

  /** The constants and uninterpreted functions in scope. */
  get declaredSymbols(): (Variable | DeclaredFunction | AbstractPredicate)[] {
    return this.interpreter.declaredSymbols;
  }

  /** Answers a script, up to its end or its `exit`. */
  async run(script: AsyncIterable<CommandSource>, answerer?: Answerer): Promise<void> {
    const postponed = await this.read(script, answerer);
    if (postponed !== undefined) await this.reply(postponed.start, () => finalResponse(postponed));
    if (this.options.statistics) this.print(this.interpreter.getInfo(":all-statistics"));
  }

  /** `run`, except that a postponed check is returned and not answered. */
  async read(
    script: AsyncIterable<CommandSource>,
    answerer: Answerer = this,
  ): Promise<PostponedCheck | undefined> {
    for await (const source of script) {
      await answerer.answer(source);
      if (this.hasExited) break;
    }

    await answerer.finish?.();
    return this.interpreter.postponed;
  }

  /** Performs a command, and prints its response in its turn. */
  async answer(source: CommandSource): Promise<void> {
    await this.conclude(source, await this.attempt(source));
  }

  /** The first half of `answer`. A failure counts as an error only once it is delivered. */
  async attempt(source: CommandSource): Promise<Reply> {
    if (!this.checks.backlog.isEmpty && !mayOvertake(source)) await this.flush();
    return this.respond(source.start, () => this.interpreter.execute(source, this.hadError));
  }

  /** The second half of `answer`. */
  async conclude(source: CommandSource, reply: Reply): Promise<void> {
    const { backlog } = this.checks;
    const isAwaited = reply !== undefined || !source.hasSuccessor;
    if (!backlog.isEmpty && isAwaited) await backlog.clear();
    if (backlog.isFull) await backlog.advance();

    if (typeof reply === "object") this.interpreter.noteRefusal(source);
    await this.deliver(reply);

    if (this.options.dumpModels && (reply === "sat" || reply === "invalid")) {
      await this.reply(source.start, () => this.interpreter.inquire({ kind: "get-model" }));
    }
    if (this.options.dumpModels && reply === "non-empty") {
      await this.reply(source.start, () => this.interpreter.inquire({ kind: "get-word" }));
    }
  }

  /** Prints the answers of the checks that wait in the backlog. */
  async flush(): Promise<void> {
    if (!this.checks.backlog.isEmpty) await this.checks.backlog.clear();
  }

  /** The response to one command, which is not printed. */
  async execute(source: CommandSource): Promise<Response> {
    const reply = await this.attempt(source);
    if (typeof reply !== "object") return reply;

    this.hadError = true;
    this.interpreter.noteRefusal(source);
    return reply.text;
  }

  /** Notes that this command is missing from the assertion stack, if it is an assertion. */
  noteRefusal(source: CommandSource): void {
    this.interpreter.noteRefusal(source);
  }

  /** Makes an answer that was found elsewhere the last one. It has no model, proof or core. */
  adopt(answer: Answer, milliseconds = 0): void {
    this.checks.adopt(answer, milliseconds);
  }

  /** What `get-info` says of the last answer or `fail`, as data. */
  async describe(): Promise<AnswerDescription> {
    this.host.supervisor?.beginCommand(this.options.megabytes);
    try {
      return await this.interpreter.describe();
    } finally {
      this.host.supervisor?.endCommand();
    }
  }

  /** The heap of the model that `get-model` has just printed. */
  heap(): Promise<HeapView> {
    return this.interpreter.heap();
  }

  /** Runs work as a command: it can be interrupted, and what it throws becomes a failure. */
  async respond(start: Position, work: () => Promise<Response>): Promise<Reply> {
    this.host.supervisor?.beginCommand(this.options.megabytes);
    try {
      return await work();
    } catch (error) {
      return { text: errorResponse(error, start), place: placeOf(error, start), error };
    } finally {
      this.host.supervisor?.endCommand();
    }
  }

  async deliver(reply: Reply): Promise<void> {
    if (typeof reply !== "object") return this.print(reply);

    this.hadError = true;
    this.hasExited ||= this.options.strict;
    this.print(reply.text);
    await this.host.showPlace?.(reply.place);
  }

  private async reply(start: Position, work: () => Promise<Response>): Promise<void> {
    await this.deliver(await this.respond(start, work));
  }

  private print(response: Response): void {
    if (response !== undefined) this.host.write(this.options.regularOutputChannel, response);
  }
}
