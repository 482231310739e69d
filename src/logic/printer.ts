/** The only place where sorts and terms become text. */
import { isIteration, type Iteration, partsOfIteration } from "./blocks.js";
import { Budget } from "./budget.js";
import { type ForeignName, FUNCTION_INDEX, readForeignName } from "./foreign.js";
import { descend, type Recursion, unwind } from "./recursion.js";
import { printStringLiteral, printSymbol } from "./s-expression.js";
import { Sharing } from "./sharing.js";
import { INT, type Sort, type SortSymbol } from "./sorts.js";
import type { FunctionSymbol } from "./symbols.js";
import type { Binder, Call, Element, Literal, Operation, Term, Variable } from "./terms.js";
import { isTupleSort } from "./tuples.js";

/** How things are spelt for one reader: a user or a backend. Each result is a finished token. */
export interface Notation {
  sortSymbol(symbol: SortSymbol): string;
  functionSymbol(symbol: FunctionSymbol): string;
  variable(variable: Variable): string;
  element(element: Element): string;
  /** A name for a `let`, different from all others. Without it, shared subterms are repeated. */
  newAbbreviation?(): string;
  /** How to write a built-in operator or sort, if the script may have hidden its name. */
  builtinOperator?(name: string): string;
  builtinSort?(name: string): string;
  /** These two give `undefined` where the standard spelling is right. */
  sort?(sort: Sort): string | undefined;
  operation?(term: Operation, operands: readonly string[]): string | undefined;
}

/** Names as they were declared. Good for messages; two things of one name print alike. */
export const PLAIN_NOTATION: Notation = {
  sortSymbol: (symbol) => printSymbol(symbol.name),
  functionSymbol: (symbol) => tupleOperator(symbol) ?? printSymbol(symbol.name),
  variable: (variable) => printSymbol(variable.name),
  element: (element) => printSymbol(elementName(element, () => false)),
};

/** `@Loc_0`, with as many more `@` as set it apart from the user's names. */
export function elementName({ sort, index }: Element, isTaken: (name: string) => boolean): string {
  let name = `@${sort.symbol.name}_${index}`;
  while (isTaken(name)) name = `@${name}`;
  return name;
}

/** How cvc5 spells the constructor or a selector of a tuple. */
export function tupleOperator(symbol: FunctionSymbol): string | undefined {
  if (symbol.kind === "constructor") return isTupleSort(symbol.range) ? "tuple" : undefined;

  const isSelector = symbol.kind === "selector" && isTupleSort(symbol.owner.range);
  return isSelector ? `(_ tuple.select ${symbol.position})` : undefined;
}

/** Constants whose sort their name does not tell. */
const QUALIFIED_OPERATORS = new Set([
  "const",
  "bag.empty",
  "set.empty",
  "set.universe",
  "seq.empty",
]);

/** We keep these flat, and other solvers take two operands only. */
const BINARY_OPERATORS = new Set(["set.union", "bag.union_disjoint"]);

export function printApplication(head: string, operands: readonly string[]): string {
  if (operands.length === 0) return head;

  // Concatenation shares the operands' text, where `join` would copy it at every level.
  let text = `(${head}`;
  for (const operand of operands) text += ` ${operand}`;
  return `${text})`;
}

/** `(head a (head b c))`, for an operator that takes two operands. */
function printNested(head: string, operands: readonly string[]): string {
  return operands.reduceRight((rest, operand) => `(${head} ${operand} ${rest})`);
}

export function printSort(sort: Sort, notation: Notation = PLAIN_NOTATION): string {
  const special = notation.sort?.(sort);
  if (special !== undefined) return special;

  const { symbol, indices } = sort;
  const name =
    symbol.kind === "builtin" ? builtinName(sort, notation) : notation.sortSymbol(symbol);
  const operands = sort.operands.map((operand) => printSort(operand, notation));
  return printApplication(printIndexed(name, indices), operands);
}

