/**
 * Sorts and symbols that a backend knows nothing of, in the place of those for collections. Each new
 * sort stands for the values of the old one, and each new symbol for a fixed function on them. So
 * a term and its translation have one value, whatever their variables are.
 */
import { entryOf } from "../../logic/containers.js";
import { holdsCollections } from "../../logic/features.js";
import { isLambda } from "../../logic/lambdas.js";
import { applySort, isBuiltinSort, newSortSymbol, type Sort } from "../../logic/sorts.js";
import { type DeclaredFunction, newFunction } from "../../logic/symbols.js";
import {
  binder,
  call,
  hasCollections,
  newVariable,
  operation,
  type Term,
  type Variable,
  withOperands,
} from "../../logic/terms.js";
import { freeVariables } from "../../logic/traversal.js";

/** These mean the same at every sort. */
const GENERIC = new Set(["=", "distinct", "ite", "select", "store"]);

export class Vocabulary {
  private readonly sorts = new Map<Sort, Sort>();
  private readonly symbols = new Map<string, DeclaredFunction>();
  private readonly variables = new Map<Variable, Variable>();

  sortOf(sort: Sort): Sort {
    if (!holdsCollections(sort)) return sort;

    return entryOf(this.sorts, sort, () => {
      if (!isBuiltinSort(sort, "Array")) return applySort(newSortSymbol("uninterpreted", "Value"));
      const operands = sort.operands.map((operand) => this.sortOf(operand));
      return applySort(sort.symbol, operands);
    });
  }

  /** The function of this name and these sorts. */
  apply(name: string, operands: readonly Term[], range: Sort): Term {
    const domain = operands.map(({ sort }) => sort);
    const key = [name, range.id, ...domain.map(({ id }) => id)].join(" ");
    const symbol = entryOf(this.symbols, key, () => newFunction("function", domain, range));
    return call(symbol, operands);
  }

  /** The term over its translated operands. An operator on collections loses its meaning. */
  translate(term: Term, operands: readonly Term[]): Term {
    if (term.kind === "variable") return this.variableOf(term);
    if (term.kind === "binder") {
      const variables = term.variables.map((variable) => this.variableOf(variable));
      return binder(term.binder, variables, operands[0]);
    }
    if (term.kind !== "operation" && term.kind !== "call") return term;

    const range = this.sortOf(term.sort);
    if (term.kind === "operation" && GENERIC.has(term.operator)) {
      return operation(term.operator, operands, range);
    }
    if ([term, ...term.operands].every(({ sort }) => this.sortOf(sort) === sort)) {
      const rebuilt = withOperands(term, operands);
      if (!hasCollections(rebuilt)) return rebuilt;
    }

    // A lambda is a part of the name, and a function of its free variables.
    const head = term.kind === "call" ? term.symbol.id : [term.operator, ...term.indices];
    const lambdas = operands.map((operand) => (isLambda(operand) ? operand.id : null));
    const values = operands.flatMap((it) => (isLambda(it) ? [...freeVariables([it])] : it));
    return this.apply(JSON.stringify([head, lambdas]), values, range);
  }

  private variableOf(variable: Variable): Variable {
    if (!hasCollections(variable)) return variable;
    return entryOf(this.variables, variable, () => {
      return newVariable(variable.name, this.sortOf(variable.sort));
    });
  }
}
