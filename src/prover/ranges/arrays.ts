/**
 * Array predicates: one case is empty, and the other has a member and one recursive call. If the
 * operands of that call tell where each later member is, a call is a range. `lemmas.ts` proves that.
 */
import { perPredicate, type Scope } from "../../heap/definitions.js";
import { heapToTerm, mapTerms } from "../../heap/heap.js";
import { rulesOf } from "../../heap/rules.js";
import { type Iteration, iteration, partsOfIteration } from "../../logic/blocks.js";
import type { Heap, Predicate } from "../../logic/heap.js";
import { pairUp } from "../../logic/substitution.js";
import type { Term, Variable } from "../../logic/terms.js";
import { conjuncts } from "../../logic/traversal.js";
import { TRUE } from "../../logic/values.js";
import { solve } from "../equations.js";
import { Facts } from "../facts.js";
import { normalise, rewrite } from "../normal-form.js";
import { parametersOf, recursiveCalls } from "../predicates.js";
import type { Setting } from "../setting.js";
import { advanced, dependsOn, indexAt } from "./indices.js";
import { type Cases, overIntegers, overSet, overWords, type Progression } from "./progressions.js";

/** predicate(parameters) ⇔ condition ∧ range. */
export interface ArrayShape extends Progression {
  readonly predicate: Predicate;
  readonly parameters: readonly Variable[];
  readonly range: Iteration;
}

export const arrayShapeOf = perPredicate((predicate, setting: Setting): ArrayShape | undefined => {
  const cases = casesOf(predicate, setting);
  const progression = cases && (overIntegers(cases) ?? overWords(cases, setting) ?? overSet(cases));
  if (progression === undefined) return undefined;

  const { index, guard, condition, member } = progression;
  const facts = Facts.of([guard, condition], setting);
  const pure = member.pure.filter((one) => !facts.plainlyImply(one));
  const body = heapToTerm({ ...member, pure });

  const range = normalise(iteration({ variables: [index], guard, body })) as Iteration;
  return { ...progression, predicate, parameters: parametersOf(predicate), range };
});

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
  return {
    parameters: parametersOf(predicate),
    end,
    member: { ...step, atoms },
    next: calls[0].operands,
  };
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

/** A term of the shape, for a call with these operands. */
export function atOperands(
  { parameters }: ArrayShape,
  operands: readonly Term[],
  term: Term,
): Term {
  return rewrite(term, pairUp(parameters, operands));
}

/** Those of the call for some members of another. A parameter that no member mentions sets its end. */
export function operandsOfSlice(
  shape: ArrayShape,
  operands: readonly Term[],
  start: Term,
  end: Term,
): Term[] | undefined {
  const { parameters, counting } = shape;
  const { body } = partsOfIteration(shape.range);
  const limit = parameters.find(
    (one) => counting && dependsOn(counting.length, one) && !dependsOn(body, one),
  );
  if (counting === undefined || limit === undefined) return undefined;

  const moved = counting.after(shape.index).map((one) => {
    return rewrite(one, pairUp([...parameters, shape.index], [...operands, start]));
  });
  const position = parameters.indexOf(limit);
  const length = atOperands(shape, moved.with(position, limit), counting.length);
  const value = indexAt(length, limit, advanced(end, -1n, start));
  return value && moved.with(position, value);
}
