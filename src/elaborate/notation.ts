/** Output in the script's own spelling, so that what is printed reads back as input. */
import { asLambda, isArrayValue } from "../logic/lambdas.js";
import {
  elementName,
  type Notation,
  PLAIN_NOTATION,
  printApplication,
  printSort,
  printTerm,
  tupleOperator,
} from "../logic/printer.js";
import { printSymbol } from "../logic/s-expression.js";
import { isNil, isOperation, type Operation, type Variable } from "../logic/terms.js";
import { integerOf } from "../logic/values.js";
import type { Environment } from "./environment.js";
import { escaped } from "./escapes.js";
import { INTEGER_BAG, isSpenLogic } from "./theories/bags.js";

/** Operators that have one spelling in the input, which is not their own name. */
const COMMON_NAMES = new Map([
  ["bag.<", "<"],
  ["bag.<=", "<="],
  ["ext.<", "<"],
  ["ext.<=", "<="],
  ["bag.min", "bagmin"],
  ["bag.max", "bagmax"],
]);

const QFBILIA_NAMES = new Map([
  ["bag.empty", "emptybag"],
  ["bag", "bagn"],
  ["bag.union_max", "bagunion"],
  ["bag.union_disjoint", "bagsum"],
  ["bag.inter_min", "baginter"],
  ["bag.difference_subtract", "bagminus"],
  ["bag.subbag", "subseteq"],
]);

const SPEN_NAMES = new Map([
  ...QFBILIA_NAMES,
  ["bag.union_max", "bag.union_max"],
  ["bag.union_disjoint", "bagunion"],
  ["bag.subbag", "subset"],
]);

/** `(< a b)` is `(> b a)`. */
const CONVERSES = new Map([
  ["<", ">"],
  ["<=", ">="],
]);

type IsTaken = (name: string) => boolean;

/** `reserved` are names that the script will have by the time that it reads the text. */
export function scriptNotation(
  environment: Environment,
  reserved: readonly string[] = [],
): Notation {
  const { spelling, functions, sorts } = environment;
  const isTaken: IsTaken = (name) => functions.has(name) || reserved.includes(name);
  const builtinOperator = (name: string): string => escaped(name, isTaken);
  const builtinSort = (name: string): string => escaped(name, (one) => sorts.has(one));
  const prefersBareNil = spelling.nil === "nil" || isTaken("sep.nil");
  const nilName = prefersBareNil && !isTaken("nil") ? "nil" : builtinOperator("sep.nil");
  const usesQfbilia = spelling.bags === "qfbilia";
  const hasBagInt = usesQfbilia && !sorts.has("BagInt");

  const notation: Notation = {
    ...PLAIN_NOTATION,
    builtinOperator,
    builtinSort,
    sort: (sort) => {
      if (!environment.mapSorts.has(sort))
        return hasBagInt && sort === INTEGER_BAG ? "BagInt" : undefined;
      return printApplication(
        builtinSort("->"),
        sort.operands.map((operand) => printSort(operand, notation)),
      );
    },
    element: (element) => {
      return `(as ${printSymbol(elementName(element, isTaken))} ${printSort(element.sort, notation)})`;
    },
    functionSymbol: (symbol) => {
      const name = PLAIN_NOTATION.functionSymbol(symbol);
      if (tupleOperator(symbol) === "tuple") return builtinOperator(name);

      const isField = environment.dialect?.fieldsByCell.get(symbol.range)?.wrapper === symbol;
      return isField ? `${builtinOperator("ref")} ${name}` : name;
    },
    variable: (variable) => {
      if (!isNil(variable)) return printSymbol(variableName(variable, environment));
      return `(as ${nilName} ${printSort(variable.sort, notation)})`;
    },
    operation: (term, operands) => {
      if (term.operator === "ext.of") return operands[0];
      if (environment.mapSorts.has(term.sort) && isArrayValue(term)) {
        return printTerm(asLambda(term), notation);
      }
      if (term.operator === "emp") {
        return isTaken("sep.emp") ? indexedEmptyHeap(environment, notation) : "sep.emp";
      }

      const name = COMMON_NAMES.get(term.operator) ?? term.operator;
      const converse = isTaken(name) ? CONVERSES.get(name) : undefined;
      if (converse && !isTaken(converse)) return printApplication(converse, operands.toReversed());
      if (name !== term.operator) return printApplication(builtinOperator(name), operands);
      return usesQfbilia ? printQfbilia(term, operands, environment, isTaken) : undefined;
    },
  };
  return notation;
}

