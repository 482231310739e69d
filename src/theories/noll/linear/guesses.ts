/**
 * An existential of the right side that is no field of a cell, such as the last location of a
 * doubly-linked list, is tried at the terms of the left side. Any witness is sound.
 */
import { inReadingOrder } from "../../../analysis/list-definitions.js";
import { addressOf, contentOf } from "../../../heap/atoms.js";
import type { Placed } from "../../../heap/places.js";
import { innermostFields } from "../../../logic/datatypes.js";
import type { PointsTo } from "../../../logic/heap.js";
import { nil, type Term, type Variable } from "../../../logic/terms.js";
import type { Stack } from "../stack.js";
import { type Side, termsOf } from "./atoms.js";
import type { Bindings } from "./patterns.js";

const MOST_GUESSES = 1000;

/** The unknowns that no cell holds. If some cells can then not be reached, their locations too. */
export function variablesToGuess(
  cells: readonly Placed<PointsTo>[],
  unknowns: readonly Variable[],
): Set<Variable> {
  const stored = new Set(cells.flatMap(({ atom }) => innermostFields(contentOf(atom))));
  const fields = unknowns.filter((variable) => stored.has(variable));
  const areReached = inReadingOrder(cells, fields) !== undefined;
  const locations = new Set(areReached ? [] : cells.map(({ atom }) => addressOf(atom)));

  return new Set(unknowns.filter((variable) => !stored.has(variable) || locations.has(variable)));
}

/** At least one, and no two with the same values on the stack. */
export function* guessesFor({ guessed }: Side, left: Side, stack: Stack): Generator<Bindings> {
  const choices = guessed.map((variable) => witnessesFor(variable, left, stack));
  const count = choices.reduce((product, { length }) => product * length, 1);

  for (let number = 0; number < Math.min(count, MOST_GUESSES); number++) {
    const guess: Bindings = new Map();
    let digits = number;

    for (const [position, witnesses] of choices.entries()) {
      guess.set(guessed[position], witnesses[digits % witnesses.length]);
      digits = Math.floor(digits / witnesses.length);
    }
    yield guess;
  }
}

/** The variable has a location sort, whose nil is on every stack. */
function witnessesFor({ sort }: Variable, left: Side, stack: Stack): Term[] {
  const terms = [...left.atoms.flatMap(termsOf), nil(sort)].filter((term) => term.sort === sort);
  return [...new Map(terms.map((term) => [stack.valueOf(term), term])).values()];
}
