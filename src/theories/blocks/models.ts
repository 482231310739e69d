/** From the values of a memory's variables to a heap. Blocks become runs, so their size costs nothing. */
import { evaluate, type Evaluation } from "../../evidence/evaluator.js";
import { defaultValue } from "../../logic/default-values.js";
import { type Cell, type Model, type Run, valueOfConstant } from "../../logic/model.js";
import { INT, type Sort } from "../../logic/sorts.js";
import { call, isConstruction, nil, type Term, type Variable } from "../../logic/terms.js";
import { integer, integerOf, ONE } from "../../logic/values.js";
import { GiveUp, incomplete, refuseHugeModel } from "../../logic/verdict.js";
import { affineOf } from "../../pure/arithmetic/affine.js";
import { boundsOf, chunkAt, type Piece, type Segment } from "./memory.js";
import type { Filling } from "./spans.js";

export class Valuation {
  constructor(readonly evaluation: Evaluation) {}

  async number(term: Term): Promise<bigint> {
    let total = 0n;
    for (const [atom, factor] of affineOf(term)) {
      total += atom === ONE ? factor : factor * integerOf(await this.atom(atom))!;
    }
    return total;
  }

  async value(term: Term): Promise<Term> {
    if (term.sort === INT) return integer(await this.number(term));
    if (!isConstruction(term)) return this.atom(term);

    const fields: Term[] = [];
    for (const field of term.operands) fields.push(await this.value(field));
    return call(term.symbol, fields);
  }

  private async atom(term: Term): Promise<Term> {
    if (term.kind === "variable") return valueOfConstant(this.evaluation.model, term);

    const value = await evaluate(term, this.evaluation);
    if (value !== undefined) return value;
    throw new GiveUp(incomplete("the value of a cell or an address cannot be computed").reason);
  }

  /** The fewest chunks that fill the segment. */
  async chunkCount(segment: Segment): Promise<bigint> {
    const length = (await this.number(segment.end)) - (await this.number(segment.start));
    if (length === 0n) return 0n;

    const { most } = boundsOf(segment);
    return most === undefined ? 1n : (length - 1n) / (await this.number(most)) + 1n;
  }
}

/** What a model needs besides the pieces. */
export interface Setting {
  readonly cellSort: Sort;
  /** The variables that equations have removed. */
  readonly solved: ReadonlyMap<Variable, Term>;
  /** If not, no fact speaks of nil, and it takes an address that is left. */
  readonly isNilMentioned: boolean;
}

/** Precondition: each segment is empty, or has a witness. */
export async function modelOf(
  pieces: readonly Piece[],
  valuation: Valuation,
  { cellSort, solved, isNilMentioned }: Setting,
  isArbitrary: boolean,
): Promise<Model> {
  const { model, budget } = valuation.evaluation;
  const heap: Cell[] = [];
  const runs: Run[] = [];
  let lowest = 1n;

  for (const piece of pieces) {
    for (const filling of piece.kind === "segment" ? await fillingsOf(piece, valuation) : [piece]) {
      budget.tick();
      const start = await valuation.number(filling.start);
      const end = await valuation.number(filling.end);
      if (start === end) continue;

      const isCell = filling.kind === "cell";
      const content = isCell ? await valuation.value(filling.content) : defaultValue(cellSort);
      if (end === start + 1n) heap.push({ location: integer(start), content });
      else runs.push({ sort: INT, start, end, content, isArbitrary });
      if (start < lowest) lowest = start;
    }
  }

  const constants = new Map(model.constants);
  for (const [variable, term] of solved) constants.set(variable, await valuation.value(term));
  if (!isNilMentioned) constants.set(nil(INT), integer(lowest - 1n));
  return { ...model, constants, heap, runs };
}

/** The chunks differ in size by one at most, so all are within the bounds. */
async function fillingsOf(segment: Segment, valuation: Valuation): Promise<Filling[]> {
  const count = await valuation.chunkCount(segment);
  refuseHugeModel(count);

  const { chunk, sizes } = segment.list;
  const end = await valuation.number(segment.end);
  const fillings: Filling[] = [];

  let start = await valuation.number(segment.start);
  for (let left = count; left > 0n; left--) {
    valuation.evaluation.budget.tick();
    const size = (end - start) / left;
    const locals = chunk.locals.slice(1).map((local) => valueOfConstant(sizes.witness!, local));

    fillings.push(...chunkAt(segment, integer(start), [], [integer(size), ...locals]).fillings);
    start += size;
  }
  return fillings;
}
