/** Offers a query to the plugins in turn, until one has an answer that stands. */
import type { Backend } from "../backend/backend.js";
import { Addresses } from "../heap/addresses.js";
import type { Definitions } from "../heap/definitions.js";
import { Problem } from "../heap/problem.js";
import { type Budget, BudgetExhausted } from "../logic/budget.js";
import { InputError } from "../logic/diagnostics.js";
import { Feature, SPECIAL_ATOMS } from "../logic/features.js";
import { type Progress, Scheduler, UNFINISHED } from "../logic/scheduler.js";
import { hasShares } from "../logic/shares.js";
import { isSpatial, type Term } from "../logic/terms.js";
import type { Trace } from "../logic/trace.js";
import {
  type Decider,
  DECLINED,
  explainReason,
  GiveUp,
  provedBy,
  REFUTED,
  type Unknown,
  type UnknownReason,
  type Unsatisfiable,
  type Verdict,
} from "../logic/verdict.js";
import type { Context, Query, TheorySettings } from "../theories/plugin.js";
import { type PluginRow, PLUGINS } from "./plugins.js";
import { examine, noteOffer } from "./receipts.js";
import type { LemmaView } from "./verifier/lemma-store.js";

export interface Environment {
  readonly backend: Backend;
  readonly settings: TheorySettings;
  readonly definitions: Definitions;
  /** The script's `set-logic`. */
  readonly logic?: string;
  readonly lemmas?: LemmaView;
  /** Where an assertion was refused, which the query therefore lacks. */
  readonly refusedLine?: number;
  /** Takes the place of the dispatch table, for the user's query alone. */
  readonly plugins?: readonly PluginRow[];
  /** Takes its place for subqueries. */
  readonly subqueryPlugins?: readonly PluginRow[];
  /** The query is a plugin's, not the user's. */
  readonly isSubquery?: boolean;
  /** A proof of the query would not be one of the user's, so none is sought for its own sake. */
  readonly isProofLost?: boolean;
  /** Asks for a bug report on the diagnostic channel. */
  readonly reportFault: (description: string) => void;
  /** Is told why each plugin has no answer, to the query or to a subquery. */
  readonly onUnknown?: (reason: UnknownReason) => void;
  readonly trace?: Trace;
  /** The procedures that `--only` and `--without` leave. Heap-free side conditions may use any. */
  readonly isChosen?: (name: string) => boolean;
}

/** Postponed searches take turns, each twice as long as the last. */
const turnLength = (turns: number): number => 100 * 2 ** turns;

/** With a refutation in hand, provers get this long at most, and half of the time that is left. */
const PROOF_TURN = { milliseconds: 3000, share: 1 / 2 };

type Review<Reviewed> = (verdict: Verdict, context: Context) => Promise<Reviewed>;

export function contextFor(query: Query, environment: Environment, budget: Budget): Context {
  const { trace = {} } = environment;
  const solve = (subquery: Query, subBudget: Budget, innerTrace?: Trace): Promise<Verdict> => {
    // No checker replays a granted lemma, and one that holds with shares may be false without.
    const losesShares = hasShares(query.layers) && !hasShares(subquery.layers);
    const outer = (losesShares && environment.lemmas?.within(environment, false)) || environment;
    const inner = { ...outer, isSubquery: true, logic: undefined, trace: innerTrace };
    return dispatch(subquery, inner, subBudget, (verdict) => Promise.resolve(verdict));
  };

  const decide: Decider = (formulas, subBudget) => {
    const plain = (assertions: readonly Term[]): Promise<Verdict> =>
      solve({ assertions, layers: query.layers }, subBudget);
    return environment.lemmas?.takesGrants
      ? environment.lemmas.decide(formulas, plain)
      : plain(formulas);
  };

  // Side conditions come by the thousand, so only whole subqueries are traced.
  const { dispatch: write } = trace;
  const indented = write ? { ...trace, dispatch: (line: string) => write(`  ${line}`) } : trace;

  return {
    budget,
    definitions: environment.definitions,
    addresses: new Addresses(query.layers),
    problem: new Problem(query.assertions),
    settings: environment.settings,
    trace,
    backend: environment.backend,
    logic: environment.logic,
    isSubquery: environment.isSubquery,
    lemmas: environment.lemmas,
    solve: (subquery, subBudget) => solve(subquery, subBudget, indented),
    decide: Object.assign(decide, { basis: environment.definitions }),
    examine: (certificate, turn) =>
      examine(certificate, query, { decide, lemmas: environment.lemmas }, turn),
  };
}

