/**
 * Parse trees to sorted terms. This file knows the forms of terms and the scope of their names;
 * what a name means is up to its `Rule`. Input decides the depth, so the walk is a `Recursion`.
 */
import type { ParserRuleContext } from "antlr4ng";
import { iteration } from "../logic/blocks.js";
import { not } from "../logic/builders.js";
import { descend, type Recursion, unwind } from "../logic/recursion.js";
import { BOOL, type Sort } from "../logic/sorts.js";
import { type Binder, binder, newVariable, type Term, type Variable } from "../logic/terms.js";
import {
  type AbstractionContext,
  AnnotatedTermContext,
  ApplicationContext,
  type CompoundTermContext,
  ComprehensionContext,
  type DecoratedNameContext,
  IteratedTermContext,
  type LambdaHeadedTermContext,
  LetTermContext,
  MatchTermContext,
  QualifiedConstantContext,
  type QualifiedNameContext,
  QuantifiedTermContext,
  type SortedNameContext,
  type TermContext,
  UnderscoredTermContext,
} from "../syntax/generated/SmtLibParser.js";
import { compoundOf } from "../syntax/parser.js";
import { at } from "../syntax/source-errors.js";
import { showName } from "../syntax/suggestions.js";
import { firstWord, nameOf } from "../syntax/tokens.js";
import { abstractValue, misplacedValue } from "./abstract-values.js";
import { attributesOf, defineNames, printHints } from "./annotations.js";
import { type Borrows, notingBorrow, refuseBorrow, requireBorrowsInPlace } from "./borrows.js";
import type { Environment } from "./environment.js";
import { foreignRule } from "./foreign.js";
import { functionAsLambda } from "./function-values.js";
import { indexOf } from "./indices.js";
import { distinctNames, elaborateLiteral } from "./lexemes.js";
import { LocalScope } from "./local-scope.js";
import { elaboratePattern, joinCases } from "./match.js";
import { findRule, indexedRule, isIndexedName, rejectUnknownName } from "./names.js";
import { conform, type Rule } from "./operator-use.js";
import { elaborateSort, requireModestSize, requireSortName } from "./sorts.js";
import { constant } from "./theories/core.js";
import { requireHeap, requirePureGuard } from "./theories/heaps.js";
import { takesFunction } from "./theories/higher-order.js";
import { application, curried } from "./theories/maps.js";
import { comprehension } from "./theories/sets.js";

const NONE: readonly never[] = [];

/** A name with its meaning, waiting for its operands. */
type Head = (operands: readonly Term[]) => Term;

function elaborateTerm(
  node: TermContext,
  environment: Environment,
  parameters: readonly Variable[] = NONE,
): Term {
  return new TermElaborator(environment, parameters, false).run(node);
}

/** A term of `get-value`, which may mention the values that a model has printed. */
export function elaborateAskedTerm(node: TermContext, environment: Environment): Term {
  return new TermElaborator(environment, NONE, true).run(node);
}

/** The right side of a frame, which may borrow. */
export function elaborateBorrowing(
  node: TermContext,
  what: string,
  environment: Environment,
): Term {
  const borrows: Borrows = new Map();
  const term = new TermElaborator(environment, NONE, false, borrows).run(node);

  requireBorrowsInPlace(term, borrows);
  return at(node, () => conform(term, BOOL, what));
}

/** A term that must have a given sort. `what` names it in the message if it has not. */
export function elaborateAs(
  node: TermContext,
  sort: Sort,
  what: string,
  environment: Environment,
  parameters?: readonly Variable[],
): Term {
  const term = elaborateTerm(node, environment, parameters);
  return at(node, () => conform(term, sort, what));
}

export function newVariables(
  nodes: readonly SortedNameContext[],
  environment: Environment,
): Variable[] {
  return distinctNames(nodes.map((node) => node._name!)).map((name, position) => {
    return newVariable(name, elaborateSort(nodes[position]._declared!, environment));
  });
}

function ofModestSort(term: Term): Term {
  requireModestSize(term.sort);
  return term;
}

class TermElaborator {
  private readonly scope = new LocalScope();

  constructor(
    private readonly environment: Environment,
    parameters: readonly Variable[],
    private readonly isAsked: boolean,
    private borrows?: Borrows,
  ) {
    this.scope.bindVariables(parameters);
  }

  run(node: TermContext): Term {
    const compound = compoundOf(node);
    return compound ? unwind(this.compound(compound)) : this.atom(node);
  }

  private terms(nodes: readonly TermContext[]): Recursion<Term[]> {
    return this.application((terms) => terms, nodes);
  }

