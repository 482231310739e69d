/**
 * Satisfiability and entailment of symbolic heaps with list segments. Plain segments under `sep` have
 * the decision procedure of this folder, and all else goes to `linear/`. See docs/lists.md.
 */
import { isPure } from "../../heap/atoms.js";
import type { Scope } from "../../heap/definitions.js";
import { eliminateExistentials } from "../../heap/existentials.js";
import { Feature, hasFeature } from "../../logic/features.js";
import { hasFreshValues } from "../../logic/fresh-values.js";
import type { Heap } from "../../logic/heap.js";
import type { Layer } from "../../logic/model.js";
import { isOperation } from "../../logic/terms.js";
import { subterms } from "../../logic/traversal.js";
import {
  type CertificateOffer,
  isRefusal,
  outsideFragment,
  solveCases,
  type Unknown,
  type Verdict,
} from "../../logic/verdict.js";
import type { Context, Plugin, Query } from "../plugin.js";
import { type HeapGraph, toGraph } from "./heap-graph.js";
import { Proof } from "./proof.js";
import { type ListProblem, StackSearch, type StrayCell } from "./search.js";

/** Each left disjunct is searched against all right ones. Past this, a Boolean encoding does better. */
const MOST_PAIRS = 4096;

/** With no predicate, it does better as soon as there are more spatial disjunctions than this. */
const FEW_DISJUNCTIONS = 4;

export const nollPlugin: Plugin = {
  async solve(query, context) {
    const verdict = await decide(query, context);
    if (verdict.answer !== "unsat") return verdict;

    const certificate: CertificateOffer = async (budget) =>
      (await import("./certificate.js")).proveByPaths({ ...context, budget });
    return { ...verdict, certificate };
  },
};

async function decide(query: Query, context: Context): Promise<Verdict> {
  if (query.assertions.every(isPure)) return outsideFragment("no assertion speaks of the heap");
  if (isBranching(query)) return outsideFragment("cells alone, in many disjunctions");

  const problems = listProblemsOf(context);
  if (isRefusal(problems)) {
    const sides = (await import("./linear/sides.js")).sidesOf(context);
    if (isRefusal(sides)) return sides;
    return (await import("./linear/procedure.js")).solveLinear(sides, query, context);
  }

  const proof = new Proof();
  const solve = (problem: ListProblem): Promise<Verdict> =>
    new StackSearch(problem, context, proof).run();
  return solveCases(problems, solve, proof.verdict);
}

function isBranching({ assertions }: Query): boolean {
  if (assertions.some((assertion) => hasFeature(assertion, Feature.predicate))) return false;

  const disjunctions = subterms(assertions).filter((it) => isOperation(it, "or") && !isPure(it));
  return disjunctions.length > FEW_DISJUNCTIONS;
}

/** A problem for each disjunct of the left side. The query is satisfiable if one of them is. */
function listProblemsOf(context: Context): ListProblem[] | Unknown {
  const { problem, addresses, budget } = context;
  const entailment = problem.symbolicEntailment(budget);
  if (isRefusal(entailment)) return entailment;
  if (entailment.left.length * entailment.right.length > MOST_PAIRS) {
    return outsideFragment("the two sides have too many pairs of disjuncts");
  }

  const lefts = toGraphs(entailment.left, context);
  if (isRefusal(lefts)) return lefts;

  const rightHeaps = entailment.right.map((heap) => eliminateExistentials(heap, budget));
  if (rightHeaps.some((heap) => heap.existentials.length > 0)) {
    return outsideFragment("the right side has an existential variable that no equality defines");
  }
  const rights = toGraphs(rightHeaps, context);
  if (isRefusal(rights)) return rights;

  const openRights = rights.filter((right) => !right.isExact);
  const needsStrayCell = (left: HeapGraph): boolean => {
    return !left.isExact && openRights.length < rights.length;
  };
  const stray = strayCellFor(rights, addresses.layers);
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

function toGraphs(heaps: readonly Heap[], scope: Scope): HeapGraph[] | Unknown {
  const graphs = heaps.map((heap) => toGraph(heap, scope));
  return graphs.find(isRefusal) ?? (graphs as HeapGraph[]);
}
