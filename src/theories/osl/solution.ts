/** Solves a reduction, with small derivations if it can, and reads them off the model. */
import type { Budget } from "../../logic/budget.js";
import { atMost, sum } from "../../logic/builders.js";
import { type Model, valueOfConstant } from "../../logic/model.js";
import type { Term, Variable } from "../../logic/terms.js";
import { integer, integerOf, TRUE } from "../../logic/values.js";
import {
  type Decider,
  REFUTED,
  type Satisfiable,
  satisfiable,
  type Unknown,
  type Unsatisfiable,
  type Verdict,
} from "../../logic/verdict.js";
import { EqualitySolver } from "../../pure/equality-solver.js";
import type { ReducedCall } from "./calls.js";
import { derivationFrom, type KindedDerivation } from "./derivations.js";
import type { Reduction } from "./reduction.js";

/** A derivation with more nodes than this is built only on request. */
export const LARGEST_ROUTINE_MODEL = 3000;

/** Where a solution has more nodes than one of these, a smaller one is sought, for a short time. */
const PREFERRED_SIZES = [40, LARGEST_ROUTINE_MODEL];
const SHRINKING_TURN = { milliseconds: 500, share: 1 / 4 };

export interface Solution extends Satisfiable {
  /** The number of nodes in the derivations. It is infinite if the sets are too large to look at. */
  readonly size: number;
}

/** What equalities alone say: `undefined` if they are satisfiable but there is more to the formulas. */
export function solveInProcess(
  formulas: readonly Term[],
  budget: Budget,
): Satisfiable | Unsatisfiable | undefined {
  const solver = new EqualitySolver(budget);
  for (const formula of formulas) solver.assert(formula);

  const valuation = solver.solve();
  if (valuation === undefined) return REFUTED;
  return solver.isExact ? satisfiable(valuation.model, "procedure") : undefined;
}

export async function solveReduction(
  reduction: Reduction,
  decide: Decider,
  budget: Budget,
): Promise<Solution | Unsatisfiable | Unknown> {
  const { formulas, calls } = reduction;
  const verdict = solveInProcess(formulas, budget) ?? (await decide(formulas, budget));
  if (verdict.answer !== "sat") return verdict;

  const solution = await measured(verdict, calls, budget);
  const uses = calls.flatMap(({ image }) => [...(image?.uses.values() ?? [])]);

  for (const size of PREFERRED_SIZES) {
    if (uses.length === 0 || solution.size <= size) break;

    const bounded = [...formulas, atMost(sum(uses), integer(size))];
    const smaller: Verdict | undefined = await budget.turn(SHRINKING_TURN, (turn) =>
      decide(bounded, turn),
    );
    if (smaller?.answer === "sat") return measured(smaller, calls, budget);
  }
  return solution;
}

async function measured(
  verdict: Satisfiable,
  calls: readonly ReducedCall[],
  budget: Budget,
): Promise<Solution> {
  if (verdict.isOversized) return { ...verdict, size: Infinity };

  const model = await verdict.model(budget);
  return { ...satisfiable(model, verdict.basis), size: sizeOf(calls, model, "size") };
}

/** The nodes of all derivations. One that comes from numbers of uses is built, and counts, in full. */
export function sizeOf(
  calls: readonly ReducedCall[],
  model: Model,
  measure: "size" | "allocatingSize",
): number {
  const sizes = calls.flatMap(({ image, selectors, decorations }) => {
    if (image !== undefined) return [...image.uses.values()].map((uses) => numberIn(model, uses));
    return decorations[selectedIn(model, selectors)]?.witness[measure] ?? 0;
  });
  return sizes.reduce((total, size) => total + size, 0);
}

/** The derivation of a call in a model of the reduction, unless its guard is false there. */
export function derivationOf(
  call: ReducedCall,
  model: Model,
  budget: Budget,
): KindedDerivation | undefined {
  const { image, selectors, decorations } = call;
  const selected = selectedIn(model, selectors);
  if (selected < 0) return undefined;
  if (image === undefined) return decorations[selected].witness;

  const uses = new Map(
    [...image.uses].map(([expansion, own]) => [expansion, numberIn(model, own)]),
  );
  return derivationFrom(image.grammar.starts[selected], uses, budget);
}

/** A guard is `true` or a Boolean constant. */
export function holdsIn(model: Model, guard: Term): boolean {
  return (guard.kind === "variable" ? valueOfConstant(model, guard) : guard) === TRUE;
}

export function selectedIn(model: Model, selectors: readonly Term[]): number {
  return selectors.findIndex((selector) => holdsIn(model, selector));
}

function numberIn(model: Model, variable: Variable): number {
  return Number(integerOf(valueOfConstant(model, variable)));
}
