/**
 * Decides assertions that neither side can read in full: the session has those with heaps, bags or
 * sets, and the backend has all the others, some of which the session lacks. `unsat` from either side
 * stands. `sat` needs a model from each, and the two must agree on what they share. So one side's
 * values are assumed on the other, and those that the backend refutes are excluded from the next try.
 *
 * Agreement is enough only if all that is shared is a constant whose value can be written down, or a
 * constant of a declared sort, where agreement is on which constants are equal. For those, no
 * quantifier may bound the size of the sort.
 */
import type { Budget } from "../logic/budget.js";
import { quantifiedSorts } from "../logic/quantified-sorts.js";
import type { DeclaredFunction } from "../logic/symbols.js";
import type { Variable } from "../logic/terms.js";
import { incomplete } from "../logic/verdict.js";
import { type Answer, budgetOf } from "../session/check.js";
import type { Reply, Session } from "../session/session.js";
import { shrinkCore } from "../session/unsat-core.js";
import { arrangementOf, isComparable } from "./arrangement.js";
import type { TextCommand } from "./command.js";
import { mayBoundDeclaredSort } from "./finite-sorts.js";
import type { Journal } from "./journal.js";
import type { TextBackend } from "./text-backend.js";
import { REFUTED, unknownAfter } from "./text-check.js";

interface Sides {
  readonly session: Session;
  readonly backend: TextBackend;
  /** The session's reply, with any error placed as if in `origin`. */
  perform(text: string, origin?: TextCommand): Promise<Reply>;
}

const MOST_ROUNDS = 24;

/** A model is free to choose some values of these, and each row names one such choice in several ways. */
const PARTIAL_OPERATORS = [
  "div div0",
  "mod mod0 rem rem0",
  "/ /0",
  "^ ^0 sqrt asin acos arcsin arccos tan",
  "seq.nth seq.nth_i seq.nth_u",
  "fp.min fp.max fp.to_ubv fp.to_sbv fp.to_real fp.to_ieee_bv",
  "head tail default array-ext",
  "partial-order linear-order tree-order piecewise-linear-order",
  "choose set.choose bag.choose",
  "univset set.universe complement set.complement",
].map((row) => row.split(" "));

export class Combination {
  /** After `sat`, whether the session's model holds for the backend's assertions too. */
  hasWholeModel = true;

  private readonly budget: Budget;
  private readonly symbols: readonly (Variable | DeclaredFunction)[];

  constructor(
    private readonly sides: Sides,
    private readonly journal: Journal,
    private readonly unread: readonly TextCommand[],
    private readonly check: TextCommand,
    private readonly assumptions: readonly string[],
  ) {
    this.budget = budgetOf(sides.session.options);
    this.symbols = sides.session.declaredSymbols.filter((symbol) => symbol.kind !== "abstract");
  }

  /** Precondition: the session has just made the check alone, and has not refuted it. */
  async decide(): Promise<string> {
    const { session } = this.sides;
    try {
      const answer = await this.search();
      if (answer !== undefined) session.adopt(answer);
    } catch (error) {
      session.adopt(unknownAfter(error));
    }
    return session.lastAnswer!.answer;
  }

  /** With `undefined`, the session's last answer is the answer. */
  private async search(): Promise<Answer | undefined> {
    const { session, backend } = this.sides;
    await backend.catchUp(this.budget);

    const fact = this.unread.find(({ kind }) => kind !== "declaration");
    if (fact === undefined) return undefined;

    const alone = await this.checkBackend([], []);
    if (alone.answer === "unsat") return REFUTED;
    if (session.lastAnswer?.answer !== "sat") return undefined;

    const shared = this.isAnyFactLost() ? undefined : this.sharedConstants();
    if (shared !== undefined && (await this.agree(shared))) return undefined;

    const { line } = fact.source.start;
    return incomplete(`only the backend can read line ${line}, and no common model was found`);
  }

  /** Whether a side lacks a command that is in force and is its to hold. */
  private isAnyFactLost(): boolean {
    const { refused } = this.sides.backend;
    const isLostByBackend = (command: TextCommand): boolean =>
      refused.has(command) && !command.isOwn && !command.isRefused && command.kind !== "option";

    return (
      this.unread.some(({ isOwn, isRefused }) => isOwn && !isRefused) ||
      this.journal.commands.some((it) => it.kind !== "logic" && isLostByBackend(it))
    );
  }

