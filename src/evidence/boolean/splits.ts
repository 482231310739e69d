/**
 * Guesses the cells of a formula. Nothing here is trusted: a guess only picks the splits and
 * extensions at which a universal claim is instantiated, and every instance is true.
 */
import { and, not } from "../../logic/builders.js";
import { isPointsTo } from "../../logic/heap.js";
import { isOperation, isSpatial, type Term } from "../../logic/terms.js";
import { TRUE } from "../../logic/values.js";

export interface GuardedCell {
  readonly guard: Term;
  readonly address: Term;
  readonly content: Term;
}

/** `undefined` if the formula does not spell out its cells. */
export function guessCells(formula: Term): GuardedCell[] | undefined {
  if (isPointsTo(formula)) {
    const [address, content] = formula.operands;
    return [{ guard: TRUE, address, content }];
  }
  if (isOperation(formula, "emp")) return [];
  if (isOperation(formula, "and")) return formula.operands.map(guessCells).find(Boolean);

  const isChoice = isOperation(formula, "or");
  if (!isChoice && !isOperation(formula, "sep")) return undefined;

  const parts = formula.operands.map(guessCells);
  if (!parts.every((part) => part !== undefined)) return undefined;
  if (!isChoice) return parts.flat();

  // The first case whose pure part holds is taken.
  const conditions = formula.operands.map(purePartOf);
  return parts.flatMap((cells, position) => {
    const isTaken = [conditions[position], ...conditions.slice(0, position).map(not)];
    return cells.map((cell) => ({ ...cell, guard: and([...isTaken, cell.guard]) }));
  });
}

function purePartOf(formula: Term): Term {
  if (!isSpatial(formula)) return formula;

  const isConjunction = isOperation(formula, "and") || isOperation(formula, "sep");
  return isConjunction ? and(formula.operands.map(purePartOf)) : TRUE;
}

/** The cells that each operand of a `sep` takes. The one with `undefined` gets the remainder. */
export type Split = readonly (readonly GuardedCell[] | undefined)[];

export function guessSplits(operands: readonly Term[]): Split[] {
  const cells = operands.map(guessCells);
  const open = [...cells.keys()].filter((position) => cells[position] === undefined);

  return (open.length > 0 ? open : [cells.length - 1]).map((taker) => {
    return cells.map((guess, position) => (position === taker ? undefined : (guess ?? [])));
  });
}
