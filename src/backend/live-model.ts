/**
 * The model that a backend holds for some assertions. The backend loses it at the next check, and
 * may lose it at a declaration. It is then found again by a check of the assertions together with
 * an equation for each value that was handed out, so that values never contradict earlier ones.
 */
import type { Budget } from "../logic/budget.js";
import { Feature, hasFeature } from "../logic/features.js";
import { printTerm } from "../logic/printer.js";
import { printSExpression, type SExpression } from "../logic/s-expression.js";
import { BOOL, componentSorts } from "../logic/sorts.js";
import { type Definition, type FunctionSymbol, newFunction } from "../logic/symbols.js";
import { call, equality, newVariable, type Term } from "../logic/terms.js";
import { subterms } from "../logic/traversal.js";
import { isValue, TRUE } from "../logic/values.js";
import { GiveUp } from "../logic/verdict.js";
import type { Outcome, Witness } from "./checker.js";
import { getExactValues } from "./exact-strings.js";
import { failure } from "./responses.js";
import { TermReader } from "./term-reader.js";

export type Recheck = (assertions: readonly Term[], budget: Budget) => Promise<Outcome>;

export interface Reading {
  readonly value: Term;
  /** The backend's own text, if it needs no translation. */
  readonly text?: string;
}

export class LiveModel {
  private readonly readings = new Map<Term, Reading>();
  /** Constants that stand for terms that the backend cannot evaluate, but can assert. */
  private readonly proxies = new Map<Term, Term>();
  private readonly requirements = new Set<Term>();
  private reader: TermReader | undefined;
  private hasDefinitions = false;

  constructor(
    private readonly assertions: readonly Term[],
    private witness: Witness | undefined,
    private readonly recheck: Recheck,
  ) {}

  /** The terms whose values have been handed out. */
  get evaluatedTerms(): Iterable<Term> {
    return this.readings.keys();
  }

  /** Fixes a term that the assertions leave free. */
  require(term: Term, value: Term): void {
    const formula = equality(term, value);
    if (!this.requirements.has(formula)) this.witness = undefined;
    this.requirements.add(formula);
  }

  async read(terms: readonly Term[], budget: Budget): Promise<Reading[]> {
    const open = [...new Set(terms)].filter((term) => !isValue(term) && !this.readings.has(term));
    if (open.length > 0) await this.evaluate(open, budget);
    return terms.map((term) => this.readings.get(term) ?? { value: term });
  }

  /** The backend's definitions, for those symbols that have one. */
  async definitions(
    symbols: readonly FunctionSymbol[],
    budget: Budget,
  ): Promise<Map<FunctionSymbol, Definition>> {
    const { connection } = await this.restore([], budget);
    const reader = await this.readerFor(budget, true);
    const found = new Map<FunctionSymbol, Definition>();

    for (const symbol of symbols) {
      const name = connection.stack.declarations.names.functionSymbol(symbol);
      const definition = reader.readDefinition(name, budget);
      if (definition !== undefined) found.set(symbol, definition);
    }
    return found;
  }

  private async evaluate(terms: readonly Term[], budget: Budget): Promise<void> {
    this.addProxies(terms.filter((term) => hasFeature(term, Feature.quantifier)));

    for (;;) {
      const readings = await this.ask(terms, budget);
      const unevaluated = terms.filter((_, index) => !isEvaluated(readings[index].value));

      if (unevaluated.length === 0) {
        return terms.forEach((term, index) => this.readings.set(term, readings[index]));
      }
      if (!this.addProxies(unevaluated)) throw failure("could not evaluate a term");
    }
  }

  /** Whether any is new. */
  private addProxies(terms: readonly Term[]): boolean {
    const fresh = terms.filter((term) => !this.proxies.has(term));

    for (const term of fresh) {
      const proxy = newVariable("value", term.sort);
      this.proxies.set(term, proxy);
      this.require(proxy, term);

      // A backend would solve the equation away, and again have no value for the term.
      this.require(call(newFunction("matters", [term.sort], BOOL), [proxy]), TRUE);
    }
    return fresh.length > 0;
  }

