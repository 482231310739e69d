/**
 * Turns the values and definitions that a backend prints into terms. The expected sort travels
 * inwards, because a value does not always tell its own. The helper functions of a model are
 * inlined, so that the result is closed.
 */
import { Budget } from "../logic/budget.js";
import { foreignName, readForeignName, type Solver } from "../logic/foreign.js";
import { descend, type Recursion, unwind } from "../logic/recursion.js";
import { printSExpression, type SExpression } from "../logic/s-expression.js";
import { REAL, type Sort } from "../logic/sorts.js";
import { instantiate } from "../logic/substitution.js";
import { constructorsOf, type Definition, type FunctionSymbol } from "../logic/symbols.js";
import { binder, call, newVariable, operation, type Term, type Variable } from "../logic/terms.js";
import { tupleSort } from "../logic/tuples.js";
import type { Declarations } from "./declarations.js";
import { foldNumber, readLiteral } from "./response-literals.js";
import { operandSort, readSort, resultSort } from "./response-sorts.js";
import { failure } from "./responses.js";
import { Universe } from "./universe.js";

type List = readonly SExpression[];

/** The bound names. That of a `let` is read at its first use, where its sort is known. */
interface Scope {
  readonly bindings: Map<string, Term | { readonly unread: SExpression }>;
  readonly outer?: Scope;
}

const EMPTY_SCOPE: Scope = { bindings: new Map() };
const MIRRORED_OPERATORS = new Map([
  [">", "<"],
  [">=", "<="],
]);

export class TermReader {
  readonly universe = new Universe();

  private readonly solver: Solver;
  private readonly sorts: ReadonlyMap<string, Sort>;
  private readonly symbols = new Map<string, FunctionSymbol>();
  private readonly unreadDefinitions = new Map<string, List>();
  private readonly definitions = new Map<string, Definition>();
  private budget = Budget.unlimited();

  constructor(declarations: Declarations) {
    const { all, names } = declarations;
    this.solver = names.solver;
    this.sorts = declarations.sortsByName();

    for (const entry of all) {
      if ("domain" in entry) this.symbols.set(names.functionSymbol(entry), entry);
    }
  }

  /** Takes the response to `get-model`. */
  learnDefinitions(model: List): void {
    for (const entry of model) {
      if (entry[0] === "define-fun") this.unreadDefinitions.set(atomOf(entry[1]), listOf(entry));
    }
  }

  read(expression: SExpression, sort: Sort, budget: Budget): Term {
    this.budget = budget;
    const term = unwind(this.term(expression, sort, EMPTY_SCOPE));
    if (term.sort !== sort) throw unreadable(expression);
    return term;
  }

  readDefinition(name: string, budget: Budget): Definition | undefined {
    this.budget = budget;
    return unwind(this.definition(name));
  }

  private *definition(name: string): Recursion<Definition | undefined> {
    const unread = this.unreadDefinitions.get(name);
    if (unread === undefined) return this.definitions.get(name);

    // Taking it out first makes a definition that calls itself end.
    this.unreadDefinitions.delete(name);
    const [, , sortedNames, range, body] = unread;
    const { variables, scope } = this.bind(sortedNames, EMPTY_SCOPE);

    const term = yield* descend(this.term(body, this.sort(range), scope));
    this.definitions.set(name, { parameters: variables, body: term });
    return this.definitions.get(name);
  }

  private *term(expression: SExpression, sort: Sort | undefined, scope: Scope): Recursion<Term> {
    this.budget.tick();
    if (expression === undefined) throw unreadable("");

    const literal = readLiteral(expression, sort);
    if (literal !== undefined) return literal;
    if (typeof expression === "string") return yield* this.name(expression, sort, scope);

    const [head, first, second] = expression;
    switch (head) {
      case "let":
        return yield* descend(this.term(second, sort, letScope(first, scope)));
      case "!":
        return yield* descend(this.term(first, sort, scope));
      case "as":
        return yield* descend(this.term(first, this.sort(second), scope));
      case "_":
        if (first === "as-array") return yield* this.functionAsArray(atomOf(second));
        return yield* this.application(expression, [], sort, scope);
      case "forall":
      case "exists":
      case "lambda": {
        const { variables, scope: inner } = this.bind(first, scope);
        return binder(
          head,
          variables,
          yield* descend(this.term(second, sort?.operands.at(-1), inner)),
        );
      }
      case "root-obj":
      case "witness":
        // An irrational number, described with a variable of its own.
        return operation(printSExpression(expression), [], REAL);
      default:
        return yield* this.application(head, expression.slice(1), sort, scope);
    }
  }

