/** A session that reads the journal only when a command of ours needs it. */
import { Budget } from "../logic/budget.js";
import { InputError } from "../logic/diagnostics.js";
import { printSExpression } from "../logic/s-expression.js";
import { incomplete } from "../logic/verdict.js";
import type { Failure, Reply, Session } from "../session/session.js";
import type { CommandSource } from "../syntax/command-reader.js";
import { showName } from "../syntax/suggestions.js";
import { Combination } from "./combination.js";
import { TextCommand } from "./command.js";
import { Cursor } from "./cursor.js";
import { GLOBAL_DECLARATIONS, type Journal } from "./journal.js";
import { partsOf } from "./names.js";
import type { TextBackend } from "./text-backend.js";

export const ABOUT_MODEL = /^(get-model|get-value|get-assignment|eval)$/;

export class LateSession {
  /** The errors of the commands that the session could not read when it caught up. */
  readonly failures = new WeakMap<TextCommand, Failure>();

  private readonly cursor: Cursor;
  /** The backend's commands in scope that the session lacks. */
  private unread: TextCommand[] = [];
  /** The relayed commands of which it is known whether the program took them. */
  private readonly settled = new WeakSet<TextCommand>();
  /** Whether the session's model may break one of those. */
  private isModelPartial = false;

  constructor(
    readonly session: Session,
    private readonly journal: Journal,
    readonly backend: TextBackend,
  ) {
    this.cursor = new Cursor(journal);
  }

  async catchUp(): Promise<void> {
    const { popped, added } = this.cursor.advance();

    if (popped === "all") {
      await this.reset();
    } else if (popped > 0) {
      await this.perform(`(pop ${popped})`);
    }

    if (this.unread.length > 0) {
      const kept = new Set(this.journal.commands.slice(0, -added.length || undefined));
      this.unread = this.unread.filter((command) => kept.has(command));
    }
    for (const command of added) await this.replay(command);
  }

  /**
   * A command that a stand-in's program has refused is not in force, though the session could read it.
   * The program's output does not tell which command it was, so the backend reads the new ones again.
   */
  async withdrawRefused(hasComplained: boolean): Promise<void> {
    const { journal, backend, settled } = this;
    const last = journal.entries.findLastIndex(({ command }) => settled.has(command));
    const suspects = journal.entries
      .slice(last + 1)
      .map(({ command }) => command)
      .filter(({ kind, isOwn }) => !isOwn && (kind === "fact" || kind === "declaration"));

    for (const command of suspects) settled.add(command);
    if (!hasComplained || suspects.length === 0) return;

    await this.session.respond(suspects[0].source.start, async () => {
      await backend.catchUp(Budget.unlimited());
      return undefined;
    });

    const refused = suspects.filter((command) => backend.refused.has(command));
    for (const command of refused) command.isRefused = true;

    const indexed = refused.find(({ isIndexed }) => isIndexed);
    if (indexed !== undefined) journal.reviseFrom(indexed);
  }

  /** The reply to a command that is not the backend's to answer. The caller delivers it. */
  async attempt(command: TextCommand): Promise<Reply> {
    await this.catchUp();

    const obstacle = this.obstacleTo(command);
    if (obstacle !== undefined) return this.fail(command, obstacle);

    if (command.kind === "check") return this.check(command);
    if (command.name === "eval") return evaluate(command, this.session);

    const reply = await this.perform(command.text, command);
    return reply === "invalid" ? this.doubtCounterModel(command) : reply;
  }

  /** Puts a command that `attempt` has just answered into the journal. */
  keep(command: TextCommand, reply: Reply): void {
    command.isOwn = true;
    command.isRefused = typeof reply === "object";
    if (command.isRefused && command.name !== "assert") return;

    this.journal.record(command);
    this.cursor.advance();
  }

  private async reset(): Promise<void> {
    const { lastAnswer } = this.session;
    await this.perform("(reset)");
    if (lastAnswer !== undefined) this.session.adopt(lastAnswer);

    // The journal itself moves global declarations out of a level that is popped.
    await this.perform("(set-option :global-declarations false)");
  }

