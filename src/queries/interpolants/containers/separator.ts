/**
 * A cheap formula over given atoms that holds at some samples and fails at the others. It is built
 * greedily by information gain for its cost, in disjunctive and in conjunctive normal form.
 */
import { and, not, or } from "../../../logic/builders.js";
import type { Term } from "../../../logic/terms.js";

/** A bit for each sample. */
export type Samples = Uint32Array;

export const MOST_SAMPLES = 128;

/** An atom, with the samples at which it holds. */
export interface Column {
  readonly atom: () => Term;
  readonly cost: number;
  readonly holds: Samples;
}

interface Literal {
  readonly column: Column;
  readonly isPositive: boolean;
}

type Cube = readonly Literal[];

export interface Separator {
  readonly formula: Term;
  readonly columns: readonly Column[];
}

export function noSamples(): Samples {
  return new Uint32Array(MOST_SAMPLES / 32);
}

export function addSample(samples: Samples, index: number): void {
  samples[index >> 5] |= 1 << (index & 31);
}

/** `undefined` if no atom tells some sample inside from one outside. */
export function separator(
  columns: readonly Column[],
  inside: Samples,
  outside: Samples,
): Separator | undefined {
  const literals = columns.flatMap((column) => {
    return [true, false].map((isPositive) => ({ column, isPositive }));
  });
  const cubes = cover(literals, inside, outside);
  const clauses = cubes && cover(literals, outside, inside);
  if (cubes === undefined || clauses === undefined) return undefined;

  const isDisjunctive = costOf(cubes) <= costOf(clauses);
  const formula = isDisjunctive
    ? or(cubes.map((cube) => and(cube.map(termOf))))
    : and(clauses.map((clause) => or(clause.map(termOf).map(not))));
  return { formula, columns: (isDisjunctive ? cubes : clauses).flat().map(({ column }) => column) };
}

function termOf({ column, isPositive }: Literal): Term {
  return isPositive ? column.atom() : not(column.atom());
}

function costOf(cubes: readonly Cube[]): number {
  return cubes.flat().reduce((total, { column }) => total + column.cost, 0);
}

/** Cubes that between them hold at all samples inside, and at none outside. */
function cover(
  literals: readonly Literal[],
  inside: Samples,
  outside: Samples,
): Cube[] | undefined {
  let cubes: Cube[] = [];

  for (let open = inside; sizeOf(open) > 0; open = uncovered(inside, cubes)) {
    const cube = nextCube(literals, open, outside);
    if (cube === undefined) return undefined;
    cubes.push(cube);
  }

  for (const cube of cubes.toSorted((one, other) => costOf([other]) - costOf([one]))) {
    const others = cubes.filter((other) => other !== cube);
    if (sizeOf(uncovered(inside, others)) === 0) cubes = others;
  }

  const [whole] = literals
    .filter((one) => countWhere(outside, one) === 0 && countWhere(inside, one) === sizeOf(inside))
    .sort((one, other) => one.column.cost - other.column.cost);
  return whole !== undefined && whole.column.cost <= costOf(cubes) ? [[whole]] : cubes;
}

function nextCube(literals: readonly Literal[], open: Samples, outside: Samples): Cube | undefined {
  let cube: Literal[] = [];

  while (sizeOf(where(outside, cube)) > 0) {
    const best = mostTelling(literals, where(open, cube), where(outside, cube));
    if (best === undefined) return undefined;
    cube.push(best);
  }

  for (const literal of cube.toSorted((one, other) => other.column.cost - one.column.cost)) {
    const others = cube.filter((other) => other !== literal);
    if (sizeOf(where(outside, others)) === 0) cube = others;
  }
  return cube;
}

/** Among those that keep a sample inside and shut out one outside. */
function mostTelling(
  literals: readonly Literal[],
  inside: Samples,
  outside: Samples,
): Literal | undefined {
  const [wanted, unwanted] = [sizeOf(inside), sizeOf(outside)];
  const before = Math.log(wanted / (wanted + unwanted));
  let best: Literal | undefined;
  let bestScore = -Infinity;

  for (const literal of literals) {
    const admitted = countWhere(outside, literal);
    const kept = admitted < unwanted ? countWhere(inside, literal) : 0;
    if (kept === 0) continue;

    const gain = kept * (Math.log(kept / (kept + admitted)) - before);
    const score = gain / literal.column.cost;
    if (score > bestScore) [best, bestScore] = [literal, score];
  }
  return best;
}

function uncovered(samples: Samples, cubes: readonly Cube[]): Samples {
  return cubes.reduce((rest, cube) => {
    const covered = where(rest, cube);
    return rest.map((word, at) => word & ~covered[at]);
  }, samples);
}

function where(samples: Samples, cube: Cube): Samples {
  return samples.map((word, at) => cube.reduce((bits, one) => bits & wordOf(one, at), word));
}

function wordOf({ column, isPositive }: Literal, at: number): number {
  return isPositive ? column.holds[at] : ~column.holds[at];
}

function countWhere(samples: Samples, literal: Literal): number {
  let count = 0;
  for (let at = 0; at < samples.length; at++) count += bitsIn(samples[at] & wordOf(literal, at));
  return count;
}

function sizeOf(samples: Samples): number {
  return samples.reduce((count, word) => count + bitsIn(word), 0);
}

function bitsIn(word: number): number {
  let count = 0;
  for (let rest = word | 0; rest !== 0; rest &= rest - 1) count++;
  return count;
}
