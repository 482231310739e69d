/**
 * `sep.each`. With few instances it is their `sep`. A long array of equal cells is matched as a block,
 * and then its contents are compared run by run.
 */
import {
  addressOfValue,
  instanceOf,
  type Iteration,
  iteration as iterated,
  openIteration,
} from "../../logic/blocks.js";
import { and, EMP, equal, not, or, sep } from "../../logic/builders.js";
import { tuplesOf } from "../../logic/containers.js";
import { isPointsTo } from "../../logic/heap.js";
import { differenceOf, isComparison, linearForm } from "../../logic/linear-forms.js";
import { hasOverlaidLayers } from "../../logic/model.js";
import type { Recursion } from "../../logic/recursion.js";
import { isShare, share } from "../../logic/shares.js";
import { INT, isBuiltinSort } from "../../logic/sorts.js";
import { isOperation, literal, type Term, type Variable } from "../../logic/terms.js";
import { conjuncts } from "../../logic/traversal.js";
import { FALSE, TRUE } from "../../logic/values.js";
import { assume, mentions, solve, unknownsIn } from "./constraints.js";
import { approximated, type Match, type Matching, type Request } from "./matches.js";
import { lookupsOf } from "./members.js";
import { replace } from "./rewriting.js";
import { stretchOf } from "./runs.js";
import type { Scope } from "./scope.js";
import type { ShapeOf } from "./shapes.js";
import { sizeIn, valuesIn } from "./universe.js";

const MOST_INSTANCES = 2048;

/** The integers from `low` up to `high` include all that meet a guard. */
interface Range {
  readonly low: bigint;
  readonly high: bigint;
  /** They all meet it. */
  readonly isExact: boolean;
}

export function* matchIteration(
  matcher: Matching,
  { iteration }: ShapeOf<"each">,
  scope: Scope,
  request: Request,
): Recursion<readonly Match[]> {
  const { variables, guard: written, body } = openIteration(iteration);
  const inner = scope.declare(variables);
  const guard = inner.reduce(written);

  const mayBeArray = variables.length === 1 && !hasOverlaidLayers(matcher.layers);
  const range = mayBeArray ? rangeOf(variables[0], guard) : undefined;
  const asArray = range && matchArray(variables[0], range, body, inner, scope, request);
  if (asArray !== undefined) return asArray;

  const instances = instancesOf(iteration, scope);
  if (instances !== undefined) return yield* matcher.match(instances, scope, request);
  return approximated(matcher, "the instances of a sep.each cannot be listed", scope, request);
}

/** The `sep` of the instances, if they can be listed. */
export function instancesOf(iteration: Iteration, scope: Scope): Term | undefined {
  const { variables, guard: written } = openIteration(iteration);
  const inner = scope.declare(variables);
  const guard = inner.reduce(written);

  const choices = variables.map((variable) => candidatesFor(variable, guard, inner));
  const areListed = choices.every((choice) => choice !== undefined);
  const tuples = areListed ? tuplesOf(choices, MOST_INSTANCES) : undefined;
  return tuples && sep(tuples.map((values) => guardedInstance(iteration, values, scope)));
}

/** The same share of each cell of an array that is not empty is that share of the array. */
export function sharedArrayOf(term: Iteration, scope: Scope): Term | undefined {
  const { variables, guard, body } = openIteration(term);
  if (variables.length !== 1 || !isShare(body) || !isPointsTo(body.operands[1])) return undefined;

  const [index] = variables;
  const [fraction, cell] = body.operands;
  const inner = scope.declare(variables);
  const range = rangeOf(index, inner.reduce(guard));
  if (!range?.isExact || range.low >= range.high || mentions(fraction, index)) return undefined;

  const { coefficients } = linearForm([[1n, inner.reduce(cell.operands[0])]]);
  const isArray = coefficients.size === 1 && coefficients.get(index) === 1n;
  return isArray ? share(fraction, iterated({ variables, guard, body: cell })) : undefined;
}

function guardedInstance(iteration: Iteration, values: readonly Term[], scope: Scope): Term {
  const { guard, body } = instanceOf(iteration, values);
  const truth = scope.reduce(guard);

  if (truth.kind === "literal") return truth === TRUE ? body : EMP;
  return or([and([guard, body]), and([not(guard), EMP])]);
}

