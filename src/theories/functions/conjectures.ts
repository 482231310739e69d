/**
 * Lemmas for a call that is stuck. The call is generalised to a pattern over variables, and small
 * terms are searched for one that has the pattern's values on all samples, or that bounds them.
 */
import type { Budget } from "../../logic/budget.js";
import {
  and,
  atMost,
  equal,
  implies,
  ite,
  lessThan,
  member,
  not,
  or,
  singleton,
  sum,
} from "../../logic/builders.js";
import { reachableBodies } from "../../logic/call-graph.js";
import { entryOf, tuplesOf } from "../../logic/containers.js";
import { BOOL, elementSort, INT, isBagSort, isSetSort, type Sort } from "../../logic/sorts.js";
import {
  constructorsOf,
  type FunctionSymbol,
  type RecursiveFunction,
} from "../../logic/symbols.js";
import { call, isConstruction, newVariable, operation, type Term } from "../../logic/terms.js";
import { freeVariables, subterms } from "../../logic/traversal.js";
import { type FunctionCall, isFunctionCall } from "../../logic/uninterpreted.js";
import { FALSE, integer, integerOf, ONE, TRUE, ZERO } from "../../logic/values.js";
import { accumulates, callsIn, inspectedOperands } from "./recursion.js";
import { declaredFunctionsIn, Samples } from "./samples.js";
import { LIMITS } from "./tuning.js";

/** A way to build a term from smaller ones. */
interface Former {
  readonly domain: readonly Sort[];
  readonly range: Sort;
  build(operands: readonly Term[]): Term;
}

/** A condition that holds on fewer samples says too little. */
const LEAST_SUPPORT = 4;
const MOST_BOUNDS = 3;

/** f(x, y) of a call f(s, t), and for one operand that is a call or a constant, f(g(x, y), z). */
export function patternsOf(
  term: FunctionCall,
  alternativesOf: (operand: Term) => Term[],
): FunctionCall[] {
  const flat = genericCall(term.symbol) as FunctionCall;
  const nested = term.operands.flatMap((operand, position) => {
    if (constructorsOf(operand.sort).length === 0) return [];

    return alternativesOf(operand).flatMap((inner) => {
      const isLeaf = isConstruction(inner) && inner.operands.length === 0;
      const isStuck = isFunctionCall(inner) && inspectedOperands(term).includes(operand);
      const isComputed = isLeaf && inspectedOperands(term).includes(operand);
      if (isComputed || (!isLeaf && !isStuck)) return [];
      return call(
        term.symbol,
        flat.operands.with(position, genericCall(inner.symbol, "y")),
      ) as FunctionCall;
    });
  });
  return accumulates(term.symbol) ? [flat, ...nested] : [...nested, flat];
}

function genericCall(symbol: FunctionSymbol, stem = "x"): Term {
  return call(
    symbol,
    symbol.domain.map((sort, position) => newVariable(`${stem}${position}`, sort)),
  );
}

export class Conjecturer {
  private readonly samples: Samples;
  private readonly formers: Former[];
  private readonly values: (Term | undefined)[];
  /** Terms of up to two levels, no two with the same values. */
  private readonly small = new Map<Sort, Term[]>();
  private readonly signatures = new Set<string>();
  /** Keeps the values alive, since a signature is made of their identifiers. */
  private readonly kept: unknown[] = [];

  constructor(
    private readonly pattern: FunctionCall,
    functions: readonly RecursiveFunction[],
    private readonly budget: Budget,
  ) {
    const generic = functions.map((symbol) => genericCall(symbol));
    const bodies = reachableBodies(generic);
    const sorts = new Set([BOOL, ...subterms([pattern, ...generic]).map(({ sort }) => sort)]);
    const plain = functions.filter(
      (symbol) => !accumulates(symbol) || callsIn([pattern]).some((one) => one.symbol === symbol),
    );
    const symbols = [
      ...[...sorts].flatMap(constructorsOf),
      ...declaredFunctionsIn(bodies),
      ...plain,
    ];

    this.samples = new Samples([pattern, ...generic], budget);
    this.values = this.samples.valuesOf(pattern);
    this.formers = [...[...sorts].flatMap(builtInFormers), ...symbols.map(formerOf)];

    const constants = this.formers.filter(({ domain }) => domain.length === 0);
    for (const term of [...freeVariables([pattern]), ...constants.map((one) => one.build([]))])
      this.keep(term);
    for (const term of this.formers.flatMap((former) => this.applications(former))) this.keep(term);
  }

