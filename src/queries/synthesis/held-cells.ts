/**
 * A loop with a trailing pointer reads that cell on some paths only, but holds it on all. A precondition
 * that had the cell under those guards alone would have to be unfolded without end at each call.
 */
import { addressOf, contentOf } from "../../heap/atoms.js";
import { cellsOf } from "../../heap/heap.js";
import { pointsTo } from "../../logic/builders.js";
import { fieldsOfContent } from "../../logic/datatypes.js";
import { isAbstractCall, isPointsTo, type PointsTo } from "../../logic/heap.js";
import { pairUp, substitute } from "../../logic/substitution.js";
import type { UnknownPredicate } from "../../logic/symbols.js";
import type { Term, Variable } from "../../logic/terms.js";
import { subterms } from "../../logic/traversal.js";
import { heapsOf, type Workspace } from "../workspace.js";
import type { Requirement } from "./problem.js";
import { anyContentLike } from "./remainders.js";

/** A call of the precondition, with one case of the left side. */
interface CallSite {
  readonly operands: readonly Term[];
  readonly cells: readonly PointsTo[];
  readonly isEntry: boolean;
}

/**
 * The cells at parameters that some path asks for, and that each call either has at hand or passes on.
 * One call must come from outside, or else nothing is known of how the precondition is entered.
 */
export function heldCells(
  { symbol, parameters }: UnknownPredicate,
  requirements: readonly Requirement[],
  isOutside: (requirement: Requirement) => boolean,
  workspace: Workspace,
): Term[] {
  const callsIn = (formula: Term): (readonly Term[])[] =>
    subterms([formula])
      .filter(isAbstractCall)
      .flatMap((atom) => (atom.symbol === symbol ? [atom.operands] : []));

  const sites = requirements.flatMap((one) =>
    callsIn(one.right).flatMap((operands) =>
      heapsOf(one.left, workspace).map((heap): CallSite => {
        return { operands, cells: cellsOf(heap), isEntry: isOutside(one) };
      }),
    ),
  );
  if (!sites.some(({ isEntry }) => isEntry)) return [];

  const starts = requirements.flatMap(({ left }) => callsIn(left));
  const wanted = subterms(requirements.map(({ right }) => right)).filter(isPointsTo);
  const isOwn = (term: Term, at: number): boolean => starts.some((start) => start[at] === term);

  /** `link` is a field of the cell, and the position of the operand that it has to equal. */
  const isHeld = (at: number, link?: { field: number; target: number }): boolean =>
    sites.every(({ operands, cells, isEntry }) => {
      const cell = cells.find((one) => addressOf(one) === operands[at]);
      if (cell !== undefined)
        return !link || fieldsOfContent(contentOf(cell))[link.field] === operands[link.target];

      const passed = link ? [at, link.target] : [at];
      return !isEntry && passed.every((position) => isOwn(operands[position], position));
    });

  return parameters.flatMap((parameter, at) => {
    const asked = wanted.find((cell) => isOwn(addressOf(cell), at));
    if (asked === undefined || !isHeld(at)) return [];

    const content = anyContentLike(contentOf(asked));
    const fields = fieldsOfContent(content) as readonly Variable[];
    const values = fields.map(
      (open, field) =>
        parameters.find(
          ({ sort }, target) => sort === open.sort && isHeld(at, { field, target }),
        ) ?? open,
    );
    return [pointsTo(parameter, substitute(content, pairUp(fields, values)))];
  });
}