  /** Whether the session's last answer has become one about all the assertions. */
  private async agree(shared: readonly Variable[]): Promise<boolean> {
    const excluded: string[] = [];
    const theirConstants = this.constantsOfBackend();

    for (let round = 0; round < MOST_ROUNDS; round++) {
      const values = await arrangementOf(shared, (command) => this.sides.perform(command));
      const reply = await this.checkBackend(values, theirConstants);
      if (reply.answer === "sat") return this.adoptValues(reply.values);
      if (reply.answer !== "unsat") return false;

      const core = await shrinkCore(values, async (kept) => {
        return (await this.checkBackend(kept, [])).answer === "unsat";
      });
      excluded.push(`(not (and true true ${core.join(" ")}))`);

      if (round === 0) {
        const proposal = await this.checkBackend([], theirConstants);
        if (proposal.answer === "sat" && (await this.adoptValues(proposal.values))) return true;
      }

      const answer = await this.checkSession(excluded);
      if (answer !== "sat") return answer === "unsat" && this.concludeRefutation();
    }
    return false;
  }

  /** The session's own proof or core would rest on the exclusions. */
  private concludeRefutation(): boolean {
    this.sides.session.adopt(REFUTED);
    return true;
  }

  private async adoptValues(values: readonly string[]): Promise<boolean> {
    const others = this.symbols.filter((symbol) => !isComparable(symbol));
    const isUnread = (name: string): boolean => this.unread.some((it) => it.names.used.has(name));

    this.hasWholeModel =
      this.unread.every(({ kind }) => kind === "fact") &&
      !others.some(({ name }) => isUnread(name)) &&
      !this.journal.commands.some(
        (it) => it.name.startsWith("define") && [...it.names.declared].some(isUnread),
      );
    return (await this.checkSession(values)) === "sat";
  }

  private checkSession(formulas: readonly string[]): Promise<Reply> {
    this.budget.check();
    const all = [...this.assumptions, ...formulas].join(" ");
    return this.sides.perform(`(check-sat-assuming (${all}))`, this.check);
  }

  private async checkBackend(
    formulas: readonly string[],
    asked: readonly Variable[],
  ): Promise<{ answer: string; values: string[] }> {
    const { backend, session } = this.sides;
    const ask = (command: string): Promise<string> => backend.ask(command, this.budget);

    const assertions = formulas.map((formula) => `(assert ${formula})`).join("");
    const answer = await backend.search(
      `(push 1)${assertions}(check-sat)`,
      this.budget,
      session.options.resourceLimit,
    );
    const values = answer === "sat" ? await arrangementOf(asked, ask) : [];

    // z3 can lose assertions when it is interrupted.
    await (answer === "sat" || answer === "unsat" ? ask("(pop 1)") : backend.close());
    await backend.catchUp(this.budget);
    return { answer, values };
  }

  /** Its values for any others are arbitrary, and may not suit the session's assertions. */
  private constantsOfBackend(): Variable[] {
    const theirs = this.namesOfBackend();
    return this.symbols.filter(isComparable).filter(({ name }) => theirs.has(name));
  }

  private namesOfBackend(): Set<string> {
    const { commands } = this.journal;
    const facts = commands.filter(({ kind, isOwn }) => kind === "fact" && !isOwn);
    return namesReached(facts, commands);
  }

  /** `undefined` if agreement on constants is not enough. */
  private sharedConstants(): Variable[] | undefined {
    const { commands } = this.journal;
    const facts = commands.filter(({ kind }) => kind === "fact");
    const ours = namesReached([...facts.filter(({ isOwn }) => isOwn), this.check], commands);
    const theirs = this.namesOfBackend();
    const isShared = (name: string): boolean => ours.has(name) && theirs.has(name);

    // A recursive definition may leave values open too.
    const partial = commands.flatMap(({ name, names }) => {
      if (name.endsWith("-rec")) return [...names.declared];
      return name.startsWith("declare-datatype") ? [...names.selectors] : [];
    });
    const isRowShared = (row: readonly string[]): boolean =>
      [ours, theirs].every((side) => row.some((name) => side.has(name)));
    if (partial.some(isShared) || PARTIAL_OPERATORS.some(isRowShared)) return undefined;

    const { assertions, layers } = this.sides.session.lastOutcome!.query;
    const isLocation = (sort: unknown): boolean => layers.some(({ location }) => location === sort);
    if (![...quantifiedSorts(assertions)].every(isLocation)) return undefined;
    if (commands.some(mayBoundDeclaredSort)) return undefined;

    // Nothing is known of what an included file uses, or a text that is no S-expression to us.
    if (facts.some(({ name, names }) => name === "include" || names.used.size === 0))
      return undefined;

    const shared = this.symbols.filter(({ name }) => isShared(name));
    return shared.every(isComparable) ? shared : undefined;
  }
}

/** The names that the commands use, directly or through definitions and `:named` terms. */
function namesReached(roots: readonly TextCommand[], scope: readonly TextCommand[]): Set<string> {
  const reached = new Set(roots.flatMap(({ names }) => [...names.used]));

  // In the 2014 dialect a definition may use a later one, so one pass is not enough.
  for (let size = -1; size < reached.size;) {
    size = reached.size;
    for (const { names } of scope.toReversed()) {
      if (![...names.declared].some((name) => reached.has(name))) continue;
      for (const name of names.used) reached.add(name);
    }
  }
  return reached;
}
