/** Farkas' lemma: bounds with no rational solution add up to a false one. The simplex method finds how. */
import type { Budget } from "../../logic/budget.js";
import type { Term } from "../../logic/terms.js";
import { ONE } from "../../logic/values.js";
import { absolute, cancel, constantOf, inLowestTerms, type Linear, scaled } from "./linear.js";

/** 0 ≤ sum, or 0 < sum. */
export interface Inequality {
  readonly sum: Linear;
  readonly isStrict: boolean;
}

/**
 * The equation 0 = sum, over the unknowns, a slack of at least 0 for each inequality, and an
 * infinitesimal. A slack is the position of its inequality. The basic one is in no other row, and its
 * factor is negative.
 */
interface Row {
  basic: number;
  sum: Linear<number>;
}

const INFINITESIMAL = -1;

/** A positive factor for the position of each inequality that takes part, if there is no solution. */
export function farkasFactors(
  inequalities: readonly Inequality[],
  budget: Budget,
): Map<number, bigint> | undefined {
  const rows = overSlacks(inequalities, budget);

  // Bland's rule of the least index ends the search.
  for (;;) {
    const broken = rows.filter(isBroken).sort((first, second) => first.basic - second.basic)[0];
    if (broken === undefined) return undefined;

    const slacks = [...broken.sum].filter((entry): entry is [number, bigint] => isSlack(entry[0]));
    const raising = slacks.filter(([, factor]) => factor > 0n).map(([slack]) => slack);
    if (raising.length === 0) return new Map(slacks.map(([at, factor]) => [at, absolute(factor)]));

    broken.basic = Math.min(...raising);
    broken.sum = scaled(-1n, broken.sum);
    eliminate(broken.basic, broken, rows, budget);
  }
}

/** The unknowns are free, so a row that defines one says nothing more. */
function overSlacks(inequalities: readonly Inequality[], budget: Budget): Row[] {
  const rows = inequalities.map(({ sum, isStrict }, basic): Row => {
    const entries = new Map<number | Term, bigint>(sum).set(basic, -1n);
    return { basic, sum: isStrict ? entries.set(INFINITESIMAL, -1n) : entries };
  });

  return rows.filter((row, position) => {
    const unknown = [...row.sum.keys()].find((key) => typeof key !== "number" && key !== ONE);
    if (unknown !== undefined) eliminate(unknown, row, rows.slice(position), budget);
    return unknown === undefined;
  });
}

function eliminate(key: number | Term, pivot: Row, rows: readonly Row[], budget: Budget): void {
  for (const row of rows) {
    if (row === pivot || !row.sum.has(key)) continue;

    budget.tick();
    row.sum = inLowestTerms(cancel<number | Term>(key, row.sum, pivot.sum));
  }
}

function isBroken({ sum }: Row): boolean {
  return (constantOf(sum) || (sum.get(INFINITESIMAL) ?? 0n)) < 0n;
}

function isSlack(key: number | Term): boolean {
  return typeof key === "number" && key !== INFINITESIMAL;
}
