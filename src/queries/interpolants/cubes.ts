/**
 * An interpolant as a disjunction of cubes. Each model of the left side that is not covered yet gives
 * a cube over the shared vocabulary, which is then weakened as far as the right side allows.
 */
import { and, not, or } from "../../logic/builders.js";
import type { Term } from "../../logic/terms.js";
import { skolemise } from "../../theories/collections/skolemise.js";
import type { Workspace } from "../workspace.js";
import { implicant } from "./implicant.js";
import { isRefuted, type Pair } from "./pair.js";
import { type Precision, projectCube } from "./projection.js";
import { Valuation } from "./valuation.js";
import { Weakener } from "./weakening.js";

/** Only loose cubes are sure to run out, so the others are rationed more tightly. */
const MOST_CUBES: Record<Precision, number> = { loose: 300, anchored: 24, pinned: 16 };

/** More cubes than this are not searched for one that the others cover. */
const MOST_PRUNED = 24;

/** With the aim `strongest`, cubes are not weakened. */
export async function coverByCubes(
  written: Pair,
  workspace: Workspace,
  aim: "general" | "strongest" = "general",
): Promise<Term | undefined> {
  const [left, right] = skolemise([written.left, written.right], workspace.budget);
  const pair = { ...written, left, right };
  const weakener = new Weakener(pair.right, workspace);
  const rations = { ...MOST_CUBES };

  const cubeAround = async (valuation: Valuation): Promise<Term[] | undefined> => {
    const literals = await implicant(pair.left, valuation);
    let failed: Term | undefined;

    for (const precision of ["loose", "anchored", "pinned"] as const) {
      if (rations[precision]-- === 0) return undefined;

      const cube = await projectCube(literals, { pair, valuation, precision }, workspace.budget);
      if (aim === "strongest") return cube;

      const weakened = and(cube) === failed ? undefined : await weakener.weaken(cube);
      if (weakened !== undefined) return weakened;
      failed = and(cube);
    }
    return undefined;
  };

  for (const cubes: Term[] = []; ;) {
    const valuation = await Valuation.of([pair.left, ...cubes.map(not)], workspace);
    if (valuation === undefined) return or(await pruned(cubes, pair.left, workspace));

    const cube = await cubeAround(valuation);
    if (cube === undefined || cubes.includes(and(cube))) return undefined;
    cubes.push(and(cube));
  }
}

/** A later cube often covers an earlier one. */
async function pruned(
  all: readonly Term[],
  left: Term,
  workspace: Workspace,
): Promise<readonly Term[]> {
  let cubes = all;
  for (const cube of all.length > MOST_PRUNED ? [] : all.slice(0, -1)) {
    const others = cubes.filter((other) => other !== cube);
    if (await isRefuted([left, ...others.map(not)], workspace)) cubes = others;
  }
  return cubes;
}
