/**
 * When slsmt speaks as itself, the session reads each command, and this only keeps the journal. It
 * hands the rest of a script to a `TextRoute` in two cases: the script uses a command or an option
 * that only the backend knows, or it is a verifier's long prelude, which z3 reads far faster than we.
 */
import type { BackendSettings } from "../backend/backend.js";
import { InputError } from "../logic/diagnostics.js";
import { isModuleParameter } from "../session/foreign-options.js";
import type { ForeignOptions } from "../session/option-state.js";
import type { Reply, Session } from "../session/session.js";
import type { CommandSource } from "../syntax/command-reader.js";
import { TextCommand } from "./command.js";
import { Journal } from "./journal.js";
import type { TextRoute } from "./text-route.js";

/** In characters. Up to here reading costs less than to start a process. */
const SHORT_SCRIPT = 8000;

/** The signs of a script that is written for z3's own search. */
const TUNED_FOR_Z3 = /^\(set-option :(smt\.|auto[-_]config)|:pattern\b/i;

export class Bypass {
  private readonly journal: Journal;
  private route: TextRoute | undefined;
  private isRouted = false;
  private length = 0;
  private isTuned = false;
  /** Whether a flag has set an option that the session does not pass on. */
  private readonly needsRoute: boolean;
  /** The last check, while the assertions are still its own. */
  private lastCheck: TextCommand | undefined;

  constructor(
    private readonly session: Session,
    private readonly settings: BackendSettings,
    foreign: ForeignOptions,
  ) {
    const { randomSeed, resourceLimit, globalDeclarations } = session.options;
    const options = [
      ...foreign,
      ...(randomSeed > 0 ? [[":random-seed", randomSeed]] : []),
      ...(resourceLimit > 0 ? [[":rlimit", resourceLimit]] : []),
      ...(globalDeclarations ? [[":global-declarations", true]] : []),
    ];
    const commands = options.map((option) => TextCommand.of(`(set-option ${option.join(" ")})`));
    this.journal = new Journal("none", commands);
    this.needsRoute = [...foreign.keys()].some(isModuleParameter);
    this.isTuned = commands.some(({ text }) => TUNED_FOR_Z3.test(text));
  }

  async answer(source: CommandSource): Promise<void> {
    const command = new TextCommand(source);
    if (command.kind === "reset" && this.isRouted) await this.leaveRoute();
    else if (!this.isRouted && this.callsForRoute(command)) await this.enterRoute();
    if (this.isRouted) return this.route!.answer(command);

    const reply = await this.session.attempt(source);
    if (this.mayBeForeign(command, reply)) return this.offer(command, reply);

    this.note(command, reply);
    await this.session.conclude(source, reply);
  }

  /** Prints what is still owed. */
  async finish(): Promise<void> {
    if (this.isRouted) await this.route!.settle();
  }

  /** Ends the backend's process. It starts again if it is needed. */
  async close(): Promise<void> {
    await this.route?.close();
  }

  private callsForRoute({ kind, text }: TextCommand): boolean {
    if (kind === "reset") return false;
    if (this.needsRoute) return true;
    if (this.journal.top.ownCommands > 0 || this.settings.choice === "cvc5") return false;

    this.length += text.length;
    this.isTuned ||= TUNED_FOR_Z3.test(text);
    if (!this.isTuned || this.length <= SHORT_SCRIPT) return false;

    const { jobs, draw, verbosity } = this.session.options;
    return jobs === 1 && draw === "" && verbosity === 0;
  }

  private mayBeForeign(command: TextCommand, reply: Reply): boolean {
    if (reply === "unsupported") return !this.journal.top.hasHeap;
    if (typeof reply !== "object" || this.journal.top.hasHeap) return false;

    command.isNameTaken =
      reply.error instanceof InputError && reply.error.code === "duplicate-name";
    return !command.isStandard;
  }

  private async offer(command: TextCommand, refusal: Reply): Promise<void> {
    const route = await this.prepareRoute();
    this.isRouted = await route.offer(command, refusal);
  }

  private note(command: TextCommand, reply: Reply): void {
    const { journal } = this;
    const { kind } = command;

    if (typeof reply === "object") {
      command.isOwn = command.isRefused = true;
      if (command.name === "assert") journal.record(command);
      return;
    }

    if (kind === "reset") [this.length, this.isTuned] = [0, false];
    if (kind === "check") this.lastCheck = command;
    else if (command.changesAssertions) this.lastCheck = undefined;
    if (reply === "unsupported") return;

    // No route is entered while there is a heap, and what is said after it goes when it goes.
    const isLocal = !journal.hasGlobalDeclarations && (kind === "fact" || kind === "declaration");
    if (isLocal && journal.top.hasHeap) return;

    // Beside one assertion of ours no check can go to the backend, so the others need not be told apart.
    if (kind === "fact" && journal.top.ownFacts > 0) command.isOwn = true;
    else if (kind === "fact" || kind === "declaration" || kind === "logic")
      journal.classify(command);
    journal.record(command);
  }

  private async enterRoute(): Promise<void> {
    await this.prepareRoute();
    this.isRouted = true;
  }

  private async prepareRoute(): Promise<TextRoute> {
    const { TextRoute } = await import("./text-route.js");
    await this.session.flush();

    this.route ??= new TextRoute(this.session, this.journal, this.settings);
    this.route.resumeAfter(this.lastCheck);
    return this.route;
  }

  private async leaveRoute(): Promise<void> {
    await this.finish();
    await this.close();
    this.route = undefined;
    this.isRouted = false;
  }
}
