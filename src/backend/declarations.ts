/** Declares what terms need, each thing once, and forgets declarations when their frame is popped. */
import type { Budget } from "../logic/budget.js";
import { Feature, hasFeature } from "../logic/features.js";
import type { Solver } from "../logic/foreign.js";
import { printApplication, printSort, printSortedVariables, printTerm } from "../logic/printer.js";
import type { Sort } from "../logic/sorts.js";
import {
  type Constructor,
  constructorsOf,
  type DeclaredFunction,
  definitionOf,
  type FunctionSymbol,
  type RecursiveFunction,
} from "../logic/symbols.js";
import type { Element, Term, Variable } from "../logic/terms.js";
import { freeVariables, subterms } from "../logic/traversal.js";
import { GiveUp, outsideFragment } from "../logic/verdict.js";
import { Names } from "./names.js";

type Declarable = Sort | FunctionSymbol | Variable | Element;

/** A datatype that nests its own parameter ever deeper has no end of instances. */
const MOST_INSTANCES = 2000;

export class Declarations {
  readonly names: Names;

  /** In order of declaration. */
  private readonly entries: Declarable[] = [];
  private readonly declared = new Set<Declarable>();
  private text = "";

  constructor(solver: Solver = "z3") {
    this.names = new Names(solver);
  }

  /** A mark for `truncate`. */
  get size(): number {
    return this.entries.length;
  }

  /** All that is in scope, the constructors and selectors of datatypes included. */
  get all(): readonly Declarable[] {
    return this.entries;
  }

  get elements(): Element[] {
    return this.entries.filter((entry) => "kind" in entry && entry.kind === "element");
  }

  sortsByName(): Map<string, Sort> {
    const sorts = this.entries.filter((entry): entry is Sort => !("kind" in entry));
    return new Map(sorts.map((sort) => [this.names.sort(sort) ?? "", sort]));
  }

  truncate(size: number): void {
    for (const entry of this.entries.splice(size)) this.declared.delete(entry);
  }

  /** Whether the terms can be sent with no further declaration. */
  covers(terms: readonly Term[], budget: Budget): boolean {
    const { size } = this;
    const isCovered = this.declare(terms, budget) === "";
    this.truncate(size);
    return isCovered;
  }

  /** The commands that must come before the terms, a line each. If time runs out, none counts. */
  declare(roots: readonly Term[], budget: Budget): string {
    this.text = "";
    const start = this.size;
    const recursive: RecursiveFunction[] = [];

    this.declareSymbolsIn(roots, new Set(), recursive);
    for (const symbol of recursive) {
      const { parameters, body } = definitionOf(symbol);
      this.declareSymbolsIn([body], new Set(parameters), recursive);
    }

    try {
      if (recursive.length > 0) this.defineRecursively(recursive, budget);
    } catch (error) {
      this.truncate(start);
      throw error;
    }
    this.separateElementsFrom(start);
    return this.text;
  }

  /** Recursive functions are only listed, because they are defined together. */
  private declareSymbolsIn(
    roots: readonly Term[],
    parameters: ReadonlySet<Variable>,
    recursive: RecursiveFunction[],
  ): void {
    const isQuantified = roots.some((root) => hasFeature(root, Feature.quantifier));
    const free = isQuantified ? freeVariables(roots) : undefined;

    for (const term of subterms(roots)) {
      this.declareSort(term.sort);

      if (term.kind === "binder") {
        for (const variable of term.variables) this.declareSort(variable.sort);
      } else if (term.kind === "element") {
        this.declareConstant(term);
      } else if (term.kind === "variable") {
        if (!parameters.has(term) && free?.has(term) !== false) this.declareConstant(term);
      } else if (term.kind === "call") {
        const { symbol } = term;
        if (symbol.kind === "predicate") throw new Error("a predicate reached the backend");
        if (symbol.kind === "declared") this.declareFunction(symbol);
        if (symbol.kind === "recursive" && this.add(symbol)) recursive.push(symbol);
      }
    }
  }

  /** Whether it is new. */
  private add(entry: Declarable): boolean {
    if (this.declared.has(entry)) return false;

    this.declared.add(entry);
    this.entries.push(entry);
    return true;
  }

