/** Interpolants with no quantifier for sets, bags and strings. */
import { STRING } from "../../../logic/sorts.js";
import { hasCollections, isSpatial, type Term } from "../../../logic/terms.js";
import { subterms } from "../../../logic/traversal.js";
import { reword } from "../../wording.js";
import type { Workspace } from "../../workspace.js";
import type { Pair } from "../pair.js";
import { collectionVocabularies } from "./collections.js";
import { learnInterpolant } from "./learning.js";
import { Sides } from "./sides.js";
import { stringVocabularies } from "./strings.js";

/** Milliseconds of work to find something more general, if a side gives an interpolant at once. */
const GENERALISING_TIME = 700;

/** For a common model of the sides, which no samples would reveal soon. */
const GLANCE_TIME = 100;

function hasStrings(formulas: readonly Term[]): boolean {
  return subterms(formulas).some(({ sort }) => sort === STRING);
}

export function isAboutContainers({ left, right }: Pair): boolean {
  const sides = [left, right];
  return !sides.some(isSpatial) && (sides.some(hasCollections) || hasStrings(sides));
}

export async function interpolateContainers(
  pair: Pair,
  workspace: Workspace,
): Promise<Term | undefined> {
  const formulas = [pair.left, pair.right];
  const verdict = await workspace.budget.turn(GLANCE_TIME, (turn) =>
    workspace.decide(formulas, turn),
  );
  if (verdict?.answer === "sat") return undefined;

  const sides = new Sides(pair);
  const vocabularies = [
    ...(formulas.some(hasCollections) ? [collectionVocabularies(sides)] : []),
    ...(hasStrings(formulas) ? [stringVocabularies(sides)] : []),
  ];

  const projection = sides.projections.at(0);
  const portion = projection ? { share: 0.6, milliseconds: GENERALISING_TIME } : { share: 0.9 };
  const learnt = await workspace.budget.turn(portion, (budget) => {
    return learnInterpolant(sides, vocabularies, { ...workspace, budget });
  });
  const found = learnt ?? projection;
  return found && reword(found);
}
