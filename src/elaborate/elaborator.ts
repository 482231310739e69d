import type { BackendLanguages } from "../logic/backend-languages.js";
import { universeAxioms } from "../logic/collection-symbols.js";
import { InputError } from "../logic/diagnostics.js";
import { Feature, hasFeature } from "../logic/features.js";
import type { Layer } from "../logic/model.js";
import { groundInstancesOf } from "../logic/polymorphism.js";
import type { Notation } from "../logic/printer.js";
import type {
  AbstractPredicate,
  DeclaredFunction,
  RecursiveFunction,
  UnknownPredicate,
} from "../logic/symbols.js";
import type { Term, Variable } from "../logic/terms.js";
import type { CommandSource } from "../syntax/command-reader.js";
import { parseCommand } from "../syntax/parser.js";
import { withPosition } from "../syntax/source-errors.js";
import { elaborateCommand } from "./command-table.js";
import type { Command } from "./commands.js";
import {
  translateAssertions,
  translateSymbol,
  translateTerm,
  withWholeSets,
} from "./theories/dialect/query.js";
import { Environment, type NamedFormula } from "./environment.js";
import { findRule } from "./names.js";
import { formulaNotation, scriptNotation } from "./notation.js";
import { addUnknown } from "./verifier-commands.js";

/** Reads the commands of one script, and keeps track of the names that they bring in. */
export class Elaborator {
  /** While this is set, new names outlive `pop` and `resetAssertions`. */
  globalDeclarations = false;

  private readonly environment: Environment;
  private assumed: readonly Term[] = [];

  constructor(languages?: BackendLanguages) {
    this.environment = new Environment(languages);
  }

  get logic(): string | undefined {
    return this.environment.logic;
  }

  /** The predicates and functions in scope that `define-fun-rec` and `define-funs-rec` have made. */
  get recursiveDefinitions(): RecursiveFunction[] {
    return [...this.environment.recursiveDefinitions];
  }

  get unknowns(): UnknownPredicate[] {
    return [...this.environment.unknowns];
  }

  /** For one that a command has invented. It lasts as long as a definition that mentions it would. */
  declareUnknown(unknown: UnknownPredicate): void {
    const { environment } = this;
    environment.trail.transaction(this.globalDeclarations, () => addUnknown(unknown, environment));
  }

  /** Whether the script is in the 2014 dialect, whose state outlives `pop`. */
  get isInDialect(): boolean {
    return this.environment.dialect !== undefined;
  }

  get heapShares(): boolean {
    return this.environment.heapShares;
  }

  /** Whether the heap that is declared next has shares. */
  set heapShares(value: boolean) {
    if (value !== this.heapShares && this.layers.length > 0) {
      throw new InputError("bad-state", ":heap-shares must be set before declare-heap");
    }
    this.environment.heapShares = value;
  }

  get layers(): readonly Layer[] {
    return this.environment.layers;
  }

  /**
   * A faulty command throws an `InputError` with its position, and changes nothing. Commands that
   * move the assertion stack are only returned: the caller decides whether they take effect.
   */
  read(source: CommandSource): Command {
    const { environment } = this;
    const { spelling, dialect } = environment;
    environment.source = source;
    environment.expandedSize = 0;
    environment.warning = undefined;

    try {
      const node = parseCommand(source.text);
      return environment.trail.transaction(this.globalDeclarations, () => {
        return elaborateCommand(node, environment);
      });
    } catch (error) {
      environment.spelling = spelling;
      environment.dialect = dialect;
      throw positioned(error, source);
    }
  }

  /** A remark on a command that was read, which is given out once. */
  takeWarning(): string | undefined {
    const { warning } = this.environment;
    this.environment.warning = undefined;
    return warning;
  }

  /** Takes back the names of the command that was read last, which has failed to take effect. */
  revoke(): void {
    this.environment.trail.revoke();
  }

  /**
   * What the assertions of a check mean together: one formula for each, and after those the axioms of
   * `set.universe`. No theory may see them before. `beside` are other formulas that the check reads.
   */
  translate(assertions: readonly Term[], beside: readonly Term[] = []): readonly Term[] {
    const meanings = translateAssertions(assertions, this.environment);
    const axioms = universeAxioms([...meanings, ...beside, ...this.assumed]);
    return axioms.length === 0 ? meanings : [...meanings, ...axioms];
  }

  /** Any check may read the sides of an assumed lemma, until its level is popped. */
  noteAssumed(sides: readonly Term[]): void {
    const before = this.assumed;
    this.assumed = [...before, ...sides.filter((side) => hasFeature(side, Feature.cvc5))];
    this.environment.trail.record(() => (this.assumed = before));
  }

  push(levels: number): void {
    this.environment.trail.push(levels);
  }

  /** Precondition: that many levels have been pushed. */
  pop(levels: number): void {
    this.environment.trail.pop(levels);
  }

  /** Pops every level, and forgets the first level's names too, unless they are global. */
  resetAssertions(): void {
    this.environment.trail.undoAll();
  }

  /** The formula of a result, in terms that the script can write. */
  writable(formula: Term): Term {
    return withWholeSets(formula, this.environment);
  }

  /** The constants and uninterpreted functions in scope, in the order of their declarations, and then `further`. */
  declaredSymbols(
    further: readonly Variable[] = [],
  ): (Variable | DeclaredFunction | AbstractPredicate)[] {
    const { environment } = this;
    return [...environment.declaredSymbols, ...further]
      .flatMap(groundInstancesOf)
      .flatMap((symbol) => translateSymbol(symbol, environment));
  }

  /** The Boolean terms in scope that have a `:named` attribute. */
  namedFormulas(): NamedFormula[] {
    return [...this.environment.namedFormulas].map(({ name, term }) => {
      return { name, term: translateTerm(term, this.environment) };
    });
  }

  /** Whether the name means something here, as the user's or as a built-in one. */
  isTaken(name: string): boolean {
    return findRule(name, this.environment) !== undefined;
  }

  /** `notation`, with the empty heap as the script has it. A model always says `sep.emp`. */
  formulaNotation(reserved: readonly string[] = []): Notation {
    return formulaNotation(this.environment, reserved);
  }

  /** How to print for the user, going by the script so far. */
  notation(): Notation {
    return scriptNotation(this.environment);
  }
}

/** The engine has limits of its own, on its stack and on the size of a number. */
function positioned(error: unknown, source: CommandSource): unknown {
  if (error instanceof RangeError) {
    return new InputError("limit", "the command is too large or too deeply nested", source.start);
  }
  return error instanceof InputError ? withPosition(error, source) : error;
}
