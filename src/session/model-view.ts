/** The values of the last `sat`, as text: from the evaluator, or from a backend that answered. */
import type { BackendSatisfiable } from "../backend/backend.js";
import { evaluate } from "../evidence/evaluator.js";
import type { Budget } from "../logic/budget.js";
import { formulaOfRun } from "../logic/blocks.js";
import { pointsTo, sep, wsep } from "../logic/builders.js";
import { withUniverses } from "../logic/collection-symbols.js";
import { groupBy } from "../logic/containers.js";
import { defaultValue } from "../logic/default-values.js";
import { InputError } from "../logic/diagnostics.js";
import { Feature, featuresOfSort, hasFeature, OWN_THEORIES } from "../logic/features.js";
import {
  type Cell,
  EMPTY_MODEL,
  type Layer,
  type Model,
  type Run,
  valueOfConstant,
} from "../logic/model.js";
import { type Notation, printDefineFun, printSort, printTerm } from "../logic/printer.js";
import { share } from "../logic/shares.js";
import type { Sort } from "../logic/sorts.js";
import { instantiate, pairUp } from "../logic/substitution.js";
import type { AbstractPredicate, DeclaredFunction, Definition } from "../logic/symbols.js";
import {
  element,
  isConstruction,
  literal,
  newVariable,
  nil,
  type Term,
  type Variable,
} from "../logic/terms.js";
import { freeVariables } from "../logic/traversal.js";
import type { Decider, Satisfiable } from "../logic/verdict.js";
import { excerpt } from "../syntax/source-errors.js";

type Declared = Variable | DeclaredFunction | AbstractPredicate;

export interface ModelSource {
  readonly verdict: Satisfiable;
  /** Present if the query was passed through. */
  readonly backendVerdict?: BackendSatisfiable;
  /** That backend was cvc5, and was asked about bags or sets. */
  readonly knowsCollections?: boolean;
  readonly layers: readonly Layer[];
  readonly notation: Notation;
  readonly decide: Decider;
  readonly budget: Budget;
}

export interface HeapView {
  /** `fields` has the content's parts by selector, if the content is a value of a datatype. */
  readonly cells: {
    location: string;
    content: string;
    fields: Record<string, string>;
    share?: string;
  }[];
  /** Present if there are long runs of equal cells, each from `start` up to `end`. */
  readonly runs?: { start: string; end: string; content: string; share?: string }[];
  /** The value of nil for each sort of locations. */
  readonly nil: Record<string, string>;
}

/** The response to `get-model`. The text of rules takes the place of the cells. */
export async function printModel(
  symbols: readonly Declared[],
  source: ModelSource,
  rules?: string,
): Promise<string> {
  const { backendVerdict, notation, budget, layers } = source;
  const isNative = (symbol: Declared): symbol is Variable | DeclaredFunction =>
    backendVerdict !== undefined &&
    symbol.kind !== "abstract" &&
    (isPlain(symbol) || source.knowsCollections === true);

  const model = backendVerdict ? EMPTY_MODEL : await source.verdict.model(budget);
  const native = await backendVerdict?.printDefinitions(symbols.filter(isNative), notation, budget);
  const own = symbols
    .filter((symbol) => !isNative(symbol))
    .map((symbol) => printDefinition(symbol, model, source));

  const universe = [...(model.universe ?? [])].flatMap((entry) => printUniverse(...entry, source));
  const definitions = ["(", ...universe, ...(native ?? []), ...own, ")"].join("\n");
  if (layers.length === 0) return definitions;
  return `${definitions}\n${await printHeap(model, source, rules)}`;
}

export async function printValues(terms: readonly Term[], source: ModelSource): Promise<string[]> {
  const { backendVerdict, notation, budget, layers, decide } = source;
  const unknownToBackend = source.knowsCollections ? Feature.spatial : OWN_THEORIES;
  if (backendVerdict && !terms.some((term) => hasFeature(term, unknownToBackend))) {
    return backendVerdict.printValues(terms, notation, budget);
  }

  const covering = await modelCovering(terms, source);
  const mayReadUniverse = terms.some((term) => hasFeature(term, Feature.cvc5));
  const model = mayReadUniverse ? withUniverses(covering) : covering;
  const values: string[] = [];

  for (const term of terms) {
    const value = await evaluate(term, { model, layers, decide, budget });
    if (value === undefined) {
      const cause = `the value of ${excerpt(printTerm(term, notation, budget))} could not be determined`;
      throw new InputError("unsupported", cause);
    }
    values.push(printTerm(value, notation, budget));
  }
  return values;
}

