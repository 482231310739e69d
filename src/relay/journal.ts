/**
 * The text of the commands in scope, in their order. A reader that has fallen behind, be it the
 * elaborator or a backend, catches up from here, and never sees what was popped in the meantime.
 */
import { TextCommand } from "./command.js";
import {
  DIALECT_SORTS,
  HEAP_WORDS,
  isLacking,
  isOwnSetting,
  INTERPOLANT_COMMANDS,
  OWN_COMMANDS,
  POSSIBLY_OWN,
  type Role,
} from "./vocabulary.js";

/** An entry that is moved is made anew, so two journals that share an entry share all before it. */
export interface Entry {
  readonly command: TextCommand;
  /** How many entries up to this one are ours, and how many of those are assertions. */
  readonly ownCommands: number;
  readonly ownFacts: number;
  readonly hasHeap: boolean;
  readonly depth: number;
}

const BOTTOM = { ownCommands: 0, ownFacts: 0, hasHeap: false, depth: 0 };

export const GLOBAL_DECLARATIONS = /^:global-decl(aration)?s$/;
const RECURSIVE_DEFINITION = /^define-funs?-rec$/;
const BEGINNING = /^(declaration|fact|push|check)$/;
const SETTING = /^(set-logic|[sg]et-option|get-info)$/;

export class Journal {
  readonly entries: Entry[] = [];
  hasGlobalDeclarations = false;

  /** Whether the program has read a command after which z3 refuses `:global-declarations`. */
  private hasBegun = false;
  /** The commands that declare a name, if they are ours or the name may be. */
  private readonly declarers = new Map<string, TextCommand[]>();

  constructor(
    readonly role: Role,
    private readonly initialOptions: readonly TextCommand[] = [],
  ) {
    for (const option of initialOptions) this.record(option);
  }

  get top(): Omit<Entry, "command"> {
    return this.entries.at(-1) ?? BOTTOM;
  }

  get commands(): TextCommand[] {
    return this.entries.map(({ command }) => command);
  }

  /** Decides whether the command is ours, and gives the words that make it so. */
  classify(command: TextCommand): string[] {
    const words = this.ownWordsOf(command);
    command.isOwn = words.length > 0;
    return words;
  }

  /** For a word of ours: whether the script has declared it. */
  isDeclared(word: string): boolean {
    return this.declarers.has(word);
  }

  /** Whether a command of ours declares the name. */
  isOwnName(name: string): boolean {
    return this.declarers.get(name)?.some(({ isOwn }) => isOwn) ?? false;
  }

  /** Gives the command its effect on the scope, if it has one. */
  record(command: TextCommand): void {
    this.hasBegun ||= !command.isOwn && BEGINNING.test(command.kind);

    switch (command.kind) {
      case "option":
        return this.setOption(command);
      case "declaration":
      case "fact":
      case "logic":
        return this.append(command);
      case "push":
        return command.levels > 0 ? this.append(command) : undefined;
      case "pop":
        return this.pop(command.levels);
      case "reset":
        return this.reset();
      case "reset-assertions":
        // z3 keeps its declarations and its levels.
        return this.rewriteFrom(0, (old) => {
          if (this.role !== "z3") return this.remainderOf(old);
          return old.kind === "fact" ? old.namingAlone : old;
        });
      default:
        // It asserts a formula that is not in its text, so no other reader can catch up with it.
        if (this.role === "cvc5" && command.name.startsWith("block-model")) this.append(command);
    }
  }

  /** Takes note that commands from this one on have become ours. */
  reviseFrom(first: TextCommand): void {
    const position = this.entries.findLastIndex(({ command }) => command === first);
    const commands = this.truncate(position);
    for (const command of commands) this.append(command);
  }

  private ownWordsOf(command: TextCommand): string[] {
    const { name, kind, text } = command;
    if (OWN_COMMANDS.has(name)) return [name];
    if (this.role === "none" && INTERPOLANT_COMMANDS.has(name) && command.isStandard) return [name];
    if (kind === "push" || kind === "pop" || name === "set-info" || name === "echo") return [];
    if (SETTING.test(name)) return [command.operand(0)].filter(isOwnSetting);

    const { hasHeap, ownCommands } = this.top;
    command.isIndexed = POSSIBLY_OWN.test(text);
    if (!command.isIndexed && ownCommands === 0) return [];

    // Once there is a heap, a recursive Boolean function is a least fixed point.
    const { used } = command.names;
    if (hasHeap && RECURSIVE_DEFINITION.test(name) && used.has("Bool")) return [name];

    return [...used].filter((word) => {
      if (this.declarers.has(word)) return this.isOwnName(word);
      return isLacking(word, this.role) || (hasHeap && HEAP_WORDS.has(word));
    });
  }