  /** Claims that the pattern equals a term, the simplest first. */
  *equations(): Generator<Term> {
    if (this.values.filter((value) => value !== undefined).length < 2 * LEAST_SUPPORT) return;

    for (const candidate of this.candidates()) {
      const right = this.fitted(candidate);
      if (right !== undefined && this.isProgress(right)) yield equal(this.pattern, right);
    }
  }

  /** What is left to say of a pattern that equals no simpler term. */
  bounds(): Term[] {
    const { pattern } = this;
    const others = (this.small.get(pattern.sort) ?? []).filter(
      (term) => !subterms([term]).includes(pattern),
    );
    const isTrivial = (term: Term): boolean => term.sort !== INT && term.operands.length === 0;
    const simple = others
      .filter((term) => !isTrivial(term))
      .filter((term) => term.kind !== "operation" || term.operands.length === 0);
    const holds = (claim: Term): boolean => this.samples.counterexampleTo(claim) === undefined;

    const order = orderOn(pattern.sort);
    if (order === undefined) return [];

    const tightest = (below: (low: Term, high: Term) => Term): Term[] => {
      const all = simple.filter((term) => this.hasSupport(term) && holds(below(term, pattern)));
      const best = all.filter(
        (term) => !all.some((other) => other !== term && holds(below(term, other))),
      );
      return best.slice(0, MOST_BOUNDS).map((term) => below(term, pattern));
    };
    const least =
      pattern.sort === INT && holds(atMost(ZERO, pattern)) ? [atMost(ZERO, pattern)] : [];
    const claims = [...least, ...tightest(order), ...tightest((low, high) => order(high, low))];
    return [...new Set(claims)].filter((claim) => claim !== TRUE);
  }

  /** Not the pattern in disguise: an unfolding of it, or for a single call a more involved one. */
  private isProgress(right: Term): boolean {
    const { pattern } = this;
    const calls = callsIn([right]);
    if (calls.some((term) => term === pattern || inspectedOperands(term).some(isConstruction)))
      return false;
    if (pattern.operands.some(({ kind }) => kind !== "variable")) return true;

    const isSimple = (operand: Term): boolean => operand.operands.length === 0;
    if (accumulates(pattern.symbol)) {
      return calls.every(
        ({ symbol, operands }) => symbol !== pattern.symbol || operands.every(isSimple),
      );
    }
    const isPermutation = isFunctionCall(right) && right.symbol === pattern.symbol;
    return calls.every(
      (term) => term.operands.every(isSimple) && (isPermutation || term.symbol !== pattern.symbol),
    );
  }

  private hasSupport(term: Term): boolean {
    if (term.sort !== BOOL) return true;
    const values = this.samples.valuesOf(term);
    return [TRUE, FALSE].every(
      (truth) => values.filter((value) => value === truth).length >= LEAST_SUPPORT,
    );
  }

  private *candidates(): Generator<Term> {
    const { sort } = this.pattern;
    const alike = this.small.get(sort) ?? [];
    yield* alike;
    for (const former of this.formers.filter(({ range }) => range === sort))
      yield* this.applications(former);

    const tests = sort === INT ? (this.small.get(BOOL) ?? []) : [];
    for (const test of tests) {
      for (const term of alike.filter(isFunctionCall)) {
        yield sum([term, ite(test, ONE, ZERO)]);
        yield sum([term, ite(test, ZERO, ONE)]);
      }
    }
  }

