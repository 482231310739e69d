/**
 * Puts other sorts in the place of some sorts, everywhere or at chosen occurrences. Whatever mentions
 * a changed occurrence gets a copy under its own name: constants, functions, predicates, datatypes.
 * `restoring.ts` leads back from the copies.
 */
import { stronglyConnectedComponents } from "./components.js";
import { entryOf } from "./containers.js";
import type { Layer } from "./model.js";
import { printTerm } from "./printer.js";
import { redefineReachable } from "./redefinition.js";
import { ORIGINALS, sameIn } from "./restoring.js";
import { applySort, newSortSymbol, type Sort } from "./sorts.js";
import {
  constructorsOf,
  type DeclaredFunction,
  definitionOf,
  type FunctionSymbol,
  newFunction,
  newRecursiveFunction,
  type RecursiveFunction,
  type Selector,
} from "./symbols.js";
import {
  binder,
  call,
  isNil,
  newVariable,
  nil,
  operation,
  type Term,
  type Variable,
} from "./terms.js";
import { foldTerm } from "./traversal.js";
import { isValue } from "./values.js";

/** What has a sort at its `RESULT` and at each of its operands. A layer goes by its cell sort. */
export type Holder = Term | FunctionSymbol | Sort;

export const RESULT = -1;

/**
 * Whether to change an occurrence of a replaced sort in the sort that a holder has at a position.
 * Occurrences count from the left, and those in the fields of a datatype belong to its selectors.
 */
export type Choice = (holder: Holder, position: number, occurrence: number) => boolean;

const standIns = new WeakMap<Sort, WeakMap<Term, Variable>>();

/** Copies are kept, so each choice must agree with the earlier ones on the symbols that both meet. */
export class Renaming {
  private readonly datatypes = new WeakMap<Sort, Sort>();
  private readonly variables = new WeakMap<Variable, Map<Sort, Variable>>();
  private readonly functions = new WeakMap<DeclaredFunction, DeclaredFunction>();
  private readonly counterparts = new WeakMap<RecursiveFunction, RecursiveFunction>();
  private choice: Choice = () => true;

  constructor(
    private readonly replacements: ReadonlyMap<Sort, Sort>,
    readonly originals = ORIGINALS,
  ) {
    for (const [original, replacement] of replacements) originals.sorts.set(replacement, original);
  }

  /** A value of a replaced sort becomes a constant, and the caller must keep those apart. */
  apply(
    formulas: readonly Term[],
    layers: readonly Layer[],
    choice = this.choice,
  ): { assertions: Term[]; layers: Layer[] } {
    this.choice = choice;
    const memo = new Map<Term, Term>();

    redefineReachable(formulas, {
      counterparts: this.counterparts,
      declare: (symbol) => {
        const copy = newRecursiveFunction(symbol.kind, symbol.name, ...this.signatureOf(symbol));
        this.originals.functions.set(copy, symbol);
        return copy;
      },
      define: (symbol) => {
        // A call inside a definition lacks the features of later ones, so it must not be reused.
        const { parameters, body } = definitionOf(symbol);
        const renamed = this.fit(this.term(body, new Map()), symbol, RESULT);
        return { parameters: parameters.map((one) => this.variable(one)), body: renamed };
      },
    });

    return {
      assertions: formulas.map((formula) => this.term(formula, memo)),
      layers: layers.map(({ location, cell, ...rest }) => ({
        ...rest,
        location: this.replacements.get(location) ?? location,
        cell: this.sortAt(cell, RESULT, cell),
      })),
    };
  }

  private term(root: Term, memo: Map<Term, Term>): Term {
    return foldTerm(
      root,
      (term, operands) => this.rebuild(term, operands),
      memo,
      (term) => (isRenamedPerUse(term, this.replacements) ? term : undefined),
    );
  }

  private rebuild(term: Term, renamed: readonly Term[]): Term {
    const operands = renamed.map((operand, position) => this.fit(operand, term, position));

    switch (term.kind) {
      case "literal":
      case "element":
        return term;
      case "variable":
        return this.variable(term);
      case "operation": {
        const sort = this.sortAt(term, RESULT, term.sort);
        return operation(term.operator, operands, sort, term.indices);
      }
      case "call":
        return call(this.symbol(term.symbol), operands);
      case "binder": {
        const variables = term.variables.map((variable) => this.variable(variable));
        return binder(term.binder, variables, operands[0], operands.slice(1), term.hints);
      }
    }
  }

