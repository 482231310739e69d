/** Looks for a model of a query among the heaps of one footprint. */
import { MAXIMUM_CELLS } from "../../evidence/evaluator.js";
import { and, distinct } from "../../logic/builders.js";
import { literalsOf } from "../../logic/literals.js";
import type { Model } from "../../logic/model.js";
import { unwind } from "../../logic/recursion.js";
import type { Term } from "../../logic/terms.js";
import {
  type Decider,
  incomplete,
  REFUTED,
  refuseHugeModel,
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

const NO_INFINITE_MODEL = incomplete("a model needs a declared sort to be finite");

export class Search {
  private readonly simplifier: Simplifier;
  private readonly encoder: Encoder;
  private readonly prepared: Prepared;
  private reader?: ModelReader;

  constructor(
    private readonly query: Query,
    private readonly context: Context,
    mayAlias = ANY_ALIASING,
  ) {
    const { assertions, layers } = query;
    this.simplifier = new Simplifier(context.budget);
    this.prepared = prepare(assertions, this.simplifier, context.budget);

    const { spatial } = this.prepared;
    this.encoder = new Encoder(layers, spatial, this.simplifier, mayAlias, context.budget);
  }

  /** Simplified, and satisfiable exactly if the query is. */
  get formulas(): readonly Term[] {
    return [...this.prepared.pure, ...this.prepared.spatial];
  }

  /** Takes the terms to differ without asserting it, so that no verdict can be trusted any more. */
  presumeDistinct(locations: readonly Term[]): void {
    this.simplifier.assume([distinct(locations)]);
  }

  /** Whether a heap that nearly fills a large finite sort may be a model where no other is. */
  get mayNeedFullHeap(): boolean {
    return this.encoder.smallHeaps.scarcity !== undefined;
  }

  /** Runs once. With `isFull` it tries such heaps too, and a model counts only if no other is one. */
  async run(isFull = false): Promise<Verdict> {
    const { encoder, simplifier } = this;
    const { pure, spatial } = this.prepared;

    const { footprint, unchecked, areExhaustive } = unwind(encoder.candidatesFor(spatial, isFull));
    const facts = literalsOf([footprint.condition]);
    simplifier.assume(facts);

    const simplified = unchecked.map((formula) => simplifier.simplify(formula));
    const truth = unwind(encoder.allHold(simplified, footprint.heap));

    const verdict = await this.solveAtAnySize(and([...pure, ...facts, truth]), footprint.heap);
    if (verdict.answer === "sat" && isFull && this.reader?.hasAnonymousCell) {
      return this.mayNeedFullHeap ? this.filled(verdict) : verdict;
    }
    return verdict.answer === "unsat" && !areExhaustive ? NO_SMALL_MODEL : verdict;
  }

  /** Allocates further anonymous locations, until as few are free as in the cut-down sort. */
  private filled(verdict: Satisfiable): Satisfiable {
    const size = this.reader!.anonymousSortSize;
    const { allocated, free } = this.encoder.smallHeaps.scarcity!;
    let model: Model | undefined;

    return {
      ...verdict,
      isOversized: size > MAXIMUM_CELLS,
      model: async (budget) => {
        refuseHugeModel(size);
        return (model ??= this.reader!.fill(await verdict.model(budget), allocated + free));
      },
    };
  }

  private async solveAtAnySize(encoding: Term, heap: GuardedHeap): Promise<Verdict> {
    const spaces = new ValueSpaces(this.query, true);
    const verdict = await this.solve(encoding, heap, spaces);
    if (verdict.answer !== "unsat" || !spaces.hasChosenSize) return verdict;

    const general = await this.solve(encoding, heap, new ValueSpaces(this.query, false));
    return general.answer === "sat" ? NO_INFINITE_MODEL : general;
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
    this.reader = reader;
    for (const term of reader.observed) refinement.observe(term);

    const outcome = await refinement.solve();
    if (!("answer" in outcome)) return satisfiable(reader.read(outcome), basis);
    return outcome.answer === "unsat" ? REFUTED : outcome;
  }
}
