/** One running backend, and what it has been told: options, a logic and a stack of assertions. */
import type { Budget } from "../logic/budget.js";
import type { SExpression } from "../logic/s-expression.js";
import { charge } from "../logic/work-clock.js";
import { AssertionStack } from "./assertion-stack.js";
import type { BackendVerdict } from "./backend.js";
import { admits, type Dialect, type Limit, type Options, printOption } from "./dialect.js";
import type { Pipe } from "./pipe.js";
import type { Program } from "./programs.js";
import { failure, readResponses } from "./responses.js";

export type Answer = BackendVerdict["answer"];

const ANSWER = /^(sat|unsat|unknown)$/;

/** The microseconds of work for a round trip, and for each character that the backend reads. */
const COST = { request: 300, character: 0.5 };

/** In characters a millisecond. */
const SLOWEST_READING = 100;

export class Connection {
  stack: AssertionStack;

  /** Changes whenever the backend may have lost its model. */
  version = 0;

  /**
   * Whether a limit may have stopped the last check. z3 can then have lost assertions, and answer
   * `sat` to the next check of an unsatisfiable stack. So such a stack is never used again.
   */
  mayBeDamaged = false;

  /** What the backend's meter has counted for the last request. */
  lastCount = 0;

  private readonly options = new Map<string, string>();
  private unsent = "";
  private hasStarted = false;
  private hasLogic = false;
  private meterReading = 0;
  private readonly replyLine: RegExp;

  constructor(
    readonly pipe: Pipe,
    readonly logic: string,
    private readonly dialect: Dialect,
    private readonly program: Program,
  ) {
    this.stack = this.newStack();

    const { meter } = dialect;
    this.replyLine = meter ? new RegExp(`${ANSWER.source}|${meter.response.source}`) : ANSWER;
  }

  /** A generous bound on the milliseconds that the backend needs to read what was written. */
  get readingTime(): number {
    return this.unsent.length / SLOWEST_READING;
  }

  /** Whether `prepare` can bring it to this state. No solver can unset an option. */
  suits(logic: string, options: Options): boolean {
    if (this.pipe.isBroken || !admits(this.logic, logic)) return false;
    if ([...this.options.keys()].some((keyword) => !options.has(keyword))) return false;
    if (!this.hasLogic || !this.dialect.fixesOptionsAtStart) return true;
    return !this.mayBeDamaged && this.missing(options).length === 0;
  }

  /**
   * Waits for the start, and sets the options and the logic. An option that the backend does not
   * know has no effect. One that kills it goes to `onFatalOption`.
   */
  async prepare(
    options: Options,
    onFatalOption: (keyword: string) => void,
    budget: Budget,
  ): Promise<void> {
    const patience = this.program.startUpPatience;
    if (!this.hasStarted) {
      this.hasStarted = true;
      const commands = printOption(":produce-models", "true");
      await this.pipe.send({ commands, linePattern: /^$/, patience }, budget);
    }

    for (const [keyword, value] of this.missing(options)) {
      this.options.set(keyword, value);
      this.version++;
      try {
        const commands = printOption(keyword, value);
        await this.pipe.send({ commands, patience }, budget);
      } catch (error) {
        if (!this.pipe.isBroken) throw error;
        return onFatalOption(keyword);
      }
    }

    if (this.mayBeDamaged) this.clear();
    // Even under the widest logic, z3 hides some of its own operators and sorts.
    if (!this.hasLogic && this.dialect.solver !== "z3") this.write(`(set-logic ${this.logic})\n`);
    this.hasLogic = true;
  }

  /** Adds commands to the next `answers`. */
  write(commands: string): void {
    this.unsent += commands;
    this.version++;
  }

  /** Sends what was written and then a last check. Anything but `count` answers is a failure. */
  async answers(check: string, limit: Limit, count: number, budget: Budget): Promise<Answer[]> {
    this.write(`${limit.set}${check}\n${this.dialect.meter?.command ?? ""}`);
    const { patience } = this.program;
    const commands = this.unsent;
    this.unsent = "";

    const request = { commands, afterwards: limit.lift, linePattern: this.replyLine, patience };
    this.mayBeDamaged = true;
    const started = performance.now();
    const reply = await this.pipe.send(request, budget);
    charge(Math.ceil(this.costOf(commands, reply) ?? 1000 * (performance.now() - started)));

    const lines = reply.filter((line) => ANSWER.test(line));
    this.mayBeDamaged = lines.includes("unknown");
    if (lines.length === count) return lines as Answer[];

    await this.pipe.close();
    throw failure(`gave ${lines.length} answers to ${count} questions`);
  }

  /** The response to a command that changes nothing. */
  async ask(command: string, budget: Budget): Promise<readonly SExpression[]> {
    const request = { commands: `${command}\n`, patience: this.program.patience };
    const text = (await this.pipe.send(request, budget)).join("\n");
    charge(COST.request);

    const [response, ...others] = readResponses(text);
    if (typeof response === "object" && response[0] !== "error" && others.length === 0) {
      return response;
    }

    await this.pipe.close();
    throw failure("said", text);
  }

  /** The microseconds of work behind a reply, if the backend counts them. */
  private costOf(commands: string, reply: readonly string[]): number | undefined {
    const { meter } = this.dialect;
    const count = meter?.response.exec(reply.at(-1) ?? "")?.[1];
    if (meter === undefined || count === undefined) return undefined;

    const counted = Math.max(0, Number(count) - this.meterReading);
    this.meterReading = Number(count);
    this.lastCount = counted;
    return (
      COST.request +
      COST.character * commands.length +
      (1000 * counted) / meter.countsPerMillisecond
    );
  }

  /** z3 keeps its options. */
  private clear(): void {
    this.meterReading = 0;
    this.write("(reset)\n");
    this.stack = this.newStack();
    this.hasLogic = false;
    this.mayBeDamaged = false;
  }

  private newStack(): AssertionStack {
    return new AssertionStack((commands) => this.write(commands), this.dialect.solver);
  }

  private missing(options: Options): [string, string][] {
    return [...options].filter(([keyword, value]) => {
      return this.options.get(keyword) !== value && !this.dialect.limitOptions.includes(keyword);
    });
  }
}