  /** Gives a polymorphic term the sort that its place asks for. */
  private fit(term: Term, holder: Holder, position: number): Term {
    if (!isRenamedPerUse(term, this.replacements)) return term;

    const sort = this.sortAt(holder, position, term.sort);
    if (sort === term.sort) return term;
    if (term.kind === "operation") return operation(term.operator, [], sort, term.indices);

    const known = entryOf(standIns, sort, () => new WeakMap<Term, Variable>());
    return entryOf(known, term, () => this.copyOf(term, printTerm(term), sort));
  }

  private variable(variable: Variable): Variable {
    const sort = this.sortAt(variable, RESULT, variable.sort);
    if (sort === variable.sort) return variable;
    if (isNil(variable)) return nil(sort);

    const copies = entryOf(this.variables, variable, () => new Map<Sort, Variable>());
    return entryOf(copies, sort, () => this.copyOf(variable, variable.name, sort));
  }

  private copyOf(original: Term, name: string, sort: Sort): Variable {
    const copy = newVariable(name, sort);
    this.originals.variables.set(copy, original);
    return copy;
  }

  private symbol(symbol: FunctionSymbol): FunctionSymbol {
    switch (symbol.kind) {
      case "predicate":
      case "recursive":
        return this.counterparts.get(symbol)!;
      case "abstract":
        return symbol;
      case "declared":
        return entryOf(this.functions, symbol, () => {
          const copy = newFunction(symbol.name, ...this.signatureOf(symbol));
          this.originals.functions.set(copy, symbol);
          return copy;
        });
      case "constructor":
      case "selector":
      case "tester": {
        const { range } = symbol.kind === "constructor" ? symbol : symbol.owner;
        return this.replacements.has(range) ? symbol : sameIn(this.datatype(range), symbol);
      }
    }
  }

  private signatureOf(symbol: FunctionSymbol): [Sort[], Sort] {
    const domain = symbol.domain.map((sort, position) => this.sortAt(symbol, position, sort));
    return [domain, this.sortAt(symbol, RESULT, symbol.range)];
  }

  private sortAt(holder: Holder, position: number, whole: Sort): Sort {
    let occurrence = 0;

    const rename = (sort: Sort): Sort => {
      const replacement = this.replacements.get(sort);
      if (replacement) return this.choice(holder, position, occurrence++) ? replacement : sort;
      if (sort.symbol.kind === "datatype") return this.datatype(sort);
      if (sort.operands.length === 0) return sort;
      return applySort(sort.symbol, sort.operands.map(rename), sort.indices);
    };
    return rename(whole);
  }

  private datatype(root: Sort): Sort {
    if (!this.datatypes.has(root)) {
      const successors = (sort: Sort): Sort[] => {
        const inner = selectorsOf(sort).flatMap(({ range }) =>
          replaceableSortsIn(range, this.replacements),
        );
        return inner.filter((one) => !this.replacements.has(one) && !this.datatypes.has(one));
      };
      for (const group of stronglyConnectedComponents([root], successors)) this.copyGroup(group);
    }
    return this.datatypes.get(root)!;
  }

  /** Takes datatypes that mention one another. Those that they mention besides are done. */
  private copyGroup(sorts: readonly Sort[]): void {
    const fieldSort = (selector: Selector): Sort => this.sortAt(selector, RESULT, selector.range);

    for (const sort of sorts) this.datatypes.set(sort, sort);
    if (sorts.flatMap(selectorsOf).every((one) => fieldSort(one) === one.range)) return;

    const group = sorts.map(({ symbol }) => newSortSymbol("datatype", symbol.name));
    sorts.forEach((sort, index) => this.datatypes.set(sort, applySort(group[index])));

    sorts.forEach((sort, index) => {
      const constructors = constructorsOf(sort).map(({ name, selectors }) => {
        return { name, fields: selectors.map((one) => ({ name: one.name, sort: fieldSort(one) })) };
      });
      group[index].datatype = { parameters: [], constructors, group };
      this.originals.sorts.set(applySort(group[index]), sort);
    });
  }
}

/** `0` or the empty set is one term wherever it stands, so each use of it is renamed on its own. */
export function isRenamedPerUse(term: Term, replaced: Pick<ReadonlySet<Sort>, "has">): boolean {
  if (term.kind === "operation") {
    return term.operands.length === 0 && term.operator !== "set.universe";
  }
  return replaced.has(term.sort) && isValue(term);
}

/** The occurrences of replaced sorts and of datatypes in a sort, from the left. */
export function replaceableSortsIn(sort: Sort, replaced: Pick<ReadonlySet<Sort>, "has">): Sort[] {
  if (replaced.has(sort) || sort.symbol.kind === "datatype") return [sort];
  return sort.operands.flatMap((operand) => replaceableSortsIn(operand, replaced));
}

export function selectorsOf(sort: Sort): Selector[] {
  return constructorsOf(sort).flatMap(({ selectors }) => selectors);
}
