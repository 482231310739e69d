/** The state of one conversation, and the response to each command. */
import type { Backend } from "../backend/backend.js";
import type { Command, WrittenTerm } from "../elaborate/commands.js";
import { Elaborator } from "../elaborate/elaborator.js";
import { InputError } from "../logic/diagnostics.js";
import { printSExpression, printString, type SExpression } from "../logic/s-expression.js";
import type { CommandSource } from "../syntax/command-reader.js";
import type { Query } from "../theories/plugin.js";
import { AssertionStack } from "./assertion-stack.js";
import { Backlog, mayOvertake, type WaitingCheck } from "./backlog.js";
import { type Answer, budgetOf, check, type Outcome } from "./check.js";
import type { Environment } from "./dispatch.js";
import { errorResponse } from "./errors.js";
import { getInfo } from "./info.js";
import * as lastCheck from "./last-check.js";
import type { HeapView } from "./model-view.js";
import { type ForeignOptions, OptionState } from "./option-state.js";
import type { Options } from "./options.js";
import type { Portfolio } from "./portfolio/portfolio.js";
import type { Transcript } from "./portfolio/transcript.js";
import { finalResponse, type PostponedCheck } from "./postponed-check.js";
import type { Supervisor } from "./supervisor.js";
import { Verifier } from "./verifier.js";

/** The world outside a session. A channel is `stdout`, `stderr` or a file's path. */
export interface Host {
  readonly backend: Backend;
  /** Throws an `InputError` if the channel cannot be written to. */
  open(channel: string): void;
  write(channel: string, line: string): void;
  /** Without one, only time stops a search. */
  readonly supervisor?: Supervisor;
  /** Without one, a check runs on this thread alone. */
  readonly portfolio?: Portfolio;
}

type Response = string | undefined;

/** A `check-sat`, with all that it needs of the session as it was then. */
interface AskedCheck extends WaitingCheck, Pick<lastCheck.LastCheck, "assertions" | "assumptions"> {
  readonly start: CommandSource["start"];
  readonly checker: typeof check;
}

/** The commands that still take effect when only the last check is answered. */
const STATE_COMMANDS: ReadonlySet<Command["kind"]> = new Set([
  "assert",
  "push",
  "pop",
  "set-option",
  "reset",
  "reset-assertions",
  "exit",
]);

export class Session {
  hadError = false;
  hasExited = false;

  private readonly settings: OptionState;
  private elaborator!: Elaborator;
  private stack!: AssertionStack;
  private transcript: Transcript | undefined;
  private readonly verifier = new Verifier();

  private last: lastCheck.LastCheck | undefined;
  /** Whether the assertions are still those of the last check. */
  private isLastCurrent = false;
  private postponed: PostponedCheck | undefined;
  private checks = 0;
  private checkMilliseconds = 0;

  private readonly backlog = new Backlog<AskedCheck>({
    budget: () => budgetOf(this.options),
    answerAlone: async (asked) =>
      this.print(await this.respond(asked.start, () => this.answer(asked))),
    report: (answers, milliseconds) => {
      for (const answer of answers) this.print(answer);
      this.checks += answers.length;
      this.checkMilliseconds += milliseconds;
    },
  });

  constructor(
    initialOptions: Options,
    private readonly host: Host,
    initialForeignOptions: ForeignOptions = new Map(),
  ) {
    this.settings = new OptionState(initialOptions, initialForeignOptions, host);
    this.reset();
  }

  private get options(): Options {
    return this.settings.options;
  }

  get lastAnswer(): Answer | undefined {
    return this.last?.answer;
  }

  get lastOutcome(): Outcome | undefined {
    return this.postponed?.outcome ?? this.last;
  }

  /** Answers a script, up to its end or its `exit`. */
  async run(script: AsyncIterable<CommandSource>): Promise<void> {
    const postponed = await this.read(script);
    if (postponed !== undefined) {
      this.print(await this.respond(postponed.start, () => finalResponse(postponed)));
    }
    if (this.options.statistics) this.print(this.getInfo(":all-statistics"));
  }

