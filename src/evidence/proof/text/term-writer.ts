/** The terms of one proof as text, with a name for each variable and each large shared subterm. */
import { forall } from "../../../logic/builders.js";
import { reachableDefinitions } from "../../../logic/call-graph.js";
import { InputError } from "../../../logic/diagnostics.js";
import { isLambda } from "../../../logic/lambdas.js";
import { type Notation, PLAIN_NOTATION, printSort, printTerm } from "../../../logic/printer.js";
import { printSymbol, readSExpressions, type SExpression } from "../../../logic/s-expression.js";
import { definitionOf, type RecursiveFunction } from "../../../logic/symbols.js";
import {
  isNil,
  newVariable,
  type Term,
  type Variable,
  withOperands,
} from "../../../logic/terms.js";
import { foldTerm, freeVariables, subterms } from "../../../logic/traversal.js";
import type { Names, Vocabulary } from "./vocabulary.js";

/** A term with fewer symbols is easier to read where it is used than under a name. */
const LEAST_ABBREVIATED_SIZE = 16;

export class TermWriter {
  /** The `variables`, `predicate`s and `abbreviation`s that the terms need. */
  readonly declarations: SExpression[] = [];

  private readonly notation: Notation;
  private readonly shortened = new Map<Term, Term>();

  /** `uses` has each term as often as the proof has it. */
  constructor(uses: readonly Term[], vocabulary: Vocabulary) {
    this.notation = notationOf(vocabulary);

    // A lemma that was proved for an earlier query may go by way of that query's predicates.
    const foreign = [...reachableDefinitions(uses)].filter((symbol) => {
      return symbol.kind === "predicate" && !vocabulary.symbols.given.has(symbol);
    });
    for (const predicate of foreign) vocabulary.symbols.give(predicate, predicate.name);

    const variables = [...freeVariables([...uses, ...foreign.map(closedBody)])]
      .filter((variable) => !isNil(variable) && !vocabulary.symbols.given.has(variable))
      .map((variable) => this.sorted(variable));
    if (variables.length > 0) this.declarations.push(["variables", ...variables]);

    for (const predicate of foreign) this.declarations.push(this.definition(predicate));
    this.abbreviate(uses);
  }

  write(term: Term): SExpression {
    return parse(printTerm(this.shortened.get(term) ?? term, this.notation));
  }

  private sorted(variable: Variable): SExpression[] {
    return [this.notation.variable(variable), parse(printSort(variable.sort, this.notation))];
  }

  private definition(predicate: RecursiveFunction): SExpression {
    const { parameters, body } = definitionOf(predicate);
    const sorted = parameters.map((parameter) => this.sorted(parameter));
    return ["predicate", this.notation.functionSymbol(predicate), sorted, this.write(body)];
  }

  /** What lies under a binder may mention its variables, so the printer shares that with `let`. */
  private abbreviate(uses: readonly Term[]): void {
    const terms = subterms(uses, (term) => term.kind !== "binder");
    const operandsOf = (term: Term): readonly Term[] =>
      term.kind === "binder" ? [] : term.operands;

    const counts = new Map<Term, number>();
    for (const term of [...uses, ...terms.flatMap(operandsOf)]) {
      counts.set(term, (counts.get(term) ?? 0) + 1);
    }

    const sizes = new Map<Term, number>();
    for (const term of terms) {
      const operands = operandsOf(term).map((operand) => this.shortened.get(operand)!);
      const short = operands.length > 0 ? withOperands(term, operands) : term;

      // A lambda is no term of its own in the text: a `sep.each` is written with its parts.
      const isShared = counts.get(term)! > 1 && !isLambda(term);
      const isWorthName = isShared && sizeOf(short, sizes) >= LEAST_ABBREVIATED_SIZE;
      this.shortened.set(term, isWorthName ? this.define(short) : short);
    }
  }

  private define(term: Term): Variable {
    const name = newVariable("term", term.sort);
    const text = parse(printTerm(term, this.notation));
    this.declarations.push(["abbreviation", ...this.sorted(name), text]);
    return name;
  }
}

function closedBody(predicate: RecursiveFunction): Term {
  const { parameters, body } = definitionOf(predicate);
  return forall(parameters, body);
}

function sizeOf(term: Term, known: Map<Term, number>): number {
  return foldTerm(term, (_, sizes) => sizes.reduce((total, size) => total + size, 1), known);
}

function parse(printed: string): SExpression {
  return readSExpressions(printed)![0];
}

function notationOf({ sorts, symbols }: Vocabulary): Notation {
  const notation: Notation = {
    ...PLAIN_NOTATION,
    sortSymbol: (symbol) => nameIn(sorts, symbol),
    functionSymbol: (symbol) => nameIn(symbols, symbol),
    newAbbreviation: () => symbols.numbered("term"),
    variable(variable) {
      if (isNil(variable)) return `(as nil ${printSort(variable.sort, notation)})`;

      if (!symbols.given.has(variable))
        symbols.given.set(variable, symbols.numbered(variable.name));
      return nameIn(symbols, variable);
    },
  };
  return notation;
}

function nameIn<Thing extends { readonly name: string }>(
  names: Names<Thing>,
  thing: Thing,
): string {
  const name = names.given.get(thing);
  if (name !== undefined) return printSymbol(name);

  const cause = `the proof needs ${printSymbol(thing.name)} from an earlier check`;
  throw new InputError("unsupported", `${cause}; ask again in a script with this check alone`);
}
