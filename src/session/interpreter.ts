/** The effect of each command, and its response. A command that fails throws. */
import type {
  Command,
  InquiryCommand,
  VerifierCommand,
  WrittenTerm,
} from "../elaborate/commands.js";
import { Definitions } from "../heap/definitions.js";
import { printSExpression, printString, type SExpression } from "../logic/s-expression.js";
import type { AbstractPredicate, DeclaredFunction } from "../logic/symbols.js";
import type { Variable } from "../logic/terms.js";
import type { CommandSource } from "../syntax/command-reader.js";
import { type CheckLog, type LastCheck, mayHaveDetail } from "./check-log.js";
import { certified } from "./certified.js";
import { budgetOf } from "./check.js";
import type { Environment } from "./dispatch.js";
import type { Host } from "./host.js";
import { type AnswerDescription, asSentence, describeAnswer, getInfo } from "./info.js";
import type { Inquiry } from "./inquiries.js";
import type { HeapView } from "./model-view.js";
import type { OptionState } from "./option-state.js";
import type { Options } from "./options.js";
import type { PostponedCheck, PostponedEmptiness } from "./postponed-check.js";
import { ScriptState } from "./script-state.js";
import { steeringOf } from "./steering.js";
import type { LemmaStore, LemmaView } from "./verifier/lemma-store.js";
import type { Verifier } from "./verifier/verifier.js";

export type Response = string | undefined;

/** The commands that still take effect when only the last check is answered. */
const STATE_COMMANDS: ReadonlySet<Command["kind"]> = new Set([
  "assert",
  "assume-lemma",
  "require-entail",
  "push",
  "pop",
  "set-option",
  "reset",
  "reset-assertions",
  "exit",
]);

export class Interpreter {
  hasExited = false;
  postponed: PostponedCheck | undefined;
  postponedEmptiness: PostponedEmptiness | undefined;

  private script!: ScriptState;
  private lemmas: LemmaStore | undefined;
  /** Those of the last command that gave an answer or a result. */
  private lastLemmas: LemmaView | undefined;
  private readonly definitions = new Definitions();
  private verifier: Verifier | undefined;
  private hasWarned = false;

  constructor(
    private readonly settings: OptionState,
    private readonly checks: CheckLog,
    private readonly host: Host,
  ) {
    this.reset();
  }

  private get options(): Options {
    return this.settings.options;
  }

  /** `hadError` tells whether an earlier command has failed. */
  async execute(source: CommandSource, hadError: boolean): Promise<Response> {
    const command = this.script.read(source, this.options.megabytes);
    this.warn();
    if (this.options.slComp || this.options.rewrite) {
      return this.postpone(command, source, hadError);
    }

    // `reset` turns `:print-success` off, yet the client that had it on waits for an answer.
    const wasAcknowledging = this.options.printSuccess && command.kind === "reset";
    try {
      const response = await this.perform(command, source);
      this.script.transcribe(command, source);
      return response ?? (this.options.printSuccess || wasAcknowledging ? "success" : undefined);
    } catch (error) {
      this.script.elaborator.revoke();
      throw error;
    }
  }

  get declaredSymbols(): (Variable | DeclaredFunction | AbstractPredicate)[] {
    return this.script.elaborator.declaredSymbols();
  }

  noteRefusal(source: CommandSource): void {
    this.script.noteRefusal(source);
  }

  getInfo(keyword: string): string {
    if (keyword === ":error-behavior" && this.options.strict) return `(${keyword} immediate-exit)`;

    const { last, count: checks, milliseconds: checkMilliseconds } = this.checks;
    const stackDepth = this.script.stack.depth;
    const assumptions = [...new Set(this.lastLemmas?.assumptionsUsed.map(({ name }) => name))];
    return getInfo(keyword, {
      answer: last?.answer,
      assumptions,
      stackDepth,
      checks,
      checkMilliseconds,
    });
  }

  /** What `get-info` says of the last answer or `fail`. A detailed explanation may take a search. */
  async describe(isDetailed = true): Promise<AnswerDescription> {
    const { failure, last } = this.checks;
    if (failure !== undefined) {
      return failure.describe(budgetOf(this.options), isDetailed);
    }

    const description = describeAnswer(last?.answer);
    if (last === undefined || !isDetailed || !mayHaveDetail(last)) return description;

    const { explainInDetail } = await import("./reasons/explanation.js");
    const detail = await explainInDetail(this.inquiry(last));
    return detail === undefined ? description : { ...description, explanation: asSentence(detail) };
  }

  async inquire(command: InquiryCommand): Promise<string> {
    const isAboutModel = ["get-model", "get-value", "get-assignment"].includes(command.kind);
    const last = isAboutModel ? await this.checkWithModel() : this.checks.current();
    return (await import("./inquiries.js")).respond(command, this.inquiry(last));
  }

  async heap(): Promise<HeapView> {
    return (await import("./inquiries.js")).getHeap(this.inquiry(await this.checkWithModel()));
  }

  private async answerInfo(keyword: string): Promise<string> {
    if (keyword === ":explanation") {
      return `(${keyword} ${printString((await this.describe()).explanation)})`;
    }
    if (keyword !== ":reason-unknown" || !this.checks.failure) return this.getInfo(keyword);
    return `(${keyword} ${(await this.describe(false)).reason})`;
  }

  /** A `fail` with no counter-model leaves the model of the check before it in place. */
  private async checkWithModel(): Promise<LastCheck> {
    const { failure, isFailureCurrent } = this.checks;
    const search = isFailureCurrent ? failure : undefined;
    return (await search?.counterModel(budgetOf(this.options))) ?? this.checks.current();
  }

