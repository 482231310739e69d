/** Decides assertions: makes the dialect's attempts in turn, until one gives an answer. */
import { Budget, BudgetExhausted } from "../logic/budget.js";
import { printSExpression } from "../logic/s-expression.js";
import type { Term } from "../logic/terms.js";
import { GiveUp, incomplete, type Unknown } from "../logic/verdict.js";
import { charge } from "../logic/work-clock.js";
import type { Answer, Connection } from "./connection.js";
import type { Connector } from "./connector.js";
import { type Allowance, type Attempt, WIDEST_LOGIC } from "./dialect.js";
import { failure, mentionsMemory } from "./responses.js";

/** A connection that holds a model for as long as its version stays the same. */
export interface Witness {
  readonly answer: "sat";
  readonly connection: Connection;
  readonly version: number;
}

export type Outcome = Witness | { readonly answer: "unsat" } | Unknown;

const INTERRUPTED = /timeout|canceled|resource|interrupted/i;

/** How many milliseconds an attempt may overstay its turn before the backend is replaced. */
const OVERSTAY = 1000;

/** Some of z3's procedures hardly count their work, so a turn also ends once it is this late. */
const LATENESS = { factor: 2, milliseconds: 300 };

export const OUT_OF_RESOURCES: Unknown = {
  answer: "unknown",
  reason: { kind: "resourceout", explanation: "the resource limit, :rlimit, was reached" },
};

const DOUBTED = incomplete("the backend's model may break the laws of one of its own operators");

const HORN: Attempt = { command: "(check-sat-using horn)", milliseconds: Infinity };

const NO_LIMIT: Allowance = { work: Infinity, time: Infinity };

export class Checker {
  /** Logics under which the backend failed, as it does when a script strays outside its own. */
  private readonly refusedLogics = new Set<string>();

  constructor(private readonly connector: Connector) {}

  async check(assertions: readonly Term[], budget: Budget, scriptLogic?: string): Promise<Outcome> {
    const { closings } = this.connector;
    const logic = this.logicFor(scriptLogic);

    try {
      return await this.makeAttempts(assertions, logic, scriptLogic, budget);
    } catch (error) {
      if (!(error instanceof GiveUp)) throw error;

      const mayBeRefusal = logic !== WIDEST_LOGIC && error.reason.kind === "backend-failure";
      if (!mayBeRefusal || this.connector.closings !== closings) {
        return { answer: "unknown", reason: error.reason };
      }
      this.refusedLogics.add(logic);
      return this.check(assertions, budget, scriptLogic);
    }
  }

  /**
   * The answers of the first attempt at each query, up to the first that is open. A time limit would
   * cost z3 half as much again as an easy check, so none is set.
   */
  async tryAll(
    queries: readonly (readonly Term[])[],
    budget: Budget,
    scriptLogic?: string,
  ): Promise<Answer[]> {
    const connection = await this.connector.connect(this.logicFor(scriptLogic), budget);
    const { dialect, options } = this.connector;
    const { command } = dialect.firstAttempt;
    const limit = dialect.limit(dialect.firstAttempt, NO_LIMIT, options);

    // Checks that were written must be sent, or their answers would precede those of the next
    // request. So time runs out between the queries only by closing the connection.
    try {
      for (const [index, query] of queries.entries()) {
        if (index > 0) connection.write(`${limit.set}${command}\n${limit.lift}`);
        connection.stack.moveTo(query, budget);
      }
    } catch (error) {
      void connection.pipe.close();
      throw error;
    }

    // An interrupted check can damage the stack, so the answers after it do not count either.
    const answers = await connection.answers(command, limit, queries.length, budget);
    return answers.includes("unknown") ? answers.slice(0, answers.indexOf("unknown")) : answers;
  }

  /** One attempt, after which an `unknown` leaves the backend with a model that may be wrong. */
  async guess(assertions: readonly Term[], budget: Budget, scriptLogic?: string): Promise<Outcome> {
    const connection = await this.connector.connect(this.logicFor(scriptLogic), budget);
    move(connection, assertions, budget);

    const { dialect, options } = this.connector;
    const attempt = { ...dialect.firstAttempt, milliseconds: Infinity };
    const limit = dialect.limit(attempt, turnOf(attempt, budget), options);
    const [answer] = await connection.answers(attempt.command, limit, 1, budget);
    return answer === "unsat"
      ? { answer }
      : { answer: "sat", connection, version: connection.version };
  }

  /** Precondition: the backend is z3. */
  async solveHorn(clauses: readonly Term[], budget: Budget): Promise<Outcome> {
    const outcome = await this.attempt(HORN, clauses, WIDEST_LOGIC, budget);
    if (outcome === undefined) throw new BudgetExhausted();
    return outcome;
  }