  /** `run`, except that a postponed check is returned and not answered. */
  async read(script: AsyncIterable<CommandSource>): Promise<PostponedCheck | undefined> {
    const { backlog } = this;

    for await (const source of script) {
      if (!backlog.isEmpty && !mayOvertake(source)) await backlog.clear();
      const response = await this.execute(source);

      if (!backlog.isEmpty && (response !== undefined || !source.hasSuccessor))
        await backlog.clear();
      if (backlog.isFull) await backlog.advance();
      this.print(response);

      if (this.options.dumpModels && (response === "sat" || response === "invalid")) {
        this.print(await this.respond(source.start, () => lastCheck.getModel(this.inquiry())));
      }
      if (this.hasExited) break;
    }
    return this.postponed;
  }

  /** The response to one command, which is not printed. */
  execute(source: CommandSource): Promise<Response> {
    return this.respond(source.start, async () => {
      const command = this.elaborator.read(source);
      if (this.options.slComp || this.options.rewrite) return this.postpone(command, source);

      // `reset` turns `:print-success` off, yet the client that had it on waits for an answer.
      const wasAcknowledging = this.options.printSuccess && command.kind === "reset";
      const response = await this.perform(command, source);
      this.transcribe(command, source);
      return response ?? (this.options.printSuccess || wasAcknowledging ? "success" : undefined);
    });
  }

  /** The heap of the model that `get-model` has just printed. */
  heap(): Promise<HeapView> {
    return lastCheck.getHeap(this.inquiry());
  }

  private async respond(
    start: CommandSource["start"],
    work: () => Promise<Response>,
  ): Promise<Response> {
    this.host.supervisor?.beginCommand(this.options.megabytes);
    try {
      return await work();
    } catch (error) {
      this.hadError = true;
      return errorResponse(error, start);
    } finally {
      this.host.supervisor?.endCommand();
    }
  }

  private print(response: Response): void {
    if (response !== undefined) this.host.write(this.options.regularOutputChannel, response);
  }

  private async postpone(command: Command, source: CommandSource): Promise<undefined> {
    if (STATE_COMMANDS.has(command.kind)) await this.perform(command, source);
    if (command.kind === "check-sat") this.postponeCheck(command.assumptions, source);
    this.transcribe(command, source);
  }

  private postponeCheck(assumptions: readonly WrittenTerm[], source: CommandSource): void {
    const { start } = source;
    const { options, hadError } = this;
    const query = this.query(assumptions);
    const checker = this.checker(source);
    this.postponed = { start, query, options, hadError, checker, environment: this.environment() };
  }

  private transcribe(command: Command, source: CommandSource): void {
    this.transcript?.note(command, source, this.stack.depth, this.options.globalDeclarations);
  }

  /** Workers take part only if the transcript is enough to build the same query again. */
  private checker(source: CommandSource): typeof check {
    const { transcript, host, elaborator, options } = this;
    if (!host.portfolio || !transcript || elaborator.isInDialect) return check;
    return host.portfolio.checker(transcript, source, options);
  }

  private perform(command: Command, source: CommandSource): Response | Promise<Response> {
    switch (command.kind) {
      case "declaration":
      case "set-info":
        return undefined;
      case "assert":
      case "push":
      case "pop":
      case "reset-assertions":
        return this.changeStack(command);
      case "reset":
        return this.reset();
      case "exit":
        this.hasExited = true;
        return undefined;
      case "check-sat":
        return this.checkSat(command.assumptions, source);
      case "set-option":
        return this.setOption(command.keyword, command.value);
      case "get-option":
        return this.settings.get(command.keyword) ?? "unsupported";
      case "get-info":
        return this.getInfo(command.keyword);
      case "echo":
        return printString(command.text);
      case "get-assertions":
        return `(${this.stack.assertions.map(({ formula }) => formula.text).join("\n ")})`;
      case "get-model":
        return lastCheck.getModel(this.inquiry());
      case "get-value":
        return lastCheck.getValue(command.terms, this.inquiry());
      case "get-assignment":
        return lastCheck.getAssignment(this.inquiry());
      case "get-proof":
        return lastCheck.getProof(this.inquiry());
      case "get-unsat-core":
        return lastCheck.getUnsatCore(this.inquiry());
      case "get-unsat-assumptions":
        return lastCheck.getUnsatAssumptions(this.inquiry());
      default:
        return this.verifier.respond(command, {
          elaborator: this.elaborator,
          stack: this.stack,
          environment: this.environment(),
          budget: budgetOf(this.options),
          record: (last) => {
            this.record(last);
            this.isLastCurrent = true;
          },
        });
    }
  }

