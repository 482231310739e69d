/** A backend process that reads the script's own text, as far as the journal has it in scope. */
import type { BackendSettings } from "../backend/backend.js";
import { startChild } from "../backend/child.js";
import { printOption, timeLimit } from "../backend/dialect.js";
import { Pipe } from "../backend/pipe.js";
import { findProgram, type Program } from "../backend/programs.js";
import { failure, mentionsMemory } from "../backend/responses.js";
import type { Budget } from "../logic/budget.js";
import { findOption, OPTION_ROWS } from "../session/options.js";
import type { TextCommand } from "./command.js";
import { Cursor } from "./cursor.js";
import type { Journal } from "./journal.js";

const SEPARATOR = "next command";
const SEPARATOR_LINE = new RegExp(`^"?${SEPARATOR}"?$`);
const REJECTION = /^(\(error |unsupported$)/m;

/** Of the options that slsmt acts on itself, these matter to the backend too. */
const SHARED_OPTION = /^(randomSeed|produce(?!Models))/;

const LIMIT_KEYWORDS = {
  z3: { time: ":timeout", resources: ":rlimit" },
  cvc5: { time: ":tlimit-per", resources: ":reproducible-resource-limit" },
};

interface Running {
  readonly pipe: Pipe;
  readonly cursor: Cursor;
  isNew: boolean;
}

export function isRejection(response: string): boolean {
  return REJECTION.test(response);
}

export class TextBackend {
  /** The commands that it has answered with an error. They are not sent again. */
  readonly refused = new WeakSet<TextCommand>();

  private running: Running | undefined;
  private foundProgram: Program | undefined;

  constructor(
    private readonly journal: Journal,
    private readonly settings: BackendSettings,
  ) {}

  get program(): Program {
    return (this.foundProgram ??= findProgram(this.settings.choice, this.settings.megabytes));
  }

  /**
   * Sends what it lacks of the journal, and gives the commands that it refuses. cvc5 ends at an error,
   * and is then started again.
   */
  async catchUp(budget: Budget): Promise<TextCommand[]> {
    const running = this.connect();
    const { popped, added } = running.cursor.advance();
    if (popped === 0 && added.length === 0) return [];

    const commands = added.filter((command) => this.takes(command));
    const texts = commands.map(({ text }) => `${text}(echo "${SEPARATOR}")\n`);
    const opening = openingOf(popped, running.isNew);
    running.isNew = false;

    const refused = refusedAmong(commands, await this.send(opening + texts.join(""), budget));
    if (refused.some(({ kind }) => kind === "push")) {
      await this.close();
      throw failure("refused a push");
    }
    for (const command of refused) this.refused.add(command);

    const hasEnded = running.pipe.isBroken && refused.length > 0;
    return hasEnded ? [...refused, ...(await this.catchUp(budget))] : refused;
  }

  /** The response to commands that leave the scope as it is. Precondition: it has caught up. */
  async ask(commands: string, budget: Budget): Promise<string> {
    return (await this.send(`${commands}\n`, budget)).join("\n");
  }

  /** `ask`, for a command that searches. A resource limit binds this command alone, unless it is 0. */
  search(command: string, budget: Budget, resources: number): Promise<string> {
    const keywords = LIMIT_KEYWORDS[this.program.name === "cvc5" ? "cvc5" : "z3"];
    const { set, lift } = timeLimit(keywords.time, budget.remaining);
    const limit = (count: number): string =>
      resources > 0 ? printOption(keywords.resources, count) : "";

    return this.ask(`${set}${limit(resources)}${command}\n${lift}${limit(0)}`, budget);
  }

  async close(): Promise<void> {
    await this.running?.pipe.close();
  }

  private connect(): Running {
    if (this.running?.pipe.isBroken === false) return this.running;

    const pipe = new Pipe(startChild(this.program), this.settings.record);
    return (this.running = { pipe, cursor: new Cursor(this.journal), isNew: true });
  }

  /** An error is a reply, even if the backend ends with it. */
  private async send(commands: string, budget: Budget): Promise<string[]> {
    const lines: string[] = [];

    // z3's `:smtlib2_compliant` turns `:print-success` on.
    const onLine = (line: string): void => void (line === "success" || lines.push(line));

    try {
      await this.running!.pipe.send({ commands, patience: 0, onLine }, budget);
    } catch (error) {
      budget.check();
      if (!lines.some((line) => isRejection(line) && !mentionsMemory(line))) throw error;
    }
    return lines;
  }

  private takes(command: TextCommand): boolean {
    if (command.isOwn || this.refused.has(command)) return false;
    if (command.kind !== "option") return true;

    const row = findOption(OPTION_ROWS, command.keyword);
    return row === undefined || SHARED_OPTION.test(row.name);
  }
}

/** A separator follows the response to each command. */
function refusedAmong(commands: readonly TextCommand[], lines: readonly string[]): TextCommand[] {
  const refused = new Set<TextCommand>();
  let position = 0;

  for (const line of lines) {
    if (SEPARATOR_LINE.test(line)) position++;
    else if (isRejection(line) && position < commands.length) refused.add(commands[position]);
  }
  return [...refused];
}

function openingOf(popped: number | "all", isNew: boolean): string {
  if (popped !== "all") return popped > 0 ? `(pop ${popped})\n` : "";
  return `${isNew ? "" : "(reset)\n"}${printOption(":produce-models", "true")}`;
}
