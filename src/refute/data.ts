/** Chooses the data of a candidate whose pointers are all placed, and has the evaluator check the result. */
import { checkModel, evaluate, type Evaluation } from "../evidence/evaluator.js";
import { valuesOfCells } from "../heap/cells.js";
import type { Budget } from "../logic/budget.js";
import { and, equal, not } from "../logic/builders.js";
import { isUniverse } from "../logic/collection-symbols.js";
import { Feature, hasFeature } from "../logic/features.js";
import type { PointsTo } from "../logic/heap.js";
import { EMPTY_MODEL, type Model, valueOfConstant } from "../logic/model.js";
import type { Term, Variable } from "../logic/terms.js";
import { freeVariables } from "../logic/traversal.js";
import { isValue } from "../logic/values.js";
import type { Decider } from "../logic/verdict.js";
import type { Candidate } from "./candidate.js";
import { Simplifier } from "./simplifier.js";
import { ask, type Work } from "./work.js";

/** One hard question must not hold up all other candidates. */
const DECISION_MILLISECONDS = 2000;
export const CHECK_MILLISECONDS = 20_000;

/** Values that have been found are read even if the turn is over, so that they are not sought again. */
const READING_MILLISECONDS = 200;

/** How often other values are tried when the evaluator finds a fault that the demands did not foresee. */
const MOST_ATTEMPTS = 4;

/** A model that the evaluator has accepted. `demands` say that the right side does not hold. */
export function* findData(
  candidate: Candidate,
  cells: readonly PointsTo[],
  demands: readonly Term[],
  decide: Decider,
): Work<Model | undefined> {
  const { store, space } = candidate;
  const { assertions, layers } = space.query;

  const constants = new Map(space.constants.map((name) => [name, store.resolve(name)]));
  const data = freeVariables([...constants.values(), ...cells]);
  const formulas = [...store.waiting(), ...demands];

  for (let attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
    const valuation = yield* ask((budget) => valuationOf(formulas, decide, budget));
    if (valuation === undefined) return undefined;

    const values = new Map([...data].map((name) => [name, valueOfConstant(valuation, name)]));
    for (const name of [...valuation.constants.keys()].filter(isUniverse)) {
      constants.set(name, valueOfConstant(valuation, name));
    }

    const accepted = yield* ask((budget) => {
      return budget.turn(CHECK_MILLISECONDS, async (turn) => {
        const valueOf = valuer(values, { model: valuation, layers, decide, budget: turn });
        const model = { ...valuation, ...(await concretise(constants, cells, valueOf)) };
        const check = await checkModel(assertions, { model, layers, decide, budget: turn });
        return check.outcome === "holds" ? model : undefined;
      });
    });
    if (accepted !== undefined || data.size === 0) return accepted;

    formulas.push(not(and([...values].map(([name, value]) => equal(name, value)))));
  }
  return undefined;
}

/** If quantifiers are too much for the decider, values that meet the other formulas are still worth a try. */
export async function valuationOf(
  formulas: readonly Term[],
  decide: Decider,
  budget: Budget,
): Promise<Model | undefined> {
  if (formulas.length === 0) return EMPTY_MODEL;

  const verdict = await budget.turn(DECISION_MILLISECONDS, (turn) => decide(formulas, turn));
  if (verdict?.answer === "sat") return verdict.model(budget.toppedUp(READING_MILLISECONDS));
  if (verdict?.answer === "unsat") return undefined;

  const plain = formulas.filter((formula) => !hasFeature(formula, Feature.quantifier));
  return plain.length < formulas.length ? valuationOf(plain, decide, budget) : undefined;
}

/** A term that has no value is left as it is, and then fails the check of the model. */
function valuer(
  values: ReadonlyMap<Term, Term>,
  evaluation: Evaluation,
): (term: Term) => Promise<Term> {
  const simplifier = new Simplifier(values, () => {});

  return async (term) => {
    const closed = simplifier.simplify(term);
    return isValue(closed) ? closed : ((await evaluate(closed, evaluation)) ?? closed);
  };
}

async function concretise(
  meanings: ReadonlyMap<Variable, Term>,
  cells: readonly PointsTo[],
  valueOf: (term: Term) => Promise<Term>,
): Promise<Pick<Model, "constants" | "heap">> {
  const constants = new Map<Variable, Term>();
  for (const [name, meaning] of meanings) constants.set(name, await valueOf(meaning));
  return { constants, heap: await valuesOfCells(cells, valueOf) };
}