  private inquiry(last: LastCheck): Inquiry {
    return {
      last,
      elaborator: this.script.elaborator,
      environment: this.environment(),
      budget: budgetOf(this.options),
    };
  }

  private warn(): void {
    const warning = this.script.elaborator.takeWarning();
    if (warning === undefined || this.hasWarned) return;

    this.hasWarned = true;
    this.host.write(this.options.diagnosticOutputChannel, `; slsmt: warning: ${warning}`);
  }

  private async postpone(
    command: Command,
    source: CommandSource,
    hadError: boolean,
  ): Promise<undefined> {
    // The postponed check must keep the lemmas that it had, whatever is assumed or popped later.
    const isShared = this.lemmas && this.postponed?.environment.lemmas?.store === this.lemmas;
    if (isShared && ["assume-lemma", "require-entail", "check-empty"].includes(command.kind)) {
      this.lemmas = this.lemmas?.copy();
    }

    if (STATE_COMMANDS.has(command.kind)) await this.perform(command, source);
    if (command.kind === "check-sat") {
      const { options } = this;
      this.postponed = { ...this.prepareCheck(command.assumptions, source), options, hadError };
    }
    if (command.kind === "check-empty") {
      const { language } = command;
      const { combine } = await import("../evidence/automata/combination.js");
      const { formulasOfAutomaton } = await import("../logic/automata.js");
      const query = this.script.query([], formulasOfAutomaton(combine(language)));
      this.postponedEmptiness = { language, query, environment: this.environment(), hadError };
    }
    this.script.transcribe(command, source);
  }

  private perform(command: Command, source: CommandSource): Response | Promise<Response> {
    switch (command.kind) {
      case "declaration":
      case "set-info":
        return undefined;
      case "assert":
      case "push":
      case "pop":
      case "reset-assertions":
        this.script.changeStack(command);
        this.checks.noteStackChange();
        return undefined;
      case "reset":
        return this.reset();
      case "exit":
        this.hasExited = true;
        return undefined;
      case "check-sat":
        return this.checkSat(command.assumptions, source);
      case "set-option":
        return this.setOption(command.keyword, command.value);
      case "get-option":
        return this.settings.get(command.keyword) ?? "unsupported";
      case "get-info":
        return this.answerInfo(command.keyword);
      case "echo":
        return printString(command.text);
      case "get-assertions":
        return `(${this.script.stack.assertions.map(({ formula }) => formula.text).join("\n ")})`;
      case "get-model":
      case "get-value":
      case "get-assignment":
      case "get-proof":
      case "get-word":
      case "get-unsat-core":
      case "get-unsat-assumptions":
        return this.inquire(command);
      default:
        return this.askVerifier(command);
    }
  }

  private async askVerifier(command: VerifierCommand): Promise<Response> {
    this.script.requireComplete();
    this.verifier ??= new (await import("./verifier/verifier.js")).Verifier();

    this.lemmas ??= new (await import("./verifier/lemma-store.js")).LemmaStore();
    const lemmas = this.lemmas.openOn(this.script.stack);
    if (command.kind !== "assume-lemma") this.lastLemmas = lemmas;

    return this.verifier.respond(command, {
      elaborator: this.script.elaborator,
      stack: this.script.stack,
      lemmas,
      environment: { ...this.environment(), lemmas },
      budget: budgetOf(this.options),
      record: (last) => {
        this.checks.record(last);
        this.checks.isLastCurrent = true;
      },
      recordSearch: (failure) => this.checks.recordSearch(failure),
    });
  }

  private reset(): undefined {
    this.settings.reset();
    this.script = new ScriptState(this.host.portfolio, this.host.backend.languages);
    this.script.adopt(this.options);
    this.checks.forget();
    this.lastLemmas = undefined;
  }

  private checkSat(
    assumptions: readonly WrittenTerm[],
    source: CommandSource,
  ): Promise<string> | undefined {
    const { assertions } = this.script.stack;
    const { start, query, environment, checker } = this.prepareCheck(assumptions, source);
    const { refusal, isIncomplete } = this.script;
    const asked = { start, assertions, assumptions, query, environment, checker, refusal };
    return this.checks.ask(asked, source.hasSuccessor === true && !isIncomplete && !refusal);
  }

  private prepareCheck(
    assumptions: readonly WrittenTerm[],
    source: CommandSource,
  ): Pick<PostponedCheck, "start" | "query" | "environment" | "checker"> {
    const environment = this.environment();
    this.lastLemmas = environment.lemmas;

    // Workers know no lemma, so one of them might answer with a model that an assumption rules out.
    const options = environment.lemmas?.store.hasGrants ? undefined : this.options;
    return {
      start: source.start,
      query: this.script.query(assumptions),
      environment,
      checker: certified(this.script.checker(source, options)),
    };
  }

  private setOption(keyword: string, written: SExpression | undefined): Response {
    const adopt = (options: Options): void => this.script.adopt(options);
    if (!this.settings.set(keyword, printSExpression(written ?? ""), adopt)) return "unsupported";
    return undefined;
  }

  private environment(): Environment {
    const { options, host, script } = this;
    const diagnose = (line: string): void => {
      host.write(options.diagnosticOutputChannel, `; ${line.replaceAll("\n", "\n; ")}`);
    };

    return {
      backend: host.backend,
      settings: options,
      definitions: this.definitions,
      logic: script.elaborator.logic,
      lemmas: this.lemmas?.openOn(script.stack),
      refusedLine: script.refusal?.start.line,
      reportFault: (description) => diagnose(`slsmt: ${description}; please report this as a bug`),
      ...steeringOf(options, diagnose),
    };
  }
}
