/** The ways in which the recursive call of an array predicate moves on, and the indices that this gives. */
import { mapTerms } from "../../heap/heap.js";
import { isBelow } from "../../logic/blocks.js";
import {
  and,
  atMost,
  equal,
  implies,
  ite,
  lessThan,
  member,
  not,
  scale,
} from "../../logic/builders.js";
import { singleton, sum, union } from "../../logic/builders.js";
import type { Heap } from "../../logic/heap.js";
import { INT, isSetSort, type Sort } from "../../logic/sorts.js";
import { pairUp } from "../../logic/substitution.js";
import {
  isOperation,
  newVariable,
  operation,
  type Term,
  type Variable,
} from "../../logic/terms.js";
import { ONE, TRUE, ZERO } from "../../logic/values.js";
import { affineOf } from "../../pure/arithmetic/affine.js";
import { constantOf, isConstant, scaled, shifted } from "../../pure/arithmetic/linear.js";
import { isWordSort } from "../../pure/words/sums.js";
import { Facts } from "../facts.js";
import { normalise, rewrite } from "../normal-form.js";
import type { Setting } from "../setting.js";
import { mentions } from "../variables.js";
import { advanced, dependsOn, linearOf, numeral, quotient } from "./indices.js";

export interface Cases {
  readonly parameters: readonly Variable[];
  /** The conditions of the empty case. */
  readonly end: readonly Term[];
  /** The other case, without its recursive call. */
  readonly member: Heap;
  /** The operands of that call. */
  readonly next: readonly Term[];
}

export interface Progression {
  readonly index: Variable;
  readonly guard: Term;
  /** The one at the index. */
  readonly member: Heap;
  /** What the parameters satisfy if the empty case is ever reached. */
  readonly condition: Term;
  readonly hasMember: Term;
  /** The index that the definition takes first. It is `index` itself if any will do. */
  readonly first: Term;
  /** The operands of the call for the other members. */
  readonly next: readonly Term[];
  /** Unless the indices are a set: how many members there are, and the operands after some. */
  readonly counting?: { readonly length: Term; readonly after: (count: Term) => Term[] };
}

/** Each parameter moves by a constant, so after k unfoldings it has moved k times. */
export function overIntegers({ parameters, end, member, next }: Cases): Progression | undefined {
  const strides = stridesOf(parameters, next, INT);
  if (strides === undefined) return undefined;

  const moved = (count: Term): Term[] => movedBy(parameters, strides, count);
  const after = (count: Term) => (term: Term) => rewrite(term, pairUp(parameters, moved(count)));
  const extent = end.map((one) => extentOf(one, end, after)).find(Boolean);
  if (extent === undefined) return undefined;

  const { length, condition } = extent;
  const index = newVariable("k", INT);
  return {
    index,
    guard: and([atMost(ZERO, index), lessThan(index, length)]),
    member: mapTerms(member, after(index)),
    condition,
    hasMember: lessThan(ZERO, length),
    first: ZERO,
    next,
    counting: { length, after: moved },
  };
}

function movedBy(parameters: readonly Variable[], strides: readonly bigint[], count: Term): Term[] {
  return parameters.map((one, at) =>
    strides[at] === 0n ? one : advanced(one, strides[at], count),
  );
}

function stridesOf(
  parameters: readonly Variable[],
  next: readonly Term[],
  sort: Sort,
): bigint[] | undefined {
  const strides = parameters.map((parameter, at) => {
    if (parameter === next[at]) return 0n;
    return parameter.sort === sort ? distance(parameter, next[at]) : undefined;
  });
  return strides.includes(undefined) ? undefined : (strides as bigint[]);
}

function distance(from: Term, to: Term): bigint | undefined {
  const form = linearOf(advanced(to, -1n, from));
  return isConstant(form) ? constantOf(form) : undefined;
}

