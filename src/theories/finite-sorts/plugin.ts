/**
 * Models in which a declared sort is finite. The other procedures build infinite universes, and a
 * quantifier or a wand may rule those out. So each sort is replaced by enumerations of growing size.
 */
import { scarceSorts } from "../../heap/witnesses.js";
import type { Budget } from "../../logic/budget.js";
import { reachableBodies } from "../../logic/call-graph.js";
import { tuplesOf } from "../../logic/containers.js";
import { innerSorts } from "../../logic/domains.js";
import { Feature, hasFeature } from "../../logic/features.js";
import type { Model } from "../../logic/model.js";
import { quantifiedSorts } from "../../logic/quantified-sorts.js";
import { Renaming } from "../../logic/renaming.js";
import { Originals, restoreModel, restoreSort } from "../../logic/restoring.js";
import { applySort, newSortSymbol, type Sort } from "../../logic/sorts.js";
import { constructorsOf } from "../../logic/symbols.js";
import { element, isConstruction, isSpatial, nil, type Term } from "../../logic/terms.js";
import { subterms } from "../../logic/traversal.js";
import { DECLINED, incomplete, postponed, satisfiable, type Verdict } from "../../logic/verdict.js";
import type { Context, Plugin, Query } from "../plugin.js";

/** The sizes that are tried, in this order. A sort may also stay infinite. */
const SIZES = [1, 2, 3, 4, 5, 6, 7, 8];
const MOST_UNIVERSES = 1000;
const FIRST_TURN_MILLISECONDS = 200;

type Universe = ReadonlyMap<Sort, number>;

export const finiteSortsPlugin: Plugin = {
  async solve(query, context) {
    const sorts = boundableSorts(query, context);
    if (sorts.length === 0) return DECLINED;

    const search = new UniverseSearch(universesOf(sorts), query, context);
    const verdict = await context.budget.turn(FIRST_TURN_MILLISECONDS, (turn) => search.run(turn));
    return verdict ?? postponed((budget) => search.run(budget));
  },
};

/** A sort that is part of a location sort is infinite, and so is one whose elements are written. */
function boundableSorts(query: Query, context: Context): Sort[] {
  const { assertions, layers } = query;
  const terms = subterms([...assertions, ...reachableBodies(assertions)]);
  const partsOf = (sort: Sort): Sort[] => [sort, ...innerSorts(sort)];
  const infinite = new Set([
    ...layers.flatMap(({ location }) => partsOf(location)),
    ...terms.filter(({ kind }) => kind === "element").map(({ sort }) => sort),
  ]);

  // With no predicate, a spatial formula can say that all cells have one content.
  const isBoolean = !assertions.some((assertion) => hasFeature(assertion, Feature.predicate));
  const cells = isBoolean && assertions.some(isSpatial) ? layers.map(({ cell }) => cell) : [];

  const scarce = scarceSorts(query, context.problem, context);
  const sorts = new Set([...quantifiedSorts(assertions), ...cells.flatMap(partsOf), ...scarce]);
  return [...sorts].filter((sort) => sort.symbol.kind === "uninterpreted" && !infinite.has(sort));
}

/** Each size for all sorts at once, and then the mixtures. */
function universesOf(sorts: readonly Sort[]): Universe[] {
  const uniform = SIZES.map((size) => sorts.map(() => size));
  const choices = sorts.map(() => [Infinity, ...SIZES]);
  const mixed = (tuplesOf(choices, MOST_UNIVERSES) ?? []).filter((it) => new Set(it).size > 1);

  return [...uniform, ...mixed].map((sizes) => {
    const entries = sorts.map((sort, index) => [sort, sizes[index]] as const);
    return new Map(entries.filter(([, size]) => size < Infinity));
  });
}

class UniverseSearch {
  private milliseconds = FIRST_TURN_MILLISECONDS;

  constructor(
    private open: readonly Universe[],
    private readonly query: Query,
    private readonly context: Context,
  ) {}

  /** A universe that takes too long is tried again after the others, for twice as long. */
  async run(budget: Budget): Promise<Verdict> {
    while (this.open.length > 0) {
      const [universe, ...others] = this.open;
      const verdict = await budget.turn(this.milliseconds, (turn) => this.solveIn(universe, turn));
      budget.check();
      if (verdict?.answer === "sat") return verdict;

      this.open = verdict === undefined ? [...others, universe] : others;
      if (verdict === undefined) this.milliseconds *= 2 ** (1 / this.open.length);
    }
    return incomplete("there is no model in which a declared sort is small");
  }

  private async solveIn(universe: Universe, budget: Budget): Promise<Verdict> {
    const { assertions, layers } = this.query;
    const enumerations = new Map(
      [...universe].map(([sort, size]) => [sort, enumeration(sort, size)]),
    );
    const originals = new Originals();
    const renamed = new Renaming(enumerations, originals).apply(assertions, layers);

    const verdict = await this.context.solve(renamed, budget);
    if (verdict.answer !== "sat") return verdict;

    const nils = layers.map(({ location }) => nil(location));
    const model = await verdict.model(budget);
    const restored = restoreModel(
      model,
      [...nils, ...renamed.assertions],
      (term) => elementFor(term, universe, originals),
      originals,
    );
    const bounded: Model = { ...restored, universe };
    return satisfiable(bounded, verdict.basis === "candidate" ? "candidate" : "procedure");
  }
}

function enumeration(sort: Sort, size: number): Sort {
  const symbol = newSortSymbol("datatype", sort.symbol.name);
  const constructors = Array.from({ length: size }, (_, index) => {
    return { name: `${symbol.name}.${index}`, fields: [] };
  });

  symbol.datatype = { parameters: [], constructors, group: [symbol] };
  return applySort(symbol);
}

function elementFor(term: Term, universe: Universe, originals: Originals): Term | undefined {
  const sort = restoreSort(term.sort, originals);
  if (!isConstruction(term) || !universe.has(sort)) return undefined;
  return element(sort, constructorsOf(term.sort).indexOf(term.symbol));
}
