/**
 * Partial evaluation of pure terms. A scope says what is known of the quantified variables and
 * parameters at some point of an evaluation; every other variable is a constant of the model.
 * Reducing a term gives its value, or else a residual that mentions only unknowns.
 */
import type { Budget } from "../../logic/budget.js";
import { exists, forall } from "../../logic/builders.js";
import { defaultValue } from "../../logic/default-values.js";
import { Feature, hasFeature } from "../../logic/features.js";
import { nextIdentifier } from "../../logic/intern-table.js";
import { type Model, valueOfConstant } from "../../logic/model.js";
import { SPATIAL_OPERATORS } from "../../logic/operators.js";
import { descend, type Recursion, unwind } from "../../logic/recursion.js";
import { instantiate, openBinder, pairUp } from "../../logic/substitution.js";
import { type Definition, definitionOf, type FunctionSymbol } from "../../logic/symbols.js";
import {
  type Binder,
  binder,
  type Call,
  call,
  isConstruction,
  type Operation,
  type Term,
  type Variable,
} from "../../logic/terms.js";
import { boolean, FALSE, isValue, TRUE } from "../../logic/values.js";
import { foldOperation } from "./folding.js";
import { expandOverMembers, OVER_MEMBERS } from "./members.js";
import { Undetermined } from "./undetermined.js";

/** A recursive function that nests deeper than this is taken not to terminate. */
const MAXIMUM_CALL_DEPTH = 50_000;

/** What all scopes of one evaluation share. */
export class World {
  /** The results of calls on values. */
  readonly results = new Map<Term, Term>();
  /** What holds of the parameters of each predicate, where that has been worked out. */
  readonly invariants = new Map<FunctionSymbol, Term>();
  callDepth = 0;
  /** In a search for a model: the constants that have no value yet. Declared functions have none either. */
  open?: ReadonlySet<Variable>;

  constructor(
    readonly model: Model,
    readonly budget: Budget,
    readonly maximumCallDepth = MAXIMUM_CALL_DEPTH,
  ) {}

  leaving(open: Iterable<Variable>): World {
    const world = new World(this.model, this.budget, this.maximumCallDepth);
    world.open = new Set(open);
    return world;
  }
}

/** Immutable. An unknown is bound to itself, and other bindings may mention unknowns, with no cycle. */
export class Scope {
  readonly id = nextIdentifier();
  private reduced?: Map<Term, Term>;

  constructor(
    readonly world: World,
    readonly bindings: ReadonlyMap<Variable, Term> = new Map(),
    /** Reduced formulas over the unknowns that are assumed, but that nothing could solve yet. */
    readonly constraints: readonly Term[] = [],
  ) {}

  get unknowns(): Variable[] {
    return [...this.bindings.keys()].filter((variable) => this.bindings.get(variable) === variable);
  }

  /** Precondition: the variables are new to this scope. */
  declare(unknowns: Iterable<Variable>): Scope {
    const bindings = new Map(this.bindings);
    for (const unknown of unknowns) bindings.set(unknown, unknown);
    return new Scope(this.world, bindings, this.constraints);
  }

  /** The constraints are dropped, because some are no longer reduced. */
  bind(unknown: Variable, term: Term): Scope {
    return new Scope(this.world, new Map(this.bindings).set(unknown, term));
  }

  withConstraints(constraints: readonly Term[]): Scope {
    if (constraints.length === 0 && this.constraints.length === 0) return this;
    return new Scope(this.world, this.bindings, constraints);
  }

  reduce(term: Term): Term {
    return this.lookUp(term) ?? this.foldFlat(term) ?? unwind(this.reduction(term));
  }

  /** Most terms are one operator on operands that are known, and need no recursion. */
  private foldFlat(term: Term): Term | undefined {
    if (term.kind !== "operation" || SPATIAL_OPERATORS.has(term.operator)) return undefined;
    if (OVER_MEMBERS.has(term.operator)) return undefined;

    const operands: Term[] = [];
    for (const operand of term.operands) {
      const reduced = this.lookUp(operand);
      if (reduced === undefined) return undefined;
      operands.push(reduced);
    }

    this.world.budget.tick();
    return this.remember(term, foldOperation(term, operands, this.world.model));
  }

  private remember(term: Term, result: Term): Term {
    (this.reduced ??= new Map()).set(term, result);
    return result;
  }

  private lookUp(term: Term): Term | undefined {
    if (term.kind !== "variable") {
      return !hasFeature(term, Feature.variable) && isValue(term) ? term : this.reduced?.get(term);
    }

    const meaning = this.meaningOf(term);
    return meaning === term || isValue(meaning) ? meaning : this.reduced?.get(term);
  }

