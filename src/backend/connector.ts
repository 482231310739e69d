/** Keeps one backend process ready, and replaces it when it has died or no longer suits. */
import type { Budget } from "../logic/budget.js";
import { printSExpression, type SExpression } from "../logic/s-expression.js";
import type { BackendSettings } from "./backend.js";
import { startChild } from "./child.js";
import { Connection } from "./connection.js";
import { CVC5_DIALECT } from "./cvc5-dialect.js";
import type { Dialect, Options } from "./dialect.js";
import { Pipe } from "./pipe.js";
import { findProgram, type Program } from "./programs.js";
import { failure } from "./responses.js";
import { EMBEDDED_DIALECT, Z3_DIALECT } from "./z3-dialect.js";

const DIALECTS = { z3: Z3_DIALECT, embedded: EMBEDDED_DIALECT, cvc5: CVC5_DIALECT };

export class Connector {
  /** As the user spelt them, for whichever backend is chosen. */
  private readonly wishes = new Map<string, string>();
  private readonly fatalOptions = new Set<string>();
  private foundProgram: Program | undefined;
  private connection: Connection | undefined;

  /** Counts the calls of `close`, so that work under way can tell that it should stop. */
  closings = 0;

  constructor(private readonly settings: BackendSettings) {}

  get dialect(): Dialect {
    return DIALECTS[this.program.name];
  }

  /** The options that this backend may know, under its own keywords. */
  get options(): Options {
    const options = new Map<string, string>();

    for (const [wish, value] of this.wishes) {
      const keyword = this.dialect.optionKeyword(wish);
      if (keyword === undefined || this.fatalOptions.has(`${keyword} ${value}`)) continue;
      options.set(keyword, value);
    }
    return options;
  }

  private get program(): Program {
    return (this.foundProgram ??= findProgram(this.settings.choice, this.settings.megabytes));
  }

  setOption(keyword: string, value: SExpression): void {
    this.wishes.set(keyword, printSExpression(value));
  }

  forgetOptions(): void {
    this.wishes.clear();
  }

  /** An idle connection with the options set. A start that outlasts the budget goes on. */
  async connect(logic: string, budget: Budget): Promise<Connection> {
    const { options, closings } = this;
    if (this.connection?.pipe.isBusy) await this.connection.pipe.drain(budget);

    if (!this.connection?.suits(logic, options)) {
      void this.connection?.pipe.close();
      this.connection = this.start(logic);
    }

    const { connection } = this;
    if (this.closings !== closings) {
      await connection.pipe.close();
      throw failure("was stopped");
    }

    const dropOption = (keyword: string): void => {
      if (this.closings !== closings) throw failure("was stopped");
      this.fatalOptions.add(`${keyword} ${options.get(keyword)}`);
    };
    const knownFatal = this.fatalOptions.size;
    await connection.prepare(options, dropOption, budget);
    return this.fatalOptions.size === knownFatal ? connection : this.connect(logic, budget);
  }

  async close(): Promise<void> {
    this.closings++;
    await this.connection?.pipe.close();
  }

  private start(logic: string): Connection {
    const { record } = this.settings;
    const child = startChild(this.program);

    // A new process knows nothing, and so must a solver that replays the record.
    if (this.connection !== undefined) record?.("(reset)\n");
    return new Connection(new Pipe(child, record), logic, this.dialect, this.program);
  }
}
