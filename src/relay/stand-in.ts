/**
 * slsmt in the place of z3 or cvc5. The program gets each command as text, and we wait for none of its
 * responses. A command of ours is held back, and so is a check once one of our assertions is in scope.
 * Those go to a session, which is loaded at the first of them.
 *
 * A location sort is infinite. So if a heap is declared and a quantifier ranges over a declared sort,
 * the session checks the program's `sat` again.
 */
import { CommandSplitter, type VerbatimCommand } from "../syntax/command-splitter.js";
import { TextCommand } from "./command.js";
import { mayBoundDeclaredSort } from "./finite-sorts.js";
import { Journal } from "./journal.js";
import type { LateSession } from "./late-session.js";
import type { RelayedProgram } from "./relayed-program.js";
import { dependsOnOwnFacts, mayBeBackends, supersedesCheck } from "./routing.js";
import { POSSIBLY_OWN, POSSIBLY_OWN_SETTING, type Role } from "./vocabulary.js";

export interface StandInSettings {
  readonly role: Role;
  /** What the program's flags have set. */
  readonly options: readonly TextCommand[];
  /** Text comes and goes as Latin-1, a character for each byte. This gives what the bytes mean. */
  decode(bytes: string): string;
  loadSession(journal: Journal): Promise<LateSession>;
}

const NOT_ASCII = /[\x80-\xff]/;
const ABOUT_EVIDENCE = /^:(explanation|evidence)$/;

/** Whether a whole script can go to the program as it is. */
export function holdsNothingOfOurs(script: string, role: Role): boolean {
  if (!POSSIBLY_OWN.test(script) && !POSSIBLY_OWN_SETTING.test(script)) return true;

  const journal = new Journal(role);
  return new CommandSplitter().feed(script).every((source) => {
    const command = new TextCommand(source);
    journal.classify(command);
    journal.record(command);
    return !command.isOwn;
  });
}

export class StandIn {
  private readonly journal: Journal;
  private late: LateSession | undefined;
  /** The last check, if the program answered it and the session has not. */
  private relayedCheck: TextCommand | undefined;
  private isLastCheckOurs = false;
  private hasExited = false;

  constructor(
    private readonly program: RelayedProgram,
    private readonly settings: StandInSettings,
  ) {
    this.journal = new Journal(settings.role, settings.options);
  }

  get hadError(): boolean {
    return this.late?.session.hadError ?? false;
  }

  /** Resolves when the script has ended. The program may still be at work then. */
  async run(chunks: Iterable<Buffer> | AsyncIterable<Buffer>): Promise<void> {
    const splitter = new CommandSplitter();

    for await (const chunk of chunks) {
      const sources = splitter.feed(chunk.toString("latin1"));

      for (const source of sources) {
        const pending = this.take(source, source !== sources.at(-1));
        if (pending !== undefined) await pending;
        if (this.hasExited) return;
      }

      // cvc5 waits for the end of the line.
      this.program.write(splitter.takeGap());
      await this.program.flush();
    }
    this.program.write(splitter.rest);
  }

  /** Gives a promise only if the command needs more than to be relayed. */
  private take(source: VerbatimCommand, hasSuccessor: boolean): Promise<void> | undefined {
    const { gap, text, start } = source;
    const meaning = NOT_ASCII.test(text) ? this.settings.decode(text) : text;
    const command = new TextCommand({ text: meaning, start, hasSuccessor });
    const words = this.journal.classify(command);
    this.program.write(gap);

    if (command.isOwn || this.concernsSession(command)) return this.answer(command, text, words);
    if (command.kind === "check" && this.mayNeedInfiniteSorts(command)) {
      return this.checkBothWays(command, text);
    }
    return void this.relay(command, text);
  }

  private concernsSession(command: TextCommand): boolean {
    if (command.kind === "inquiry") return this.isLastCheckOurs;
    if (command.kind !== "option") return dependsOnOwnFacts(command, this.journal);

    // The program's own channel must stay the one that we read.
    if (command.keyword !== ":regular-output-channel") return false;
    return command.operand(1) !== '"stdout"' || this.program.channel !== "stdout";
  }

  private relay(command: TextCommand, bytes: string): void {
    this.program.write(bytes);
    this.journal.record(command);

    if (command.kind === "check") {
      this.program.checksUnderWay++;
      this.relayedCheck = command;
      this.isLastCheckOurs = false;
    } else if (command.changesAssertions) {
      this.relayedCheck = undefined;
    }
  }

  private async answer(command: TextCommand, bytes: string, words: string[]): Promise<void> {
    const [late] = await Promise.all([this.loadSession(), this.program.drain()]);
    await late.withdrawRefused(this.program.hasComplained);
    this.program.hasComplained = false;

    const asksAboutCheck = command.kind === "inquiry" || ABOUT_EVIDENCE.test(words[0]);
    if (asksAboutCheck && this.relayedCheck !== undefined) {
      await late.attempt(this.relayedCheck);
      this.noteOwnCheck();
    }

    const reply = await late.attempt(command);
    if (typeof reply === "object" && mayBeBackends(words, this.journal)) {
      command.isOwn = false;
      return this.relay(command, bytes);
    }

    if (supersedesCheck(command)) this.noteOwnCheck();
    late.keep(command, reply);
    this.program.skip(bytes);

    // Without a logic, cvc5 prints a warning.
    const lacksLogic =
      command.kind === "logic" && !command.isRefused && this.settings.role === "cvc5";
    if (lacksLogic) await this.program.capture(() => this.program.write("(set-logic ALL)"));

    await late.session.conclude(command.source, reply);
    this.program.channel = late.session.options.regularOutputChannel;
    this.hasExited = late.session.hasExited;
  }

  private noteOwnCheck(): void {
    this.relayedCheck = undefined;
    this.isLastCheckOurs = true;
  }

  /** The program may give a location sort a finite domain. */
  private mayNeedInfiniteSorts(check: TextCommand): boolean {
    const { journal } = this;
    return journal.top.hasHeap && [check, ...journal.commands].some(mayBoundDeclaredSort);
  }

  /** Of the program's answers, only `sat` is in doubt. */
  private async checkBothWays(command: TextCommand, bytes: string): Promise<void> {
    const response = await this.program.capture(() => this.relay(command, bytes));
    if (!/^sat$/m.test(response)) return this.program.print(response);
    return this.answer(command, "", []);
  }

  private async loadSession(): Promise<LateSession> {
    return (this.late ??= await this.settings.loadSession(this.journal));
  }
}
