/**
 * An interpolant as a disjunction of cubes. Each model of the left side that is not covered yet gives
 * a cube over the shared vocabulary, which is then weakened as far as the right side allows.
 */
import { and, not, or } from "../../logic/builders.js";
import { type Term } from "../../logic/terms.js";
import { ONE } from "../../logic/values.js";
import { without } from "../../pure/arithmetic/linear.js";
import type { Workspace } from "../workspace.js";
import { boundsOf, type Constraint, constraintOf, literalOf, oriented } from "./constraints.js";
import { implicant } from "./implicant.js";
import { isRefuted, type Pair } from "./pair.js";
import { projectCube } from "./projection.js";
import { separate } from "./separation.js";
import { Valuation } from "./valuation.js";

const MOST_CUBES = 200;

/** A cube that needs more half-spaces is weakened by its unsatisfiable core instead. */
const MOST_HALF_SPACES = 8;

export async function coverByCubes(
  pair: Pair,
  workspace: Workspace,
  aim: "general" | "strongest" = "general",
): Promise<Term | undefined> {
  const cubes: Term[] = [];
  const directions = new Set<Term>();

  while (cubes.length < MOST_CUBES) {
    const valuation = await Valuation.of([pair.left, ...cubes.map(not)], workspace);
    if (valuation === undefined) return or(cubes);

    const literals = await implicant(pair.left, valuation);
    const cube = await projectCube(literals, pair, valuation, workspace.budget);
    const weakened =
      aim === "strongest" ? cube : await weaken(cube, pair.right, directions, workspace);
    if (weakened === undefined) return undefined;
    cubes.push(and(weakened));
  }
  return undefined;
}

async function weaken(
  cube: readonly Term[],
  right: Term,
  directions: Set<Term>,
  workspace: Workspace,
): Promise<Term[] | undefined> {
  const bounds = cube.flatMap((literal) => constraintOf(literal) ?? []).flatMap(boundsOf);
  const halfSpaces: Term[] = [];

  while (bounds.length > 0 && halfSpaces.length < MOST_HALF_SPACES) {
    const valuation = await Valuation.of([right, ...halfSpaces], workspace);
    if (valuation === undefined) return halfSpaces;

    const separator = separate(bounds, await boundsIn(right, valuation), workspace.budget);
    if (separator === undefined) break;

    const { strong, weak } = separator;
    const direction = literalOf({ ...strong, sum: without<Term>(strong.sum, ONE) });
    halfSpaces.push(literalOf(directions.has(direction) ? weak : strong));
    directions.add(direction);
  }

  let core = [...new Set([...halfSpaces, ...cube])];
  if (!(await isRefuted([right, ...core], workspace))) return undefined;
  for (const literal of core.toReversed()) {
    const others = core.filter((other) => other !== literal);
    if (await isRefuted([right, ...others], workspace)) core = others;
  }
  return core;
}

async function boundsIn(formula: Term, valuation: Valuation): Promise<Constraint[]> {
  const bounds: Constraint[] = [];
  for (const literal of await implicant(formula, valuation)) {
    const constraint = constraintOf(literal);
    if (constraint) bounds.push(...boundsOf(await oriented(constraint, valuation)));
  }
  return bounds;
}
