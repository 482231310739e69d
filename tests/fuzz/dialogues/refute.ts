// Looks for a model of a script: by brute force, and then by `check-sat`, whose models are evaluated.
import { checkModel } from "../../../src/evidence/evaluator.js";
import { Definitions } from "../../../src/heap/definitions.js";
import { Budget } from "../../../src/logic/budget.js";
import { hasShares } from "../../../src/logic/shares.js";
import { isSpatial } from "../../../src/logic/terms.js";
import { rational } from "../../../src/logic/values.js";
import { contextFor } from "../../../src/session/dispatch.js";
import { DEFAULT_OPTIONS } from "../../../src/session/options.js";
import { assignments, type Bounds, constantsOf, heaps, holds } from "../../support/oracle.js";
import type { Random } from "../../support/random.js";
import { sharedBackend } from "../../support/scripts.js";
import { heapsOnGrid, holdsWithShares } from "../../support/share-oracle.js";

const MILLISECONDS = { search: 250, confirmation: 500 };
const MOST_ASSIGNMENTS = 5000;

/** A model may be one only because the oracle's universe is finite. */
export async function isRealModel(query, model, budget = Budget.unlimited()) {
  const environment = {
    backend: sharedBackend(),
    definitions: new Definitions(),
    settings: DEFAULT_OPTIONS,
    reportFault() {},
  };
  const context = contextFor(query, environment, budget);
  const { outcome } = await checkModel(query.assertions, { ...context, ...query, model });
  return outcome === "holds";
}

/** Tries the stacks within the bounds in a random order, for a short while. */
export async function hasSmallModel(query, bounds: Bounds, random: Random) {
  const deadline = performance.now() + MILLISECONDS.search;
  for (const model of smallModels(query, bounds, random, deadline)) {
    const confirm = (budget) => isRealModel(query, model, budget);
    if (await Budget.unlimited().turn(MILLISECONDS.confirmation, confirm)) return true;
  }
  return false;
}

function* smallModels(query, bounds: Bounds, random: Random, deadline: number) {
  const { assertions, layers } = query;
  const facts = assertions.flatMap(conjunctsOf).filter((formula) => !isSpatial(formula));
  const [heapsOf, satisfies] = hasShares(layers)
    ? [heapsWithHalves, holdsWithShares]
    : [heaps, holds];

  try {
    const stacks = [];
    for (const constants of assignments(constantsOf(query), bounds)) {
      if (stacks.push(constants) === MOST_ASSIGNMENTS) break;
    }

    for (const constants of random.shuffled(stacks)) {
      if (!holds(facts, { constants, heap: [] }, layers, bounds)) continue;

      for (const heap of heapsOf(layers, constants, bounds)) {
        if (performance.now() > deadline) return;
        if (!satisfies(assertions, { constants, heap }, layers, bounds)) continue;
        yield { constants, functions: new Map(), heap: heap.map(asCellOfModel) };
      }
    }
  } catch (error) {
    // The oracle lacks some operators and sorts, and follows a call on ever new integers for ever.
    const isBeyond =
      error instanceof RangeError || /^the oracle (cannot|does not)/.test(error.message);
    if (!isBeyond) throw error;
  }
}

const heapsWithHalves = (layers, constants, bounds) =>
  heapsOnGrid(layers, constants, bounds, 1 / 2);

function asCellOfModel({ location, content, share = 1 }) {
  return share === 1 ? { location, content } : { location, content, share: rational(1n, 2n) };
}

function conjunctsOf(formula) {
  return formula.operator === "and" ? formula.operands.flatMap(conjunctsOf) : [formula];
}
