/**
 * Answers a script in slsmt's own forms, though the backend reads it as text. A declaration or an
 * assertion that the backend takes is not parsed. One that it refuses goes to the session, which
 * either reads it or words the error. So do the commands whose responses the session must print.
 */
import type { BackendSettings } from "../backend/backend.js";
import { Budget } from "../logic/budget.js";
import { InputError } from "../logic/diagnostics.js";
import { budgetOf } from "../session/check.js";
import type { Reply, Session } from "../session/session.js";
import { LONGEST_COMMAND } from "../syntax/command-reader.js";
import { TextCommand } from "./command.js";
import { mayBoundDeclaredSort } from "./finite-sorts.js";
import { GLOBAL_DECLARATIONS, type Journal } from "./journal.js";
import { ABOUT_MODEL, evaluate, LateSession } from "./late-session.js";
import { dependsOnOwnFacts, supersedesCheck } from "./routing.js";
import { isRejection, TextBackend } from "./text-backend.js";
import { checkText, type TextCheck } from "./text-check.js";

/** z3 would see another end of the command than we do. */
const MISREAD = /\\\||\0/;

/** The session guards against z3's faults with constant arrays, and with characters beyond ASCII. */
const NEEDS_GUARD = /[\s(](const|lambda)[\s(;]|"[^"]*[^\0-\x7f]/;

/** z3 unfolds recursive definitions as it reads, maybe for ever. So a time limit binds its reading too. */
const LEAST_READING_MILLISECONDS = 4000;

const UNKNOWN_TO_BACKEND = /^unsupported$|expected SMT-LIBv2 command/m;

export class TextRoute {
  private readonly backend: TextBackend;
  private readonly late: LateSession;
  /** They are in the journal, and their responses are owed. */
  private pending: TextCommand[] = [];
  /** The last check, while the session has yet to make it. */
  private open: { command: TextCommand; onBackend?: TextCheck } | undefined;
  private isBackendDamaged = false;

  constructor(
    private readonly session: Session,
    private readonly journal: Journal,
    settings: BackendSettings,
  ) {
    this.backend = new TextBackend(journal, settings);
    this.late = new LateSession(session, journal, this.backend);
  }

  /** The session will read the script again, and lose this check on the way. */
  resumeAfter(check: TextCommand | undefined): void {
    this.open = check && { command: check };
  }

  async answer(command: TextCommand): Promise<void> {
    const { hasSuccessor, text } = command.source;
    this.journal.classify(command);

    // Only a command that the input has cut short lacks `hasSuccessor`.
    const isWhole = hasSuccessor !== undefined && text.length < LONGEST_COMMAND;
    if (!isWhole || MISREAD.test(text)) command.isOwn = true;

    if (this.isSilent(command)) {
      if (command.kind === "pop" || command.kind === "reset-assertions") await this.settle();
      if (command.changesAssertions) this.open = undefined;

      this.journal.record(command);
      this.pending.push(command);
      return hasSuccessor ? undefined : this.settle();
    }

    await this.settle();
    if (!this.session.hasExited) await this.respond(command);
  }

  /** Prints the responses that are owed. */
  async settle(): Promise<void> {
    const { pending, session } = this;
    this.pending = [];
    if (pending.some(({ kind }) => kind === "fact" || kind === "declaration" || kind === "logic")) {
      await this.updateBackend(pending);
    }

    const isAnyRefused = pending.some(({ isOwn }) => isOwn);
    if (isAnyRefused) await this.late.catchUp();
    if (!isAnyRefused && !session.options.printSuccess) return;

    for (const command of pending) {
      const failure = command.isOwn ? this.late.failures.get(command) : undefined;
      command.isRefused = failure !== undefined;
      if (!session.hasExited) await session.deliver(failure ?? this.success);
    }
  }

  /**
   * Lets the backend answer a command that the session does not know. If the backend does not know it
   * either, `refusal` is the response, and the result is false.
   */
  async offer(command: TextCommand, refusal: Reply): Promise<boolean> {
    const { session, journal } = this;
    journal.classify(command);

    if (command.name === "eval") {
      await session.deliver(await evaluate(command, session));
      return false;
    }

    const isReady = await this.updateBackend([]);
    const isEligible =
      isReady && command.source.hasSuccessor !== undefined && !MISREAD.test(command.text);
    const isApart = command.isOwn || dependsOnOwnFacts(command, journal);
    if (command.kind === "check" && isEligible) {
      await this.check(command);
      return true;
    }

    const reply = isEligible && !isApart ? await this.askBackend(command) : "unsupported";
    const isTaken = typeof reply !== "object" && reply !== "unsupported";
    const isOwnRefusal = reply === "unsupported" || (!isTaken && refusal === "unsupported");

    if (isTaken) journal.record(command);
    if (isTaken && command.changesAssertions) this.open = undefined;
    await session.deliver(isOwnRefusal ? refusal : reply);
    return isTaken;
  }

  close(): Promise<void> {
    return this.backend.close();
  }

  private get success(): Reply {
    return this.session.options.printSuccess ? "success" : undefined;
  }

  private isSilent(command: TextCommand): boolean {
    const { kind } = command;
    if (command.isOwn || !command.isStandard) return false;
    if (kind === "pop") return command.levels <= this.journal.top.depth;
    if (kind !== "option")
      return command.changesAssertions || kind === "declaration" || kind === "logic";
    return GLOBAL_DECLARATIONS.test(command.keyword) && /^(true|false)$/.test(command.operand(1));
  }

  /** What the backend refuses becomes ours, and so does all that is pending if it fails: then false. */
  private async updateBackend(pending: readonly TextCommand[]): Promise<boolean> {
    const { remaining } = budgetOf(this.session.options);
    const budget = Budget.of(Math.max(remaining, LEAST_READING_MILLISECONDS));

    let refused = pending;
    const failure = await this.session.respond({ line: 1, column: 1 }, async () => {
      refused = await this.backend.catchUp(budget);
      return undefined;
    });

    const moved = refused.filter(({ kind }) => /^(fact|declaration|logic)$/.test(kind));
    for (const command of moved) command.isOwn = true;
    if (moved.length > 0) this.journal.reviseFrom(moved[0]);
    return failure === undefined;
  }

  private async respond(command: TextCommand): Promise<void> {
    const { session, journal } = this;
    const { kind, name, source } = command;

    if (kind === "check") return this.check(command);
    if (kind === "inquiry" && name !== "get-info")
      return session.deliver(await this.inquire(command));

    if (name === "get-option" && GLOBAL_DECLARATIONS.test(command.keyword)) {
      return session.deliver(String(journal.hasGlobalDeclarations));
    }

    const isAboutStack = name === "get-info" && command.keyword === ":assertion-stack-levels";
    const isForeign = !command.isStandard && !command.isOwn;
    const needsScope =
      isAboutStack || !(kind === "option" || kind === "neutral" || name === "get-info");
    if (needsScope && !isForeign) return this.answerInSession(command);

    const reply = await session.attempt(source);
    if (reply === "unsupported" || (isForeign && typeof reply === "object")) {
      return void (await this.offer(command, reply));
    }

    if (kind === "option" && typeof reply !== "object") journal.record(command);
    await session.deliver(reply);
  }

  private async answerInSession(command: TextCommand): Promise<void> {
    const reply = await this.late.attempt(command);
    if (supersedesCheck(command)) this.open = undefined;

    this.late.keep(command, reply);
    await this.session.conclude(command.source, reply);
  }

  private async check(command: TextCommand): Promise<void> {
    const { session, backend } = this;
    if (this.isBackendDamaged) await backend.close();

    await this.updateBackend([]);
    if (this.needsSession(command)) return this.answerInSession(command);

    const started = performance.now();
    let onBackend: TextCheck | undefined;
    await session.respond(command.source.start, async () => {
      onBackend = await checkText(command, backend, session.options);
      return undefined;
    });

    this.isBackendDamaged = onBackend?.wasStopped ?? false;
    if (onBackend === undefined) return this.answerInSession(command);

    const { answer } = onBackend;
    this.open = { command, onBackend };
    session.adopt(answer, performance.now() - started);
    await session.deliver(answer.answer);

    if (session.options.dumpModels && answer.answer === "sat") {
      await session.deliver(
        await this.inquire(TextCommand.of("(get-model)", command.source.start)),
      );
    }
  }

  private needsSession(check: TextCommand): boolean {
    const { journal } = this;
    if (check.isOwn || dependsOnOwnFacts(check, journal)) return true;

    const commands = [check, ...journal.commands];
    if (journal.top.hasHeap && commands.some(mayBoundDeclaredSort)) return true;
    return commands.some((command) => command.matches(NEEDS_GUARD)) && !this.hasNativeScope;
  }

  /** Whether a command that only the backend knows, such as `maximize`, bears on the checks. */
  private get hasNativeScope(): boolean {
    return this.journal.commands.some(({ isOwn, isStandard }) => !isOwn && !isStandard);
  }

  /** The session makes the check again, since it prints models and cores in a form of its own. */
  private async inquire(command: TextCommand): Promise<Reply> {
    const { open, late } = this;
    if (open === undefined) return late.attempt(command);

    const answer = open.onBackend?.answer;
    const mayAskBackend = answer !== undefined && !command.isOwn;
    const isNative = !open.command.isStandard || this.hasNativeScope;

    // All values after one check must come from one side, or they would not be of one model.
    const isBackends = ABOUT_MODEL.test(command.name)
      ? answer?.answer === "unknown"
      : !command.isStandard;
    if (mayAskBackend && (isNative || isBackends)) return this.askBackend(command);

    const repeated = await late.attempt(open.command);
    if (mayAskBackend && repeated !== answer.answer) {
      this.session.adopt(answer);
      return this.askBackend(command);
    }

    this.open = undefined;
    return late.attempt(command);
  }

  /** A command that adds to the scope is only tried here. It takes effect through the journal. */
  private askBackend({ kind, text, source }: TextCommand): Promise<Reply> {
    const { backend, session } = this;
    const trial = kind === "fact" || kind === "declaration" ? `(push 1)${text}(pop 1)` : text;

    return session.respond(source.start, async () => {
      const budget = budgetOf(session.options);
      const response = await (kind === "other"
        ? backend.search(trial, budget, session.options.resourceLimit)
        : backend.ask(trial, budget));

      if (UNKNOWN_TO_BACKEND.test(response)) return "unsupported";
      if (isRejection(response)) throw new InputError("backend", causeIn(response));
      return response || (session.options.printSuccess ? "success" : undefined);
    });
  }
}

/** The backend's positions are in the text that it was sent, and not in the script. */
function causeIn(response: string): string {
  const [line] = response.slice(response.indexOf('(error "') + '(error "'.length).split("\n");
  return line.replace(/^line \d+ column \d+: |^Parse Error: \S+ |\s*"\)$/g, "");
}