  private declareConstant(constant: Variable | Element): void {
    if (!this.add(constant)) return;

    const { names } = this;
    const name = constant.kind === "element" ? names.element(constant) : names.variable(constant);
    this.text += `(declare-fun ${name} () ${this.printSort(constant.sort)})\n`;
  }

  private declareFunction(symbol: DeclaredFunction): void {
    if (!this.add(symbol)) return;

    const name = this.names.functionSymbol(symbol);
    const domain = symbol.domain.map((sort) => this.printSort(sort)).join(" ");
    this.text += `(declare-fun ${name} (${domain}) ${this.printSort(symbol.range)})\n`;
  }

  private defineRecursively(group: readonly RecursiveFunction[], budget: Budget): void {
    const signatures = group.map((symbol) => {
      const parameters = printSortedVariables(definitionOf(symbol).parameters, this.names);
      return `(${this.names.functionSymbol(symbol)} ${parameters} ${this.printSort(symbol.range)})`;
    });
    const bodies = group.map((symbol) => printTerm(definitionOf(symbol).body, this.names, budget));
    this.text += `(define-funs-rec (${signatures.join(" ")}) (${bodies.join(" ")}))\n`;
  }

  /** To a backend an element is a constant, so it has to be told that they all differ. */
  private separateElementsFrom(start: number): void {
    const sorts = new Set<Sort>();
    for (const entry of this.entries.slice(start)) {
      if ("kind" in entry && entry.kind === "element") sorts.add(entry.sort);
    }

    for (const sort of sorts) {
      const elements = this.elements.filter((element) => element.sort === sort);
      if (elements.length < 2) continue;

      const printed = elements.map((element) => this.names.element(element));
      this.text += `(assert ${printApplication("distinct", printed)})\n`;
    }
  }

  private declareSort(root: Sort): void {
    if (this.declared.has(root)) return;
    if (root.symbol.kind === "builtin" && root.operands.length === 0) return;

    // A sort reaches more than any sort that it depends on, unless the two are mutually recursive.
    const needed = [...reachableSorts(root)].filter((sort) => !this.declared.has(sort));
    const reaches = new Map(needed.map((sort) => [sort, reachableSorts(sort)]));
    const ordered = [...reaches].sort(([, first], [, second]) => first.size - second.size);

    for (const [sort, reached] of ordered) {
      if (sort.symbol.kind === "uninterpreted") {
        this.add(sort);
        this.text += `(declare-sort ${this.printSort(sort)} 0)\n`;
      } else if (this.isDeclaredDatatype(sort) && !this.declared.has(sort)) {
        const group = [...reached].filter((other) => reaches.get(other)?.has(sort));
        this.declareDatatypes(group.filter((member) => this.isDeclaredDatatype(member)));
      }
    }
    this.add(root);
  }

  private isDeclaredDatatype(sort: Sort): boolean {
    return sort.symbol.kind === "datatype" && !this.names.isNative(sort);
  }

  private declareDatatypes(group: readonly Sort[]): void {
    for (const sort of group) this.add(sort);

    const heads = group.map((sort) => `(${this.printSort(sort)} 0)`);
    const bodies = group.map((sort) => {
      const constructors = constructorsOf(sort).map((each) => this.declareConstructor(each));
      return `(${constructors.join(" ")})`;
    });
    this.text += `(declare-datatypes (${heads.join(" ")}) (${bodies.join(" ")}))\n`;
  }

  private declareConstructor(constructor: Constructor): string {
    this.add(constructor);

    let text = this.names.functionSymbol(constructor);
    for (const selector of constructor.selectors) {
      this.add(selector);
      text += ` (${this.names.functionSymbol(selector)} ${this.printSort(selector.range)})`;
    }
    return `(${text})`;
  }

  private printSort(sort: Sort): string {
    return printSort(sort, this.names);
  }
}

/** The sort and those that its declaration mentions, transitively, with parameters filled in. */
function reachableSorts(root: Sort): ReadonlySet<Sort> {
  const found = new Set([root]);

  for (const sort of found) {
    const parts =
      sort.symbol.kind === "builtin"
        ? sort.operands
        : constructorsOf(sort).flatMap((constructor) => constructor.domain);
    for (const part of parts) found.add(part);

    if (found.size > MOST_INSTANCES) {
      const explanation = `the datatype ${root.symbol.name} has too many instances`;
      throw new GiveUp(outsideFragment(explanation).reason);
    }
  }
  return found;
}
