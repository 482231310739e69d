/**
 * Frames with their proofs. A cover is a derivation of A ⊨ ∃m. B ∗ true. Given a heap for what is
 * left at each of its leaves, the same derivation proves A ⊨ ∃m. B ∗ (their disjunction), once each
 * leaf closes with its own disjunct. So a frame is searched for once, and then only replayed.
 */
import { checkProof } from "../evidence/proof/checker.js";
import { grantsOf, type Close, type Derivation } from "../evidence/proof/proof.js";
import { heapToTerm, isExact } from "../heap/heap.js";
import { Problem } from "../heap/problem.js";
import { readHeaps } from "../heap/reader.js";
import type { Budget } from "../logic/budget.js";
import { exists, not, or } from "../logic/builders.js";
import type { Heap } from "../logic/heap.js";
import { BOOL } from "../logic/sorts.js";
import { isOperation, operation, type Term, type Variable } from "../logic/terms.js";
import { conjuncts } from "../logic/traversal.js";
import { TRUE } from "../logic/values.js";
import { isRefusal, outsideFragment, type Unknown } from "../logic/verdict.js";
import type { Argument } from "./conjecture.js";
import type { Facts } from "./facts.js";
import type { KnownLemmas } from "./known-lemmas.js";
import { replaceSteps } from "./derivations.js";
import { type Leaf, Leaves, leftOver } from "./leaves.js";
import { atomAt } from "./moves.js";
import { assemble, Prover } from "./prover.js";
import type { Resources } from "./setting.js";
import { apartFromTaken, remainderOf } from "./remainders.js";

const NEGATED = outsideFragment("the left side of a frame has a negated spatial formula");

export interface CoverProblem {
  /** Their conjunction is A. */
  readonly left: readonly Term[];
  /** The unknowns m, which are free in `right`. */
  readonly parameters: readonly Variable[];
  readonly right: Term;
  /** How B and the frame are joined. By default it is `sep`. */
  readonly join?: "sep" | "wsep";
  readonly trustsLemmas?: boolean;
}

/** What is left at a leaf. Its variables are those of A, and those that arose on the way. */
export interface Remainder {
  /** What A, the cases and the splits said, in their own words, and the equations that the match left unsolved. */
  readonly pure: readonly Term[];
  readonly atoms: readonly Term[];
  /** What each m became. */
  readonly values: readonly Term[];
  /** All that is known there, also of the atoms that B takes. */
  readonly facts: Facts;
}

/** One argument for each case of A. */
export type Cover = readonly Argument[];

export class CoverSearch {
  /** The leaves of all covers so far. */
  private readonly leaves: Map<Derivation, Leaf>;

  private constructor(
    readonly prover: Prover,
    readonly first: Leaves,
    private readonly problem: CoverProblem,
    private readonly resources: Resources,
  ) {
    this.leaves = first.found;
  }

  static of(
    problem: CoverProblem,
    resources: Resources,
    lemmas: KnownLemmas,
  ): CoverSearch | Unknown {
    const wanted = readHeaps(problem.right, resources.budget);
    if (isRefusal(wanted)) return wanted;

    const leaves = new Leaves(
      wanted.map((heap) => !isExact(heap)),
      problem.trustsLemmas,
    );
    // A negation in A would be read as a further disjunct of B, with no `true` to take a frame.
    const covering = new Problem(denial(problem, TRUE));
    if (covering.sides(resources.budget).denied.length > 1) return NEGATED;

    const framing = { leaves, fixed: namesOfData(problem.left, resources) };
    const prover = Prover.of(covering, resources, lemmas, framing);
    return isRefusal(prover) ? prover : new CoverSearch(prover, leaves, problem, resources);
  }

  /** Goes on up to this effort. */
  async run(budget: Budget, effort: number): Promise<Cover | undefined> {
    return (await this.prover.search(budget, effort)) ? this.prover.found : undefined;
  }

  /** Covers that match B in another way at one leaf of this one. Each takes the present budget. */
  async *others(cover: Cover): AsyncGenerator<Cover> {
    for (const [position, { derivation, uses }] of cover.entries()) {
      for (const [end, leaf] of this.leavesOf(derivation)) {
        for (const seen = [leaf]; ;) {
          const leaves = this.first.besides(seen);
          const other = await this.prover.rematch(leaf.goal, leaves, this.resources.budget);
          if (other === undefined) break;

          for (const entry of leaves.found) this.leaves.set(...entry);
          seen.push(...this.leavesOf(other.derivation).values());
          yield cover.with(position, {
            derivation: replaceSteps(derivation, (step) => {
              return step === end ? other.derivation : this.leaves.has(step) ? step : undefined;
            }),
            uses: [...uses, ...other.uses],
          });
        }
      }
    }
  }

