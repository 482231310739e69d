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
function guessCells(formula: Term): GuardedCell[] | undefined {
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

/** If the premise of a wand does not spell out its cells: no cell, and each of the spare ones. */
function guessExtensions(premise: Term, spares: readonly GuardedCell[]): GuardedCell[][] {
  const cells = guessCells(premise);
  return cells ? [cells] : [[], ...spares.map((cell) => [cell])];
}

/** Each operand of a `sep` takes the cells that are guessed for it, but one takes all that is left. */
export interface Split {
  readonly guesses: readonly (readonly GuardedCell[] | undefined)[];
  readonly taker: number;
}

function guessSplits(operands: readonly Term[]): Split[] {
  const guesses = operands.map(guessCells);
  const open = [...guesses.keys()].filter((position) => guesses[position] === undefined);
  return (open.length > 0 ? open : [guesses.length - 1]).map((taker) => ({ guesses, taker }));
}

export const GUESS = { splits: guessSplits, extensions: guessExtensions };
