/** Runs a session's checks, at once or through the backlog, and remembers the last. */
import type { WrittenTerm } from "../elaborate/commands.js";
import type { Budget } from "../logic/budget.js";
import { InputError, type Position } from "../logic/diagnostics.js";
import type { Term, Variable } from "../logic/terms.js";
import type { CommandSource } from "../syntax/command-reader.js";
import type { Query } from "../theories/plugin.js";
import type { Assertion } from "./assertion-stack.js";
import { Backlog, type WaitingCheck } from "./backlog.js";
import { type Answer, budgetOf, type check } from "./check.js";
import type { AnswerDescription } from "./info.js";
import type { OptionState } from "./option-state.js";

export interface LastCheck {
  readonly assertions: readonly Assertion[];
  readonly assumptions: readonly WrittenTerm[];
  /** The variables of a lemma, which its counter-model shows too. */
  readonly parameters?: readonly Variable[];
  /** The right side, if the command was about an entailment. */
  readonly conclusion?: Term;
  /** An assertion that would be in scope was refused. */
  readonly lacksAssertion?: boolean;
  readonly query: Query;
  /** `get-proof` may improve its evidence. */
  answer: Answer;
  /** What was printed, where the command has words of its own for the answers. */
  readonly response?: string;
  /** What `get-word` prints. */
  readonly word?: () => string;
  readonly milliseconds: number;
  /** The same by the work clock. */
  readonly work: number;
}

/** Whether there is a stuck goal to show, or may be a right side that fails in a model. */
export function mayHaveDetail({ answer, conclusion, query }: LastCheck): boolean {
  if (answer.answer === "unknown") return answer.stuckGoal !== undefined;
  return answer.answer === "sat" && (conclusion !== undefined || query.layers.length > 0);
}

/** A command that printed `fail`. It finds out why only when it is asked. */
export interface FailedSearch {
  /** The explanation is the short one, unless `isDetailed`. */
  describe(budget: Budget, isDetailed: boolean): Promise<AnswerDescription>;
  /** A check whose model is a heap of A that lacks B. */
  counterModel(budget: Budget): Promise<LastCheck | undefined>;
}

/** A `check-sat`, with all that it needs of the session as it was then. */
interface AskedCheck extends WaitingCheck, Pick<LastCheck, "assertions" | "assumptions"> {
  readonly start: Position;
  readonly checker: typeof check;
  /** An assertion that was refused, and would be in scope. */
  readonly refusal?: CommandSource;
}

/** Where the responses go of checks that are answered after their command's turn. */
interface LateOutput {
  print(response: string): void;
  diagnose(line: string): void;
  /** Prints the work's response, or its error as that of the command at `start`. */
  reply(start: Position, work: () => Promise<string>): Promise<void>;
}

export class CheckLog {
  readonly backlog: Backlog<AskedCheck>;
  last: LastCheck | undefined;
  /** Whether the assertions are still those of the last check. */
  isLastCurrent = false;
  /** A search that has printed `fail` since the last check. */
  failure: FailedSearch | undefined;
  /** Whether the assertions are still those of that search. */
  isFailureCurrent = false;
  count = 0;
  milliseconds = 0;

  constructor(
    private readonly settings: OptionState,
    private readonly output: LateOutput,
  ) {
    this.backlog = new Backlog<AskedCheck>({
      budget: () => budgetOf(settings.options),
      answerAlone: (asked) => output.reply(asked.start, () => this.answer(asked)),
      report: (answers, milliseconds) => {
        for (const answer of answers) output.print(answer);
        this.count += answers.length;
        this.milliseconds += milliseconds;
      },
    });
  }

  /** A check that joins the backlog has its response printed later. */
  ask(asked: AskedCheck, mayBeBatched: boolean): Promise<string> | undefined {
    const { printSuccess, dumpModels, verbosity, certify } = this.settings.options;
    const printsAnswersOnly = !printSuccess && !dumpModels && verbosity === 0;
    const mayWait = mayBeBatched && !certify && printsAnswersOnly && this.backlog.suits(asked);

    this.forget();
    this.isLastCurrent = true;
    if (!mayWait && this.backlog.isEmpty) return this.answer(asked);

    this.backlog.add(asked);
    return undefined;
  }

  record(last: LastCheck): void {
    this.last = last;
    this.failure = undefined;
    this.count++;
    this.milliseconds += last.milliseconds;
  }

  forget(): void {
    this.last = undefined;
    this.failure = undefined;
  }

  /** `undefined` for a search that had a result. */
  recordSearch(failure: FailedSearch | undefined): void {
    this.failure = failure;
    this.isFailureCurrent = true;
  }

  noteStackChange(): void {
    this.isLastCurrent = false;
    this.isFailureCurrent = false;
  }

  adopt(answer: Answer, milliseconds: number): void {
    const query = { assertions: [], layers: [] };
    this.record({ assertions: [], assumptions: [], query, answer, milliseconds, work: 0 });
    this.isLastCurrent = false;
  }

  /** The last check, for a command that asks about it. */
  current(): LastCheck {
    if (this.last !== undefined && this.isLastCurrent) return this.last;
    throw new InputError("bad-state", "there has been no check-sat of these assertions");
  }

  private async answer(asked: AskedCheck): Promise<string> {
    const { assertions, assumptions, query, environment, checker } = asked;
    const started = performance.now();
    const budget = budgetOf(this.settings.options);
    const answer = this.qualified(await checker(query, environment, budget), asked.refusal);
    const milliseconds = performance.now() - started;

    const lacksAssertion = asked.refusal !== undefined;
    const cost = { milliseconds, work: budget.spent };
    this.record({ assertions, assumptions, lacksAssertion, query, answer, ...cost });
    this.backlog.observe(budget.spent);
    return answer.answer;
  }

  /** A client that overlooks an error takes `sat` for an answer about all that it has asserted. */
  private qualified(answer: Answer, refusal: CommandSource | undefined): Answer {
    if (answer.answer !== "sat" || refusal === undefined) return answer;

    const explanation = `the assertion at line ${refusal.start.line} was refused, and sat holds without it`;

    // A client that paused after the assertion has read the error, and may fail at any text on stderr.
    const isInformed = refusal.hasSuccessor === false;
    const hasOwnChannel = this.settings.options.diagnosticOutputChannel !== "stderr";
    if (!isInformed || hasOwnChannel) this.output.diagnose(explanation);
    return { ...answer, explanation };
  }
}