  private changeStack(command: Command): undefined {
    if (command.kind === "assert") {
      this.stack.add(command);
    } else if (command.kind === "push" || command.kind === "pop") {
      this.stack[command.kind](command.levels);
      this.elaborator[command.kind](command.levels);
    } else {
      this.stack = new AssertionStack();
      this.elaborator.resetAssertions();
    }
    this.isLastCurrent = false;
  }

  private reset(): undefined {
    this.settings.reset();
    this.elaborator = new Elaborator();
    this.elaborator.globalDeclarations = this.options.globalDeclarations;
    this.stack = new AssertionStack();
    this.transcript = this.host.portfolio?.newTranscript();
    this.last = undefined;
  }

  /** A check that joins the backlog has its response printed later. */
  private checkSat(
    assumptions: readonly WrittenTerm[],
    source: CommandSource,
  ): Promise<string> | undefined {
    const { start, hasSuccessor } = source;
    const { assertions } = this.stack;
    const query = this.query(assumptions);
    const environment = this.environment();
    const checker = this.checker(source);
    const asked = { start, assertions, assumptions, query, environment, checker };

    const { printSuccess, dumpModels, verbosity } = this.options;
    const printsAnswersOnly = !printSuccess && !dumpModels && verbosity === 0;
    const mayWait = hasSuccessor && printsAnswersOnly && this.backlog.suits(asked);

    this.last = undefined;
    this.isLastCurrent = true;
    if (!mayWait && this.backlog.isEmpty) return this.answer(asked);

    this.backlog.add(asked);
    return undefined;
  }

  private async answer({
    assertions,
    assumptions,
    query,
    environment,
    checker,
  }: AskedCheck): Promise<string> {
    const started = performance.now();
    const answer = await checker(query, environment, budgetOf(this.options));
    const milliseconds = performance.now() - started;

    this.record({ assertions, assumptions, query, answer, milliseconds });
    this.backlog.observe(milliseconds);
    return answer.answer;
  }

  private record(last: lastCheck.LastCheck): void {
    this.last = last;
    this.checks++;
    this.checkMilliseconds += last.milliseconds;
  }

  private setOption(keyword: string, written: SExpression | undefined): Response {
    if (!this.settings.set(keyword, printSExpression(written ?? ""))) return "unsupported";

    this.elaborator.globalDeclarations = this.options.globalDeclarations;
    return undefined;
  }

  private getInfo(keyword: string): string {
    const { checks, checkMilliseconds } = this;
    const stackDepth = this.stack.depth;
    return getInfo(keyword, { answer: this.lastAnswer, stackDepth, checks, checkMilliseconds });
  }

  private query(assumptions: readonly WrittenTerm[]): Query {
    const asserted = this.stack.assertions.map(({ formula }) => formula);
    const assertions = [...asserted, ...assumptions].map(({ term }) => term);
    return { assertions: this.elaborator.translate(assertions), layers: this.elaborator.layers };
  }

  private inquiry(): lastCheck.Inquiry {
    const { last, elaborator } = this;
    if (last === undefined || !this.isLastCurrent) {
      throw new InputError("bad-state", "there has been no check-sat of these assertions");
    }
    return {
      last,
      elaborator,
      environment: this.environment(),
      budget: budgetOf(this.options),
    };
  }

  private environment(): Environment {
    const { options, host } = this;
    const diagnose = (line: string): void => {
      host.write(options.diagnosticOutputChannel, `; ${line.replaceAll("\n", "\n; ")}`);
    };

    return {
      backend: host.backend,
      settings: options,
      logic: this.elaborator.logic,
      lemmas: this.verifier.lemmasOn(this.stack),
      reportFault: (description) => diagnose(`slsmt: ${description}; please report this as a bug`),
      trace: options.verbosity > 0 ? diagnose : undefined,
    };
  }
}