export async function viewHeap(source: ModelSource): Promise<HeapView> {
  const { notation, layers, budget } = source;
  if (layers.length === 0) return { cells: [], nil: {} };

  const print = (term: Term): string => printTerm(term, notation, budget);
  const { heap, runs = [] } = await source.verdict.model(budget);
  const cells = heap.map(({ location, content, share }) => {
    const selectors = isConstruction(content) ? content.symbol.selectors : [];
    const fields = selectors.map(({ name }, index) => [name, print(content.operands[index])]);
    return {
      location: print(location),
      content: print(content),
      fields: Object.fromEntries(fields),
      ...(share && { share: print(share) }),
    };
  });

  const nils = nilsOf(layers);
  const values = await printValues(nils, source);
  const entries = nils.map(({ sort }, index) => [printSort(sort, notation), values[index]]);
  const view = { cells, nil: Object.fromEntries(entries) };
  if (runs.length === 0) return view;

  const runViews = runs.map(({ sort, start, end, content, share }) => {
    const [low, high] = [start, end].map((address) => print(literal(sort, address)));
    return {
      start: low,
      end: high,
      content: print(content),
      ...(share && { share: print(share) }),
    };
  });
  return { ...view, runs: runViews };
}

/** As cvc5 does, in comments. */
function printUniverse(sort: Sort, size: number, { notation }: ModelSource): string[] {
  const elements = Array.from({ length: size }, (_, index) => element(sort, index));
  const lines = elements.map((one) => `; rep: ${printTerm(one, notation)}`);
  return [`; cardinality of ${printSort(sort, notation)} is ${size}`, ...lines];
}

function nilsOf(layers: readonly Layer[]): Term[] {
  return [...new Set(layers.map((layer) => nil(layer.location)))];
}

function isPlain(symbol: Declared): boolean {
  const sorts = symbol.kind === "variable" ? [symbol.sort] : [...symbol.domain, symbol.range];
  return sorts.every((sort) => (featuresOfSort(sort) & OWN_THEORIES) === 0);
}

/** A backend has its own values for unconstrained constants, and all responses must agree. */
export async function modelCovering(terms: readonly Term[], source: ModelSource): Promise<Model> {
  const { backendVerdict, budget } = source;
  const model = await source.verdict.model(budget);
  if (backendVerdict === undefined) return model;

  const constants = [...freeVariables(terms)].filter(isPlain);
  const values = await backendVerdict.values(constants, budget);
  return { ...model, constants: new Map([...model.constants, ...pairUp(constants, values)]) };
}

function printDefinition(
  symbol: Declared,
  model: Model,
  { notation, budget }: ModelSource,
): string {
  const isConstant = symbol.kind === "variable";
  const name = isConstant ? notation.variable(symbol) : notation.functionSymbol(symbol);
  const { parameters, body } = isConstant
    ? { parameters: [], body: valueOfConstant(model, symbol) }
    : interpretationOf(symbol, model);

  return printDefineFun(name, parameters, body.sort, printTerm(body, notation, budget), notation);
}

/** The parameters get names of their own, since a model's may all print alike. */
function interpretationOf(symbol: DeclaredFunction | AbstractPredicate, model: Model): Definition {
  const parameters = symbol.domain.map((sort, index) => newVariable(`_arg_${index + 1}`, sort));
  const definition = model.functions.get(symbol);
  const body = definition ? instantiate(definition, parameters) : defaultValue(symbol.range);
  return { parameters, body };
}

async function printHeap(model: Model, source: ModelSource, rules?: string): Promise<string> {
  const { notation, layers, budget } = source;
  const nils = nilsOf(layers);
  const values = await printValues(nils, source);

  const equations = nils.map((name, index) => `(= ${printTerm(name, notation)} ${values[index]})`);
  const cells = rules ?? printTerm(heapFormula(model), notation, budget);
  return ["(heap", cells, ...equations, ")"].join("\n");
}

function heapFormula({ heap, runs = [] }: Model): Term {
  const locations = [...groupBy(heap, ({ location }) => location).values()];
  const shared = ({ share: fraction }: Cell | Run, formula: Term): Term => {
    return fraction === undefined ? formula : share(fraction, formula);
  };
  const atomOf = (cell: Cell): Term => shared(cell, pointsTo(cell.location, cell.content));
  const ranges = runs.map((run) => shared(run, formulaOfRun(run)));
  return sep([...locations.map((cells) => wsep(cells.map(atomOf))), ...ranges]);
}
