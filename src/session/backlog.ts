/**
 * A round trip to the backend costs more than an easy check. So when the input runs ahead of the
 * answers, checks that would be passed through wait here, and go to the backend in batches while the
 * session reads on. A batch has one short try. What it leaves open is checked alone and in order, as
 * if there had been no batch. So is the last check before the backlog is cleared, since later commands
 * may ask about it.
 */
import { Budget } from "../logic/budget.js";
import { hasFeature, OWN_THEORIES } from "../logic/features.js";
import type { CommandSource } from "../syntax/command-reader.js";
import { commandNameOf } from "../syntax/tokens.js";
import type { Query } from "../theories/plugin.js";
import type { Environment } from "./dispatch.js";

export interface WaitingCheck {
  readonly query: Query;
  readonly environment: Environment;
}

/** What a backlog needs of its session. */
interface Answerer<Check> {
  /** The time that one check may take. */
  budget(): Budget;
  /** Runs the check, and prints its response. */
  answerAlone(check: Check): Promise<void>;
  /** Prints the answers from a batch. */
  report(answers: readonly string[], milliseconds: number): void;
}

const BATCH_SIZE = 64;
const BATCH_MILLISECONDS = 150;

/** A batch that fails costs the backend's process, so batches wait for this many quick checks. */
const PROBATION = { atFirst: 16, afterFailure: 500 };
const QUICK_MILLISECONDS = 10;

/** These neither ask about a check, nor change how one is run or printed. */
const INDEPENDENT_COMMAND =
  /^(?:assert|push|pop|check-sat(?:-assuming)?|(?:declare|define)-(?:const|fun)|set-info)$/;

/** Whether the command may take effect before earlier checks are answered. */
export function mayOvertake({ text }: CommandSource): boolean {
  return INDEPENDENT_COMMAND.test(commandNameOf(text));
}

function isPlain({ query, environment }: WaitingCheck): boolean {
  if (query.layers.length > 0 || environment.lemmas?.store.hasGrants) return false;
  return !query.assertions.some((assertion) => hasFeature(assertion, OWN_THEORIES));
}

export class Backlog<Check extends WaitingCheck> {
  private waiting: Check[] = [];
  private sent: { checks: Check[]; answers: Promise<string[]> } | undefined;
  private probation = PROBATION.atFirst;

  constructor(private readonly answerer: Answerer<Check>) {}

  get isEmpty(): boolean {
    return this.waiting.length === 0;
  }

  get isFull(): boolean {
    return this.waiting.length > BATCH_SIZE;
  }

  /** Whether this check is one that should wait, if more input is at hand. */
  suits(check: Check): boolean {
    return this.probation === 0 && isPlain(check);
  }

  add(check: Check): void {
    this.waiting.push(check);
  }

  /** Is told the work of each check that ran alone. */
  observe(milliseconds: number): void {
    if (milliseconds < QUICK_MILLISECONDS && this.probation > 0) this.probation--;
  }

  /** Answers the batch that is under way, and sends all waiting checks but the last as the next. */
  async advance(): Promise<void> {
    await this.collect();

    const checks = this.waiting.splice(0, this.waiting.length - 1);
    if (checks.length > 0) this.sent = { checks, answers: this.tryBatch(checks) };
  }

  /** Answers all checks. Precondition: there is one. */
  async clear(): Promise<void> {
    await this.advance();
    await this.collect();
    await this.answerer.answerAlone(this.waiting.pop()!);
  }

  /** The answers to the first few checks, or to all. */
  private async tryBatch(checks: readonly Check[]): Promise<string[]> {
    const firstUnsuited = checks.findIndex((check) => !this.suits(check));
    const batch = firstUnsuited < 0 ? checks : checks.slice(0, firstUnsuited);
    if (batch.length === 0) return [];

    const { backend, logic } = batch[0].environment;
    const budget = Budget.of(Math.min(BATCH_MILLISECONDS, this.answerer.budget().remaining));
    const queries = batch.map(({ query }) => query.assertions);

    // A fault shows again when the checks run alone, and is reported then.
    const answers = await backend.tryAll(queries, budget, { logic }).catch(() => []);
    if (answers.length < batch.length) this.probation = PROBATION.afterFailure;
    return answers;
  }

  private async collect(): Promise<void> {
    const { sent, answerer } = this;
    if (sent === undefined) return;
    this.sent = undefined;

    const started = performance.now();
    const answers = await sent.answers;
    answerer.report(answers, performance.now() - started);

    for (const check of sent.checks.slice(answers.length)) await answerer.answerAlone(check);
  }
}
