/**
 * Column generation for a remainder. Its shares are a sum of one vector for each unnamed element,
 * so an inequality w · v ≥ 0 that holds of every element's vector v holds of the shares. Given
 * shares that may be impossible, we look for weights w that exclude them and admit all columns
 * found so far. Then either some element refutes w and becomes a column, or w is a lemma.
 */
import type { Backend } from "../../backend/backend.js";
import type { Budget } from "../../logic/budget.js";
import { atMost, lessThan, scale, sum } from "../../logic/builders.js";
import { INT } from "../../logic/sorts.js";
import { newVariable, type Term } from "../../logic/terms.js";
import { integer, ZERO } from "../../logic/values.js";
import { GiveUp } from "../../logic/verdict.js";
import type { Numbers, Remainder } from "./cardinality.js";
import {
  type Column,
  countsAt,
  type FreeElement,
  freeElement,
  simpleColumns,
} from "./free-regions.js";
import { linearLemmas } from "./linear-lemmas.js";
import { solveFor } from "./solution.js";
import { persist, type Steps, type Turn } from "./turns.js";

/** Small weights make general lemmas, so they are tried first. */
const WEIGHT_LIMITS = [1, 4, 64, undefined];

export class CuttingPlanes {
  /** What is known to hold of the shares. */
  readonly lemmas: Term[];
  readonly columns: Column[];
  readonly shares: readonly Term[];

  private readonly weights: readonly Term[];
  private readonly element: FreeElement;
  private readonly contributions: readonly Term[];

  constructor(
    readonly remainder: Remainder,
    private readonly backend: Backend,
    budget: Budget,
  ) {
    this.lemmas = linearLemmas(remainder.shares, remainder.laws, () => ZERO, budget);
    this.columns = simpleColumns(remainder, budget);
    this.shares = [...remainder.shares.values()];
    this.weights = this.shares.map(() => newVariable("weight", INT));
    this.element = freeElement(remainder, budget);
    this.contributions = [...remainder.shares.keys()].map((bag) => this.element.probe.count(bag));
  }

  /** Adds a lemma that excludes the shares, unless they are a rational combination of columns. */
  async *exclude(shares: readonly bigint[], turn: Turn): Steps<boolean> {
    for (const limit of WEIGHT_LIMITS) {
      for (;;) {
        const weights = yield* this.separatingWeights(shares, limit, turn);
        if (weights === undefined) break;

        const column = yield* this.columnAgainst(weights, turn);
        if (column === undefined) {
          this.lemmas.push(atMost(ZERO, weighted(weights, this.shares)));
          return true;
        }
        this.columns.push(column);
      }
    }
    return false;
  }

  private async *separatingWeights(
    shares: readonly bigint[],
    limit: number | undefined,
    turn: Turn,
  ): Steps<bigint[] | undefined> {
    const { weights } = this;
    const withinLimit = (weight: Term): Term[] => {
      if (limit === undefined) return [];
      return [atMost(integer(-limit), weight), atMost(weight, integer(limit))];
    };

    const formulas = [
      ...this.columns.map(({ contributions }) => atMost(ZERO, weighted(contributions, weights))),
      ...weights.flatMap(withinLimit),
      lessThan(weighted(shares, weights), ZERO),
    ];
    const valueOf = yield* this.solve(formulas, weights, turn);
    return valueOf && weights.map(valueOf);
  }

  private async *columnAgainst(weights: bigint[], turn: Turn): Steps<Column | undefined> {
    const { element, contributions } = this;
    const formulas = [element.isLawful, lessThan(weighted(weights, contributions), ZERO)];

    const unknowns = [...element.readings.values(), ...contributions];
    const valueOf = yield* this.solve(formulas, unknowns, turn);
    if (valueOf === undefined) return undefined;
    return { counts: countsAt(element, valueOf), contributions: contributions.map(valueOf) };
  }

  private async *solve(
    formulas: readonly Term[],
    unknowns: readonly Term[],
    turn: Turn,
  ): Steps<Numbers | undefined> {
    const result = yield* persist(turn, (budget) =>
      solveFor(unknowns, formulas, this.backend, budget),
    );
    if (typeof result === "function") return result;
    if (result.answer === "unknown") throw new GiveUp(result.reason);
    return undefined;
  }
}

function weighted(factors: readonly bigint[], terms: readonly Term[]): Term {
  return sum(terms.map((term, position) => scale(factors[position], term)));
}
