/**
 * Frames for a right side that takes K and borrows R: T with A ⊨ ∃m. K ∗ T and T ⊨ R ∗ true.
 *
 * The first step takes K and lends one R. Each further borrow is a step on the frame so far, so borrows
 * may overlap each other but not K.
 */
import { heapToTerm } from "../heap/heap.js";
import { readChunks } from "../heap/reader.js";
import { hasBorrow } from "../logic/borrows.js";
import { and, EMP, equal, exists, sep } from "../logic/builders.js";
import type { Heap } from "../logic/heap.js";
import { INT } from "../logic/sorts.js";
import { newVariable, type Term, type Variable } from "../logic/terms.js";
import { freeVariables } from "../logic/traversal.js";
import { FALSE, integer, TRUE } from "../logic/values.js";
import { TUNING } from "../prover/tuning.js";
import { type BorrowingCase, borrowingCases } from "./borrows.js";
import { combinedFrames, frames } from "./frames.js";
import type { FrameProblem } from "./local-frames.js";
import { Loan, type Step } from "./loans.js";
import { simplifyHeap, withUsedExistentials } from "./simplify.js";
import { follows, heapsOf, type Workspace } from "./workspace.js";

/** `frames` for a right side that may borrow. */
export async function* borrowingFrames(
  problem: FrameProblem,
  workspace: Workspace,
): AsyncGenerator<Term> {
  if (!hasBorrow(problem.right)) return yield* frames(problem, workspace);

  const lending = new Lending(problem, workspace);
  const searches = heapsOf(problem.left, workspace, readChunks).map((heap) => lending.frames(heap));
  yield* combinedFrames(searches, workspace);
}

/** From the borrows of a case to what each step borrows. */
type Arrangement = (borrowed: readonly Term[]) => readonly Term[];

class Lending {
  private readonly cases: readonly BorrowingCase[];
  /** The number of the case that was matched, so that all steps keep to it. */
  private readonly choice = newVariable("case", INT);
  /** The unknowns that the steps share, and that the result does not show. */
  private readonly hidden: readonly Variable[];

  constructor(
    private readonly problem: FrameProblem,
    private readonly workspace: Workspace,
  ) {
    this.cases = borrowingCases(problem.right, workspace.budget).map(withLocalUnknownsInside);
    this.hidden = [...new Set(this.cases.flatMap(({ existentials }) => existentials))];
  }

  /** The existentials of A are constants to the steps, so that an m may become one of them. */
  async *frames(heap: Heap): AsyncGenerator<Term[]> {
    for (const arrange of this.arrangements()) {
      let isFound = false;

      for await (const frame of this.run(heap, this.stepsFor(arrange))) {
        isFound = true;
        const disjuncts: Term[] = [];
        for (const one of frame) {
          const isVacuous = frame.length > 1 && (await follows(one.pure, FALSE, this.workspace));
          if (!isVacuous) disjuncts.push(await this.finish(one));
        }
        yield disjuncts;
      }
      if (isFound) return;
    }
  }

  /**
   * What is taken comes first, unless it needs a borrow to find an unknown. Borrows with a common
   * unknown may need each other too: side by side, or in some order.
   */
  private arrangements(): Arrangement[] {
    const unknowns = [...this.problem.parameters, ...this.hidden];
    const areLinked = (terms: readonly Term[]): boolean => {
      const mentioned = terms.map((term) => freeVariables([term]));
      return unknowns.some((one) => mentioned.filter((set) => set.has(one)).length > 1);
    };

    const length = Math.max(1, ...this.cases.map(({ borrowed }) => borrowed.length));
    const rotations = Array.from({ length }, (_, start): Arrangement => {
      return (borrowed) => [...borrowed.slice(start), ...borrowed.slice(0, start)];
    });
    const needEachOther = this.cases.some(({ borrowed, pure }) => {
      return borrowed.length > 1 && areLinked([...borrowed, ...pure]);
    });
    const together = needEachOther
      ? ([(all) => [sep(all)], ...rotations] satisfies Arrangement[])
      : [rotations[0]];

    const takesAlone =
      this.cases.some(({ atoms }) => atoms.length > 0) &&
      this.cases.every(
        ({ pure, atoms, borrowed }) => !areLinked([sep([...pure, ...atoms]), sep(borrowed)]),
      );
    return takesAlone ? [(borrowed) => [EMP, ...together[0](borrowed)], ...together] : together;
  }

