/**
 * Binary and sequence interpolation. Every result has passed `isInterpolant`. The workspace's context
 * is not looked at, and `BudgetExhausted` is thrown when its budget ends.
 */
import type { Portion } from "../../logic/budget.js";
import { and, equal, not, or } from "../../logic/builders.js";
import { Feature, hasFeature, OWN_THEORIES } from "../../logic/features.js";
import type { Term } from "../../logic/terms.js";
import { freeVariables } from "../../logic/traversal.js";
import { FALSE, TRUE } from "../../logic/values.js";
import { GiveUp } from "../../logic/verdict.js";
import type { Workspace } from "../workspace.js";
import { blockBackwards } from "./blocking.js";
import { type Method, METHODS } from "./methods.js";
import { isRefuted, isShared, type Pair, pairOf } from "./pair.js";
import { Valuation } from "./valuation.js";

/** To set each step against all the rest gives the most general results, but takes quadratic time. */
const MOST_DIRECT_STEPS = 12;

/** T with left ⊨ T and T ∧ right unsatisfiable, over what both use. `undefined` if none is found. */
export async function interpolate(
  left: Term,
  right: Term,
  workspace: Workspace,
): Promise<Term | undefined> {
  const pair = pairOf(left, right);

  for (const method of METHODS.filter(({ isVariant }) => !isVariant)) {
    const found = await attempt(method, pair, workspace);
    if (found !== undefined) return found;
  }
  return undefined;
}

/**
 * For F₁ … Fₙ with no common model, T₁ … Tₙ₋₁ with Tₖ₋₁ ∧ Fₖ ⊨ Tₖ, where T₀ is true and Tₙ is false.
 * Tₖ has only what F₁ … Fₖ share with the rest.
 */
export async function interpolateSequence(
  formulas: readonly Term[],
  workspace: Workspace,
): Promise<Term[] | undefined> {
  const isLong = formulas.length > MOST_DIRECT_STEPS;
  if (isLong && !formulas.some((one) => hasFeature(one, OWN_THEORIES | Feature.quantifier))) {
    const block = (turn: Workspace): Promise<Term[] | undefined> =>
      blockBackwards(formulas, interpolate, turn);
    const found = await inTurn({ share: 0.6 }, block, workspace);
    if (found !== undefined) return found;
  }

  const interpolants: Term[] = [];

  for (let cut = 1; cut < formulas.length; cut++) {
    const left = and([interpolants.at(-1) ?? TRUE, formulas[cut - 1]]);
    const found =
      left === FALSE ? FALSE : await interpolate(left, and(formulas.slice(cut)), workspace);

    if (found === undefined) return undefined;
    interpolants.push(found);
  }
  return interpolants;
}

/** An interpolant that is not known to be equivalent to one of the earlier ones. */
export async function furtherInterpolant(
  pair: Pair,
  earlier: readonly Term[],
  workspace: Workspace,
): Promise<Term | undefined> {
  const blends = earlier.flatMap((wide) => earlier.map((narrow) => blendOf(narrow, wide)));

  for (const method of [...METHODS, ...blends.toReversed()]) {
    const found = await attempt(method, pair, workspace);
    if (found !== undefined && (await isNew(found, earlier, workspace))) return found;
  }
  return undefined;
}

/** An interpolant stays one if it takes in a point of another. */
function blendOf(narrow: Term, wide: Term): Method {
  const find: Method["find"] = async (_, workspace) => {
    const valuation = await Valuation.of([wide, not(narrow)], workspace);
    if (valuation === undefined) return undefined;

    const constants = [...freeVariables([wide, narrow])].filter(
      ({ sort }) => sort.symbol.kind === "builtin",
    );
    const values = await valuation.values(constants);
    const point = constants.flatMap((one, at) =>
      values[at].kind === "literal" ? equal(one, values[at]) : [],
    );
    return or([narrow, and([wide, ...point])]);
  };
  return { name: "blend", applies: () => narrow !== wide, find, portion: { share: 0.3 } };
}

export async function isInterpolant(
  candidate: Term,
  pair: Pair,
  workspace: Workspace,
): Promise<boolean> {
  return (
    isShared(candidate, pair) &&
    (await isRefuted([pair.left, not(candidate)], workspace)) &&
    (await isRefuted([pair.right, candidate], workspace))
  );
}

async function attempt(
  { applies, find, portion }: Method,
  pair: Pair,
  workspace: Workspace,
): Promise<Term | undefined> {
  if (!applies(pair)) return undefined;

  const findChecked = async (turn: Workspace): Promise<Term | undefined> => {
    const found = await find(pair, turn, interpolate);
    return found !== undefined && (await isInterpolant(found, pair, turn)) ? found : undefined;
  };
  return inTurn(portion, findChecked, workspace);
}

/** `undefined` also if the work gives up, or its portion runs out. */
function inTurn<Result>(
  portion: Portion,
  work: (turn: Workspace) => Promise<Result | undefined>,
  workspace: Workspace,
): Promise<Result | undefined> {
  return workspace.budget.turn(portion, async (budget) => {
    try {
      return await work({ ...workspace, budget });
    } catch (error) {
      if (error instanceof GiveUp) return undefined;
      throw error;
    }
  });
}

async function isNew(
  candidate: Term,
  earlier: readonly Term[],
  workspace: Workspace,
): Promise<boolean> {
  for (const other of earlier) {
    const isSame =
      other === candidate ||
      ((await isRefuted([candidate, not(other)], workspace)) &&
        (await isRefuted([other, not(candidate)], workspace)));
    if (isSame) return false;
  }
  return true;
}
