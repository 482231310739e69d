/**
 * A wand on the left side has no cases to unfold, so the search unfolds some heaps on which it is
 * likely to hold. They need not imply it: the evaluator checks each candidate against the wand itself.
 */
import { anyCellAt } from "../heap/any-cell.js";
import { isWand } from "../heap/atoms.js";
import { and, EMP, equal, exists, or } from "../logic/builders.js";
import type { Layer } from "../logic/model.js";
import { isNil, isSpatial, nil, type Term, withOperands } from "../logic/terms.js";
import { foldTerm, freeVariables } from "../logic/traversal.js";

export function withStandIns(formula: Term, layers: readonly Layer[]): Term {
  return foldTerm<Term>(formula, withOperands, undefined, (term) => {
    if (!isSpatial(term)) return term;
    return isWand(term) ? standIn(term, layers) : undefined;
  });
}

/** A −∗ B holds where B does if only the empty heap is an A, and wherever A lacks a cell that it needs. */
function standIn(wand: Term, layers: readonly Layer[]): Term {
  if (wand.kind === "binder") return exists(wand.variables, standIn(wand.operands[0], layers));

  const conclusion = withStandIns(wand.operands[1], layers);
  const cases = [...freeVariables([wand])].flatMap((variable) => {
    const own = isNil(variable) ? [] : layers.filter(({ location }) => location === variable.sort);
    if (own.length === 0) return [];

    const whereNil = and([equal(variable, nil(variable.sort)), conclusion]);
    return [whereNil, ...own.map((layer) => anyCellAt(variable, layer))];
  });
  return or([EMP, conclusion, ...cases]);
}