/** `review` may turn a plugin's answer down, and the next plugin then gets the query. */
export function dispatch<Reviewed extends Verdict>(
  query: Query,
  environment: Environment,
  budget: Budget,
  review: Review<Reviewed>,
): Promise<Reviewed | Unknown> {
  // Competition files check once before they assert anything, which should not start a backend.
  const isBareHeap = query.assertions.length === 0 && query.layers.length > 0;
  const table = environment.isSubquery ? environment.subqueryPlugins : environment.plugins;
  const rows = rowsFor(query, table);
  const isInterpreted =
    rows.some((row) => row.needsInterpretedAddresses) && hasInterpretedAddresses(query);
  const offered = rows.filter((row) => {
    if (environment.isSubquery && row.isForUsersQuery) return false;
    if (row.needsInterpretedAddresses && !isInterpreted) return false;
    if (row.needs === 0) return environment.isSubquery || isBareHeap || !row.isForSubqueries;
    if (environment.isChosen === undefined || environment.isChosen(row.name)) return true;
    return environment.isSubquery && !query.assertions.some(isSpatial);
  });
  return new Offer(offered, query, environment, budget, review).run();
}

/** Of the plugins that are chosen, only those whose row has this mark stay so. */
export function choosingOnly(
  mark: "givesProofs" | "givesRules",
  environment: Environment,
): Environment {
  const names = new Set(PLUGINS.filter((row) => row[mark]).map((row) => row.name));
  const isChosen = (name: string): boolean =>
    names.has(name) && (environment.isChosen?.(name) ?? true);
  return { ...environment, isChosen };
}

function hasInterpretedAddresses({ layers }: Query): boolean {
  return new Addresses(layers).interpretedSorts.length > 0;
}

/** One query on its way through some rows of the dispatch table. */
class Offer<Reviewed extends Verdict> {
  private readonly context: Context;
  private postponed?: Scheduler<Reviewed | Unknown>;
  private best = DECLINED;

  constructor(
    private readonly rows: readonly PluginRow[],
    private readonly query: Query,
    private readonly environment: Environment,
    budget: Budget,
    private readonly review: Review<Reviewed>,
  ) {
    this.context = contextFor(query, environment, budget);
  }

  async run(): Promise<Reviewed | Unknown> {
    for (const row of this.rows) {
      const verdict = await this.attempt(row, () => this.firstTry(row));
      if (this.isFinal(verdict)) return verdict;
      if (verdict.answer === "unknown" && verdict.resume) this.postpone(row, verdict.resume);
    }
    return (await this.postponed?.run(this.context.budget)) ?? this.best;
  }

  private async firstTry(row: PluginRow): Promise<Verdict> {
    const { query, environment } = this;
    const { budget, problem } = this.context;
    const isProofLost = environment.isProofLost || !row.givesProofs;

    const context = contextFor(query, { ...environment, isProofLost }, budget);
    return (await row.load()).solve(query, { ...context, problem });
  }

  private postpone(row: PluginRow, resume: NonNullable<Unknown["resume"]>): void {
    const run = async (turn: Budget): Promise<Progress<Reviewed | Unknown>> => {
      const verdict = await this.attempt(row, () => resume(turn));
      if (this.isFinal(verdict)) return verdict;
      if (verdict.answer !== "unknown" || verdict.resume === undefined) return undefined;

      resume = verdict.resume;
      return UNFINISHED;
    };

    this.postponed ??= new Scheduler(this.environment.trace);
    this.postponed.add({ name: row.name, turnLength, run });
  }

  private async attempt(row: PluginRow, work: () => Promise<Verdict>): Promise<Reviewed | Unknown> {
    const { environment, context } = this;
    const started = performance.now();
    const verdict = await guarded(row, environment, async () => {
      const given = await work();
      if (given.answer !== "unknown") noteOffer(given, this.query);
      return this.review(withoutBorrowedProof(given, this.query, row), context);
    });
    environment.trace?.dispatch?.(describe(row, verdict, performance.now() - started));

    if (verdict.answer === "unsat" && verdict.isFallback && !environment.isProofLost) {
      return (await this.improve(row, verdict)) ?? { ...verdict, isFallback: false };
    }
    if (verdict.answer !== "unknown") return verdict;

    environment.onUnknown?.(verdict.reason);
    context.budget.check();
    if (verdict.resume === undefined) this.best = moreTelling(this.best, verdict);
    return verdict;
  }

