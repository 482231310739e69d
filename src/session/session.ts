/** One conversation: each command gets its response or its error, in the order of the commands. */
import type { Position } from "../logic/diagnostics.js";
import type { CommandSource } from "../syntax/command-reader.js";
import { mayOvertake } from "./backlog.js";
import { CheckLog } from "./check-log.js";
import type { Answer, Outcome } from "./check.js";
import { errorResponse, placeOf } from "./errors.js";
import type { Host } from "./host.js";
import { Interpreter, type Response } from "./interpreter.js";
import type { HeapView } from "./model-view.js";
import { type ForeignOptions, OptionState } from "./option-state.js";
import type { Options } from "./options.js";
import { finalResponse, type PostponedCheck } from "./postponed-check.js";

/** The response of a command that failed. */
interface Failure {
  readonly text: string;
  readonly place: Position;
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
    });
    this.interpreter = new Interpreter(this.settings, this.checks, host);
  }

  private get options(): Options {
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

  /** Answers a script, up to its end or its `exit`. */
  async run(script: AsyncIterable<CommandSource>): Promise<void> {
    const postponed = await this.read(script);
    if (postponed !== undefined) await this.reply(postponed.start, () => finalResponse(postponed));
    if (this.options.statistics) this.print(this.interpreter.getInfo(":all-statistics"));
  }

  /** `run`, except that a postponed check is returned and not answered. */
  async read(script: AsyncIterable<CommandSource>): Promise<PostponedCheck | undefined> {
    const { interpreter } = this;
    const { backlog } = this.checks;

    for await (const source of script) {
      if (!backlog.isEmpty && !mayOvertake(source)) await backlog.clear();
      const response = await this.attempt(source);

      const isAwaited = response !== undefined || !source.hasSuccessor;
      if (!backlog.isEmpty && isAwaited) await backlog.clear();
      if (backlog.isFull) await backlog.advance();

      await this.deliver(response);
      if (this.options.dumpModels && (response === "sat" || response === "invalid")) {
        await this.reply(source.start, () => interpreter.inquire({ kind: "get-model" }));
      }
      if (interpreter.hasExited) break;
    }
    return interpreter.postponed;
  }

  /** The response to one command, which is not printed. */
  async execute(source: CommandSource): Promise<Response> {
    const response = await this.attempt(source);
    return typeof response === "object" ? response.text : response;
  }

  /** The heap of the model that `get-model` has just printed. */
  heap(): Promise<HeapView> {
    return this.interpreter.heap();
  }

  private attempt(source: CommandSource): Promise<Response | Failure> {
    return this.respond(source.start, () => this.interpreter.execute(source, this.hadError));
  }

  private async reply(start: Position, work: () => Promise<Response>): Promise<void> {
    await this.deliver(await this.respond(start, work));
  }

  private async respond(
    start: Position,
    work: () => Promise<Response>,
  ): Promise<Response | Failure> {
    this.host.supervisor?.beginCommand(this.options.megabytes);
    try {
      return await work();
    } catch (error) {
      this.hadError = true;
      return { text: errorResponse(error, start), place: placeOf(error, start) };
    } finally {
      this.host.supervisor?.endCommand();
    }
  }

  private async deliver(response: Response | Failure): Promise<void> {
    if (typeof response !== "object") return this.print(response);

    this.print(response.text);
    await this.host.showPlace?.(response.place);
  }

  private print(response: Response): void {
    if (response !== undefined) this.host.write(this.options.regularOutputChannel, response);
  }
}
