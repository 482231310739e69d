/**
 * The names by which a written proof speaks of a query. A query's own names will not do: they may be
 * overloaded or hide an operator, and fusion makes sorts that nobody declared. So whatever the query
 * reaches gets a name of its own, and the writer and the reader work these out alike.
 *
 * Saved proofs depend on these names, so any change here is a new version of the format.
 */
import { reachableDefinitions } from "../../../logic/call-graph.js";
import type { Layer } from "../../../logic/model.js";
import type { Sort, SortSymbol } from "../../../logic/sorts.js";
import { constructorsOf, definitionOf, type FunctionSymbol } from "../../../logic/symbols.js";
import { isNil, type Term, type Variable } from "../../../logic/terms.js";
import { freeVariables, subterms, variablesBoundIn } from "../../../logic/traversal.js";
import type { Version } from "../versions.js";

/** What a proof may use even if its query does not. */
const OPERATORS = `true false not and or => xor = distinct ite + - * / div mod abs < <= nil
  emp pto sep
  bag bag.empty bag.union_max bag.union_disjoint bag.inter_min bag.difference_subtract
  bag.difference_remove bag.setof bag.count bag.card bag.subbag bag.< bag.<= bag.min bag.max
  ext.bot ext.top ext.of ext.int ext.< ext.<= set.empty set.singleton set.union set.inter set.minus
  set.subset set.member set.card`.split(/\s+/);
const OPERATORS_SINCE_2 = ["wsep", "index", "wand", "blk", "sep.each"];
const OPERATORS_SINCE_3 = ["share"];
const SORTS = ["Bool", "Int", "Real", "ExtInt", "Bag", "Set"];

/** Gives each thing a name that nothing else has: `x`, or else `x!1`, `x!2` and so on. */
export class Names<Thing> {
  readonly given = new Map<Thing, string>();
  private readonly taken: Set<string>;
  private readonly lastNumbers = new Map<string, number>();

  constructor(reserved: readonly string[]) {
    this.taken = new Set(reserved);
  }

  give(thing: Thing, wish: string): void {
    if (this.given.has(thing)) return;

    this.given.set(thing, this.taken.has(wish) ? this.numbered(wish) : wish);
    this.taken.add(wish);
  }

  numbered(stem: string): string {
    let number = this.lastNumbers.get(stem) ?? 0;
    do number++;
    while (this.taken.has(`${stem}!${number}`));

    this.lastNumbers.set(stem, number);
    this.taken.add(`${stem}!${number}`);
    return `${stem}!${number}`;
  }
}

export interface Vocabulary {
  readonly sorts: Names<SortSymbol>;
  /** A tester goes by the name of its constructor. */
  readonly symbols: Names<Variable | FunctionSymbol>;
}

/** A block does not mention the sort of its cells, so from version 4 on the layers give names too. */
export function vocabularyOf(
  assertions: readonly Term[],
  version: Version,
  layers: readonly Layer[] = [],
): Vocabulary {
  const definitions = [...reachableDefinitions(assertions)].map(definitionOf);
  const parameters = new Set(definitions.flatMap((definition) => definition.parameters));
  const roots = [...assertions, ...definitions.map(({ body }) => body)];
  const terms = subterms(roots);
  const cells = version < 4 ? [] : layers.map(({ cell }) => cell);
  const used = sortsWithin([...sortsOf(terms), ...cells]);

  const builtIn = used.filter(({ symbol }) => symbol.kind === "builtin");
  const sorts = new Names<SortSymbol>([...SORTS, ...builtIn.map(({ symbol }) => symbol.name)]);
  for (const { symbol } of used) {
    if (symbol.kind !== "builtin") sorts.give(symbol, symbol.name);
  }

  const operators = terms.flatMap((term) => (term.kind === "operation" ? [term.operator] : []));
  const reserved = [OPERATORS, OPERATORS_SINCE_2, OPERATORS_SINCE_3].slice(0, version).flat();
  const symbols = new Names<Variable | FunctionSymbol>([...reserved, ...operators]);
  const constants = [...freeVariables(roots)].filter((one) => !parameters.has(one) && !isNil(one));
  const called = terms.flatMap((term) => (term.kind === "call" ? [term.symbol] : []));
  const declared = used.flatMap(constructorsOf).flatMap((one) => [one, ...one.selectors]);
  for (const symbol of [...constants, ...called, ...declared]) {
    if (symbol.kind !== "tester") symbols.give(symbol, symbol.name);
  }
  return { sorts, symbols };
}

/** Whether the terms of a proof have a sort of cell that the assertions do not name. */
export function needsLayers(
  uses: readonly Term[],
  assertions: readonly Term[],
  layers: readonly Layer[],
): boolean {
  const named = vocabularyOf(assertions, 3).sorts.given;
  const used = new Set(sortsOf(subterms(uses)));
  return sortsWithin(layers.map(({ cell }) => cell)).some((sort) => {
    return used.has(sort) && sort.symbol.kind !== "builtin" && !named.has(sort.symbol);
  });
}

function sortsOf(terms: readonly Term[]): Sort[] {
  return sortsWithin([...terms, ...variablesBoundIn(terms)].map(({ sort }) => sort));
}

function sortsWithin(roots: readonly Sort[]): Sort[] {
  const found = new Set(roots);

  for (const sort of found) {
    const fields = constructorsOf(sort).flatMap(({ domain }) => domain);
    for (const part of [...sort.operands, ...fields]) found.add(part);
  }
  return [...found];
}