/** `((x S) (y T))`. */
export function printSortedVariables(variables: readonly Variable[], notation: Notation): string {
  const pairs = variables.map((variable) => {
    return `(${notation.variable(variable)} ${printSort(variable.sort, notation)})`;
  });
  return `(${pairs.join(" ")})`;
}

/** The name and the body are printed already. */
export function printDefineFun(
  name: string,
  parameters: readonly Variable[],
  range: Sort,
  body: string,
  notation: Notation,
): string {
  const signature = `${printSortedVariables(parameters, notation)} ${printSort(range, notation)}`;
  return `(define-fun ${name} ${signature} ${body})`;
}

export function printTerm(
  term: Term,
  notation: Notation = PLAIN_NOTATION,
  budget = Budget.unlimited(),
): string {
  const sharing = notation.newAbbreviation && new Sharing(term, budget);
  return unwind(new TermPrinter(notation, sharing, budget).scope(term));
}

class TermPrinter {
  private abbreviations = new Map<Term, string>();

  constructor(
    private readonly notation: Notation,
    private readonly sharing: Sharing | undefined,
    private readonly budget: Budget,
  ) {}

  /** A term under the `let`s of the shared subterms whose variables are all in scope here. */
  *scope(root: Term): Recursion<string> {
    const levels = this.sharing?.levels(root, this.abbreviations) ?? [];
    let opening = "";

    for (const level of levels) {
      opening += "(let (";
      for (const shared of level) {
        const text = yield* descend(this.term(shared));
        const name = this.notation.newAbbreviation?.() ?? "";
        this.abbreviations.set(shared, name);
        opening += `(${name} ${text})`;
      }
      opening += ") ";
    }

    const body = yield* descend(this.term(root));
    for (const shared of levels.flat()) this.abbreviations.delete(shared);
    return opening + body + ")".repeat(levels.length);
  }

  private *term(term: Term): Recursion<string> {
    this.budget.tick();
    if (term.kind === "binder") return yield* this.binder(term);
    if (isLeaf(term)) return this.leaf(term);
    if (isIteration(term)) return yield* this.iteration(term);

    const operands: string[] = [];
    for (const operand of term.operands) {
      const text = isLeaf(operand) ? this.leaf(operand) : this.abbreviations.get(operand);
      operands.push(text ?? ((yield this.term(operand)) as string));
    }
    return term.kind === "call" ? this.call(term, operands) : this.operation(term, operands);
  }

  private leaf(term: Literal | Element | Variable): string {
    this.budget.tick();
    if (term.kind === "literal") return printLiteral(term, (name) => this.builtin(name));
    return term.kind === "element" ? this.notation.element(term) : this.notation.variable(term);
  }

  private operation(term: Operation, operands: readonly string[]): string {
    const special = this.notation.operation?.(term, operands);
    if (special !== undefined) return special;

    // No declaration hides an indexed name.
    const name = term.indices.length === 0 ? this.builtin(term.operator) : term.operator;
    if (BINARY_OPERATORS.has(term.operator)) return printNested(name, operands);
    if (term.operator === "set.comprehension") return this.comprehension(term, operands);

    const foreign = readForeignName(term.operator);
    if (foreign !== undefined) return this.foreign(term, foreign, operands);

    const head = QUALIFIED_OPERATORS.has(term.operator)
      ? this.qualified(name, term.sort)
      : printIndexed(name, term.indices);
    return printApplication(head, operands);
  }

  private builtin(name: string): string {
    return this.notation.builtinOperator?.(name) ?? name;
  }

  /** Its two lambdas are applied to the variables of the first. */
  private comprehension(term: Operation, lambdas: readonly string[]): string {
    const { variables } = term.operands[0] as Binder;
    const names = variables.map((variable) => this.notation.variable(variable));
    const parts = lambdas.map((lambda) => printApplication(this.builtin("@"), [lambda, ...names]));
    return printApplication(term.operator, [
      printSortedVariables(variables, this.notation),
      ...parts,
    ]);
  }

