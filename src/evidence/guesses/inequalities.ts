/**
 * Looks for a linear inequality that holds of each element's counts, and that a model's
 * remainders violate. Weights are fitted to the count vectors seen so far, and an element that
 * refutes them gives one more vector. Nothing here is trusted: the caller proves the inequality.
 */
import type { Budget } from "../../logic/budget.js";
import { and, atMost, equal, lessThan, scale, sum } from "../../logic/builders.js";
import { entryOf } from "../../logic/containers.js";
import { type Model, valueOfConstant } from "../../logic/model.js";
import { INT } from "../../logic/sorts.js";
import { newVariable, type Term, type Variable } from "../../logic/terms.js";
import { integer, integerOf, TRUE, ZERO } from "../../logic/values.js";
import type { Decider } from "../../logic/verdict.js";

/** All elements of one sort, or those that have no name. */
export interface Remainder {
  /** How many of them each counted collection has. */
  readonly sizes: readonly Variable[];
  /** How often one of them is in each of those collections, */
  readonly counts: readonly Term[];
  /** and what is known of that one. */
  readonly facts: readonly Term[];
  readonly conditions: readonly Variable[];
}

/** Under the conditions at these positions, the weighted sum is not negative. */
export interface Inequality {
  readonly remainder: number;
  readonly guards: readonly number[];
  readonly weights: readonly bigint[];
}

type Vector = readonly bigint[];

/** Small weights make general inequalities, so they are tried first. */
const WEIGHT_LIMITS = [1, 4, 64];

export class InequalitySearch {
  private readonly vectors = new Map<string, Vector[]>();

  constructor(
    private readonly remainders: readonly Remainder[],
    private readonly decide: Decider,
    private readonly budget: Budget,
  ) {}

  async against(model: Model): Promise<Inequality | undefined> {
    for (const [remainder, { sizes, counts, facts, conditions }] of this.remainders.entries()) {
      const holding = [...conditions.keys()].filter((position) => {
        return valueOfConstant(model, conditions[position]) === TRUE;
      });

      // An inequality with no guard serves every later model too.
      for (const guards of holding.length > 0 ? [[], holding] : [holding]) {
        const known = [...facts, ...guards.map((position) => conditions[position])];
        const vectors = entryOf(this.vectors, [remainder, ...guards].join(), () => []);

        const weights = await this.separate(vectorOf(sizes, model), counts, known, vectors);
        if (weights !== undefined) return { remainder, guards, weights };
      }
    }
    return undefined;
  }

  private async separate(
    point: Vector,
    counts: readonly Term[],
    known: readonly Term[],
    vectors: Vector[],
  ): Promise<Vector | undefined> {
    const unknowns = counts.map(() => newVariable("count", INT));
    const element = [...known, ...counts.map((count, at) => equal(unknowns[at], count))];

    for (const limit of WEIGHT_LIMITS) {
      for (let weights; (weights = await this.fit(point, vectors, limit));) {
        const violation = lessThan(product(weights, unknowns), ZERO);
        const verdict = await this.decide([...element, violation], this.budget);
        if (verdict.answer !== "sat") return verdict.answer === "unsat" ? weights : undefined;

        vectors.push(vectorOf(unknowns, await verdict.model(this.budget)));
      }
    }
    return undefined;
  }

  /** Weights that are negative on the point, and on none of the vectors. */
  private async fit(point: Vector, vectors: Vector[], limit: number): Promise<Vector | undefined> {
    this.budget.check();
    const weights = point.map(() => newVariable("weight", INT));
    const constraints = [
      lessThan(product(point, weights), ZERO),
      ...vectors.map((vector) => atMost(ZERO, product(vector, weights))),
      ...weights.map((it) => and([atMost(integer(-limit), it), atMost(it, integer(limit))])),
    ];

    const verdict = await this.decide(constraints, this.budget);
    if (verdict.answer !== "sat") return undefined;
    return lowered(vectorOf(weights, await verdict.model(this.budget)), vectors, limit);
  }
}

/** No size is negative, so lower weights make a stronger inequality that excludes the point too. */
function lowered(start: Vector, vectors: readonly Vector[], limit: number): Vector {
  const weights = [...start];
  const admits = (vector: Vector): boolean => {
    return vector.reduce((total, count, at) => total + count * weights[at], 0n) >= 0n;
  };

  for (const position of weights.keys()) {
    do weights[position]--;
    while (weights[position] >= -limit && vectors.every(admits));
    weights[position]++;
  }
  return weights;
}

function product(vector: Vector, terms: readonly Term[]): Term {
  return sum(terms.map((term, position) => scale(vector[position], term)));
}

function vectorOf(constants: readonly Variable[], model: Model): Vector {
  return constants.map((constant) => integerOf(valueOfConstant(model, constant)) ?? 0n);
}