  /** One for each leaf. The atoms that no step has touched are as A had them. */
  remainders(cover: Cover): Remainder[] {
    return cover.flatMap(({ derivation }, position) => {
      const original = this.prover.sequents[position].atoms;

      return [...this.leavesOf(derivation).values()].map((leaf) => {
        const { goal, disjunct, match } = leaf;

        const witnesses = goal.conclusion[disjunct].witnesses;
        return {
          pure: [
            ...goal.assumed,
            ...(this.problem.join === "wsep" ? apartFromTaken(leaf) : []),
            ...match.unifier.open.filter(isEquation),
          ],
          atoms: remainderOf(leaf, original).map(({ atom }) => atom),
          values: witnesses.slice(0, this.problem.parameters.length).map(match.unifier.resolve),
          facts: goal.facts,
        };
      });
    });
  }

  /**
   * Has the checker replay the cover as a proof that the disjunction of the heaps is a frame.
   * Precondition: they correspond to the remainders, atom by atom, and each existential is the
   * variable that witnesses it.
   */
  async confirm(cover: Cover, heaps: readonly Heap[]): Promise<boolean> {
    const disjuncts = [...new Set(heaps.map(heapToTerm))];
    const pending = heaps.toReversed();

    const closeWith = (heap: Heap, leaf: Leaf, kept: number[], step: Close): Close => {
      const rest = leftOver(leaf);
      const isAny = (number: number): boolean => atomAt(leaf.goal.parts, number) === TRUE;
      const taken = step.atoms.slice(0, step.atoms.length - rest.length);
      return {
        ...step,
        disjunct: step.disjunct + leaf.goal.conclusion.length * disjuncts.indexOf(heapToTerm(heap)),
        terms: [...step.terms, ...heap.existentials],
        atoms: [...taken, ...kept, ...rest.filter(isAny)],
      };
    };
    const atLeaf = (end: Derivation, original: readonly Term[]): Derivation | undefined => {
      const leaf = this.leaves.get(end);
      if (leaf === undefined) return undefined;

      const heap = pending.pop() as Heap;
      const kept = remainderOf(leaf, original).flatMap(({ numbers }) => numbers);
      return replaceSteps(end, (step) => {
        return step.rule === "close" ? closeWith(heap, leaf, kept, step) : undefined;
      });
    };

    const closed = cover.map(({ derivation, uses }, position) => {
      const { atoms } = this.prover.sequents[position];
      return { derivation: replaceSteps(derivation, (end) => atLeaf(end, atoms)), uses };
    });
    const { decide, budget, trace } = this.resources;
    const assertions = denial(this.problem, or(disjuncts));
    const proof = assemble(this.prover.sequents, closed, this.resources);
    const check = await checkProof(
      assertions,
      proof,
      decide,
      budget,
      this.resources.addresses.layers,
    );

    if (check.isAccepted) this.prover.known.noteUse(grantsOf(proof));
    else trace.prover?.(`frame refused, because ${check.explanation}`);
    return check.isAccepted;
  }

  private leavesOf(derivation: Derivation): Map<Derivation, Leaf> {
    const own = new Map<Derivation, Leaf>();
    replaceSteps(derivation, (step) => {
      const leaf = this.leaves.get(step);
      if (leaf !== undefined) own.set(step, leaf);
      return leaf && step;
    });
    return own;
  }
}

/** A ∧ ¬∃m. B ∗ frame. The `sep` stays even beside `emp`, so that every frame is read alike. */
function denial({ left, parameters, right, join = "sep" }: CoverProblem, frame: Term): Term[] {
  return [...left, not(exists(parameters, operation(join, [right, frame], BOOL)))];
}

/** The constants that name a compound value. A frame speaks of them, and not of what they name. */
function namesOfData(formulas: readonly Term[], { addresses }: Resources): Variable[] {
  return conjuncts(formulas)
    .filter(isEquation)
    .filter(({ operands }) => operands.some((side) => side.operands.length > 0))
    .flatMap(({ operands }) => operands.filter((side) => side.kind === "variable"))
    .filter(({ sort }) => !addresses.sorts.has(sort));
}

function isEquation(formula: Term): boolean {
  return isOperation(formula, "=");
}
