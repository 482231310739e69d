/**
 * Models of a side that are found by trying short words. A backend may search long for a model of
 * string constraints that most words satisfy.
 */
import type { Budget } from "../../../logic/budget.js";
import { and } from "../../../logic/builders.js";
import { BOOL, INT, STRING } from "../../../logic/sorts.js";
import type { Term } from "../../../logic/terms.js";
import { freeVariables, subterms } from "../../../logic/traversal.js";
import { boolean, integer, string, TRUE } from "../../../logic/values.js";
import { definitionsIn } from "../../projection.js";
import type { Side, Sides } from "./sides.js";
import { wordsOf } from "./strings.js";
import { isComputed, valueIn, type Values } from "./table.js";

const TRIES = 300;
const MOST_MODELS = 48;
const MOST_WORDS_IN_A_ROW = 3;

/** Each has a value for every shared constant. There are none unless all terms can be computed. */
export function guessModels({ cases }: Side, sides: Sides, budget: Budget): Values[] {
  const leaves = subterms([...cases.flat(), ...sides.shared]).filter((term) => !isComputed(term));
  const isPlain = ({ kind, sort }: Term): boolean => {
    return kind === "variable" && [STRING, INT, BOOL].includes(sort);
  };
  if (!leaves.every(isPlain)) return [];

  const guess = guesser(wordsOf(sides));
  const solved = cases.map((facts) => definitionsIn(facts, [...freeVariables(facts)]));
  const models: Values[] = [];

  for (let count = 0; count < TRIES && models.length < MOST_MODELS; count++) {
    budget.tick();
    const at = count % cases.length;
    const free: Values = new Map(leaves.map((leaf) => [leaf, guess(leaf)]));

    const values = new Map(free);
    for (const [variable, value] of solved[at]) values.set(variable, valueIn(value, free));
    if (valueIn(and(cases[at]), values) === TRUE) models.push(values);
  }
  return models;
}

/** The same pseudo-random values in each run, by the generator of Park and Miller. */
function guesser(words: readonly string[]): (leaf: Term) => Term {
  const pieces = [...words, ...words, "?"];
  let state = 1;
  const below = (limit: number): number => (state = (state * 48_271) % 2_147_483_647) % limit;

  return ({ sort }) => {
    if (sort === BOOL) return boolean(below(2) === 0);
    if (sort === INT) return integer(below(8) - 2);

    const length = below(MOST_WORDS_IN_A_ROW + 1);
    return string(Array.from({ length }, () => pieces[below(pieces.length)]).join(""));
  };
}
