/**
 * Reads the terms of a written proof. The elaborator checks their sorts, in a scope that has the
 * query's vocabulary and none of the script's macros, spellings or dialect.
 */
import { elaborateCommand } from "../../../elaborate/command-table.js";
import type { Command } from "../../../elaborate/commands.js";
import { Environment } from "../../../elaborate/environment.js";
import { operandsAs, requireArity, type Rule } from "../../../elaborate/operator-use.js";
import { fixed } from "../../../elaborate/signatures.js";
import { INTEGER_BAG } from "../../../elaborate/theories/bags.js";
import { constant } from "../../../elaborate/theories/core.js";
import { InputError } from "../../../logic/diagnostics.js";
import type { Layer } from "../../../logic/model.js";
import { printSExpression, type SExpression } from "../../../logic/s-expression.js";
import { applySort, BOOL, EXT_INT, INT, setSort } from "../../../logic/sorts.js";
import type { FunctionSymbol } from "../../../logic/symbols.js";
import { call, nil, type Term } from "../../../logic/terms.js";
import { parseCommand } from "../../../syntax/parser.js";
import { malformed } from "./form.js";
import type { Vocabulary } from "./vocabulary.js";

const order: Rule = (use, environment) => {
  const sort = use.operands.at(0)?.sort === setSort(INT) ? setSort(INT) : INTEGER_BAG;
  return fixed([sort, sort], BOOL)(use, environment);
};

/** The operators that a script can only reach through another spelling, and nil of any sort. */
const INNER_RULES: Readonly<Record<string, Rule>> = {
  "ext.of": fixed([INT], EXT_INT),
  "ext.<": fixed([EXT_INT, EXT_INT], BOOL),
  "ext.<=": fixed([EXT_INT, EXT_INT], BOOL),
  "bag.<": order,
  "bag.<=": order,
  "bag.min": fixed([INTEGER_BAG], EXT_INT),
  "bag.max": fixed([INTEGER_BAG], EXT_INT),
  nil(use) {
    requireArity(use, 0);
    if (use.qualifier === undefined) throw new InputError("sort-mismatch", "nil needs its sort");
    return nil(use.qualifier);
  },
};

export class TermReader {
  private readonly environment = new Environment();

  constructor({ sorts, symbols }: Vocabulary, layers: readonly Layer[]) {
    const { environment } = this;
    environment.layers = layers;
    for (const [name, rule] of Object.entries(INNER_RULES)) environment.addConstant(name, rule);

    for (const [symbol, name] of sorts.given) {
      const { arity } = symbol;
      environment.addSort(name, { arity, apply: (operands) => applySort(symbol, operands) });
    }

    for (const [symbol, name] of symbols.given) {
      if (symbol.kind === "variable") environment.addConstant(name, constant(symbol));
      else environment.addFunction(name, callOf(symbol));
      if (symbol.kind === "constructor") environment.addTester(name, callOf(symbol.tester));
    }
  }

  /** Takes `(name sort)`. */
  declare(variable: SExpression): void {
    if (typeof variable === "string") throw malformed("a variable needs its sort", variable);
    this.run(["declare-const", ...variable], variable);
  }

  /**
   * Takes a name, parameters and a body for each. A least fixed point always exists, so defining
   * one assumes nothing. With no heap it would be a recursive equation, which may have no solution.
   */
  definePredicates(definitions: readonly (readonly SExpression[])[]): void {
    if (definitions.length === 0) return;
    if (this.environment.layers.length === 0) throw malformed("there is no heap", definitions);

    const heads = definitions.map(([name, parameters]) => [name, parameters, "Bool"]);
    this.run(["define-funs-rec", heads, definitions.map(([, , body]) => body)], definitions);
  }

  /** Takes a name, a sort and a term. */
  define(abbreviation: readonly SExpression[]): void {
    this.run(["define-const", ...abbreviation], abbreviation);
  }

  read(expression: SExpression): Term {
    const command = this.run(["get-value", [expression]], expression);
    if (command.kind !== "get-value") throw malformed("a term is expected", expression);
    return command.terms[0].term;
  }

  private run(command: SExpression, place: SExpression): Command {
    const { environment } = this;
    const text = printSExpression(command);
    environment.source = { text, start: { line: 1, column: 1 } };

    try {
      const result = elaborateCommand(parseCommand(text), environment);
      if (environment.dialect === undefined) return result;
    } catch (error) {
      throw error instanceof InputError ? malformed(error.message, place) : error;
    }
    throw malformed("the 2014 dialect has no place in a proof", place);
  }
}

function callOf(symbol: FunctionSymbol): Pick<FunctionSymbol, "domain"> & { rule: Rule } {
  return { domain: symbol.domain, rule: (use) => call(symbol, operandsAs(use, symbol.domain)) };
}
