import type { Automaton } from "../logic/automata.js";
import type { BackendLanguages } from "../logic/backend-languages.js";
import { InputError } from "../logic/diagnostics.js";
import { areIdentical } from "../logic/intern-table.js";
import type { Layer } from "../logic/model.js";
import type { Sort } from "../logic/sorts.js";
import type {
  AbstractPredicate,
  DeclaredFunction,
  RecursiveFunction,
  UnknownPredicate,
} from "../logic/symbols.js";
import type { Term, Variable } from "../logic/terms.js";
import { showName } from "../syntax/suggestions.js";
import type { CommandSource } from "../syntax/command-reader.js";
import { DialectState } from "./theories/dialect/state.js";
import { Trail } from "./trail.js";

/** The core theory has the only functions that a declaration cannot hide. */
const RESERVED_NAMES = new Set("true false not and or xor => = distinct ite".split(" "));

/** One occurrence of a name in a term, with its operands already elaborated. */
export interface Use {
  readonly name: string;
  /** The operator to build, where the name is another spelling of it. */
  readonly operator?: string;
  readonly indices: readonly string[];
  /** The sort in `(as name sort)`. */
  readonly qualifier: Sort | undefined;
  readonly operands: readonly Term[];
  /** For a bare name, the sort of the operand before it. */
  readonly precedingSort?: Sort;
}

/** Checks a use and builds its term, or throws an `InputError`. */
export type Rule = (use: Use, environment: Environment) => Term;

/** A function or a constant of the user's. Those of one name differ in their domains. */
export interface Overload {
  /** May mention the parameters of a datatype. */
  readonly domain: readonly Sort[];
  readonly rule: Rule;
}

/** A sort, or a function from sorts to a sort. */
export interface SortRule {
  readonly arity: number;
  /** Whether more operands than `arity` are allowed. */
  readonly takesMore?: boolean;
  apply(operands: readonly Sort[], environment: Environment): Sort;
}

export interface NamedFormula {
  readonly name: string;
  readonly term: Term;
}

/** Where the language has two spellings, the first that the script used. */
export interface Spelling {
  readonly bags?: "qfbilia" | "cvc5";
  readonly nil?: string;
  readonly emp?: "indexed" | "bare" | "cvc5";
}

/** All that a script has declared and not yet popped. */
export class Environment {
  readonly trail = new Trail();
  readonly functions = new Map<string, readonly Overload[]>();
  /** By the name of the constructor. */
  readonly testers = new Map<string, readonly Overload[]>();
  readonly sorts = new Map<string, SortRule>();
  readonly declaredSymbols = new Set<Variable | DeclaredFunction | AbstractPredicate>();
  readonly recursiveDefinitions = new Set<RecursiveFunction>();
  readonly unknowns = new Set<UnknownPredicate>();
  readonly namedFormulas = new Set<NamedFormula>();
  readonly automata = new Map<string, Automaton>();

  layers: readonly Layer[] = [];
  /** The option `:heap-shares`, which holds for each layer that is added. */
  heapShares = false;
  /** The array sorts that the script has written with `->`. */
  readonly mapSorts = new Set<Sort>();
  logic: string | undefined;
  spelling: Spelling = {};
  /** Present once the script is in the 2014 dialect. */
  dialect: DialectState | undefined;
  /** The command that is being read. */
  source: CommandSource | undefined;
  /** The subterms that its calls of macros have copied so far. */
  expandedSize = 0;
  /** What is legal in that command, but probably not what its author meant. */
  warning: string | undefined;

  /** Without `languages`, only the names of our own tables are built in. */
  constructor(readonly languages?: BackendLanguages) {}

  /** If so, a function's name is a term, and a lambda of several variables is curried. */
  get usesMaps(): boolean {
    return this.mapSorts.size > 0 || this.logic?.startsWith("HO_") === true;
  }

  enterDialect(): DialectState {
    return (this.dialect ??= new DialectState());
  }

  addFunction(name: string, overload: Overload): void {
    this.requireUndeclared(name, overload.domain);
    this.addOverload(this.functions, name, overload);
  }

  requireUndeclared(name: string, wanted: Overload["domain"]): void {
    if (RESERVED_NAMES.has(name)) throw builtIn(name);

    const clashes = ({ domain }: Overload): boolean => areIdentical(domain, wanted);
    if (this.functions.get(name)?.some(clashes)) throw duplicate(showName(name));
  }

  /** A name that stands for a term. */
  addConstant(name: string, rule: Rule): void {
    this.addFunction(name, { domain: [], rule });
  }

  addTester(constructorName: string, overload: Overload): void {
    this.addOverload(this.testers, constructorName, overload);
  }

  addSort(name: string, rule: SortRule): void {
    if (name === "Bool") throw builtIn(name);
    if (this.sorts.has(name)) throw duplicate(`the sort ${showName(name)}`);

    this.sorts.set(name, rule);
    this.trail.record(() => this.sorts.delete(name));
  }

  addLayer(layer: Layer): void {
    const before = this.layers;
    this.layers = [...before, this.heapShares ? { ...layer, hasShares: true } : layer];
    this.trail.record(() => (this.layers = before));
  }

  /** Adds to `declaredSymbols`, `recursiveDefinitions` or `namedFormulas`. */
  addTo<Entry>(entries: Set<Entry>, entry: Entry): void {
    entries.add(entry);
    this.trail.record(() => entries.delete(entry));
  }

  noteSpelling<Topic extends keyof Spelling>(topic: Topic, choice: Spelling[Topic]): void {
    if (this.spelling[topic] === undefined) this.spelling = { ...this.spelling, [topic]: choice };
  }

  private addOverload(
    table: Map<string, readonly Overload[]>,
    name: string,
    added: Overload,
  ): void {
    table.set(name, [...(table.get(name) ?? []), added]);

    this.trail.record(() => {
      const rest = table.get(name)?.filter((overload) => overload !== added) ?? [];
      if (rest.length === 0) table.delete(name);
      else table.set(name, rest);
    });
  }
}

function builtIn(name: string): InputError {
  return new InputError("duplicate-name", `${name} is built in and cannot be declared`);
}

function duplicate(what: string): InputError {
  return new InputError("duplicate-name", `${what} is already declared`);
}