  private async ask(terms: readonly Term[], budget: Budget): Promise<Reading[]> {
    if (!this.live?.connection.stack.declarations.covers(terms, budget)) this.witness = undefined;
    await this.restore(terms, budget);

    const asked = terms.map((term) => this.proxies.get(term) ?? term);
    const responses = await getExactValues(asked, (wanted) => this.getValues(wanted, budget));
    const texts = responses.map(printSExpression);
    const namesHelper = texts.map((text) => text.includes("as-array"));
    const reader = await this.readerFor(budget, namesHelper.includes(true));

    return terms.map(({ sort }, index) => {
      const value = reader.read(responses[index], sort, budget);
      const isPlain = [...componentSorts(sort)].every(({ symbol }) => symbol.kind === "builtin");
      return isPlain && !namesHelper[index] ? { value, text: texts[index] } : { value };
    });
  }

  private get live(): Witness | undefined {
    const { witness } = this;
    if (witness === undefined || witness.connection.version !== witness.version) return undefined;

    const { pipe } = witness.connection;
    return pipe.isBroken || pipe.isBusy ? undefined : witness;
  }

  /** Makes the backend hold the model again if it does not, with all that the terms need declared. */
  private async restore(terms: readonly Term[], budget: Budget): Promise<Witness> {
    if (this.live !== undefined) return this.live;

    const promises = [...this.readings].map(([term, { value }]) => equality(term, value));
    const mentions = terms.map((term) => equality(term, term));
    const formulas = [...this.assertions, ...this.requirements, ...promises, ...mentions];

    const outcome = await this.recheck(formulas, budget);
    if (outcome.answer === "unknown") throw new GiveUp(outcome.reason);
    if (outcome.answer === "unsat") throw failure("did not find its model again");

    this.reader = undefined;
    this.hasDefinitions = false;
    return (this.witness = outcome);
  }

  /** Precondition, here and below: the model is live. */
  private async readerFor(budget: Budget, needsDefinitions: boolean): Promise<TermReader> {
    const { connection } = this.witness as Witness;
    const reader = (this.reader ??= await this.newReader(budget));

    if (needsDefinitions && !this.hasDefinitions) {
      reader.learnDefinitions(await connection.ask("(get-model)", budget));
      this.hasDefinitions = true;
    }
    return reader;
  }

  private async newReader(budget: Budget): Promise<TermReader> {
    const { declarations } = (this.witness as Witness).connection.stack;
    const reader = new TermReader(declarations);
    const { elements } = declarations;

    for (const [index, value] of (await this.getValues(elements, budget)).entries()) {
      const name = printSExpression(value[0] === "as" ? value[1] : value);
      reader.universe.identify(name, elements[index]);
    }
    return reader;
  }

  private async getValues(terms: readonly Term[], budget: Budget): Promise<SExpression[]> {
    if (terms.length === 0) return [];

    const { connection } = this.witness as Witness;
    const printed = terms.map((term) => {
      budget.check();
      return printTerm(term, connection.stack.declarations.names, budget);
    });

    const pairs = await connection.ask(`(get-value (${printed.join(" ")}))`, budget);
    const arePairs = pairs.every((pair) => typeof pair !== "string" && pair.length === 2);
    if (!arePairs || pairs.length !== terms.length) {
      throw failure("gave values that were not asked for", printSExpression(pairs));
    }
    return pairs.map((pair) => pair[1]);
  }
}

/** A backend may hand back part of a term, such as a selector at the wrong constructor. */
function isEvaluated(value: Term): boolean {
  if (isValue(value)) return true;
  if (value.sort.symbol.kind === "uninterpreted") return false;
  if (["Bool", "Int", "BitVec"].includes(value.sort.symbol.name)) return false;

  const parts = subterms([value], (term) => term.kind !== "binder");
  return parts.every((part) => part.kind !== "call" || part.symbol.kind === "constructor");
}
