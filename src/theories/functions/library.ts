/** The theorems that have been proved about recursive functions, kept in the `Definitions`. */
import type { Theorem } from "../../evidence/proof/proof.js";
import { type Definitions, Topic } from "../../heap/definitions.js";
import { reachableBodies, reachableDefinitions } from "../../logic/call-graph.js";
import { entryOf } from "../../logic/containers.js";
import { nextIdentifier } from "../../logic/intern-table.js";
import { componentSorts, type Sort } from "../../logic/sorts.js";
import {
  type FunctionSymbol,
  isRecursiveFunction,
  type RecursiveFunction,
} from "../../logic/symbols.js";
import type { Term } from "../../logic/terms.js";
import { subterms } from "../../logic/traversal.js";
import type { FunctionCall } from "../../logic/uninterpreted.js";
import type { Rule } from "./expansion.js";

export interface Proved extends Rule {
  readonly statement: Theorem;
  /** The theorems that its proof uses. */
  readonly support: readonly Proved[];
}

/** What a script may declare and pop. */
type Word = FunctionSymbol | Sort;

interface Shelf {
  /** Each with the vocabulary of its proof. */
  readonly theorems: [Proved, Word[]][];
  /** The patterns that have an equation, and those for which the search has ended without one. */
  readonly explored: Set<string>;
}

const SHELVES = new Topic<Shelf>();

/** A name that no other theorem has. */
export function newTheoremName(): string {
  return `theorem!${nextIdentifier()}`;
}

/** What is known about the functions of one query. A proof can name no others. */
export class Library {
  readonly functions: RecursiveFunction[];
  private readonly vocabulary: ReadonlySet<Word>;

  constructor(
    formulas: readonly Term[],
    private readonly definitions: Definitions,
  ) {
    this.functions = [...reachableDefinitions(formulas)].filter(({ kind }) => kind === "recursive");
    this.vocabulary = new Set(vocabularyOf(formulas));
  }

  get theorems(): Proved[] {
    return this.functions
      .flatMap((symbol) => this.shelfOf(symbol).theorems)
      .filter(([, needed]) => needed.every((word) => this.vocabulary.has(word)))
      .map(([theorem]) => theorem);
  }

  /** It goes on the shelf of the latest of its functions, and so is popped with that. */
  add(theorem: Proved): void {
    const terms = withSupport([theorem]).flatMap(({ claim, unfolded, uses }) => {
      return [claim, ...unfolded, ...uses.flatMap((use) => use.terms)];
    });
    const shelf = this.shelfOf(latestOf([...reachableDefinitions(terms)]));
    shelf.theorems.push([theorem, vocabularyOf(terms)]);
  }

  /** Other functions give other conjectures, so they are part of the key. */
  keyOf({ symbol, operands }: FunctionCall): string {
    const heads = operands.map((operand) => (operand.kind === "call" ? operand.symbol.id : "_"));
    return `${symbol.id} ${heads} ${this.functions.map(({ id }) => id).sort()}`;
  }

  get explored(): Set<string> {
    return this.shelfOf(latestOf(this.functions)).explored;
  }

  private shelfOf(symbol: RecursiveFunction): Shelf {
    return entryOf(this.definitions.table(SHELVES), symbol, () => ({
      theorems: [],
      explored: new Set<string>(),
    }));
  }
}

/** A sort stands for its constructors and selectors too. */
function vocabularyOf(roots: readonly Term[]): Word[] {
  const terms = subterms([...roots, ...reachableBodies(roots)]);
  const symbols = terms.flatMap((term) => (term.kind === "call" ? term.symbol : []));
  const functions = symbols.filter((one) => one.kind === "declared" || isRecursiveFunction(one));

  const parts = [...new Set(terms.map(({ sort }) => sort))].flatMap((sort) => [
    ...componentSorts(sort),
  ]);
  return [...new Set([...functions, ...parts.filter(({ symbol }) => symbol.kind !== "builtin")])];
}

function latestOf(symbols: readonly RecursiveFunction[]): RecursiveFunction {
  return symbols.reduce((latest, symbol) => (symbol.id > latest.id ? symbol : latest));
}

/** The theorems and all that they rest on, each after those that it uses. */
export function withSupport(theorems: readonly Proved[], listed = new Set<Theorem>()): Theorem[] {
  for (const { statement, support } of theorems) {
    if (listed.has(statement)) continue;

    withSupport(support, listed);
    listed.add(statement);
  }
  return [...listed];
}
