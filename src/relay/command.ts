/** What the relay makes of a command, going by its first words. */
import { entryOf } from "../logic/containers.js";
import type { CommandSource } from "../syntax/command-reader.js";
import { type Names, namesOf, partsOf } from "./names.js";
import { INTERPOLANT_COMMANDS, OWN_COMMANDS } from "./vocabulary.js";

export type Kind =
  | "declaration"
  | "fact"
  | "logic"
  | "option"
  | "push"
  | "pop"
  | "reset"
  | "reset-assertions"
  | "check"
  /** Asks about the last check. */
  | "inquiry"
  /** Changes nothing, and does not depend on the assertions. */
  | "neutral"
  | "other";

const KINDS: readonly [RegExp, Kind][] = [
  [/^(assert(-soft|-not)?|minimize|maximize|rule|constraint|assume|include)$/, "fact"],
  [/^(declare|define)(-|$)|^(prove|assume)-lemma$/, "declaration"],
  [/^check-sat(-assuming|-using)?$/, "check"],
  [/^(get-(model|value|assignment|proof|unsat-core|unsat-assumptions)|eval|labels)$/, "inquiry"],
  [/^(echo|exit|set-info|get-info|get-option|simplify|display|help|help-tactic)$/, "neutral"],
  [/^set-logic$/, "logic"],
  [/^set-option$/, "option"],
  [/^push$/, "push"],
  [/^pop$/, "pop"],
  [/^reset$/, "reset"],
  [/^reset-assertions$/, "reset-assertions"],
];

const STANDARD_COMMAND =
  /^(assert|check-sat-assuming|declare-(const|datatypes?|fun|sort|sort-parameter)|define-(const|fun|funs?-rec|sort)|echo|exit|get-(assertions|assignment|info|model|option|proof|unsat-assumptions|unsat-core|value)|pop|push|reset|reset-assertions|set-(info|logic|option))$/;

const CHANGING_ASSERTIONS = new Set<Kind>(["fact", "push", "pop", "reset", "reset-assertions"]);

const COMMAND_NAME = /^\((?:\s|;[^\n]*\n)*([^\s();"|]+)/;
const PLAIN_LEVELS = /^\(\w+ ?(\d*)\)$/;

const knownKinds = new Map<string, Kind>();

function kindOf(name: string): Kind {
  let kind = knownKinds.get(name);
  if (kind !== undefined) return kind;

  kind = KINDS.find(([pattern]) => pattern.test(name))?.[1] ?? "other";
  if (kind !== "other") knownKinds.set(name, kind);
  return kind;
}

export class TextCommand {
  readonly name: string;
  readonly kind: Kind;
  /** Whether it is for slsmt alone, and the backend does not have it. */
  isOwn = false;
  /** Whether it was answered with an error. */
  isRefused = false;
  /** The session has refused the name that it would declare. */
  isNameTaken = false;
  /** Whether `:global-declarations` was on when it entered the journal. */
  isGlobal: boolean | undefined;
  /** Whether the journal must know the names that it declares. */
  isIndexed = false;

  private knownNames: Names | undefined;
  private knownMatches: Map<RegExp, boolean> | undefined;

  constructor(readonly source: CommandSource) {
    this.name = COMMAND_NAME.exec(source.text)?.[1] ?? "";
    this.kind = kindOf(this.name);

    const isAboutCheck = this.name === "get-info" && this.operand(0) === ":reason-unknown";
    if (isAboutCheck) this.kind = "inquiry";
    if ((this.kind === "push" || this.kind === "pop") && isNaN(this.levels)) this.kind = "other";
  }

  /** A command that the script does not have. */
  static of(text: string, start = { line: 1, column: 1 }): TextCommand {
    return new TextCommand({ text, start });
  }

  get text(): string {
    return this.source.text;
  }

  /** Whether the session knows this command, or it has no name at all. */
  get isStandard(): boolean {
    const { name, text } = this;
    if (name === "check-sat") return partsOf(text).length <= 1;
    // z3's form has a formula for the name, which may be a symbol. cvc5's may end in a grammar.
    if (name === "get-interpolant") {
      return this.operand(0) !== "" && !this.isNameTaken && partsOf(text).length <= 3;
    }
    if (INTERPOLANT_COMMANDS.has(name)) return true;
    return name === "" || STANDARD_COMMAND.test(name) || OWN_COMMANDS.has(name);
  }

  get changesAssertions(): boolean {
    return CHANGING_ASSERTIONS.has(this.kind);
  }

  get names(): Names {
    return (this.knownNames ??= namesOf(this.text));
  }

  /** For an assertion with `:named` terms, a command that defines those names and asserts nothing. */
  get namingAlone(): TextCommand | undefined {
    const { name, text, source, isOwn, isIndexed, isGlobal } = this;
    if (name !== "assert" || this.isRefused || !text.includes(":named")) return undefined;

    const { line, column } = source.start;
    const head = `(define-fun |assertion at ${line}:${column}| () Bool`;
    const definition = TextCommand.of(text.replace(COMMAND_NAME, head), source.start);
    return Object.assign(definition, { isOwn, isIndexed, isGlobal });
  }

  /** Of a `push` or a `pop`. */
  get levels(): number {
    const digits = PLAIN_LEVELS.exec(this.text)?.[1] ?? partsOf(this.text).slice(1).join(" ");
    return /^\d*$/.test(digits) ? Number(digits || 1) : NaN;
  }

  /** Of a `set-option` or a `get-option`, in one spelling: z3 ignores case, and takes `_` for `-`. */
  get keyword(): string {
    return this.operand(0).toLowerCase().replaceAll("_", "-");
  }

  /** Each check may ask this of all commands in scope, so the answer is kept. */
  matches(pattern: RegExp): boolean {
    return entryOf((this.knownMatches ??= new Map()), pattern, () => pattern.test(this.text));
  }

  /** The empty text, unless that operand is an atom. */
  operand(index: number): string {
    const part = partsOf(this.text)[index + 1];
    return typeof part === "string" ? part : "";
  }
}
