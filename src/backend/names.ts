/**
 * What a backend calls things. A name is the harmless part of the user's name and a serial number,
 * so it is unique and needs no quotes. Each instance of a parametric sort is a sort of its own, with
 * constructors of its own: no name is overloaded, and a backend needs no parametric datatypes.
 */
import type { Solver } from "../logic/foreign.js";
import { EXTENDED_OPERATORS } from "../logic/operators.js";
import { type Notation, tupleOperator } from "../logic/printer.js";
import type { Sort, SortSymbol } from "../logic/sorts.js";
import type { FunctionSymbol } from "../logic/symbols.js";
import type { Element, Operation, Variable } from "../logic/terms.js";
import { isTupleSort } from "../logic/tuples.js";
import { printForCvc5 } from "./cvc5-operators.js";

const LONGEST_STEM = 32;

/** cvc5 wants two operands for these. */
const ASSOCIATIVE_OPERATORS = new Set(["and", "or", "+", "*"]);
const EMPTY_JUNCTIONS = new Map([
  ["and", "true"],
  ["or", "false"],
]);

export class Names implements Notation {
  private readonly names = new WeakMap<object, string>();
  private serialNumber = 0;

  constructor(readonly solver: Solver) {}

  /** Whether the solver knows the sort with no declaration. cvc5's relations need its own tuples. */
  isNative(sort: Sort): boolean {
    return sort.symbol.kind === "builtin" || (this.solver === "cvc5" && isTupleSort(sort));
  }

  sort(sort: Sort): string | undefined {
    return this.isNative(sort) ? undefined : this.nameOf(sort, sort.symbol.name);
  }

  sortSymbol(symbol: SortSymbol): string {
    return symbol.name;
  }

  functionSymbol(symbol: FunctionSymbol): string {
    const native = this.solver === "cvc5" ? tupleOperator(symbol) : undefined;
    return native ?? this.nameOf(symbol, symbol.name);
  }

  variable(variable: Variable): string {
    return this.nameOf(variable, variable.name);
  }

  element({ sort, index }: Element): string {
    return `${this.sort(sort)}_element${index}`;
  }

  newAbbreviation(): string {
    return this.newName("shared");
  }

  operation(term: Operation, operands: readonly string[]): string | undefined {
    const { operator } = term;
    if (EXTENDED_OPERATORS.has(operator)) return printForCvc5(term, operands, this);
    if (operands.length > 1) return undefined;
    if (operator === "distinct") return "true";
    if (!ASSOCIATIVE_OPERATORS.has(operator)) return undefined;
    return operands[0] ?? EMPTY_JUNCTIONS.get(operator);
  }

  private nameOf(subject: object, userName: string): string {
    let name = this.names.get(subject);
    if (name === undefined) this.names.set(subject, (name = this.newName(userName)));
    return name;
  }

  private newName(userName: string): string {
    const stem = userName.slice(0, LONGEST_STEM).replace(/\W/g, "_");
    return `${/^[A-Za-z]/.test(stem) ? stem : `v${stem}`}_${++this.serialNumber}`;
  }
}
