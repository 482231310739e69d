/**
 * `--jobs`: a check that is still running after a delay is also given to worker threads, each with
 * another search, and the first checked answer wins. A busy main thread starts them, and notices a
 * winner, when its budgets poll the supervisor. One that waits for a backend does so on events.
 */
import type { Backend, BackendChoice } from "../../backend/backend.js";
import { createBackend } from "../../backend/create-backend.js";
import { type Budget, BudgetExhausted } from "../../logic/budget.js";
import type { CommandSource } from "../../syntax/command-reader.js";
import type { Query } from "../../theories/plugin.js";
import { checkerFor } from "../certified.js";
import { type Answer, check } from "../check.js";
import type { Environment } from "../dispatch.js";
import type { Options } from "../options.js";
import type { Supervisor } from "../supervisor.js";
import { adopt } from "./adoption.js";
import { ThreadRace, type Win } from "./race.js";
import { nameOf, pluginsOf, searchesFor } from "./searches.js";
import { type Step, Transcript } from "./transcript.js";

/** About what it costs to start a worker. */
const DELAY_MILLISECONDS = 200;

/** While the main thread waits, it looks this often whether its budget has run out. */
const POLL_MILLISECONDS = 20;

interface Script {
  readonly steps: () => Step[];
  readonly check: CommandSource;
  readonly options: Options;
}

export class Portfolio {
  /** Serves the models that a worker has found with the other backend. */
  private otherBackend: Backend | undefined;

  /** `entry` is bin/portfolio-worker.js. */
  constructor(
    private readonly supervisor: Supervisor,
    private readonly entry: URL,
    private readonly delay = DELAY_MILLISECONDS,
  ) {}

  newTranscript(): Transcript {
    return new Transcript();
  }

  /** Stands in for `check`, for the query of this command. */
  checker(transcript: Transcript, source: CommandSource, options: Options): typeof check {
    const script = { steps: transcript.snapshot(), check: source, options };
    return (query, environment, budget) => this.run(script, query, environment, budget);
  }

  async close(): Promise<void> {
    await this.otherBackend?.close();
  }

  private async run(
    script: Script,
    query: Query,
    environment: Environment,
    budget: Budget,
  ): Promise<Answer> {
    const { supervisor, delay } = this;
    const startTime = performance.now() + delay;
    const deadline = performance.now() + budget.remaining;
    let race: ThreadRace | undefined;

    const start = (): void => {
      race ??= this.startRace(script, query, environment, deadline - performance.now());
    };
    const timer = setTimeout(start, delay);
    const isOvertaken = (now: number): boolean => {
      if (now >= startTime) start();
      return race?.isDecided ?? false;
    };

    try {
      const own = await supervisor.racing(isOvertaken, () => check(query, environment, budget));
      if (own.answer !== "unknown" || race === undefined) return own;

      await finish(race, budget);
      if (race.win !== undefined) return this.accept(race.win, script.options, query, environment);
      if (!budget.isExhausted) return own;

      const { kind } = new BudgetExhausted();
      return own.reason.kind === kind ? own : { answer: "unknown", reason: { kind } };
    } finally {
      clearTimeout(timer);
      race?.stop();
    }
  }

  private startRace(
    { steps: listSteps, check, options }: Script,
    query: Query,
    environment: Environment,
    milliseconds: number,
  ): ThreadRace {
    const race = new ThreadRace(this.entry, environment, () => this.supervisor.wake());
    const steps = listSteps();

    for (const search of searchesFor(query, options.backend).slice(0, options.jobs - 1)) {
      race.enter({ steps, check, search, options, milliseconds });
    }
    return race;
  }

  private accept(
    { search, finding }: Win,
    options: Options,
    query: Query,
    environment: Environment,
  ): Answer {
    environment.trace?.dispatch?.(`${nameOf(search)} wins with ${finding.answer}`);

    return adopt(finding, query, (budget) => {
      const own = { ...environment, plugins: pluginsOf(search) };
      if (search.backend === options.backend) return checkerFor(options)(query, own, budget);
      return this.checkWithOther(search.backend, options, query, own, budget);
    });
  }

  /** An interrupt stops only the session's own backend, so this one is watched from here. */
  private async checkWithOther(
    choice: BackendChoice,
    options: Options,
    query: Query,
    environment: Environment,
    budget: Budget,
  ): Promise<Answer> {
    const backend = (this.otherBackend ??= createBackend({ choice, megabytes: options.megabytes }));
    const watch = setInterval(() => budget.isExhausted && void backend.close(), POLL_MILLISECONDS);

    try {
      return await checkerFor(options)(query, { ...environment, backend }, budget);
    } finally {
      clearInterval(watch);
    }
  }
}

/** Waits until a worker's answer has arrived, all have given up, or the time is up. */
async function finish(race: ThreadRace, budget: Budget): Promise<void> {
  while (race.isOpen && (race.isDecided || !budget.isExhausted)) {
    await new Promise((resolve) => setTimeout(resolve, race.isDecided ? 0 : POLL_MILLISECONDS));
  }
}
