/** The ways in which the recursive call of an array predicate moves on, and the indices that this gives. */
import { mapTerms } from "../../heap/heap.js";
import { isBelow } from "../../logic/blocks.js";
import { and, atMost, equal, ite, lessThan, member, not, scale } from "../../logic/builders.js";
import { singleton, sum, union } from "../../logic/builders.js";
import type { Heap } from "../../logic/heap.js";
import { INT, isBuiltinSort, isSetSort } from "../../logic/sorts.js";
import { pairUp } from "../../logic/substitution.js";
import {
  isOperation,
  newVariable,
  operation,
  type Term,
  type Variable,
} from "../../logic/terms.js";
import { bitVector, ONE, TRUE, ZERO } from "../../logic/values.js";
import { affineOf } from "../../pure/arithmetic/affine.js";
import { constantOf, isConstant, scaled, shifted, subtract } from "../../pure/arithmetic/linear.js";
import { normalise, rewrite } from "../normal-form.js";
import { dependsOn, quotient } from "./indices.js";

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
  /** For integer indices: how many members there are, and the operands after some. */
  readonly counting?: { readonly length: Term; readonly after: (count: Term) => Term[] };
}

/** Each parameter moves by a constant, so after k unfoldings it has moved k times. */
export function overIntegers({ parameters, end, member, next }: Cases): Progression | undefined {
  const strides = stridesOf(parameters, next);
  if (strides === undefined) return undefined;

  const moved = (count: Term): Term[] =>
    parameters.map((one, at) =>
      strides[at] === 0n ? one : normalise(sum([one, scale(strides[at], count)])),
    );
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

function stridesOf(parameters: readonly Variable[], next: readonly Term[]): bigint[] | undefined {
  const strides = parameters.map((parameter, at) => {
    return parameter === next[at] ? 0n : distance(parameter, next[at]);
  });
  return strides.includes(undefined) ? undefined : (strides as bigint[]);
}

function distance(from: Term, to: Term): bigint | undefined {
  const form = from.sort === INT ? subtract(affineOf(to), affineOf(from)) : undefined;
  return form && isConstant(form) ? constantOf(form) : undefined;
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

/** The same on bit-vectors. One side of an equation moves by 1, so it meets the other, if need be by wrapping. */
export function overWords({ parameters, end, member, next }: Cases): Progression | undefined {
  const moving = next.filter((term, at) => term !== parameters[at]);
  const sort = moving.at(0)?.sort;
  if (sort === undefined || !isBuiltinSort(sort, "BitVec")) return undefined;
  if (
    !next.every(
      (term, at) =>
        term === parameters[at] || (term.sort === sort && strideOf(term, parameters[at])),
    )
  )
    return undefined;

  const [zero, one] = [0n, 1n].map((value) => bitVector(value, Number(sort.indices[0])));
  const moved = (count: Term): Term[] =>
    parameters.map((parameter, at) => {
      const stride = strideOf(next[at], parameter);
      if (stride === undefined) return parameter;

      const way = stride === one ? count : operation("bvmul", [stride, count], sort);
      return operation(isOperation(next[at], "bvadd") ? "bvadd" : "bvsub", [parameter, way], sort);
    });
  const after = (count: Term) => (term: Term) => rewrite(term, pairUp(parameters, moved(count)));

  for (const [at, counter] of parameters.entries()) {
    const bound = end.find((term) => isOperation(term, "=") && term.operands.includes(counter));
    const limit = bound?.operands.find((side) => side !== counter);
    if (limit === undefined || strideOf(next[at], counter) !== one) continue;

    const [low, high] = isOperation(next[at], "bvadd") ? [counter, limit] : [limit, counter];
    const length = low === zero ? high : operation("bvsub", [high, low], sort);
    const index = newVariable("k", sort);
    const pure = member.pure.filter((term) => term !== not(bound as Term));
    return {
      index,
      guard: isBelow(index, length),
      member: mapTerms({ ...member, pure }, after(index)),
      condition: and(end.filter((term) => term !== bound).map(after(length))),
      hasMember: isBelow(zero, length),
      first: zero,
      next,
    };
  }
  return undefined;
}

/** The constant that the term adds to the parameter, or takes from it. */
function strideOf(term: Term, parameter: Variable): Term | undefined {
  const [first, second] = term.operands;
  const isSum = isOperation(term, "bvadd");
  if (!(isSum || isOperation(term, "bvsub")) || term.operands.length !== 2) return undefined;

  const stride = first === parameter ? second : isSum && second === parameter ? first : undefined;
  return stride?.kind === "literal" ? stride : undefined;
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
