/** Small values, on which a conjecture is tested before any effort goes into its proof. */
import { Scope, World } from "../../evidence/model/scope.js";
import { Undetermined } from "../../evidence/model/undetermined.js";
import type { Budget } from "../../logic/budget.js";
import { equal, ite } from "../../logic/builders.js";
import { reachableBodies } from "../../logic/call-graph.js";
import { defaultValue } from "../../logic/default-values.js";
import { valuesOf } from "../../logic/domains.js";
import type { Model } from "../../logic/model.js";
import { elementSort, INT, isCollectionSort, isSetSort, type Sort } from "../../logic/sorts.js";
import { constructorsOf, type Definition, type FunctionSymbol } from "../../logic/symbols.js";
import { call, newVariable, type Term } from "../../logic/terms.js";
import { freeVariables, subterms } from "../../logic/traversal.js";
import { bagValue, FALSE, integer, isValue, setValue } from "../../logic/values.js";
import { LIMITS } from "./tuning.js";

/** So few different elements that lists often share some. */
const ELEMENTS = 5;
const DEEPEST = 4;
/** Calls on small values that nest more deeply are taken not to end. */
const CALL_DEPTH = 200;

/** The same values at every run. */
class Draw {
  private state = 1;

  below(bound: number): number {
    this.state = (this.state * 48271) % 2147483647;
    return (this.state >> 8) % bound;
  }

  value(sort: Sort, depth: number): Term {
    if (sort === INT) return integer(this.below(ELEMENTS + 1) - 1);
    if (constructorsOf(sort).length > 0) return this.construction(sort, depth);

    if (isCollectionSort(sort)) {
      const members = Array.from({ length: this.below(3) }, () =>
        this.value(elementSort(sort), depth - 1),
      );
      return isSetSort(sort)
        ? setValue(sort, members)
        : bagValue(sort, new Map(members.map((one) => [one, 1n])));
    }

    const values: Term[] = [];
    for (const value of valuesOf(sort)) if (values.push(value) === ELEMENTS) break;
    return values.length === 0 ? defaultValue(sort) : values[this.below(values.length)];
  }

  /** A table for a few values of the first operand. */
  meaning({ domain, range }: FunctionSymbol): Definition {
    const parameters = domain.map((sort) => newVariable("operand", sort));
    let body = this.value(range, 1);
    for (let row = 0; row < ELEMENTS && parameters.length > 0; row++) {
      const parameter = parameters[row % parameters.length];
      body = ite(equal(parameter, this.value(parameter.sort, 1)), this.value(range, 1), body);
    }
    return { parameters, body };
  }

  private construction(sort: Sort, depth: number): Term {
    const all = constructorsOf(sort);
    const growing = all.filter(({ domain }) => domain.includes(sort));
    if (depth < 0 || (depth === 0 && growing.length > 0)) return defaultValue(sort);

    const choices = growing.length > 0 && this.below(4) > 0 ? growing : all;
    const constructor = choices[this.below(choices.length)];
    return call(
      constructor,
      constructor.domain.map((field) => this.value(field, depth - 1)),
    );
  }
}

export class Samples {
  readonly models: Model[];
  private readonly scopes: Scope[];

  /** Draws values for whatever the terms and their definitions leave open. */
  constructor(terms: readonly Term[], budget: Budget, count: number = LIMITS.samples) {
    const roots = [...terms, ...reachableBodies(terms)];
    const variables = [...freeVariables(roots)];
    const symbols = declaredFunctionsIn(roots);
    const draw = new Draw();

    this.models = Array.from({ length: count }, (_, index) => ({
      constants: new Map(
        variables.map((one) => [one, draw.value(one.sort, 1 + ((index + 2) % DEEPEST))]),
      ),
      functions: new Map(symbols.map((symbol) => [symbol, draw.meaning(symbol)])),
      heap: [],
    }));
    this.scopes = this.models.map((model) => new Scope(new World(model, budget, CALL_DEPTH)));
  }

  /** `undefined` if it cannot be computed. */
  valueOf(term: Term, sample: number): Term | undefined {
    const scope = this.scopes[sample];
    try {
      const value = scope.reduce(term);
      return isValue(value) ? value : undefined;
    } catch (error) {
      if (!(error instanceof Undetermined)) throw error;
      scope.world.callDepth = 0;
      return undefined;
    }
  }

  valuesOf(term: Term): (Term | undefined)[] {
    return this.models.map((_, sample) => this.valueOf(term, sample));
  }

  counterexampleTo(claim: Term): Model | undefined {
    return this.models.find((_, sample) => this.valueOf(claim, sample) === FALSE);
  }
}

export function declaredFunctionsIn(terms: readonly Term[]): FunctionSymbol[] {
  const symbols = subterms(terms).flatMap((term) => (term.kind === "call" ? term.symbol : []));
  return [...new Set(symbols)].filter(({ kind }) => kind === "declared");
}
