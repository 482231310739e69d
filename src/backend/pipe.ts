/**
 * Requests and replies over a child's standard streams. A request is one write that ends with an
 * `echo` of its serial number, and its reply is all that comes before that echo. A pipe that goes
 * wrong in any way kills its child and stays broken.
 */
import { type Budget, BudgetExhausted } from "../logic/budget.js";
import type { GiveUp } from "../logic/verdict.js";
import type { Child } from "./child.js";
import { END_OF_REQUEST } from "./protocol.js";
import { failure } from "./responses.js";
import { startTimer } from "./timer.js";

export interface Request {
  readonly commands: string;
  /** Silent commands, which the backend can run while we read the reply. */
  readonly afterwards?: string;
  /** Any other line in the reply breaks the pipe at once. */
  readonly linePattern?: RegExp;
  /** Gets each line of the reply, even of one that the child's death cuts short. */
  readonly onLine?: (line: string) => void;
  /** How many milliseconds the child may stay busy after the caller has stopped waiting. */
  readonly patience: number;
}

interface Exchange {
  readonly request: Request;
  readonly marker: string;
  readonly lines: string[];
  /** Called when the reply is complete or the pipe breaks. */
  onEnd: () => void;
}

/** How long after a deadline the backend's own time-out is waited for, in milliseconds. */
const GRACE = 150;

/** In characters. A line counts for more than its text, since it takes more to keep. */
const LONGEST_REPLY = 2 ** 28;
const COST_OF_A_LINE = 64;

/** No line that a `linePattern` admits is longer, and nor is what is quoted of another. */
const LONGEST_SHORT_LINE = 2000;
const KEPT_ERROR_OUTPUT = 2000;

export class Pipe {
  private exchange: Exchange | undefined;
  private fault: GiveUp | undefined;
  private killing: Promise<void> | undefined;
  private serialNumber = 0;
  private partialLine = "";
  private errorOutput = "";
  /** Since the last request. */
  private received = 0;

  constructor(
    private readonly child: Child,
    private readonly record?: (text: string) => void,
  ) {
    child.output.setEncoding("utf8").on("data", (chunk: string) => this.receive(chunk));
    child.errors.setEncoding("utf8").on("data", (chunk: string) => {
      if (this.errorOutput.length < KEPT_ERROR_OUTPUT) this.errorOutput += chunk;
    });

    // Its last words may still be on their way in the other stream.
    child.output.on("close", () => {
      setImmediate(() => {
        const lastWords = `${this.exchange?.lines.at(-1) ?? ""}\n${this.errorOutput}`;
        this.break(failure("ended unexpectedly", lastWords));
      });
    });
  }

  get isBroken(): boolean {
    return this.fault !== undefined;
  }

  /** Whether it still works on a request that nobody waits for. */
  get isBusy(): boolean {
    return this.exchange !== undefined;
  }

  /** Precondition: the pipe is not busy. */
  async send(request: Request, budget: Budget): Promise<string[]> {
    if (this.fault !== undefined) throw this.fault;

    const marker = `${END_OF_REQUEST} ${++this.serialNumber}`;
    const exchange: Exchange = { request, marker, lines: [], onEnd: () => {} };
    this.exchange = exchange;
    this.received = 0;

    const text = `${request.commands}(echo "${marker}")\n${request.afterwards ?? ""}`;
    this.child.input.write(text);
    this.record?.(text);

    if (!(await this.endsWithin(exchange, budget.remaining + GRACE))) {
      this.abandon(exchange);
      throw new BudgetExhausted();
    }
    if (this.fault !== undefined) throw this.fault;
    return exchange.lines;
  }

  /** Waits until the pipe is idle or broken. */
  async drain(budget: Budget): Promise<void> {
    if (this.exchange === undefined) return;
    if (!(await this.endsWithin(this.exchange, budget.remaining))) throw new BudgetExhausted();
  }

  async close(): Promise<void> {
    this.break(failure("was stopped"));
    await this.killing;
  }

  private endsWithin(exchange: Exchange, milliseconds: number): Promise<boolean> {
    return new Promise((resolve) => {
      // If we were held up ourselves, the reply may be waiting: input is read before an immediate.
      const expire = (): unknown => setImmediate(resolve, false);
      const timer = startTimer(expire, milliseconds);

      exchange.onEnd = () => {
        clearTimeout(timer);
        resolve(true);
      };
    });
  }

  private abandon(exchange: Exchange): void {
    const giveUp = (): void => {
      if (this.exchange === exchange) this.break(failure("did not respond in time"));
    };

    if (exchange.request.patience === 0) giveUp();
    else setTimeout(giveUp, exchange.request.patience).unref();
  }

  private receive(chunk: string): void {
    const lines = chunk.split("\n");
    lines[0] = this.partialLine + lines[0];
    this.partialLine = lines.pop() ?? "";
    for (const line of lines) this.receiveLine(line.trimEnd());

    const { exchange, partialLine } = this;
    this.received += chunk.length + COST_OF_A_LINE * lines.length;
    if (this.received > LONGEST_REPLY) this.break(failure("printed without end"));

    // Text that is left over would run into the next reply, where `un` makes `unsat` of `sat`.
    if (exchange === undefined) this.receiveLine(partialLine.trim());
    else if (exchange.request.linePattern && partialLine.length > LONGEST_SHORT_LINE) {
      this.break(failure("said", partialLine));
    }
  }

  private receiveLine(line: string): void {
    const { exchange } = this;
    if (line === "") return;
    if (exchange === undefined) return this.break(failure("spoke unasked", line));

    // z3 echoes a string without its quotes.
    if (line === exchange.marker || line === `"${exchange.marker}"`) return this.endExchange();

    exchange.request.onLine?.(line);
    if (exchange.request.linePattern?.test(line) === false) this.break(failure("said", line));
    else exchange.lines.push(line);
  }

  private endExchange(): void {
    const { exchange } = this;
    this.exchange = undefined;
    exchange?.onEnd();
  }

  private break(fault: GiveUp): void {
    this.fault ??= fault;
    this.killing ??= this.child.kill();
    this.endExchange();
  }
}