/** After how many steps one condition of the empty case first holds, and when all of them do then. */
function extentOf(
  bound: Term,
  end: readonly Term[],
  after: (count: Term) => (term: Term) => Term,
): { length: Term; condition: Term } | undefined {
  const isEquation = isOperation(bound, "=");
  if (!(isEquation || isOperation(bound, "<=")) || bound.operands[0].sort !== INT) return undefined;

  const gap = normalise(sum([bound.operands[1], scale(-1n, bound.operands[0])]));
  const speed = distance(gap, after(ONE)(gap));
  if (speed === undefined || speed === 0n || (!isEquation && speed < 0n)) return undefined;

  const way = scaled(-1n, affineOf(gap));
  const length = quotient(isEquation ? way : shifted(way, speed - 1n), speed);
  const condition = isEquation
    ? and([atMost(ZERO, length), ...end.map(after(length))])
    : and(end.filter((one) => one !== bound).map(after(ite(atMost(length, ZERO), ZERO, length))));
  return { length, condition: normalise(condition) };
}

/** The same on bit-vectors, where the sides of an equation may also meet by wrapping. */
export function overWords(cases: Cases, setting: Setting): Progression | undefined {
  const { parameters, end, member, next } = cases;
  const sort = parameters.find((parameter, at) => parameter !== next[at])?.sort;
  const strides = sort && isWordSort(sort) ? stridesOf(parameters, next, sort) : undefined;
  if (sort === undefined || strides === undefined) return undefined;

  const moved = (count: Term): Term[] => movedBy(parameters, strides, count);
  const after = (count: Term) => (term: Term) => rewrite(term, pairUp(parameters, moved(count)));
  const length = end.map((one) => wordLengthOf(one, sort, after)).find(Boolean);
  if (length === undefined) return undefined;

  const [index, zero] = [newVariable("k", sort), numeral(0n, sort)];
  const [guard, hasMember] = [index, zero].map((one) => isBelow(one, length));

  // What the first and the last member ask of the parameters may cover all between, as p < e does.
  const demands = member.pure
    .filter((one) => !mentions(one, (name) => member.existentials.includes(name)))
    .map((one) => [one, implies(hasMember, and([one, after(advanced(length, -1n))(one)]))]);
  const ends = end.map(after(length));
  const needed = demands.flatMap(([one, atEnds]) => {
    const follows = (known: Term): boolean =>
      Facts.of([guard, ...ends, known], setting).plainlyImply(after(index)(one));
    return !follows(TRUE) && follows(atEnds) ? atEnds : [];
  });

  return {
    index,
    guard,
    member: mapTerms(member, after(index)),
    condition: normalise(and([...ends, ...needed])),
    hasMember,
    first: zero,
    next,
    counting: { length, after: moved },
  };
}

/** After how many steps one condition of the empty case first holds, if it does within one lap. */
function wordLengthOf(
  bound: Term,
  sort: Sort,
  after: (count: Term) => (term: Term) => Term,
): Term | undefined {
  const isEquation = isOperation(bound, "=");
  const [low, high] = bound.operands;
  if (!(isEquation || isOperation(bound, "bvule")) || low.sort !== sort) return undefined;

  const way = advanced(low, -1n, high);
  const speed = distance(after(numeral(1n, sort))(way), way);
  if (!speed || (!isEquation && speed !== 1n)) return undefined;

  const length = quotient(linearOf(way), speed, sort);
  return isEquation ? length : ite(bound, numeral(0n, sort), length);
}

/** A set loses any one element, until it is empty. */
export function overSet({ parameters, end, member: step, next }: Cases): Progression | undefined {
  const moving = parameters.filter((parameter, at) => parameter !== next[at]);
  const [set] = moving;
  if (moving.length !== 1 || !isSetSort(set.sort) || end.length !== 1) return undefined;

  const rest = next[parameters.indexOf(set)];
  const isAboutSets = (term: Term): boolean =>
    dependsOn(term, set) || (rest.kind === "variable" && dependsOn(term, rest));
  const [choice, pure] = [true, false].map((side) =>
    step.pure.filter((one) => isAboutSets(one) === side),
  );
  const indices = step.existentials.filter((one) => one !== rest && dependsOn(and(choice), one));
  if (indices.length !== 1 || step.atoms.some(isAboutSets)) return undefined;

  const [index] = indices;
  if (singleton(index).sort !== set.sort) return undefined;

  const existentials = step.existentials.filter((one) => one !== index && one !== rest);
  const others = operation("set.minus", [set, singleton(index)], set.sort);
  return {
    index,
    guard: member(index, set),
    member: { existentials, pure, atoms: step.atoms },
    condition: TRUE,
    hasMember: not(equal(set, union(set.sort, []))),
    first: index,
    next: parameters.map((parameter) => (parameter === set ? others : parameter)),
  };
}
