/**
 * Several asserted and several denied spatial formulas on one heap. The other plugins get weaker
 * queries that keep one asserted formula whole. If one has no model, neither has the conjunction,
 * and if it has one, the evaluator says whether that is a model of the conjunction too.
 */
import { checkModel } from "../../evidence/evaluator.js";
import { isPure } from "../../heap/atoms.js";
import { Feature, hasFeature } from "../../logic/features.js";
import { isOperation, type Term } from "../../logic/terms.js";
import { TRUE } from "../../logic/values.js";
import { type Satisfiable, satisfiable } from "../../logic/verdict.js";
import { rootFacts } from "./roots.js";
import type { Subqueries } from "./subqueries.js";
import { weakenByUnfolding } from "./weakening.js";

export const DEEPEST_UNFOLDING = 3;

/** Some of the literals that have no model together, a model of all, or nothing so far. */
export type Outcome = { readonly core: readonly Term[] } | Satisfiable | undefined;

/** A weaker query, and the literals that it follows from. */
interface Attempt {
  readonly assertions: readonly Term[];
  readonly core: readonly Term[];
}

export async function solveConjunction(
  literals: readonly Term[],
  depth: number,
  subqueries: Subqueries,
): Promise<Outcome> {
  for await (const { assertions, core } of attempts(literals, depth, subqueries)) {
    const verdict = await subqueries.solve(assertions);
    if (verdict.answer === "unsat") return { core };
    if (verdict.answer === "unknown") continue;
    if (assertions === literals) return verdict;

    const { layers, decide, budget } = subqueries;
    if (verdict.isOversized) continue;

    const model = await verdict.model(budget);
    const check = await checkModel(literals, { model, layers, decide, budget });
    if (check.outcome === "holds") return satisfiable(model);
  }
  return undefined;
}

/** Small ones first, because a small core excludes more cases. */
async function* attempts(
  literals: readonly Term[],
  depth: number,
  subqueries: Subqueries,
): AsyncGenerator<Attempt> {
  const pure = literals.filter(isPure);
  const denied = literals.filter((literal) => !isPure(literal) && isOperation(literal, "not"));
  const asserted = literals.filter((literal) => !isPure(literal) && !isOperation(literal, "not"));
  const keeping = (kept: readonly Term[]): Attempt => {
    const assertions = [...pure, ...kept];
    return { assertions, core: assertions };
  };

  if (asserted.length + denied.length > 1) {
    for (const side of asserted) yield keeping([side]);
  }
  if (asserted.length + denied.length > 2) {
    for (const side of asserted) {
      for (const negated of denied) yield keeping([side, negated]);
    }
  }
  yield { assertions: literals, core: literals };
  if (asserted.length < 2) return;

  const roots = await rootFacts(asserted, pure, subqueries);
  for (const side of asserted) {
    if (denied.length > 1) yield keeping([side, ...denied]);

    const others = [...asserted.filter((other) => other !== side), ...denied];
    const foreignRoots = roots.flatMap(({ owner, fact }) => (owner === side ? [] : fact));
    for (let level = 1; level <= depth; level++) {
      const patterns = others.map((other) => {
        return hasFeature(other, Feature.predicate)
          ? weakenByUnfolding(other, level, subqueries.scope)
          : other;
      });
      const assertions = [
        ...pure,
        side,
        ...foreignRoots,
        ...patterns.filter((part) => part !== TRUE),
      ];
      yield { assertions, core: literals };
    }
  }
}
