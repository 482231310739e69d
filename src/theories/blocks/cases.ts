/** Questions about the cases of a memory: which there are, what an address holds, and their models. */
import { checkModel } from "../../evidence/evaluator.js";
import { not } from "../../logic/builders.js";
import type { Term } from "../../logic/terms.js";
import { FALSE, TRUE } from "../../logic/values.js";
import type { Unknown } from "../../logic/verdict.js";
import { incomplete, type Satisfiable, satisfiable } from "../../logic/verdict.js";
import type { Context, Query } from "../plugin.js";
import {
  assuming,
  isEmpty,
  type Memory,
  openAround,
  openBlock,
  openFront,
  type Piece,
  replacing,
  type Segment,
} from "./memory.js";
import { modelOf, type Setting, Valuation } from "./models.js";
import type { Placement } from "./placement.js";
import { contains, cover } from "./spans.js";

/** Only a list with no exact summary is unfolded, and that may go on for ever. */
export const MOST_UNFOLDINGS = 100;

/** A model with more chunks is built only on request. */
const MOST_CHUNKS = 1000n;

export class Cases {
  /** Why some case was left open, if one was. */
  shortfall?: Unknown;

  private unfoldings = 0;

  constructor(
    private readonly query: Query,
    private readonly context: Context,
    private readonly setting: Setting,
    private readonly placement: Placement,
  ) {}

  async isPossible(memory: Memory): Promise<boolean> {
    return (await this.valuationOf(memory)) !== undefined;
  }

  async entails(memory: Memory, formula: Term): Promise<boolean> {
    if (formula.kind === "literal") return formula === TRUE;
    return !(await this.isPossible(assuming(memory, not(formula))));
  }

  private async valuationOf({ facts }: Memory): Promise<Valuation | undefined> {
    if (facts.includes(FALSE)) return undefined;

    const { decide, budget } = this.context;
    const model = await this.placement.modelOf(facts);
    return model && new Valuation({ model, layers: this.query.layers, decide, budget });
  }

  /** Each piece that may have the address, and `undefined` if none may, with the case that it does. */
  async *locate(memory: Memory, address: Term): AsyncGenerator<[Memory, Piece | undefined]> {
    const { pieces } = memory;
    const cell = pieces.find(({ kind, start }) => kind === "cell" && start === address);
    if (cell !== undefined) return yield [memory, cell];

    for (let rest = memory; ;) {
      const valuation = await this.valuationOf(rest);
      if (valuation === undefined) return;

      const piece = await pieceAt(address, pieces, valuation);
      const isThere = piece ? contains(piece, address) : not(cover(pieces, address));
      yield [assuming(memory, isThere), piece];
      rest = assuming(rest, not(isThere));
    }
  }

  /** The content at the address in each case, or `undefined` where it is not allocated. */
  async *read(memory: Memory, address: Term): AsyncGenerator<[Memory, Term | undefined]> {
    for await (const [located, piece] of this.locate(memory, address)) {
      if (piece === undefined || piece.kind === "cell") yield [located, piece?.content];
      else if (piece.kind === "segment") {
        yield* this.read(openAround(located, piece, address).memory, address);
      } else {
        yield* this.read(openBlock(located, piece, address, this.setting.cellSort), address);
      }
    }
  }

  /**
   * A model of the memory in which the formula is false. If that only suggests that the right side is
   * false, the evaluator has the last word. So it has once a case is open, since later ones build on it.
   */
  async refute(memory: Memory, formula: Term, isDecisive = true): Promise<Satisfiable | undefined> {
    if (formula === TRUE) return undefined;

    const isConclusive = isDecisive && this.shortfall === undefined;
    const verdict = await this.realise(assuming(memory, not(formula)), isConclusive);
    if (verdict === undefined || isConclusive) return verdict;

    if (!verdict.isOversized) {
      const { assertions, layers } = this.query;
      const model = await verdict.model(this.context.budget);
      const check = await checkModel(assertions, { ...this.context, model, layers });
      if (check.outcome === "holds") return satisfiable(model);
    }
    return this.leaveOpen("two heap lists divide the same cells into chunks in different ways");
  }

  leaveOpen(explanation: string): undefined {
    this.shortfall ??= incomplete(explanation);
    return undefined;
  }

  /** Unfolds the segments that have no exact summary, until they are empty. */
  private async realise(memory: Memory, isArbitrary: boolean): Promise<Satisfiable | undefined> {
    const valuation = await this.valuationOf(memory);
    if (valuation === undefined) return undefined;

    let chunks = 0n;
    for (const piece of memory.pieces) {
      if (piece.kind !== "segment") continue;

      const count = await valuation.chunkCount(piece);
      if (count > 0n && !piece.list.sizes.witness) return this.unfold(memory, piece, isArbitrary);
      chunks += count;
    }

    return {
      answer: "sat",
      basis: "procedure",
      isOversized: chunks > MOST_CHUNKS,
      model: (budget) => {
        const renewed = new Valuation({ ...valuation.evaluation, budget });
        return modelOf(memory.pieces, renewed, this.setting, isArbitrary);
      },
    };
  }

  private async unfold(
    memory: Memory,
    segment: Segment,
    isArbitrary: boolean,
  ): Promise<Satisfiable | undefined> {
    if (++this.unfoldings > MOST_UNFOLDINGS) {
      return this.leaveOpen("a heap list with no exact summary has too many unfoldings");
    }

    const emptied = assuming(replacing(memory, segment, []), isEmpty(segment));
    return (
      (await this.realise(emptied, isArbitrary)) ??
      this.realise(openFront(memory, segment).memory, isArbitrary)
    );
  }
}

export async function pieceAt<One extends Piece>(
  address: Term,
  pieces: readonly One[],
  valuation: Valuation,
): Promise<One | undefined> {
  const place = await valuation.number(address);

  for (const piece of pieces) {
    const [start, end] = [await valuation.number(piece.start), await valuation.number(piece.end)];
    if (start <= place && place < end) return piece;
  }
  return undefined;
}
