/**
 * Gives a frame back the cells of A that a match has folded into a predicate. A cell has one content:
 * if T holds of a part of A's heap, A has x ↦ v and T ⊨ ∃w. x ↦ w ∗ T′, then x ↦ v ∗ T′[v/w] holds of that part.
 */
import { addressOf, contentOf } from "../heap/atoms.js";
import { cellsOf, heapToTerm, mapTerms } from "../heap/heap.js";
import { readChunks } from "../heap/reader.js";
import { pointsTo } from "../logic/builders.js";
import type { Heap, PointsTo } from "../logic/heap.js";
import { substituter } from "../logic/substitution.js";
import { newVariable } from "../logic/terms.js";
import { TUNING } from "../prover/tuning.js";
import { frames } from "./frames.js";
import { simplifyHeap } from "./simplify.js";
import { heapsOf, impliedBy, type Workspace } from "./workspace.js";

/** A cell may be reached only through another, so those that are not found get another turn. */
export async function withCutPoints(frame: Heap, left: Heap, workspace: Workspace): Promise<Heap> {
  const found: PointsTo[] = [];
  let pending = cellsOf(left).filter((cell) => !frame.atoms.includes(cell));
  let rest = frame;

  for (let before = Infinity; pending.length > 0 && pending.length < before;) {
    before = pending.length;

    for (const cell of pending) {
      const others = await withoutCell(rest, cell, left, workspace);
      if (others === undefined) continue;

      rest = others;
      found.push(cell);
    }
    pending = pending.filter((cell) => !found.includes(cell));
  }
  return {
    ...rest,
    atoms: [...left.atoms.filter((one) => found.includes(one as PointsTo)), ...rest.atoms],
  };
}

async function withoutCell(
  heap: Heap,
  cell: PointsTo,
  left: Heap,
  workspace: Workspace,
): Promise<Heap | undefined> {
  const content = newVariable("content", contentOf(cell).sort);
  const incidental = impliedBy(left.atoms, workspace).filter((fact) => !heap.pure.includes(fact));
  const problem = {
    left: heapToTerm({ ...heap, pure: [...heap.pure, ...incidental] }),
    parameters: [content],
    right: pointsTo(addressOf(cell), content),
    incidental,
  };

  const frame = await workspace.budget.turn(TUNING.glanceTime, async (budget) => {
    const { done, value } = await frames(problem, { ...workspace, budget }).next();
    return done ? undefined : value;
  });
  const cases = frame === undefined ? [] : heapsOf(frame, workspace, readChunks);
  if (cases.length !== 1) return undefined;

  const known = mapTerms(cases[0], substituter(new Map([[content, contentOf(cell)]])));
  const stated = known.pure.filter((fact) => heap.pure.includes(fact));
  const learnt = known.pure.filter((fact) => !stated.includes(fact));
  return simplifyHeap(
    { ...known, stated, learnt, values: new Map() },
    workspace.context,
    workspace,
  );
}