  private meaningOf(variable: Variable): Term {
    const { model, open } = this.world;
    return (
      this.bindings.get(variable) ??
      (open?.has(variable) ? variable : valueOfConstant(model, variable))
    );
  }

  /** Loops over operands call `lookUp` first, which spares them a generator for each leaf. */
  private *visit(term: Term): Recursion<Term> {
    return this.lookUp(term) ?? this.foldFlat(term) ?? (yield* descend(this.reduction(term)));
  }

  private *reduction(term: Term): Recursion<Term> {
    this.world.budget.tick();

    let result = term;
    if (term.kind === "variable") result = yield* this.visit(this.meaningOf(term));
    if (term.kind === "operation") result = yield* this.reduceOperation(term);
    if (term.kind === "call") result = yield* this.reduceCall(term);
    if (term.kind === "binder") result = yield* this.reduceBinder(term);
    return this.remember(term, result);
  }

  /** An operand that cannot matter is skipped, which is what ends a recursive function. */
  private *reduceOperation(term: Operation): Recursion<Term> {
    const { operator } = term;
    if (SPATIAL_OPERATORS.has(operator)) throw misplacedHeap();

    // The guard of a recursive call may stand after it.
    if ((operator === "and" || operator === "or") && hasFeature(term, Feature.recursive)) {
      const decisive = boolean(operator === "or");
      for (const guard of term.operands.filter((one) => !hasFeature(one, Feature.recursive))) {
        if ((yield* this.visit(guard)) === decisive) return decisive;
      }
    }

    const operands: Term[] = [];
    for (const operand of term.operands) {
      const reduced = this.lookUp(operand) ?? (yield* this.visit(operand));
      if (operator === "and" && reduced === FALSE) return FALSE;
      if (operator === "or" && reduced === TRUE) return TRUE;

      if (operands.length === 0 && reduced.kind === "literal") {
        if (operator === "=>" && reduced === FALSE) return TRUE;
        if (operator === "ite") return yield* this.visit(term.operands[reduced === TRUE ? 1 : 2]);
      }
      operands.push(reduced);
    }

    const { model } = this.world;
    const expansion = OVER_MEMBERS.has(operator) && expandOverMembers(term, operands, model);
    return expansion ? yield* this.visit(expansion) : foldOperation(term, operands, model);
  }

  private *reduceCall({ symbol, operands: written }: Call): Recursion<Term> {
    const operands: Term[] = [];
    for (const operand of written)
      operands.push(this.lookUp(operand) ?? (yield* this.visit(operand)));

    switch (symbol.kind) {
      case "predicate":
      case "abstract":
        throw misplacedHeap();
      case "constructor":
        return call(symbol, operands);
      case "declared":
        if (this.world.open !== undefined) return call(symbol, operands);
        return yield* this.apply(symbol, operands, interpretationOf(symbol, this.world.model));
      case "recursive":
        if (!operands.every(isValue)) return call(symbol, operands);
        return yield* this.apply(symbol, operands, definitionOf(symbol));
      case "tester":
      case "selector": {
        const [subject] = operands;
        if (!isConstruction(subject)) return call(symbol, operands);
        if (symbol.kind === "tester") return boolean(subject.symbol === symbol.owner);
        if (subject.symbol === symbol.owner) return subject.operands[symbol.position];
        return yield* this.apply(symbol, operands, interpretationOf(symbol, this.world.model));
      }
    }
  }

  private *apply(symbol: FunctionSymbol, operands: Term[], meaning: Definition): Recursion<Term> {
    if (!operands.every(isValue)) return yield* this.visit(instantiate(meaning, operands));

    const { world } = this;
    const application = call(symbol, operands);
    const known = world.results.get(application);
    if (known !== undefined) return known;

    if (++world.callDepth > world.maximumCallDepth) {
      throw new Undetermined(`the recursion of ${symbol.name} does not seem to end`);
    }
    const result = yield* new Scope(world, pairUp(meaning.parameters, operands)).visit(
      meaning.body,
    );
    world.callDepth--;

    world.results.set(application, result);
    return result;
  }

  private *reduceBinder(term: Binder): Recursion<Term> {
    const { variables, body } = term.variables.some((variable) => this.bindings.has(variable))
      ? openBinder(term)
      : { variables: term.variables, body: term.operands[0] };
    const reduced = yield* this.declare(variables).visit(body);

    if (term.binder === "lambda") return binder("lambda", variables, reduced);
    return (term.binder === "exists" ? exists : forall)(variables, reduced);
  }
}

/** What the model says of a declared function or predicate, or of a selector on the wrong constructor. */
export function interpretationOf(symbol: FunctionSymbol, model: Model): Definition {
  return model.functions.get(symbol) ?? { parameters: [], body: defaultValue(symbol.range) };
}

function misplacedHeap(): Undetermined {
  return new Undetermined("a function or a lambda speaks of the heap");
}