  private foreign(
    term: Operation,
    { name, isQualified }: ForeignName,
    operands: readonly string[],
  ): string {
    let functions = 0;
    const indices = term.indices.map((index) => {
      if (index !== FUNCTION_INDEX) return index;

      const [body] = term.operands[functions++].operands;
      return body?.kind === "call"
        ? this.notation.functionSymbol(body.symbol)
        : operands[functions - 1];
    });

    const head = printIndexed(printSymbol(name), indices);
    return printApplication(
      isQualified ? this.qualified(head, term.sort) : head,
      operands.slice(functions),
    );
  }

  private call({ symbol, sort }: Call, operands: readonly string[]): string {
    if (symbol.kind === "tester") {
      return printApplication(`(_ is ${this.notation.functionSymbol(symbol.owner)})`, operands);
    }

    const name = this.notation.functionSymbol(symbol);
    const isParametric =
      symbol.kind === "constructor" && sort.operands.length > 0 && !isTupleSort(sort);
    return printApplication(isParametric ? this.qualified(name, sort) : name, operands);
  }

  private qualified(name: string, sort: Sort): string {
    return `(as ${name} ${printSort(sort, this.notation)})`;
  }

  private *iteration(term: Iteration): Recursion<string> {
    const { variables, guard, body } = partsOfIteration(term);
    const texts = [printSortedVariables(variables, this.notation)];

    const outer = this.enter(variables);
    for (const part of [guard, body]) {
      texts.push(this.abbreviations.get(part) ?? (yield* descend(this.scope(part))));
    }
    this.abbreviations = outer;
    return printApplication(term.operator, texts);
  }

  /** Drops the abbreviations if a binder would capture one. Returns those to restore. */
  private enter(variables: readonly Variable[]): Map<Term, string> {
    const outer = this.abbreviations;
    if (variables.some((variable) => this.sharing?.isMentioned(variable, outer.keys()))) {
      this.abbreviations = new Map();
    }
    return outer;
  }

  private *binder(term: Binder): Recursion<string> {
    const variables = printSortedVariables(term.variables, this.notation);
    const [body, ...patternTerms] = term.operands;

    const outer = this.enter(term.variables);
    const text = this.abbreviations.get(body) ?? (yield* descend(this.scope(body)));

    const attributes = [...term.hints.attributes];
    for (const size of term.hints.patternSizes) {
      const pattern = patternTerms
        .splice(0, size)
        .map((part) => printTerm(part, this.notation, this.budget));
      attributes.push(`:pattern (${pattern.join(" ")})`);
    }

    for (const excluded of patternTerms) {
      attributes.push(`:no-pattern ${printTerm(excluded, this.notation, this.budget)}`);
    }
    this.abbreviations = outer;
    const annotated = attributes.length === 0 ? text : `(! ${text} ${attributes.join(" ")})`;
    return `(${term.binder} ${variables} ${annotated})`;
  }
}

function isLeaf(term: Term): term is Literal | Element | Variable {
  return term.kind === "literal" || term.kind === "element" || term.kind === "variable";
}

function builtinName({ symbol: { name }, indices }: Sort, notation: Notation): string {
  const spelling = indices.length === 0 ? notation.builtinSort?.(name) : undefined;
  return readForeignName(name)?.name ?? spelling ?? name;
}

function printIndexed(name: string, indices: readonly (string | number)[]): string {
  return indices.length === 0 ? name : `(_ ${name} ${indices.join(" ")})`;
}

function printLiteral({ sort, value }: Literal, builtin: (name: string) => string): string {
  if (typeof value === "boolean") return String(value);
  if (typeof value === "string") return printStringLiteral(value);

  if (typeof value === "object") {
    const numerator = value.numerator < 0n ? -value.numerator : value.numerator;
    const { denominator } = value;
    const size =
      denominator === 1n ? `${numerator}.0` : `(${builtin("/")} ${numerator}.0 ${denominator}.0)`;
    return value.numerator < 0n ? `(${builtin("-")} ${size})` : size;
  }

  if (sort === INT) return value < 0n ? `(${builtin("-")} ${-value})` : String(value);
  return `#b${value.toString(2).padStart(sort.indices[0], "0")}`;
}
