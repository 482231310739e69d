/**
 * Semilinear sets of integer vectors. The periods of each linear set are kept linearly independent,
 * so a member has only one set of multiples. Equations, congruences and inequalities then describe
 * the set, with no quantifier.
 */
import type { Budget } from "../../logic/budget.js";
import { and, or } from "../../logic/builders.js";
import type { Term } from "../../logic/terms.js";
import { boundToTerm, congruenceToTerm } from "./arithmetic.js";
import {
  type Congruence,
  dotProduct,
  isEquation,
  latticeOf,
  minusMultiple,
  type Vector,
} from "./lattice.js";

/** The checker's cases for a rule with two calls are quadratic in this. */
const MOST_LINEAR_SETS = 200;

export class TooManyLinearSets extends Error {}

/** The base plus any natural multiples of the periods. */
export interface LinearSet {
  readonly base: Vector;
  readonly periods: readonly Vector[];
}

/** A union. */
export type Semilinear = readonly LinearSet[];

/** The natural combinations of some periods: the points of a lattice at which no bound is negative. */
interface Cone {
  readonly lattice: readonly Congruence[];
  readonly bounds: readonly Vector[];
}

/** The operations of the semiring. Each throws `TooManyLinearSets` if its result is too large. */
export class SemilinearSets {
  /** The set of the zero vector alone. */
  readonly unit: Semilinear;
  private readonly origin: Vector;
  private readonly cones = new Map<string, Cone>();

  constructor(
    dimension: number,
    private readonly budget: Budget,
  ) {
    this.origin = new Array<bigint>(dimension).fill(0n);
    this.unit = [{ base: this.origin, periods: [] }];
  }

  union(first: Semilinear, second: Semilinear): Semilinear {
    return second.reduce((sets, set) => this.insert(set, sets), first);
  }

  /** All sums of a member of each. */
  sum(first: Semilinear, second: Semilinear): Semilinear {
    let result: Semilinear = [];
    for (const one of first) {
      for (const other of second) {
        const periods = [...one.periods, ...other.periods];
        result = this.union(result, this.split({ base: plus(one.base, other.base), periods }));
      }
    }
    return result;
  }

  /** All sums of any number of members. (b + P*)* is {0} ∪ (b + (P ∪ {b})*). */
  star(sets: Semilinear): Semilinear {
    return sets.reduce((result, { base, periods }) => {
      const repeated = this.split({ base, periods: [...periods, base] });
      return this.sum(result, this.union(this.unit, repeated));
    }, this.unit);
  }

  /** True only if it does. A set that several linear sets cover together is missed. */
  includes(outer: Semilinear, inner: Semilinear): boolean {
    return inner.every((set) => outer.some((other) => this.covers(other, set)));
  }

  /** That the terms are a member. */
  formulaOf(sets: Semilinear, terms: readonly Term[]): Term {
    const formulas = sets.map(({ base, periods }) => {
      const lattice = latticeOf([base, ...periods.map((period) => plus(base, period))]);
      const bounds = this.coneOf(periods).bounds.map(negated);
      return and([
        ...lattice.map((congruence) => congruenceToTerm(congruence, terms)),
        ...bounds.map((form) => boundToTerm(form, dotProduct(form, base), terms)),
      ]);
    });
    return or(formulas);
  }

  private insert(set: LinearSet, sets: Semilinear): Semilinear {
    if (this.includes(sets, [set])) return sets;

    const others = sets.filter((other) => !this.covers(set, other));
    for (const other of others) {
      const merged = merge(set, other) ?? merge(other, set);
      if (merged !== undefined) return this.insert(merged, others);
    }

    if (others.length >= MOST_LINEAR_SETS) throw new TooManyLinearSets();
    return [...others, set];
  }

  private covers(outer: LinearSet, inner: LinearSet): boolean {
    this.budget.tick();
    const cone = this.coneOf(outer.periods);
    const steps = [minusMultiple(inner.base, 1n, outer.base), ...inner.periods];
    return steps.every((step) => isInCone(step, cone));
  }

  /**
   * The same set with independent periods. If Σ aᵢpᵢ = Σ bⱼqⱼ, a member that has each pᵢ at least aᵢ
   * times can trade them for the qⱼ. So it is enough to take, for some i, fewer than aᵢ times pᵢ.
   */
  private split({ base, periods: given }: LinearSet): Semilinear {
    this.budget.check();
    const nonzero = given.filter((period) => period.some((entry) => entry !== 0n));
    const periods = [...new Map(nonzero.map((period) => [period.join(), period])).values()];
    const relation = relationAmong(periods);
    if (relation === undefined) return [{ base, periods }];
    if (weightOf(relation) > MOST_LINEAR_SETS) throw new TooManyLinearSets();

    let result: Semilinear = [];
    for (const [index, factor] of relation.entries()) {
      const rest = periods.toSpliced(index, 1);
      for (let times = 0n; times < factor; times++) {
        const shifted = minusMultiple(base, -times, periods[index]);
        result = this.union(result, this.split({ base: shifted, periods: rest }));
      }
    }
    return result;
  }

  /** A period's bound is zero on the other periods, so it has the sign of that period's multiple. */
  private coneOf(periods: readonly Vector[]): Cone {
    const key = periods.join(";");
    const known = this.cones.get(key);
    if (known !== undefined) return known;

    const bounds = periods.map((period, index) => {
      const equations = latticeOf([this.origin, ...periods.toSpliced(index, 1)]).filter(isEquation);
      const forms = equations.flatMap(({ coefficients }) => [coefficients, negated(coefficients)]);
      return forms.find((form) => dotProduct(form, period) > 0n) as Vector;
    });

    const cone = { lattice: latticeOf([this.origin, ...periods]), bounds };
    this.cones.set(key, cone);
    return cone;
  }
}

function isInCone(vector: Vector, { lattice, bounds }: Cone): boolean {
  const isOnLattice = lattice.every(({ coefficients, modulus }) => {
    const value = dotProduct(coefficients, vector);
    return (modulus === 0n ? value : value % modulus) === 0n;
  });
  return isOnLattice && bounds.every((form) => dotProduct(form, vector) >= 0n);
}

/** (b + P*) ∪ (b + p + (P ∪ {p})*) is b + (P ∪ {p})*. */
function merge(first: LinearSet, rest: LinearSet): LinearSet | undefined {
  if (rest.periods.length !== first.periods.length + 1) return undefined;

  const step = minusMultiple(rest.base, 1n, first.base);
  const keys = new Set([step, ...first.periods].map((period) => period.join()));
  const isSame = rest.periods.every((period) => keys.has(period.join()));
  return isSame ? { base: first.base, periods: rest.periods } : undefined;
}

/** Factors with which the vectors add up to zero, and whose positive ones have a small sum above 0. */
function relationAmong(vectors: readonly Vector[]): Vector | undefined {
  if (vectors.length < 2) return undefined;

  const rows = vectors[0].map((_, row) => vectors.map((vector) => vector[row]));
  return latticeOf([vectors.map(() => 0n), ...rows])
    .filter(isEquation)
    .flatMap(({ coefficients }) => [coefficients, negated(coefficients)])
    .filter((factors) => weightOf(factors) > 0n)
    .sort((one, other) => Number(weightOf(one) - weightOf(other)))
    .at(0);
}

function weightOf(factors: Vector): bigint {
  return factors.reduce((total, factor) => (factor > 0n ? total + factor : total), 0n);
}

function plus(first: Vector, second: Vector): Vector {
  return minusMultiple(first, -1n, second);
}

function negated(vector: Vector): Vector {
  return vector.map((entry) => -entry);
}