/** `undefined` unless the body is a cell at `index + offset` whose content is the same for each. */
function matchArray(
  index: Variable,
  { low, high, isExact }: Range,
  body: Term,
  inner: Scope,
  scope: Scope,
  request: Request,
): Match[] | undefined {
  if (!isExact || low >= high || !isPointsTo(body) || index.sort !== body.operands[0].sort) return;

  const [address, content] = body.operands.map((operand) => inner.reduce(operand));
  if (index.sort !== INT && address !== index) return;

  const { coefficients, constant } = linearForm([[1n, address]]);
  if (coefficients.size !== 1 || coefficients.get(index) !== 1n || mentions(content, index)) return;

  const stretch = stretchOf(index.sort, low + constant, high + constant, request);
  if (stretch === undefined) return [];

  const equations = stretch.parts.map((part) => equal(content, part.content));
  const assumed = assume(scope, equations);
  return assumed ? [{ least: stretch.region, most: stretch.region, scope: assumed }] : [];
}

/** Different values among which are all that meet the guard, if there are few. */
function candidatesFor(variable: Variable, guard: Term, scope: Scope): Term[] | undefined {
  if (guard === FALSE) return [];

  for (const conjunct of conjuncts([guard])) {
    const solution = solve(conjunct, (unknown) => unknown === variable);
    if (solution && unknownsIn(solution.term).size === 0) return [solution.term];
  }

  const { values, misses } = lookupsOf(variable, guard);
  if (misses.length > 0 && scope.reduce(replace(guard, misses)) === FALSE) {
    return [...new Set(values)];
  }

  const range = rangeOf(variable, guard);
  if (range !== undefined && range.high - range.low <= MOST_INSTANCES) {
    const length = Math.max(0, Number(range.high - range.low));
    return Array.from({ length }, (_, offset) =>
      literal(variable.sort, range.low + BigInt(offset)),
    );
  }

  const { model } = scope.world;
  const size = sizeIn(model, variable.sort);
  const isSmall = typeof size === "bigint" && size <= MOST_INSTANCES;
  return isSmall ? valuesIn(model, variable.sort, MOST_INSTANCES) : undefined;
}

/** From the conjuncts of a reduced guard that compare the variable with a number, and a word's width. */
function rangeOf(variable: Variable, guard: Term): Range | undefined {
  let [low, high]: (bigint | undefined)[] = [];
  let isExact = true;
  if (isBuiltinSort(variable.sort, "BitVec")) {
    [low, high] = [0n, 1n << BigInt(variable.sort.indices[0])];
  }

  for (const conjunct of conjuncts([guard])) {
    const bound = boundIn(conjunct, variable);
    if (bound === undefined) isExact = false;
    else if (bound.isUpper && (high === undefined || bound.at < high)) high = bound.at;
    else if (!bound.isUpper && (low === undefined || bound.at > low)) low = bound.at;
  }
  return low === undefined || high === undefined ? undefined : { low, high, isExact };
}

/** Reads a formula as `variable < at` or as `at ≤ variable`. */
function boundIn(formula: Term, variable: Variable): { at: bigint; isUpper: boolean } | undefined {
  const isNegated = isOperation(formula, "not");
  const atom = isNegated ? formula.operands[0] : formula;
  if (variable.sort !== INT) return wordBoundIn(atom, variable, isNegated);
  if (!isComparison(atom) || isOperation(atom, "=")) return undefined;

  const { coefficients, constant } = differenceOf(atom.operands);
  const factor = coefficients.size === 1 ? coefficients.get(variable) : undefined;
  if (factor !== 1n && factor !== -1n) return undefined;

  const isBelow = factor === 1n;
  const at = -constant * factor + (isOperation(atom, "<") === isBelow ? 0n : 1n);
  return { at, isUpper: isBelow !== isNegated };
}

function wordBoundIn(
  atom: Term,
  variable: Variable,
  isNegated: boolean,
): { at: bigint; isUpper: boolean } | undefined {
  const isAny = (...operators: string[]): boolean =>
    operators.some((one) => isOperation(atom, one));
  const side = isAny("bvult", "bvule", "bvugt", "bvuge") ? atom.operands.indexOf(variable) : -1;
  const limit = side < 0 ? undefined : addressOfValue(atom.operands[1 - side]);
  if (limit === undefined) return undefined;

  const isBelow = (side === 0) === isAny("bvult", "bvule");
  const at = limit + (isAny("bvult", "bvugt") === isBelow ? 0n : 1n);
  return { at, isUpper: isBelow !== isNegated };
}