  /** Whether the user's own limit has stopped the last check. */
  private async isOutOfResources(connection: Connection, budget: Budget): Promise<boolean> {
    const { dialect, options } = this.connector;
    const limit = Number(options.get(dialect.optionKeyword(":rlimit") ?? ""));
    if (!(limit > 0)) return false;
    if (dialect.meter !== undefined) return connection.lastCount >= limit;

    const [, reason] = await connection.ask("(get-info :reason-unknown)", budget);
    return reason === "resourceout";
  }

  private logicFor(scriptLogic: string | undefined): string {
    const preferred = this.connector.dialect.logicFor(scriptLogic);
    return this.refusedLogics.has(preferred) ? WIDEST_LOGIC : preferred;
  }

  private async makeAttempts(
    assertions: readonly Term[],
    logic: string,
    scriptLogic: string | undefined,
    budget: Budget,
  ): Promise<Outcome> {
    const { dialect } = this.connector;
    const attempts = [dialect.firstAttempt];
    const fruitless = new Set<string>();
    let verdict = incomplete("the backend gave up");

    for (const attempt of attempts) {
      if (fruitless.has(attempt.command)) continue;

      const found = await this.attempt(attempt, assertions, logic, budget);
      const isDoubted = found?.answer === "sat" && dialect.doubts?.(attempt, assertions);
      const outcome = isDoubted ? DOUBTED : found;
      if (outcome !== undefined && outcome.answer !== "unknown") return outcome;

      if (outcome !== undefined) {
        verdict = outcome;
        fruitless.add(attempt.command);
      }
      if (attempts.length === 1) attempts.push(...dialect.laterAttempts(assertions, scriptLogic));
    }

    budget.check();
    return verdict;
  }

  /** Gives `undefined` if a limit stopped the attempt. */
  private async attempt(
    attempt: Attempt,
    assertions: readonly Term[],
    logic: string,
    budget: Budget,
  ): Promise<Outcome | undefined> {
    budget.check();
    const connection = await this.connector.connect(logic, budget);
    move(connection, assertions, budget);
    budget.check();

    const turn = turnOf(attempt, budget);
    const limit = this.connector.dialect.limit(attempt, turn, this.connector.options);
    const wait = Math.min(turn.time + OVERSTAY + connection.readingTime, budget.remaining);

    const [started, waiting] = [performance.now(), Budget.of(wait)];
    let answer: Answer | undefined;
    try {
      [answer] = await connection.answers(attempt.command, limit, 1, waiting);
    } catch (error) {
      if (!(error instanceof BudgetExhausted) || budget.remaining === 0) throw error;
    }

    if (answer === "sat") return { answer, connection, version: connection.version };
    if (answer === "unsat") return { answer };
    if (answer !== undefined && (await this.isOutOfResources(connection, budget)))
      return OUT_OF_RESOURCES;

    // z3 may blame a theory for what was a limit.
    const isLate = answer === undefined || performance.now() - started >= turn.time;
    if (!isLate && waiting.spent < turn.work) return explainUnknown(connection, budget);

    if (turn.work < Infinity) charge(Math.ceil(1000 * Math.max(0, turn.work - waiting.spent)));
    return undefined;
  }
}

/** An attempt that others follow leaves them half of the budget. */
function turnOf({ milliseconds }: Attempt, budget: Budget): Allowance {
  const share = milliseconds === Infinity ? 1 : 1 / 2;
  const { allowance: work, remaining } = budget.part({ share, milliseconds });
  const latest = LATENESS.factor * work + LATENESS.milliseconds;
  return { work, time: Math.min(latest, remaining) };
}

/** Only running out of time leaves the mirror of the stack true. */
function move(connection: Connection, assertions: readonly Term[], budget: Budget): void {
  try {
    connection.stack.moveTo(assertions, budget);
  } catch (error) {
    if (!(error instanceof BudgetExhausted)) void connection.pipe.close();
    throw error;
  }
}

async function explainUnknown(
  connection: Connection,
  budget: Budget,
): Promise<Unknown | undefined> {
  budget.check();
  const [, reason = ""] = await connection.ask("(get-info :reason-unknown)", budget);
  const text = printSExpression(reason).replace(/["()]/g, "").replace(/\s+/g, " ").trim();

  if (mentionsMemory(text)) {
    await connection.pipe.close();
    throw failure("gave up", text);
  }
  if (INTERRUPTED.test(text)) return undefined;

  // z3 gives no reason where it was stopped while it took in the assertions.
  if (text === "" || text === "unknown") return undefined;

  connection.mayBeDamaged = !/incomplete/i.test(text);
  return incomplete(`the backend gave up: ${text}`);
}