  private *name(name: string, expected: Sort | undefined, scope: Scope): Recursion<Term> {
    for (let inner: Scope | undefined = scope; inner?.outer !== undefined; inner = inner.outer) {
      const binding = inner.bindings.get(name);
      if (binding === undefined) continue;
      if (!("unread" in binding)) return binding;

      const term = yield* descend(this.term(binding.unread, expected, inner.outer));
      inner.bindings.set(name, term);
      return term;
    }

    const abstractValue = /^(.*)!val!\d+$|^@/.exec(name);
    if (abstractValue === null) return yield* this.application(name, [], expected, scope);

    const sort = expected ?? this.sorts.get(abstractValue[1]);
    if (sort?.symbol.kind !== "uninterpreted") throw unreadable(name);
    return this.universe.elementFor(name, sort);
  }

  private *application(
    head: SExpression,
    expressions: List,
    sort: Sort | undefined,
    scope: Scope,
  ): Recursion<Term> {
    if (head?.[0] === "as") {
      return yield* this.application(head[1], expressions, this.sort(head[2]), scope);
    }

    const [name, ...indices] =
      typeof head === "string" ? [head] : listOf(head).slice(1).map(identifierOf);
    const definition = yield* descend(this.definition(name));
    const symbol = name === "is" ? this.testerOf(indices[0]) : this.symbols.get(name);
    const domain = definition?.parameters.map((parameter) => parameter.sort) ?? symbol?.domain;
    if (domain !== undefined && domain.length !== expressions.length) throw unreadable(head);

    const operands: Term[] = [];
    for (const expression of expressions) {
      const expected = domain?.[operands.length] ?? operandSort(name, operands, sort);
      operands.push(yield* descend(this.term(expression, expected, scope)));
    }

    if (definition !== undefined) return instantiate(definition, operands);
    if (symbol !== undefined) return call(symbol, operands);

    // A constant such as z3's `nil` does not tell its sort.
    const isAmbiguous =
      operands.length === 0 &&
      sort &&
      readForeignName(sort.symbol.name) &&
      sort.operands.length > 0;
    return builtIn(
      isAmbiguous ? foreignName(this.solver, name, true) : name,
      indices,
      operands,
      sort,
    );
  }

  private *functionAsArray(name: string): Recursion<Term> {
    const definition = yield* descend(this.definition(name));
    if (definition === undefined) throw unreadable(name);
    return binder("lambda", definition.parameters, definition.body);
  }

  private testerOf(constructorName: string): FunctionSymbol {
    const constructor = this.symbols.get(constructorName);
    if (constructor?.kind !== "constructor") throw unreadable(constructorName);
    return constructor.tester;
  }

  private bind(sortedNames: SExpression, outer: Scope): { variables: Variable[]; scope: Scope } {
    const variables = listOf(sortedNames).map(([name, sort]) => {
      return newVariable(atomOf(name), this.sort(sort));
    });
    const bindings = new Map(variables.map((variable) => [variable.name, variable]));
    return { variables, scope: { bindings, outer } };
  }

  private sort(expression: SExpression): Sort {
    if (expression === undefined) throw unreadable("");
    return readSort(expression, this.sorts, this.solver);
  }
}

function builtIn(name: string, indices: string[], operands: Term[], expected?: Sort): Term {
  const number = foldNumber(name, operands);
  if (number !== undefined) return number;

  if (name === "tuple" || name === "tuple.unit") {
    return call(constructorsOf(tupleSort(operands.map(({ sort }) => sort)))[0], operands);
  }

  const sort = resultSort(name, indices, operands, expected);
  const mirrored = MIRRORED_OPERATORS.get(name);
  if (mirrored !== undefined) return operation(mirrored, operands.toReversed(), sort);
  return operation(name, operands, sort, indices);
}

function letScope(pairs: SExpression, outer: Scope): Scope {
  const bindings = listOf(pairs).map(([name, unread]) => [atomOf(name), { unread }] as const);
  return { bindings: new Map(bindings), outer };
}

/** z3 writes the constructor of a tester with its signature: `(_ is (cons (Int List) List))`. */
function identifierOf(expression: SExpression): string {
  return typeof expression === "string" ? expression : atomOf(expression[0]);
}

function atomOf(expression: SExpression | undefined): string {
  if (typeof expression !== "string") throw unreadable(expression ?? "");
  return expression;
}

function listOf(expression: SExpression | undefined): List {
  if (typeof expression !== "object") throw unreadable(expression ?? "");
  return expression;
}

function unreadable(expression: SExpression): Error {
  return failure("gave a value that cannot be read", printSExpression(expression));
}