  /**
   * A fallback's own certificate costs less than a search for a proof, but may need a higher version
   * of the format, which a reader of `get-proof` may not know. So only `--certify` takes it first.
   */
  private async improve(row: PluginRow, fallback: Unsatisfiable): Promise<Reviewed | undefined> {
    if (this.environment.settings.certify) {
      return (await this.takeOffer(row, fallback)) ?? this.proveAfter(row);
    }
    return (await this.proveAfter(row)) ?? this.takeOffer(row, fallback);
  }

  private async takeOffer(
    row: PluginRow,
    { certificate }: Unsatisfiable,
  ): Promise<Reviewed | undefined> {
    const { context } = this;
    const check = await guarded(row, this.environment, () => {
      return context.budget.turn(PROOF_TURN, async (turn) => {
        const built = await certificate?.(turn);
        return built && context.examine(built, turn);
      });
    });
    return check && "certificate" in check ? this.review(provedBy(check), context) : undefined;
  }

  private async proveAfter(row: PluginRow): Promise<Reviewed | undefined> {
    const { rows, query, environment, review } = this;
    const provers = rows.slice(rows.indexOf(row) + 1).filter(({ givesProofs }) => givesProofs);

    const verdict = await this.context.budget.turn(PROOF_TURN, (turn) => {
      return new Offer(provers, query, environment, turn, review).run();
    });
    return verdict?.answer === "unknown" ? undefined : (verdict as Reviewed | undefined);
  }

  /** A side condition with a huge number would go on to a backend, and use up the time there. */
  private isFinal(verdict: Verdict): boolean {
    if (verdict.answer !== "unknown") return true;
    return this.environment.isSubquery === true && verdict.reason.kind === "huge-number";
  }
}

/** A proof of what a plugin reduced the query to does not vouch for the reduction. */
function withoutBorrowedProof(verdict: Verdict, query: Query, row: PluginRow): Verdict {
  if (verdict.answer !== "unsat" || verdict.receipt === undefined) return verdict;
  return row.givesProofs || verdict.receipt.query === query ? verdict : REFUTED;
}

export function rowsFor({ assertions, layers }: Query, table = PLUGINS): PluginRow[] {
  let features = 0;
  for (const assertion of assertions) features |= assertion.features;
  if (features & Feature.spatial && hasShares(layers)) features |= Feature.share;

  const isMet = (needs = 0): boolean => needs === 0 || (features & needs) !== 0;
  return table.filter(({ needs, alsoNeeds, accepts = 0, refuses = 0 }) => {
    const unwanted = refuses | (SPECIAL_ATOMS & ~accepts);
    return isMet(needs) && isMet(alsoNeeds) && (features & unwanted) === 0;
  });
}

/** A plugin's fault costs its own answer and nothing more. */
async function guarded<Result>(
  row: PluginRow,
  environment: Environment,
  work: () => Promise<Result>,
): Promise<Result | Unknown> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof BudgetExhausted || error instanceof InputError) throw error;
    if (error instanceof GiveUp) return { answer: "unknown", reason: error.reason };

    const explanation = `the ${row.name} plugin failed: ${(error as Error).message}`;
    environment.reportFault(explanation);
    environment.trace?.dispatch?.(String((error as Error).stack));
    return { answer: "unknown", reason: { kind: "internal-fault", explanation } };
  }
}

/** A plugin that tried says more than one that declined, and a later one is more general. */
function moreTelling(earlier: Unknown, later: Unknown): Unknown {
  const declined = (verdict: Unknown): boolean => verdict.reason.kind === "outside-fragment";
  if (later === DECLINED) return earlier;
  return declined(later) && !declined(earlier) ? earlier : later;
}

function describe(row: PluginRow, verdict: Verdict, milliseconds: number): string {
  const outcome = `${row.name}: ${verdict.answer} in ${milliseconds.toFixed(0)} ms`;
  return verdict.answer === "unknown" ? `${outcome}; ${explainReason(verdict.reason)}` : outcome;
}
