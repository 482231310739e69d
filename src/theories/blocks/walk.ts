/**
 * Follows a heap list of the right side through the memory, whose pieces are known to cover it. At a
 * cell it reads one chunk. A segment that starts where it stands is passed in one step, by induction.
 * Any other segment is opened around the address where the two disagree.
 */
import { and, not } from "../../logic/builders.js";
import { isOperation, type Term } from "../../logic/terms.js";
import { FALSE, TRUE } from "../../logic/values.js";
import type { Satisfiable } from "../../logic/verdict.js";
import type { Cases } from "./cases.js";
import { type Match, match } from "./matching.js";
import { assuming, chunkAt, type Memory, openAround, type Piece, type Segment } from "./memory.js";
import { areEqual, isAtMost, isBelow, isEqual, mentionsAny } from "./sums.js";

/** A list that runs on out of step with a segment would open it without end. */
export const MOST_OPENINGS = 24;

/** Invariant: the list has chunks up to `address`, which is at most its end. */
interface Position {
  readonly memory: Memory;
  readonly address: Term;
  readonly state: readonly Term[];
  readonly passed: readonly Piece[];
}

type Outcome = Promise<Satisfiable | undefined>;

/** The segment starts at the address and in the state where a list stands, and does not pass its end. */
export function isInStep(segment: Segment, address: Term, state: readonly Term[], end: Term): Term {
  const areAlike = state.every(({ sort }, at) => segment.state.at(at)?.sort === sort);
  if (!areAlike) return FALSE;

  const fits = [isEqual(address, segment.start), isAtMost(segment.end, end)];
  return and([...fits, areEqual(state, segment.state)]);
}

export class Walk {
  constructor(
    private readonly wanted: Segment,
    private readonly cases: Cases,
  ) {}

  /** A model of the memory in which the list fails. */
  refute(memory: Memory): Outcome {
    return this.from({ memory, address: this.wanted.start, state: this.wanted.state, passed: [] });
  }

  private async from(position: Position): Outcome {
    const { memory, address } = position;
    const { cases, wanted } = this;
    if (address === wanted.end) return cases.refute(memory, this.isFinal(position.state));

    const segment = await this.segmentInStep(position);
    if (segment !== undefined) return this.pass(segment, position);

    const ended = assuming(memory, isEqual(address, wanted.end));
    const early = await cases.refute(ended, this.isFinal(position.state));
    if (early !== undefined) return early;

    const going = assuming(memory, isBelow(address, wanted.end));
    for await (const [located, piece] of cases.locate(going, address)) {
      // Addresses rise, so a case that comes back to a piece has no model.
      if (piece !== undefined && position.passed.includes(piece)) continue;

      const here = { ...position, memory: located };
      const found = await (piece?.kind === "segment"
        ? this.enter(piece, here)
        : this.step(piece, here));
      if (found !== undefined) return found;
    }
    return undefined;
  }

  private isFinal(state: readonly Term[]): Term {
    const { list, finalState } = this.wanted;
    return and(
      state.map((term, at) => (list.finalState[at] ? isEqual(term, finalState[at]) : TRUE)),
    );
  }

  /** One that surely can be passed. It may be empty, which spares a case. */
  private async segmentInStep(position: Position): Promise<Segment | undefined> {
    const { memory, address, passed } = position;

    for (const piece of memory.pieces) {
      if (piece.kind !== "segment" || piece.start !== address || passed.includes(piece)) continue;
      if (await this.cases.entails(memory, this.isInStep(piece, position))) return piece;
    }
    return undefined;
  }

  private isInStep(segment: Segment, { address, state }: Position): Term {
    return isInStep(segment, address, state, this.wanted.end);
  }

