/**
 * Array predicates: one case is empty, and the other has some atoms and one call whose operands are
 * the parameters, each moved by a constant. After k unfoldings they have moved k times, and the
 * empty case tells how many there are. So a call is a range. `lemmas.ts` proves that.
 */
import { perPredicate, type Scope } from "../../heap/definitions.js";
import { heapToTerm, mapTerms } from "../../heap/heap.js";
import { rulesOf } from "../../heap/rules.js";
import { type Iteration, iteration } from "../../logic/blocks.js";
import { and, atMost, ite, lessThan, scale, sum } from "../../logic/builders.js";
import type { Heap, Predicate } from "../../logic/heap.js";
import { INT } from "../../logic/sorts.js";
import { pairUp } from "../../logic/substitution.js";
import { isOperation, newVariable, type Term, type Variable } from "../../logic/terms.js";
import { conjuncts } from "../../logic/traversal.js";
import { ONE, TRUE, ZERO } from "../../logic/values.js";
import { affineOf } from "../../pure/arithmetic/affine.js";
import { constantOf, isConstant, scaled, shifted, subtract } from "../../pure/arithmetic/linear.js";
import { solve } from "../equations.js";
import { Facts } from "../facts.js";
import { normalise, rewrite } from "../normal-form.js";
import { parametersOf, recursiveCalls } from "../predicates.js";
import type { Setting } from "../setting.js";
import { quotient } from "./indices.js";

/** predicate(parameters) ⇔ condition ∧ range. */
export interface ArrayShape {
  readonly predicate: Predicate;
  readonly parameters: readonly Variable[];
  /** The operands of the recursive call. */
  readonly next: readonly Term[];
  readonly length: Term;
  readonly condition: Term;
  readonly range: Iteration;
}

export const arrayShapeOf = perPredicate((predicate, setting: Setting): ArrayShape | undefined => {
  const parameters = parametersOf(predicate);
  const cases = parameters.some(({ sort }) => sort === INT) && casesOf(predicate, setting);
  const strides = cases && stridesOf(parameters, cases.next);
  if (!cases || !strides) return undefined;

  const after = (count: Term) => (term: Term) => {
    const moved = parameters.map((one, at) => {
      return strides[at] === 0n ? one : normalise(sum([one, scale(strides[at], count)]));
    });
    return rewrite(term, pairUp(parameters, moved));
  };

  const extent = cases.end.map((one) => extentOf(one, cases.end, after)).find(Boolean);
  if (extent === undefined) return undefined;

  const index = newVariable("k", INT);
  const guard = and([atMost(ZERO, index), lessThan(index, extent.length)]);
  const facts = Facts.of([guard, extent.condition], setting);
  const member = mapTerms(cases.member, after(index));
  const body = heapToTerm({
    ...member,
    pure: member.pure.filter((one) => !facts.plainlyImply(one)),
  });

  const range = normalise(iteration({ variables: [index], guard, body })) as Iteration;
  return { predicate, parameters, next: cases.next, ...extent, range };
});

interface Cases {
  /** The conditions of the empty case. */
  readonly end: readonly Term[];
  /** The other case, without its recursive call. */
  readonly member: Heap;
  readonly next: readonly Term[];
}

function casesOf(predicate: Predicate, scope: Scope): Cases | undefined {
  const rules = rulesOf(predicate, scope);
  const base = rules.find(({ atoms, existentials }) => atoms.length + existentials.length === 0);
  const other = rules.find((rule) => rule !== base);
  if (rules.length !== 2 || base === undefined || other === undefined) return undefined;

  const step = solved(other);
  const calls = recursiveCalls(predicate, step, scope);
  const atoms = step.atoms.filter((atom) => atom !== calls[0]);
  if (calls.length !== 1 || calls[0].symbol !== predicate) return undefined;
  if (atoms.length !== step.atoms.length - 1 || atoms.includes(TRUE)) return undefined;

  const end = conjuncts(base.pure.map(normalise));
  return { end, member: { ...step, atoms }, next: calls[0].operands };
}

/** In normal form, and without the existentials that an equation defines. */
function solved(rule: Heap): Heap {
  const heap = mapTerms(rule, normalise);
  const pure = conjuncts(heap.pure);
  const isBound = (variable: Variable): boolean => heap.existentials.includes(variable);
  const definition = pure.map((one) => solve(one, isBound)).find(Boolean);
  if (definition === undefined) return { ...heap, pure };

  const existentials = heap.existentials.filter((one) => one !== definition[0]);
  return solved(mapTerms({ ...heap, existentials }, (one) => rewrite(one, new Map([definition]))));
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
): Pick<ArrayShape, "length" | "condition"> | undefined {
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

/** A term of the shape, for a call with these operands. */
export function atOperands(
  { parameters }: ArrayShape,
  operands: readonly Term[],
  term: Term,
): Term {
  return rewrite(term, pairUp(parameters, operands));
}
