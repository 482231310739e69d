/**
 * Sequence interpolants by questions about one step at a time, as in property-directed reachability.
 * A cube that leads to the end is blocked at its cut, after its predecessors have been at theirs.
 */
import { and } from "../../logic/builders.js";
import type { Term } from "../../logic/terms.js";
import { FALSE, TRUE } from "../../logic/values.js";
import type { Workspace } from "../workspace.js";
import { implicant } from "./implicant.js";
import { type Declared, type Interpolate, vocabularyOf } from "./pair.js";
import { projectCube } from "./projection.js";
import { Valuation } from "./valuation.js";

/** The cubes for each step, on average, after which the search is taken to diverge. */
const MOST_CUBES = 12;

/** Each lemma is a checked interpolant, so it follows from the lemmas before it and its step. */
export async function blockBackwards(
  steps: readonly Term[],
  interpolate: Interpolate,
  workspace: Workspace,
): Promise<Term[] | undefined> {
  const vocabularies = sharedAtCuts(steps);
  const lemmas = steps.map((): Term[] => []);

  // The cube at position k holds after the step that is k before the last.
  const cubes: Term[] = [TRUE];
  for (let ration = MOST_CUBES * steps.length; cubes.length > 0;) {
    const step = steps.length - cubes.length;
    const left = and([...lemmas[step], steps[step]]);
    const right = cubes[cubes.length - 1];
    const valuation = await Valuation.of([left, right], workspace);

    if (valuation === undefined) {
      const lemma = right === TRUE ? FALSE : await interpolate(left, right, workspace);
      if (lemma === undefined) return undefined;
      lemmas[step + 1]?.push(lemma);
      cubes.pop();
      continue;
    }
    if (step === 0 || ration-- === 0) return undefined;

    const pair = { left: and([steps[step], right]), right: TRUE, shared: vocabularies[step] };
    const literals = await implicant(pair.left, valuation);
    const aim = { pair, valuation, precision: "anchored" } as const;
    cubes.push(and(await projectCube(literals, aim, workspace.budget)));
  }
  return lemmas.slice(1).map(and);
}

/** For each step, what those before it share with it and those after it. */
function sharedAtCuts(steps: readonly Term[]): Set<Declared>[] {
  const vocabularies = steps.map((step) => [...vocabularyOf([step])]);
  const lastUses = new Map(vocabularies.flatMap((all, step) => all.map((one) => [one, step])));

  const shared = [new Set<Declared>()];
  vocabularies.forEach((own, step) => {
    shared.push(new Set([...shared[step], ...own].filter((one) => lastUses.get(one)! > step)));
  });
  return shared;
}