  private async step(piece: Piece | undefined, position: Position): Outcome {
    const isCell = piece?.kind === "cell";
    const start = isCell ? piece.start : position.address;
    const passed = isCell ? [...position.passed, piece] : position.passed;

    for await (const { memory, condition, wanted } of this.chunk(
      position.memory,
      start,
      position.state,
    )) {
      const [address, ...state] = wanted;
      const holds = and([condition, isAtMost(address, this.wanted.end)]);
      const next = { memory: assuming(memory, holds), address, state, passed };

      const failure = await this.cases.refute(memory, holds);
      const found = failure ?? (holds === FALSE ? undefined : await this.from(next));
      if (found !== undefined) return found;
    }
    return undefined;
  }

  /** The wanted terms of a match are the next address and the next state. */
  private chunk(memory: Memory, start: Term, state: readonly Term[]): AsyncGenerator<Match> {
    const { locals, guard, fillings, end, nextState } = chunkAt(this.wanted, start, state);
    const cells = fillings.filter((filling) => filling.kind === "cell");
    const pattern = { existentials: locals, pure: guard, cells, wanted: [end, ...nextState] };
    return match(pattern, memory, this.cases);
  }

  private async enter(segment: Segment, position: Position): Outcome {
    const { memory, address } = position;
    const { end } = this.wanted;
    const fits = this.isInStep(segment, position);
    const endsInside = and([isEqual(address, segment.start), isBelow(end, segment.end)]);

    const inStep = assuming(memory, fits);
    const isPassed = await this.cases.isPossible(inStep);
    return (
      (isPassed ? await this.pass(segment, { ...position, memory: inStep }) : undefined) ??
      (await this.open(segment, end, { ...position, memory: assuming(memory, endsInside) })) ??
      this.open(segment, address, {
        ...position,
        memory: assuming(memory, not(fits), not(endsInside)),
      })
    );
  }

  private async open(segment: Segment, address: Term, position: Position): Outcome {
    if (!(await this.cases.isPossible(position.memory))) return undefined;
    if (position.memory.openings >= MOST_OPENINGS) {
      return this.cases.leaveOpen("a heap list runs out of step through another");
    }
    return this.from({ ...position, memory: openAround(position.memory, segment, address).memory });
  }

  private async pass(segment: Segment, position: Position): Outcome {
    const state = segment.finalState.slice(0, position.state.length);
    const passed = [...position.passed, segment];

    return (
      (await this.refuteAnyChunk(segment, position.memory)) ??
      this.from({ ...position, address: segment.end, state, passed })
    );
  }

  /** The step of the induction: each chunk of the segment is one of the list, to the same next state. */
  private async refuteAnyChunk(segment: Segment, whole: Memory): Outcome {
    const { guard } = segment.list.chunk;
    if (this.hasSameChunks(segment, guard)) return undefined;

    // Cells and equations fix where a chunk ends. If they differ, the list may hold with other chunks.
    const equations = guard.filter((conjunct) => isOperation(conjunct, "="));
    const isDividedAlike = this.hasSameChunks(segment, equations);

    const opening = openAround(whole, segment);
    const state = opening.state.slice(0, this.wanted.state.length);
    const expected = [opening.chunk.end, ...opening.chunk.nextState];

    for await (const { memory, condition, wanted } of this.chunk(
      opening.memory,
      opening.start,
      state,
    )) {
      const holds = and([condition, areEqual(wanted, expected)]);
      const found = await this.cases.refute(memory, holds, isDividedAlike);
      if (found !== undefined) return found;
    }
    return undefined;
  }

  private hasSameChunks({ list, operands }: Segment, guard: readonly Term[]): boolean {
    if (list !== this.wanted.list) return false;

    const { fillings, nextState } = list.chunk;
    const differing = list.parameters.filter((parameter, at) => {
      const isFixed = parameter !== list.start && !list.state.includes(parameter);
      return isFixed && operands[at] !== this.wanted.operands[at];
    });

    const terms = fillings.flatMap((one) =>
      one.kind === "cell" ? [one.end, one.content] : one.end,
    );
    return !mentionsAny([...guard, ...terms, ...nextState], differing);
  }
}
