/**
 * Satisfiability and entailment of symbolic heaps with list segments. Plain segments under `sep` have
 * the decision procedure of this folder, and all else goes to `linear/`. See docs/lists.md.
 */
import { isPure, isRefusal } from "../../heap/conversion.js";
import { readEntailment } from "../../heap/entailment.js";
import { eliminateExistentials } from "../../pure/equalities.js";
import { hasFreshValues } from "../../logic/fresh-values.js";
import type { SymbolicHeap } from "../../heap/symbolic-heap.js";
import type { Budget } from "../../logic/budget.js";
import { Feature, hasFeature } from "../../logic/features.js";
import type { Layer } from "../../logic/model.js";
import { isOperation } from "../../logic/terms.js";
import { subterms } from "../../logic/traversal.js";
import { outsideFragment, solveCases, type Unknown, type Verdict } from "../../logic/verdict.js";
import type { Plugin, Query } from "../plugin.js";
import { type HeapGraph, toGraph } from "./heap-graph.js";
import { Proof } from "./proof.js";
import { type ListProblem, StackSearch, type StrayCell } from "./search.js";

/** Each left disjunct is searched against all right ones. Past this, a Boolean encoding does better. */
const MOST_PAIRS = 4096;

/** With no predicate, it does better as soon as there are more spatial disjunctions than this. */
const FEW_DISJUNCTIONS = 4;

export const nollPlugin: Plugin = {
  async solve(query, context) {
    if (query.assertions.every(isPure)) return outsideFragment("no assertion speaks of the heap");
    if (isBranching(query)) return outsideFragment("cells alone, in many disjunctions");

    const problems = readProblems(query, context.budget);
    if (isRefusal(problems)) {
      const sides = (await import("./linear/sides.js")).readSides(query, context.budget);
      if (isRefusal(sides)) return sides;
      return (await import("./linear/procedure.js")).solveLinear(sides, query, context);
    }

    const proof = new Proof();
    const solve = (problem: ListProblem): Promise<Verdict> =>
      new StackSearch(problem, context, proof).run();
    return solveCases(problems, solve, proof.verdict);
  },
};

function isBranching({ assertions }: Query): boolean {
  if (assertions.some((assertion) => hasFeature(assertion, Feature.predicate))) return false;

  const disjunctions = subterms(assertions).filter((it) => isOperation(it, "or") && !isPure(it));
  return disjunctions.length > FEW_DISJUNCTIONS;
}

/** A problem for each disjunct of the left side. The query is satisfiable if one of them is. */
function readProblems({ assertions, layers }: Query, budget: Budget): ListProblem[] | Unknown {
  const entailment = readEntailment(assertions, budget);
  if (isRefusal(entailment)) return entailment;
  if (entailment.left.length * entailment.right.length > MOST_PAIRS) {
    return outsideFragment("the two sides have too many pairs of disjuncts");
  }

  const lefts = toGraphs(entailment.left, budget);
  if (isRefusal(lefts)) return lefts;

  const rightHeaps = entailment.right.map((heap) => eliminateExistentials(heap, budget));
  if (rightHeaps.some((heap) => heap.existentials.length > 0)) {
    return outsideFragment("the right side has an existential variable that no equality defines");
  }
  const rights = toGraphs(rightHeaps, budget);
  if (isRefusal(rights)) return rights;

  const openRights = rights.filter((right) => !right.isExact);
  const needsStrayCell = (left: HeapGraph): boolean => {
    return !left.isExact && openRights.length < rights.length;
  };
  const stray = strayCellFor(rights, layers);
  if (stray === undefined && lefts.some(needsStrayCell)) {
    return outsideFragment("the heap has no locations that are integers or of a declared sort");
  }

  return lefts.map((left) => {
    return needsStrayCell(left) ? { left, rights: openRights, stray } : { left, rights };
  });
}

function strayCellFor(
  rights: readonly HeapGraph[],
  layers: readonly Layer[],
): StrayCell | undefined {
  const layer = layers.find(({ location }) => hasFreshValues(location));
  const edges = rights.flatMap((right) => (right.isExact ? right.edges : []));
  return layer && { layer, avoided: edges.map((edge) => edge.source) };
}

function toGraphs(heaps: readonly SymbolicHeap[], budget: Budget): HeapGraph[] | Unknown {
  const graphs: HeapGraph[] = [];

  for (const heap of heaps) {
    const graph = toGraph(heap, budget);
    if (isRefusal(graph)) return graph;
    graphs.push(graph);
  }
  return graphs;
}
