/**
 * Looks for a model in which each `sep.each` has few instances. Once the length of its range is fixed,
 * a `sep.each` is a plain `sep`, and other procedures take the query. If the pure assertions allow no longer
 * ranges, refuting each case refutes the query.
 */
import { instanceOf, isIteration, type Iteration, partsOfIteration } from "../../logic/blocks.js";
import type { Budget } from "../../logic/budget.js";
import { and, EMP, ite, not, sep } from "../../logic/builders.js";
import { literalsOf } from "../../logic/literals.js";
import { INT } from "../../logic/sorts.js";
import { isSpatial, type Term, type Variable, withOperands } from "../../logic/terms.js";
import { conjuncts, foldTerm, freeVariables, subterms } from "../../logic/traversal.js";
import { integer, ZERO } from "../../logic/values.js";
import { DECLINED, incomplete, REFUTED, startSearch, type Verdict } from "../../logic/verdict.js";
import { decideInProcess } from "../../pure/arithmetic/decide.js";
import { coefficientOf, scaled, without } from "../../pure/arithmetic/linear.js";
import { gapBetween, integerSum } from "../../pure/arithmetic/sums.js";
import type { Context, Plugin, Query } from "../plugin.js";
import { inequalitiesOf } from "./sizes.js";
import { isAtMost, isEqual, plus } from "./sums.js";

const MOST_INSTANCES = 4;
const MOST_CASES = 200;

/** In milliseconds of work: for all cases before others get the query, and for each case. */
const FIRST_TURN = 30;
const CASE_TURN = 300;

/** A case whose turn ends is tried again after the others, so many times as long, up to a limit. */
const GROWTH = 4;
const LONGEST_TURN = 5000;

const EXHAUSTED: Verdict = { ...REFUTED, isFallback: true };

/** The guard of a `sep.each` holds at most of `length` integers from `low` on. */
interface Range {
  readonly low: Term;
  readonly length: Term;
  /** The guard says nothing else. */
  readonly isDense: boolean;
}

/** How many instances there are, by the term for the length. */
type Lengths = ReadonlyMap<Term, number>;

export const shortRangesPlugin: Plugin = { solve };

async function solve(query: Query, context: Context): Promise<Verdict> {
  const constants = freeVariables(query.assertions);
  const ranges = new Map<Term, Range>();
  for (const iteration of subterms(query.assertions).filter(isIteration)) {
    const range = rangeOf(iteration, constants);
    if (range !== undefined) ranges.set(iteration, range);
  }
  if (ranges.size === 0) return DECLINED;

  const terms = [...new Set([...ranges.values()].map(({ length }) => length))];
  const pure = conjuncts(query.assertions).filter((formula) => !isSpatial(formula));
  const cases = shortLengths(terms, pure, context.budget).map((lengths) => ({
    lengths,
    work: CASE_TURN,
  }));

  const longer = cases.map(({ lengths }) => not(factOf(lengths)));
  let isExhaustive = decideInProcess([...pure, ...longer], context.budget).answer === "unsat";

  const search = async (budget: Budget): Promise<Verdict> => {
    for (; cases.length > 0; cases.shift()) {
      const [{ lengths, work }] = cases;
      const assertions = instantiated(query.assertions, ranges, lengths);
      const verdict = await budget.turn(work, (turn) => {
        return context.solve({ ...query, assertions }, turn);
      });
      if (verdict?.answer === "sat") return { ...verdict, basis: "candidate" };
      budget.check();

      const next = work * GROWTH;
      if (verdict === undefined && next <= LONGEST_TURN) cases.push({ lengths, work: next });
      else if (verdict?.answer !== "unsat") isExhaustive = false;
    }
    return isExhaustive ? EXHAUSTED : incomplete("no model has only short ranges");
  };
  return startSearch(search, FIRST_TURN, context.budget);
}

function rangeOf(iteration: Iteration, constants: ReadonlySet<Variable>): Range | undefined {
  const { variables, guard } = partsOfIteration(iteration);
  const [index] = variables;
  if (variables.length > 1 || index.sort !== INT) return undefined;

  const literals = literalsOf([guard]);
  const bounds = literals.flatMap((literal) => inequalitiesOf(literal) ?? []);
  const [low, last] = [1n, -1n].map((factor) => {
    return bounds
      .filter((bound) => coefficientOf(bound, index) === factor)
      .map((bound) => integerSum(scaled(-factor, without<Term>(bound, index))))
      .find((limit) => [...freeVariables([limit])].every((one) => constants.has(one)));
  });
  if (low === undefined || last === undefined) return undefined;

  const isDense =
    literals.length === 2 && literals.every((one) => inequalitiesOf(one)?.length === 1);
  return { low, length: integerSum(gapBetween(last, low, -1n)), isDense };
}

/** Those that the pure assertions allow, as far as is quickly seen, the shortest first. */
function shortLengths(terms: readonly Term[], pure: readonly Term[], budget: Budget): Lengths[] {
  const total = (lengths: Lengths): number => [...lengths.values()].reduce((sum, one) => sum + one);
  const counts = [...Array(MOST_INSTANCES + 1).keys()];
  let cases: Lengths[] = [new Map()];

  for (const term of terms) {
    cases = cases
      .flatMap((lengths) => counts.map((count) => new Map(lengths).set(term, count)))
      .filter((lengths) => decideInProcess([...pure, factOf(lengths)], budget).answer !== "unsat")
      .sort((one, other) => total(one) - total(other))
      .slice(0, MOST_CASES);
  }
  return cases;
}

function factOf(lengths: Lengths): Term {
  const facts = [...lengths].map(([term, count]) => {
    return count === 0 ? isAtMost(term, ZERO) : isEqual(term, integer(count));
  });
  return and(facts);
}

/** Equivalent to the assertions together with the lengths. */
function instantiated(
  assertions: readonly Term[],
  ranges: ReadonlyMap<Term, Range>,
  lengths: Lengths,
): Term[] {
  const expand = (term: Term, operands: Term[]): Term => {
    const rebuilt = withOperands(term, operands);
    const range = ranges.get(term);
    if (range === undefined) return rebuilt;

    const instances = Array.from({ length: lengths.get(range.length)! }, (_, offset) => {
      const { guard, body } = instanceOf(rebuilt as Iteration, [plus(range.low, BigInt(offset))]);
      return range.isDense ? body : ite(guard, body, EMP);
    });
    return sep(instances);
  };
  return [...assertions.map((assertion) => foldTerm(assertion, expand)), factOf(lengths)];
}
