/** Looks for a model of a query among the heaps of one footprint. */
import { and, distinct } from "../../logic/builders.js";
import { literalsOf } from "../../logic/literals.js";
import { unwind } from "../../logic/recursion.js";
import type { Term } from "../../logic/terms.js";
import {
  type Decider,
  incomplete,
  NEEDS_FINITE_SORT,
  REFUTED,
  type Satisfiable,
  satisfiable,
  type Verdict,
} from "../../logic/verdict.js";
import type { Context, Query } from "../plugin.js";
import { Encoder } from "./encoder.js";
import { ANY_ALIASING, type GuardedHeap } from "./guarded-heaps.js";
import { ModelReader } from "./model.js";
import { prepare, type Prepared } from "./preparation.js";
import { Refinement } from "./refinement.js";
import { Simplifier } from "./simplifier.js";
import { ValueSpaces } from "./value-spaces.js";

export const NO_SMALL_MODEL = incomplete(
  "no small heap is a model, but quantified locations or an index may need a larger one",
);

export class Search {
  private readonly simplifier: Simplifier;
  private readonly encoder: Encoder;
  private readonly prepared: Prepared;

  constructor(
    private readonly query: Query,
    private readonly context: Context,
    mayAlias = ANY_ALIASING,
  ) {
    const { assertions, layers } = query;
    this.simplifier = new Simplifier(context.budget);
    this.encoder = new Encoder(layers, this.simplifier, mayAlias, context.budget);
    this.prepared = prepare(assertions, this.simplifier, context.budget);
  }

  /** Simplified, and satisfiable exactly if the query is. */
  get formulas(): readonly Term[] {
    return [...this.prepared.pure, ...this.prepared.spatial];
  }

  /** Takes the terms to differ without asserting it, so that no verdict can be trusted any more. */
  presumeDistinct(locations: readonly Term[]): void {
    this.simplifier.assume([distinct(locations)]);
  }

  async run(): Promise<Verdict> {
    const { encoder, simplifier } = this;
    const { pure, spatial } = this.prepared;

    const { footprint, unchecked, areExhaustive } = unwind(encoder.candidatesFor(spatial));
    const facts = literalsOf([footprint.condition]);
    simplifier.assume(facts);

    const simplified = unchecked.map((formula) => simplifier.simplify(formula));
    const truth = unwind(encoder.allHold(simplified, footprint.heap));

    const verdict = await this.solveAtAnySize(and([...pure, ...facts, truth]), footprint.heap);
    return verdict.answer === "unsat" && !areExhaustive ? NO_SMALL_MODEL : verdict;
  }

  private async solveAtAnySize(encoding: Term, heap: GuardedHeap): Promise<Verdict> {
    const spaces = new ValueSpaces(this.query, true);
    const verdict = await this.solve(encoding, heap, spaces);
    if (verdict.answer !== "unsat" || !spaces.hasChosenSize) return verdict;

    const general = await this.solve(encoding, heap, new ValueSpaces(this.query, false));
    return general.answer === "sat" ? NEEDS_FINITE_SORT : general;
  }

  private async solve(encoding: Term, heap: GuardedHeap, spaces: ValueSpaces): Promise<Verdict> {
    const { context, simplifier } = this;
    const { spatial, definitions } = this.prepared;

    let basis: Satisfiable["basis"] = "procedure";
    const decide: Decider = async (formulas, budget) => {
      const verdict = await context.decide(formulas, budget);
      if (verdict.answer === "sat" && verdict.basis === "candidate") basis = "candidate";
      return verdict;
    };

    const refinement = new Refinement({ decide, spaces, budget: context.budget });
    refinement.assert(encoding);

    const hasAnonymous = heap.some((cell) => simplifier.isAnonymous(cell.location));
    const named = hasAnonymous ? this.encoder.namedLocationsIn(spatial) : [];
    const reader = new ModelReader(heap, named, definitions, simplifier);
    for (const term of reader.observed) refinement.observe(term);

    const outcome = await refinement.solve();
    if (!("answer" in outcome)) return satisfiable(reader.read(outcome), basis);
    return outcome.answer === "unsat" ? REFUTED : outcome;
  }
}
