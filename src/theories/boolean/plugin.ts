/**
 * Boolean separation logic: any nesting of the connectives, with no inductive predicate. The
 * assertions are evaluated on one guarded heap that stands for all that matter, and the heap-free
 * result is solved by refinement.
 */
import { and } from "../../logic/builders.js";
import { unwind } from "../../logic/recursion.js";
import { isOperation, type Term } from "../../logic/terms.js";
import { reachableBodies, subterms } from "../../logic/traversal.js";
import {
  type Decider,
  incomplete,
  outsideFragment,
  REFUTED,
  type Satisfiable,
  satisfiable,
  type Verdict,
} from "../../logic/verdict.js";
import type { Context, Plugin, Query } from "../plugin.js";
import { Encoder } from "./encoder.js";
import { ModelReader } from "./model.js";
import { literalsOf, prepare } from "./preparation.js";
import { Refinement } from "./refinement.js";
import { isSpatial, Simplifier } from "./simplifier.js";
import { hasSubsumedNegation } from "./subsumption.js";
import { ValueSpaces } from "./value-spaces.js";

const NO_SMALL_MODEL = incomplete(
  "no small heap is a model, but quantified locations or an index may need a larger one",
);

/** Procedures for symbolic heaps multiply disjunctions out, which takes too long beyond this many. */
const FEW_DISJUNCTIONS = 4;

/** Takes the queries with many spatial disjunctions, ahead of the procedures for symbolic heaps. */
export const branchingBooleanPlugin: Plugin = {
  async solve(query, context) {
    if (isBranching(query)) return solveBoolean(query, context);
    return outsideFragment("the formula has few spatial disjunctions");
  },
};

export const booleanPlugin: Plugin = {
  async solve(query, context) {
    if (!isBranching(query)) return solveBoolean(query, context);
    return outsideFragment("the formula has many spatial disjunctions");
  },
};

function isBranching({ assertions }: Query): boolean {
  const disjunctions = subterms(assertions, isSpatial).filter((term) => isOperation(term, "or"));
  return disjunctions.filter(isSpatial).length > FEW_DISJUNCTIONS;
}

/** Precondition: the query calls no inductive predicate. */
export async function solveBoolean(query: Query, context: Context): Promise<Verdict> {
  const { assertions } = query;
  if (
    subterms(assertions, isSpatial).some(hidesHeap) ||
    reachableBodies(assertions).some(isSpatial)
  ) {
    return outsideFragment("a spatial formula occurs inside a cell, a set or a function");
  }
  return decideQuery(query, context);
}

function hidesHeap(term: Term): boolean {
  if (isOperation(term, "pto")) return term.operands.some(isSpatial);
  if (isOperation(term, "index")) return isSpatial(term.operands[0]);
  return term.kind === "binder" && term.binder === "lambda" && isSpatial(term);
}

async function decideQuery({ assertions, layers }: Query, context: Context): Promise<Verdict> {
  const { budget } = context;
  const simplifier = new Simplifier(budget);
  const { pure, spatial, definitions } = prepare(assertions, simplifier, budget);
  if (hasSubsumedNegation(spatial, budget)) return REFUTED;

  const spaces = new ValueSpaces(assertions, layers);
  const encoder = new Encoder(layers, simplifier, spaces, budget);
  const { footprint, unchecked, areExhaustive } = unwind(encoder.candidatesFor(spatial));

  const facts = literalsOf([footprint.condition]);
  simplifier.assume(facts);
  const simplified = unchecked.map((formula) => simplifier.simplify(formula));
  const truth = unwind(encoder.allHold(simplified, footprint.heap));

  let basis: Satisfiable["basis"] = "procedure";
  const decide: Decider = async (formulas, share) => {
    const verdict = await context.decide(formulas, share);
    if (verdict.answer === "sat" && verdict.basis === "candidate") basis = "candidate";
    return verdict;
  };

  const refinement = new Refinement({ decide, isAmple: (sort) => spaces.isAmple(sort), budget });
  refinement.assert(and([...pure, ...facts, truth]));

  const hasAnonymous = footprint.heap.some((cell) => simplifier.isAnonymous(cell.location));
  const named = hasAnonymous ? encoder.namedLocationsIn(spatial) : [];
  const reader = new ModelReader(footprint.heap, named, definitions, simplifier);
  for (const term of reader.observed) refinement.observe(term);

  const outcome = await refinement.solve();
  if (!("answer" in outcome)) return satisfiable(reader.read(outcome), basis);
  if (outcome.answer === "unknown") return outcome;
  return areExhaustive ? REFUTED : NO_SMALL_MODEL;
}