  /** The candidate, or for integers the candidate plus a constant, if it has the pattern's values. */
  private fitted(candidate: Term): Term | undefined {
    let offset: bigint | undefined;

    for (const [sample, wanted] of this.values.entries()) {
      if (wanted === undefined) continue;

      const value = this.samples.valueOf(candidate, sample);
      if (value === undefined || (value.sort !== INT && value !== wanted)) return undefined;
      if (value.sort !== INT) continue;

      const difference = integerOf(wanted)! - integerOf(value)!;
      if (difference !== (offset ??= difference)) return undefined;
    }
    return offset ? sum([candidate, integer(offset)]) : candidate;
  }

  private applications({ domain, build }: Former): Term[] {
    this.budget.check();
    const most = Math.floor(LIMITS.tuplesPerOperator ** (1 / Math.max(domain.length, 1)));
    const choices = domain.map((sort) => (this.small.get(sort) ?? []).slice(0, most));
    return tuplesOf(choices, Infinity)!.map(build);
  }

  private keep(term: Term): void {
    if (term === this.pattern) return;

    const values = this.samples.valuesOf(term);
    const signature = `${term.sort.id} ${values.map((value) => value?.id)}`;
    if (this.signatures.has(signature)) return;

    this.signatures.add(signature);
    this.kept.push(values);
    entryOf(this.small, term.sort, () => []).push(term);
  }
}

function orderOn(sort: Sort): ((low: Term, high: Term) => Term) | undefined {
  if (sort === INT) return atMost;
  if (sort === BOOL) return implies;
  if (!isSetSort(sort) && !isBagSort(sort)) return undefined;
  return (low, high) => operation(isSetSort(sort) ? "set.subset" : "bag.subbag", [low, high], BOOL);
}

function formerOf(symbol: FunctionSymbol): Former {
  return {
    domain: symbol.domain,
    range: symbol.range,
    build: (operands) => call(symbol, operands),
  };
}

function builtInFormers(sort: Sort): Former[] {
  const constant = (value: Term): Former => ({ domain: [], range: sort, build: () => value });
  const binary = (build: Former["build"], range = sort): Former => ({
    domain: [sort, sort],
    range,
    build,
  });
  const named = (operator: Parameters<typeof operation>[0]): Former =>
    binary((operands) => operation(operator, operands, sort));
  const test = (build: (left: Term, right: Term) => Term): Former =>
    binary(([left, right]) => build(left, right), BOOL);

  if (sort === BOOL) {
    const negation: Former = { domain: [BOOL], range: BOOL, build: ([operand]) => not(operand) };
    return [
      constant(TRUE),
      constant(FALSE),
      negation,
      binary(and),
      binary(or),
      test((left, right) => and([left, not(right)])),
    ];
  }
  if (sort === INT) {
    const greater = binary(([left, right]) => ite(lessThan(left, right), right, left));
    const lesser = binary(([left, right]) => ite(lessThan(left, right), left, right));
    return [
      constant(ZERO),
      binary(sum),
      named("-"),
      named("*"),
      greater,
      lesser,
      test(equal),
      test(lessThan),
      test(atMost),
    ];
  }
  if (!isSetSort(sort) && !isBagSort(sort)) return [test(equal)];

  const element = elementSort(sort);
  if (isBagSort(sort)) {
    const one: Former = {
      domain: [element],
      range: sort,
      build: ([item]) => operation("bag", [item, ONE], sort),
    };
    return [
      constant(operation("bag.empty", [], sort)),
      one,
      named("bag.union_disjoint"),
      named("bag.difference_subtract"),
    ];
  }
  return [
    constant(operation("set.empty", [], sort)),
    { domain: [element], range: sort, build: ([item]) => singleton(item) },
    { domain: [element, sort], range: BOOL, build: ([item, set]) => member(item, set) },
    named("set.union"),
    named("set.minus"),
  ];
}
