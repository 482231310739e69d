/** To the search, a block of integer addresses is a list: a cell, and perhaps a shorter block. */
import { addressOf, contentOf } from "../heap/atoms.js";
import { anyCellOf } from "../heap/cells.js";
import { isBlock } from "../logic/blocks.js";
import { equal, lessThan, pointsTo, sum } from "../logic/builders.js";
import type { Heap, PointsTo } from "../logic/heap.js";
import type { Layer } from "../logic/model.js";
import { INT } from "../logic/sorts.js";
import { type Term, withOperands } from "../logic/terms.js";
import { ONE } from "../logic/values.js";

export function isIntegerBlock(atom: Term): boolean {
  return isBlock(atom) && atom.operands[0].sort === INT;
}

/** blk(a, b)  ⇔  a + 1 = b ∧ a ↦ _  ∨  a + 1 < b ∧ a ↦ _ ∗ blk(a + 1, b) */
export function casesOfBlock(block: Term, layers: readonly Layer[]): Heap[] {
  const [start, end] = block.operands;
  const next = sum([start, ONE]);

  const cells = layers.filter(({ location }) => location === INT).flatMap(anyCellOf);
  const firsts = cells.map(({ existentials, atoms }) => {
    const cell = atoms[0] as PointsTo;
    return {
      existentials: existentials.filter((one) => one !== addressOf(cell)),
      atoms: [pointsTo(start, contentOf(cell))],
    };
  });
  return [
    ...firsts.map((first) => ({ ...first, pure: [equal(next, end)] })),
    ...firsts.map(({ existentials, atoms }) => {
      const rest = withOperands(block, [next, end]);
      return { existentials, pure: [lessThan(next, end)], atoms: [...atoms, rest] };
    }),
  ];
}
