/**
 * Decides left ⊨ right₁ ∨ … ∨ rightₙ stack by stack. The pure solver proposes a stack. Either it
 * breaks the Boolean abstraction, or some heap on it is a counter-model, or the entailment holds on
 * it for reasons that many stacks share, which are then all ruled out.
 *
 * This is complete. Every round rules out its own stack's pattern of equalities, and there are
 * finitely many patterns. Within a stack, every detour allocates one more named location, so the
 * search for detours ends. It covers all heaps of the stack: a heap either takes one of the detours
 * of the right side at hand, or satisfies that side.
 *
 * The argument needs three things, which the fragment ensures. Locations are infinite, so unnamed
 * ones exist. The right sides have no existentials, so they cannot name those locations. The other
 * fields of a segment's cells are free, so the canonical heap may let them dangle.
 *
 * If the left side is open, one more cell at an unnamed location falsifies every exact right side
 * and helps no open one. So the exact right sides are dropped, and that cell is added to the
 * counter-model.
 */
import type { Budget } from "../../logic/budget.js";
import { not, or } from "../../logic/builders.js";
import type { Layer } from "../../logic/model.js";
import { nil, type Term } from "../../logic/terms.js";
import { conjuncts } from "../../logic/traversal.js";
import { REFUTED, type Satisfiable, type Verdict } from "../../logic/verdict.js";
import { statedComparisons } from "../../pure/equalities.js";
import { PureSolver } from "../../pure/pure-solver.js";
import type { Context } from "../plugin.js";
import { anticipatedClauses, violatedClauses } from "./abstraction.js";
import { CanonicalHeap } from "./canonical-heap.js";
import { canonicalModel } from "./counter-model.js";
import { exploreDetours } from "./detours.js";
import { explainMismatch, PURE_PART_FAILS } from "./explanation.js";
import { FrameLemmas } from "./frame-lemmas.js";
import type { HeapGraph } from "./heap-graph.js";
import { findHomomorphism, type Image } from "./homomorphism.js";
import { NormalForm } from "./normal-form.js";
import type { Proof } from "./proof.js";
import { observedTerms, Stack } from "./stack.js";

export interface StrayCell {
  readonly layer: Layer;
  /** The sources of the exact right sides' edges. A cell at one of them could be covered. */
  readonly avoided: readonly Term[];
}

export interface ListProblem {
  readonly left: HeapGraph;
  /** If the left side is open, so are these. */
  readonly rights: readonly HeapGraph[];
  /** Set if an open left side was also meant to entail an exact heap, which a stray cell refutes. */
  readonly stray?: StrayCell;
}

export class StackSearch {
  private readonly budget: Budget;
  private readonly solver: PureSolver;
  private readonly normalForm: NormalForm;
  private readonly frames: ReadonlyMap<HeapGraph, FrameLemmas>;
  private readonly learned = new Set<Term>();

  constructor(
    private readonly problem: ListProblem,
    context: Context,
    private readonly proof: Proof,
  ) {
    const { left, rights, stray } = problem;
    this.budget = context.budget;
    this.solver = new PureSolver(context.decide, context.budget);
    this.normalForm = new NormalForm(left.edges, statedComparisons(conjuncts([left.pure])));
    this.frames = new Map(rights.map((right) => [right, new FrameLemmas(right)]));

    this.budget.check();
    this.solver.assert(left.pure);
    for (const right of rights) this.learn(anticipatedClauses(this.normalForm, right.pure));
    for (const term of observedTerms(left, rights, this.budget)) this.solver.observe(term);
    if (stray === undefined) return;

    for (const term of [nil(stray.layer.location), ...stray.avoided]) this.solver.observe(term);
  }

  async run(): Promise<Verdict> {
    for (;;) {
      this.budget.check();
      const goals = [...this.frames.values()].flatMap((frames) => frames.openGoals);
      const result = await this.solver.solve(goals);
      if ("answer" in result) return result.answer === "unsat" ? REFUTED : result;

      const counterExample = this.examine(new Stack(result));
      if (counterExample === undefined) continue;
      if (this.solver.isExact) return this.report(counterExample);
      this.solver.becomeExact();
    }
  }

  /** Gives a counter-example on the stack, or else rules the stack out. */
  private examine(stack: Stack): CanonicalHeap | undefined {
    const violated = violatedClauses(this.problem.left.edges, stack, this.budget);
    this.learn(violated);
    if (violated.length > 0) return undefined;

    const heap = new CanonicalHeap(this.normalForm, stack);
    if (this.provesSomeRightSide(heap)) return undefined;

    const outcome = exploreDetours(heap, this.problem.rights, this.budget, this.record);
    if (outcome instanceof CanonicalHeap) return outcome;

    this.learn([or([...outcome].map(not))]);
    return undefined;
  }

  /** Learns from every homomorphism that holds on all heaps of the stack. */
  private provesSomeRightSide(heap: CanonicalHeap): boolean {
    for (const [right, frames] of this.frames) {
      const matching = findHomomorphism(heap, right, this.budget);
      if (matching.kind !== "homomorphism") continue;
      if (matching.images.some((image) => image.detours.length > 0)) continue;

      this.record(heap, matching.images);
      this.learn(frames.learn(matching.images));
      if (heap.stack.holds(right.pure)) return true;
    }
    return false;
  }

  private readonly record = (heap: CanonicalHeap, images: readonly Image[]): void => {
    const { edges: left } = heap.left;

    this.proof.add(() => {
      const lefts = new Set(left);
      return {
        left: left.map(({ atom }) => atom),
        matches: images.map(({ subject, edges, reasons }) => ({
          right: lefts.has(subject) ? undefined : subject.atom,
          left: (lefts.has(subject) ? [subject] : edges).map(({ atom }) => atom),
          reasons,
        })),
      };
    });
  };

  private learn(clauses: Iterable<Term>): void {
    for (const clause of clauses) {
      this.budget.tick();
      if (!this.learned.has(clause)) this.solver.assert(clause);
      this.learned.add(clause);
    }
  }

  private report(heap: CanonicalHeap): Satisfiable {
    return {
      answer: "sat",
      basis: "candidate",
      explanation: this.explain(heap),
      model: () => Promise.resolve(canonicalModel(heap, this.problem.stray?.layer)),
    };
  }

  /** Precondition: every right side is false in the canonical model. */
  private explain(heap: CanonicalHeap): string | undefined {
    const { rights, stray } = this.problem;
    if (stray !== undefined) return "the left side allows more cells than the right side has";
    if (rights.length === 0) return undefined;

    const matching = findHomomorphism(heap, rights[0], this.budget);
    if (matching.kind === "homomorphism") return PURE_PART_FAILS;
    return explainMismatch(matching.kind, matching.edge.atom);
  }
}