  /** Most operands are atoms, and those need no frame of their own. */
  private *application<Result>(
    head: (operands: Term[]) => Result,
    nodes: readonly TermContext[],
    isHigherOrder = false,
  ): Recursion<Result> {
    const terms: Term[] = [];
    for (const node of nodes) {
      const compound = compoundOf(node);
      if (compound) terms.push((yield this.compound(compound)) as Term);
      else terms.push(this.atom(node, terms.at(-1)?.sort, isHigherOrder));
    }
    return head(terms);
  }

  private *term(node: TermContext): Recursion<Term> {
    const compound = compoundOf(node);
    return compound ? yield* descend(this.compound(compound)) : this.atom(node);
  }

  private atom(node: TermContext, precedingSort?: Sort, mayBeFunction = false): Term {
    if (node._literal) return elaborateLiteral(node._literal, this.environment);

    const name = nameOf(node);
    return (
      this.scope.find(name) ??
      this.functionValue(name, mayBeFunction) ??
      this.plainHead(node, precedingSort)(NONE)
    );
  }

  private functionValue(name: string, isExpected: boolean): Term | undefined {
    if (!isExpected && !this.environment.usesMaps) return undefined;

    const lambda = functionAsLambda(name, this.environment);
    return lambda && curried(lambda);
  }

  private compound(node: CompoundTermContext): Recursion<Term> {
    if (node instanceof ApplicationContext) {
      const head = node._decorated ? this.decoratedHead(node._decorated) : this.plainHead(node);
      return this.application(
        head,
        node._operands,
        takesFunction(nameOf(node._decorated?._name ?? node)),
      );
    }
    if (node instanceof QualifiedConstantContext) {
      return this.application(this.qualifiedHead(node._name!), NONE);
    }
    if (node instanceof UnderscoredTermContext) return this.underscored(node);
    if (node instanceof ComprehensionContext) return this.comprehension(node);
    if (node instanceof IteratedTermContext) return this.iteration(node);
    if (node instanceof QuantifiedTermContext) {
      return this.abstraction(firstWord(node) as Binder["binder"], node._binding!);
    }
    if (node instanceof LetTermContext) return this.let(node);
    if (node instanceof MatchTermContext) return this.match(node);
    if (node instanceof AnnotatedTermContext) return this.annotated(node);

    const { _binding, _operands } = (node as LambdaHeadedTermContext)._rest!;
    if (_binding) return this.abstraction("lambda", _binding);
    return this.application(this.plainHead(node), _operands);
  }

  /** The name is the first token of the node. */
  private plainHead(node: ParserRuleContext, precedingSort?: Sort): Head {
    const name = nameOf(node);
    const rule = this.ruleOf(name, node);

    return (operands) => {
      const use = { name, indices: NONE, qualifier: undefined, operands, precedingSort };
      return at(node, () => ofModestSort(rule(use, this.environment)));
    };
  }

  private decoratedHead(node: DecoratedNameContext): Head {
    if (node._qualified) return this.qualifiedHead(node._qualified);
    return this.headOf(
      node._name!,
      node._indices.map((index) => indexOf(index, this.environment)),
    );
  }

  private qualifiedHead(node: QualifiedNameContext): Head {
    const qualifier = elaborateSort(node._qualifier!, this.environment);
    return this.headOf(
      node._name!,
      node._indices.map((index) => indexOf(index, this.environment)),
      qualifier,
    );
  }

  private headOf(symbol: ParserRuleContext, indices: readonly string[], qualifier?: Sort): Head {
    const name = nameOf(symbol);
    const rule =
      indices.length === 0
        ? this.ruleOf(name, symbol, qualifier)
        : at(symbol, () => indexedRule(name, indices, this.environment));

    return (operands) =>
      at(symbol, () => {
        const term = ofModestSort(rule({ name, indices, qualifier, operands }, this.environment));
        return qualifier ? conform(term, qualifier, showName(name)) : term;
      });
  }

  /** `(_ f x…)` is an indexed constant, unless f is a map of the user's, which it then applies. */
  private underscored({ _subject, _indices }: UnderscoredTermContext): Recursion<Term> {
    const name = nameOf(_subject!);
    const isUsers = this.scope.find(name) !== undefined || this.environment.functions.has(name);

    if (compoundOf(_subject!) || (isUsers && !isIndexedName(name))) {
      const apply: Head = (operands) => {
        return at(_subject!, () =>
          application({ name: "@", indices: NONE, qualifier: undefined, operands }),
        );
      };
      return this.application(apply, [_subject!, ..._indices], true);
    }

    // The indices of `emp` do not change its meaning, but they must be sorts.
    for (const index of name === "emp" ? _indices : NONE) {
      if (!index._literal && !compoundOf(index)) requireSortName(index, this.environment);
    }
    return this.application(this.headOf(_subject!, _indices.map(nameOf)), NONE);
  }

