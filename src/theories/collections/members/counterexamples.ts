/** The instances of a quantifier that a candidate model violates. */
import type { Budget } from "../../../logic/budget.js";
import { not } from "../../../logic/builders.js";
import { tuplesOf } from "../../../logic/containers.js";
import { valueOfConstant } from "../../../logic/model.js";
import { freshCopies, instantiate } from "../../../logic/substitution.js";
import type { Term } from "../../../logic/terms.js";
import { subterms } from "../../../logic/traversal.js";
import { FALSE, integer, integerOf, isValue, TRUE } from "../../../logic/values.js";
import type { Decider } from "../../../logic/verdict.js";
import type { Candidate } from "./candidate.js";
import { type Grounding, isNested, type Universal } from "./grounding.js";

const MOST_TUPLES = 4096;
const MOST_VIOLATIONS = 24;
/** An integer that violates a quantifier seldom does so alone, so its neighbours are tried. */
const REACH = 8;
const SEARCH_MILLISECONDS = 300;

/** Tuples of ground terms, or of named elements alone. The oldest term stands for its value. */
export function violatingTerms(
  universal: Universal,
  grounding: Grounding,
  candidate: Candidate,
  isNamedOnly: boolean,
): Term[][] {
  const { variables, body } = universal;
  const wanted = isNested(universal) ? 1 : MOST_VIOLATIONS;
  const most = Math.floor(MOST_TUPLES ** (1 / variables.length));
  const choices = variables.map(({ sort }) => {
    const others = isNamedOnly ? [] : [...grounding.terms].filter((term) => term.sort === sort);
    const representatives = candidate.representatives([...grounding.elementsOf(sort), ...others]);
    return [...representatives].filter(([value]) => isValue(value)).slice(0, most);
  });

  const violations: Term[][] = [];
  for (const tuple of tuplesOf(choices, Infinity) ?? []) {
    const values = tuple.map(([value]) => value);
    if (candidate.truthAt(body, variables, values) === TRUE) continue;
    if (violations.push(tuple.map(([, term]) => term)) === wanted) break;
  }
  return violations;
}

/** Values that violate the body. An element of a declared sort is of no use: no term may have it. */
export async function violatingValues(
  { variables, body }: Universal,
  candidate: Candidate,
  decide: Decider,
  budget: Budget,
): Promise<Term[][]> {
  const unknowns = freshCopies(variables);
  const negation = not(instantiate({ parameters: variables, body }, unknowns));
  const residual = candidate.truthAt(negation, unknowns, unknowns);
  if (residual === FALSE) return [];

  const model = await budget.turn(SEARCH_MILLISECONDS, async (turn) => {
    const verdict = await decide([residual], turn);
    return verdict.answer === "sat" ? verdict.model(turn) : undefined;
  });
  if (model === undefined) return [];

  const values = unknowns.map((unknown) => valueOfConstant(model, unknown));
  if (subterms(values).some(({ kind }) => kind === "element")) return [];

  const centre = values.length === 1 ? integerOf(values[0]) : undefined;
  if (centre === undefined) return [values];

  const nearby = Array.from({ length: 2 * REACH + 1 }, (_, at) => [
    integer(centre + BigInt(at - REACH)),
  ]);
  return nearby.filter((tuple) => candidate.truthAt(residual, unknowns, tuple) === TRUE);
}