  private async replay(command: TextCommand): Promise<void> {
    if (command.kind === "option" && GLOBAL_DECLARATIONS.test(command.keyword)) return;
    if (command.isRefused) return this.session.noteRefusal(command.source);

    // That option makes z3 acknowledge commands, and a client then waits for ours too.
    const isCompliance = command.kind === "option" && command.keyword === ":smtlib2-compliant";
    if (isCompliance && this.journal.role === "z3" && command.operand(1) === "true") {
      await this.perform("(set-option :print-success true)");
    }

    const obstacle = this.obstacleTo(command);
    const reply = await (obstacle
      ? this.fail(command, obstacle)
      : this.perform(command.text, command));
    if (typeof reply !== "object") return;

    this.failures.set(command, reply);
    if (command.kind === "option" || command.kind === "logic") return;

    if (command.isOwn && this.backend.refused.has(command))
      this.session.noteRefusal(command.source);
    else this.unread.push(command);
  }

  /** Why the session would get the command wrong, if it would. */
  private obstacleTo(command: TextCommand): string | undefined {
    if (this.isModelPartial && ABOUT_MODEL.test(command.name)) {
      return "there is no model: the backend holds a part of it";
    }

    if (this.mayNeedInfiniteSets(command)) return "z3's sets may be infinite";

    // A name that was not read may be an operator's too.
    for (const { names } of this.unread) {
      const name = [...names.declared].find((declared) => command.names.used.has(declared));
      if (name !== undefined)
        return `only the backend can read the declaration of ${showName(name)}`;
    }
    return undefined;
  }

  /** z3's sets are arrays. A complement or a quantifier can tell them from our finite ones. */
  private mayNeedInfiniteSets(command: TextCommand): boolean {
    if (this.journal.role !== "z3" || !command.isIndexed || command.isOwn) return false;

    const uses = (word: string): boolean =>
      command.names.used.has(word) && !this.journal.isDeclared(word);
    if (uses("complement")) return true;
    return (
      ["forall", "exists"].some(uses) && ["union", "intersection", "setminus", "subset"].some(uses)
    );
  }

  /** The tactic of a `check-sat-using` cannot change its meaning. */
  private async check(command: TextCommand): Promise<Reply> {
    const [, ...operands] = command.name === "check-sat-using" ? [] : partsOf(command.text);
    const isStandard = command.name === "check-sat-assuming";
    const assumptions = (isStandard ? operands.flat() : operands).map(printSExpression);

    this.isModelPartial = false;
    const source = isStandard
      ? { text: command.text, start: command.source.start }
      : asAssuming(command, assumptions);
    const reply = await this.session.attempt(source);
    if (typeof reply === "object" || reply === "unsat" || this.unread.length === 0) return reply;

    const combination = new Combination(this, this.journal, this.unread, command, assumptions);
    const answer = await combination.decide();
    this.isModelPartial = answer === "sat" && !combination.hasWholeModel;
    return answer;
  }

  /** A counter-model was found with no regard to the assertions that were not read. */
  private doubtCounterModel(command: TextCommand): Reply {
    const fact = this.unread.find(({ kind }) => kind !== "declaration");
    this.isModelPartial = false;
    if (fact === undefined) return "invalid";

    const { line } = fact.source.start;
    const cause = `${command.name} has a counter-model, but only the backend can read line ${line}`;
    this.session.adopt(incomplete(cause));
    return "unknown";
  }

  private fail({ source }: TextCommand, cause: string): Promise<Reply> {
    return this.session.respond(source.start, () => {
      throw new InputError("unsupported", cause);
    });
  }

  /** An error is placed as if in `origin`. */
  perform(text: string, origin = TextCommand.of(text)): Promise<Reply> {
    return this.session.attempt({ text, start: origin.source.start });
  }
}

/** A `check-sat` with operands, or one with none. The first operand keeps its column for an error. */
function asAssuming({ source }: TextCommand, assumptions: readonly string[]): CommandSource {
  const opening = "(check-sat-assuming (";
  const shift = assumptions.length === 0 ? 0 : opening.length - "(check-sat ".length;
  const { line, column } = source.start;
  return { text: `${opening}${assumptions.join(" ")}))`, start: { line, column: column - shift } };
}

/** z3's `eval`, in the session's model. */
export async function evaluate({ text, source }: TextCommand, session: Session): Promise<Reply> {
  const term = printSExpression(partsOf(text)[1] ?? "");
  const reply = await session.attempt({ text: `(get-value (${term}))`, start: source.start });
  return typeof reply === "string" ? printSExpression(partsOf(reply)[0][1]) : reply;
}