  private ruleOf(name: string, place: ParserRuleContext, qualifier?: Sort): Rule {
    const local = this.scope.find(name);
    const rule = local ? constant(local) : findRule(name, this.environment);
    if (rule === refuseBorrow && this.borrows) return notingBorrow(this.borrows, place);
    return rule ?? at(place, () => this.ruleOfUndeclared(name, qualifier));
  }

  private ruleOfUndeclared(name: string, qualifier: Sort | undefined): Rule {
    const value = qualifier && abstractValue(name, qualifier);
    if (value === undefined) {
      return foreignRule(() => rejectUnknownName(name, this.scope.names(), this.environment));
    }
    if (!this.isAsked) throw misplacedValue(name);

    this.scope.hasAbstractValues = true;
    return constant(value);
  }

  private *let(node: LetTermContext): Recursion<Term> {
    const names = distinctNames(node._names);
    return yield* this.withNames(names, yield* this.terms(node._values), node._body!);
  }

  private *withNames(
    names: readonly string[],
    values: readonly Term[],
    node: TermContext,
  ): Recursion<Term> {
    this.scope.bind(names, values);
    const body = yield* this.term(node);
    this.scope.unbind(names);
    return body;
  }

  private *abstraction(kind: Binder["binder"], node: AbstractionContext): Recursion<Term> {
    // Of two variables with one name, the later hides the earlier.
    const variables = node._variables.flatMap((variable) =>
      newVariables([variable], this.environment),
    );
    const attributes = attributesOf(node._body!);
    const patterns = attributes.map(({ _pattern }) => _pattern).filter(({ length }) => length > 0);

    const excluded = attributes.flatMap(({ _excluded }) => _excluded ?? []);

    this.scope.bindVariables(variables);
    const body = yield* this.term(node._body!);
    const patternTerms = yield* this.terms([...patterns.flat(), ...excluded]);
    this.scope.unbindVariables(variables);

    if (kind === "lambda") {
      const lambda = binder(kind, variables, body);
      return at(node, () => ofModestSort(this.environment.usesMaps ? curried(lambda) : lambda));
    }
    at(node._body!, () => conform(body, BOOL, `the body of ${kind}`));

    const patternSizes = patterns.map(({ length }) => length);
    const hints = { patternSizes, attributes: printHints(attributes) };
    return binder(kind, variables, body, patternTerms, hints);
  }

  private *comprehension(node: ComprehensionContext): Recursion<Term> {
    const variables = newVariables(node._variables, this.environment);

    this.scope.bindVariables(variables);
    const [guard, member] = yield* this.terms([node._guard!, node._member!]);
    this.scope.unbindVariables(variables);

    at(node._guard!, () => conform(guard, BOOL, "the guard of set.comprehension"));
    return at(node, () => ofModestSort(comprehension(variables, guard, member)));
  }

  private *iteration(node: IteratedTermContext): Recursion<Term> {
    at(node, () => requireHeap("sep.each", this.environment));
    const variables = newVariables(node._variables, this.environment);

    this.scope.bindVariables(variables);
    const [guard, body] = yield* this.terms([node._guard!, node._body!]);
    this.scope.unbindVariables(variables);

    at(node._guard!, () => requirePureGuard(conform(guard, BOOL, "the guard of sep.each")));
    at(node._body!, () => conform(body, BOOL, "the body of sep.each"));
    return iteration({ variables, guard, body });
  }

  private *match(node: MatchTermContext): Recursion<Term> {
    const subject = yield* this.term(node._subject!);
    const patterns = node._cases.map((matchCase) => elaboratePattern(matchCase, subject));

    const bodies: Term[] = [];
    for (const [index, { names, values }] of patterns.entries()) {
      bodies.push(yield* this.withNames(names, values, node._cases[index]._body!));
    }
    return at(node, () => joinCases(subject, patterns, bodies));
  }

  private *annotated(node: AnnotatedTermContext): Recursion<Term> {
    // A name would carry a borrow into other commands.
    const { borrows } = this;
    this.borrows = undefined;
    const term = yield* this.term(node._body!);
    this.borrows = borrows;

    if (borrows?.size) requireBorrowsInPlace(not(term), borrows);
    defineNames(node, term, this.scope, this.environment);
    return term;
  }
}