export function formulaNotation(environment: Environment, reserved: readonly string[]): Notation {
  const notation = scriptNotation(environment, reserved);
  const { spelling, functions } = environment;
  const isTaken: IsTaken = (name) => functions.has(name) || reserved.includes(name);

  const emptyHeap = (): string | undefined => {
    if (spelling.emp === "bare" && !isTaken("emp")) return "emp";
    return spelling.emp === "indexed" ? indexedEmptyHeap(environment, notation) : undefined;
  };

  return {
    ...notation,
    operation: (term, operands) => {
      const own =
        term.operator === "emp"
          ? emptyHeap()
          : printMembership(term, operands, environment, isTaken);
      return own ?? notation.operation?.(term, operands);
    },
  };
}

/** No declaration can hide this spelling. */
function indexedEmptyHeap(
  { layers: [{ location, cell }] }: Environment,
  notation: Notation,
): string {
  return `(_ emp ${printSort(location, notation)} ${printSort(cell, notation)})`;
}

/** A variable of our own, such as a parameter in a model, gives way to the user's names. */
function variableName(variable: Variable, environment: Environment): string {
  let { name } = variable;
  if (!environment.functions.has(name) || isUsers(variable, environment)) return name;

  while (environment.functions.has(name)) name += "!";
  return name;
}

/** An index of the 2014 dialect lends its name to the one set that stands for it. */
function isUsers(variable: Variable, { declaredSymbols, dialect }: Environment): boolean {
  if (declaredSymbols.has(variable)) return true;
  if (dialect === undefined) return false;

  return [...declaredSymbols].some((symbol) => {
    if (symbol.kind !== "variable" || symbol.name !== variable.name) return false;
    return dialect.setParts.get(symbol)?.get(variable.sort.operands[0]) === variable;
  });
}

/** The elaborator writes membership in a bag as `(<= 1 (bag.count a B))`. */
function printMembership(
  term: Operation,
  operands: readonly string[],
  { spelling }: Environment,
  isTaken: IsTaken,
): string | undefined {
  const opening = "(bag.count ";
  if (term.operator !== "<=" || operands[0] !== "1" || !operands[1].startsWith(opening))
    return undefined;
  if (!isOperation(term.operands[1], "bag.count")) return undefined;

  const isQfbilia =
    spelling.bags === "qfbilia" && term.operands[1].operands[1].sort === INTEGER_BAG;
  const name = isQfbilia && !isTaken("in") ? "in" : escaped("bag.member", isTaken);
  return `(${name} ${operands[1].slice(opening.length)}`;
}

/** Gives way to cvc5's spelling for other bags than of integers, and where a name is hidden. */
function printQfbilia(
  term: Operation,
  operands: readonly string[],
  environment: Environment,
  isTaken: IsTaken,
): string | undefined {
  const name = (isSpenLogic(environment) ? SPEN_NAMES : QFBILIA_NAMES).get(term.operator);
  if (name === undefined) return undefined;

  const bag = term.operator === "bag.subbag" ? term.operands[0] : term;
  if (bag.sort !== INTEGER_BAG) return undefined;

  const isSingleton = name === "bagn" && integerOf(term.operands[1]) === 1n;
  if (isSingleton && !isTaken("bag")) return `(bag ${operands[0]})`;
  return isTaken(name) ? undefined : printApplication(name, operands);
}