  /** A fact belongs to the step that binds the last of its unknowns. */
  private stepsFor(arrange: Arrangement): Step[] {
    const { cases, choice } = this;
    const lists = cases.map(({ borrowed }) => arrange(borrowed));
    const count = Math.max(1, ...lists.map(({ length }) => length));
    const unknowns = [...this.problem.parameters, ...this.hidden];

    const takenAt = (position: number, { atoms }: Heap): Term => sep(position === 0 ? atoms : []);
    const mentioned = Array.from({ length: count }, (_, position) => {
      return freeVariables(
        cases.flatMap((one, at) => [takenAt(position, one), lists[at][position] ?? EMP]),
      );
    });
    const stepOf = (unknown: Variable): number => {
      const position = mentioned.findIndex((variables) => variables.has(unknown));
      return position < 0 ? count - 1 : position;
    };
    const stepOfFact = (fact: Term): number =>
      Math.max(0, ...unknowns.filter((one) => freeVariables([fact]).has(one)).map(stepOf));

    return mentioned.map((_, position) => ({
      unknowns: [
        ...unknowns.filter((unknown) => stepOf(unknown) === position),
        ...(position === 0 && cases.length > 1 ? [choice] : []),
      ],
      demands: cases.map((one, at) => ({
        label: cases.length > 1 ? equal(choice, integer(BigInt(at))) : TRUE,
        pure: one.pure.filter((fact) => stepOfFact(fact) === position),
        taken: takenAt(position, one),
        borrowed: lists[at][position] ?? EMP,
      })),
    }));
  }

  /** Where a later step fails, the step before it is matched in another way, if it had a choice. */
  private async *run(heap: Heap, [step, ...later]: readonly Step[]): AsyncGenerator<Heap[]> {
    const loan = new Loan({ ...heap, existentials: [] }, step, this.problem.join, this.workspace);
    let failures = 0;

    for await (const frame of loan.frames()) {
      const states = frame.map((one) => withExistentials(one, heap.existentials));

      if (yield* this.runOnAll(states, later)) continue;
      if (step.unknowns.length === 0 || ++failures === TUNING.borrowingMatches) return;
    }
  }

  /** Tells if there was a frame. Further ones differ in the last state. */
  private async *runOnAll(
    states: readonly Heap[],
    steps: readonly Step[],
  ): AsyncGenerator<Heap[], boolean> {
    if (steps.length === 0 || states.length === 0) {
      yield [...states];
      return true;
    }

    const settled: Heap[] = [];
    for (const state of states.slice(0, -1)) {
      const { done, value } = await this.run(state, steps).next();
      if (done) return false;
      settled.push(...value);
    }

    let isFound = false;
    for await (const last of this.run(states[states.length - 1], steps)) {
      isFound = true;
      yield [...settled, ...last];
    }
    return isFound;
  }

  /** Binds what the steps took as constants, and forgets the number of the case. */
  private async finish(frame: Heap): Promise<Term> {
    const heap = withExistentials(frame, [this.choice, ...this.hidden]);
    if (heap.existentials.length === 0) return heapToTerm(heap);

    const draft = { ...heap, stated: heap.pure, learnt: [], values: new Map() };
    return heapToTerm(await simplifyHeap(draft, this.workspace.context, this.workspace));
  }
}

function withExistentials(heap: Heap, more: readonly Variable[]): Heap {
  return withUsedExistentials({ ...heap, existentials: [...more, ...heap.existentials] });
}

/** ∃u. borrow R is borrow (∃u. R), if nothing else mentions u. Then u needs no value. */
function withLocalUnknownsInside(whole: BorrowingCase): BorrowingCase {
  const parts = [and(whole.pure), sep(whole.atoms), ...whole.borrowed].map((one) => {
    return freeVariables([one]);
  });
  const localTo = (position: number): Variable[] =>
    whole.existentials.filter((one) =>
      parts.every((part, at) => part.has(one) === (at === position)),
    );

  const inside = parts.flatMap((_, position) => (position > 1 ? localTo(position) : []));
  return {
    ...whole,
    existentials: whole.existentials.filter((one) => !inside.includes(one)),
    borrowed: whole.borrowed.map((part, position) => exists(localTo(position + 2), part)),
  };
}