  private append(command: TextCommand): void {
    const { ownCommands, ownFacts, hasHeap, depth } = this.top;
    const { isOwn, isRefused, kind } = command;
    const bringsHeap = isOwn && !isRefused && kind === "declaration" && declaresHeap(command);

    command.isGlobal ??= this.hasGlobalDeclarations;
    this.entries.push({
      command,
      ownCommands: ownCommands + Number(isOwn),
      ownFacts: ownFacts + Number(isOwn && (kind === "fact" || command.name === "assume-lemma")),
      hasHeap: hasHeap || bringsHeap,
      depth: kind === "push" ? depth + command.levels : depth,
    });

    if (isRefused) return;
    for (const name of indexedNames(command)) {
      this.declarers.set(name, [...(this.declarers.get(name) ?? []), command]);
    }
  }

  /** Gives the commands that are removed. */
  private truncate(length: number): TextCommand[] {
    const removed = this.entries.splice(length).map(({ command }) => command);

    for (const command of removed) {
      for (const name of indexedNames(command)) {
        const rest = this.declarers.get(name)?.filter((other) => other !== command) ?? [];
        if (rest.length === 0) this.declarers.delete(name);
        else this.declarers.set(name, rest);
      }
    }
    return removed;
  }

  /** Of the options that end the journal, one replaces another, or a long session would pile them up. */
  private setOption(option: TextCommand): void {
    const { keyword } = option;
    if (GLOBAL_DECLARATIONS.test(keyword)) {
      if (this.role === "z3" && this.hasBegun) return;
      this.hasGlobalDeclarations = option.operand(1) === "true";
    }

    const first = this.entries.findLastIndex(({ command }) => command.kind !== "option") + 1;
    const replaced = this.entries.slice(first).findIndex((it) => it.command.keyword === keyword);
    const later = replaced < 0 ? [] : this.truncate(first + replaced).slice(1);
    for (const command of [...later, option]) this.append(command);
  }

  private pop(levels: number): void {
    const depth = this.top.depth - levels;
    if (depth < 0 || levels === 0) return;

    const position = this.entries.findLastIndex((entry) => entry.depth <= depth) + 1;
    const stillOpen = depth - (this.entries[position - 1]?.depth ?? 0);
    this.rewriteFrom(position, (command) => this.remainderOf(command));
    if (stillOpen > 0) this.append(TextCommand.of(`(push ${stillOpen})`));
  }

  /** z3 keeps its options. `:heap-shares` is none of them, and would change what the next script means. */
  private reset(): void {
    this.hasBegun = false;
    if (this.role === "z3") {
      return this.rewriteFrom(0, (old) => {
        return old.kind === "option" && old.keyword !== ":heap-shares" ? old : undefined;
      });
    }

    this.truncate(0);
    this.hasGlobalDeclarations = false;
    for (const option of this.initialOptions) this.record(option);
  }

  /** What is left of a command when its level is gone. */
  private remainderOf(command: TextCommand): TextCommand | undefined {
    const { kind, name } = command;
    if (kind === "option" || kind === "logic") return command;
    if (!command.isGlobal || name.endsWith("-lemma")) return undefined;
    return kind === "declaration" ? command : command.namingAlone;
  }

  private rewriteFrom(
    position: number,
    rewrite: (old: TextCommand) => TextCommand | undefined,
  ): void {
    for (const command of this.truncate(position).map(rewrite)) if (command) this.record(command);
  }
}

function declaresHeap({ name, names }: TextCommand): boolean {
  return name === "declare-heap" || [...DIALECT_SORTS].some((sort) => names.used.has(sort));
}

function indexedNames(command: TextCommand): Iterable<string> {
  if (!command.isOwn && !command.isIndexed) return [];
  return command.kind === "declaration" || command.text.includes(":named")
    ? command.names.declared
    : [];
}
