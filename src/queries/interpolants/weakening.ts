/** Weakens a cube as far as the right side allows, and prefers relations to values. */
import { equal } from "../../logic/builders.js";
import { pairsOf } from "../../logic/containers.js";
import { Feature, hasFeature } from "../../logic/features.js";
import { INT } from "../../logic/sorts.js";
import { isOperation, type Term } from "../../logic/terms.js";
import { subterms } from "../../logic/traversal.js";
import { integerOf, ONE, TRUE } from "../../logic/values.js";
import { GiveUp } from "../../logic/verdict.js";
import {
  absolute,
  type Linear,
  scaled,
  subtract,
  unknownsOf,
  without,
} from "../../pure/arithmetic/linear.js";
import type { Workspace } from "../workspace.js";
import { isWrite, select } from "./arrays.js";
import { boundsOf, type Constraint, constraintOf, literalOf, oriented } from "./constraints.js";
import { sidesOf } from "./cube.js";
import { fieldEquations } from "./datatypes.js";
import { implicant } from "./implicant.js";
import { divisibility } from "./numbers.js";
import { isRefuted } from "./pair.js";
import { separate } from "./separation.js";
import { Valuation } from "./valuation.js";

/** A cube that needs more half-spaces is left to its unsatisfiable core. */
const MOST_HALF_SPACES = 8;

/** Each pair of constants with known values gives a relation, and each modulus a congruence. */
const MOST_RELATED = 6;
const MOST_MODULI = 4;

export class Weakener {
  /** Those of the half-spaces so far. One that comes again is moved all the way to the right side. */
  private readonly directions = new Set<Term>();

  constructor(
    private readonly right: Term,
    private readonly workspace: Workspace,
  ) {}

  /** Consequences of the cube that contradict the right side, if the cube does. */
  async weaken(cube: readonly Term[]): Promise<Term[] | undefined> {
    const literals = cube.flatMap(piecesOf);
    const constraints = literals.flatMap((literal) => constraintOf(literal) ?? []);
    const bounds = constraints.flatMap(boundsOf);

    const halfSpaces: Term[] = [];
    if (await this.separate(bounds, halfSpaces)) {
      return halfSpaces.length > 1 ? withEquations(await this.core([], halfSpaces)) : halfSpaces;
    }
    if (!(await this.refutes(cube))) return undefined;

    const equations = constraints.filter(({ relation }) => relation === "=");
    const relations = relationsAmong(equations);
    const isQuantified = (literal: Term): boolean => hasFeature(literal, Feature.quantifier);
    const preferred = new Set([
      ...this.congruences([...relations, ...equations]),
      ...halfSpaces,
      ...relations.flatMap(boundsOf).map(literalOf),
      ...literals.filter((literal) => !isQuantified(literal)).flatMap(halvesOf),
      ...literals.filter(isQuantified),
    ]);
    preferred.delete(TRUE);
    return (await this.refutes([])) ? [] : withEquations(await this.core([], [...preferred]));
  }

  /** Adds a half-space for each cube of the right side that is left. Tells whether none is. */
  private async separate(bounds: readonly Constraint[], halfSpaces: Term[]): Promise<boolean> {
    if (hasFeature(this.right, Feature.quantifier)) return false;

    try {
      while (bounds.length > 0 && halfSpaces.length < MOST_HALF_SPACES) {
        const valuation = await Valuation.of([this.right, ...halfSpaces], this.workspace);
        if (valuation === undefined) return true;

        const theirs = await boundsIn(this.right, valuation);
        const separator = separate(bounds, theirs, this.workspace.budget);
        if (separator === undefined) break;

        const { strong, weak } = separator;
        const direction = literalOf({ ...strong, sum: without<Term>(strong.sum, ONE) });
        halfSpaces.push(literalOf(this.directions.has(direction) ? weak : strong));
        this.directions.add(direction);
      }
    } catch (error) {
      if (!(error instanceof GiveUp)) throw error;
    }
    return false;
  }

  /** Junker's QuickXplain, which keeps early candidates. Precondition: `kept` alone does not refute. */
  private async core(kept: readonly Term[], candidates: readonly Term[]): Promise<Term[]> {
    if (candidates.length <= 1) return [...candidates];

    const middle = candidates.length >> 1;
    const [early, late] = [candidates.slice(0, middle), candidates.slice(middle)];
    if (await this.refutes([...kept, ...early])) return this.core(kept, early);

    const needed = await this.core([...kept, ...early], late);
    if (await this.refutes([...kept, ...needed])) return needed;
    return [...(await this.core([...kept, ...needed], early)), ...needed];
  }

  private refutes(literals: readonly Term[]): Promise<boolean> {
    return isRefuted([this.right, ...literals], this.workspace);
  }

  /** The equations modulo the numbers that the right side divides or multiplies by. */
  private congruences(equations: readonly Constraint[]): Term[] {
    const factors = subterms([this.right])
      .filter((term) => ["mod", "div", "*"].some((operator) => isOperation(term, operator)))
      .flatMap(({ operands }) => operands.map((operand) => absolute(integerOf(operand) ?? 0n)));
    const moduli = [...new Set(factors)].filter((factor) => factor > 1n).slice(0, MOST_MODULI);

    const sums = equations
      .filter(({ sort, sum }) => sort === INT && !hasRemainder(sum))
      .map(({ sum }) => sum);
    return sums.flatMap((dividend) => moduli.map((divisor) => divisibility({ divisor, dividend })));
  }
}

async function boundsIn(formula: Term, valuation: Valuation): Promise<Constraint[]> {
  const bounds: Constraint[] = [];
  for (const literal of await implicant(formula, valuation)) {
    const constraint = constraintOf(literal);
    if (constraint) bounds.push(...boundsOf(await oriented(constraint, valuation)));
  }
  return bounds;
}

/** Consequences that add up to the literal, the weaker ones first. */
function piecesOf(literal: Term): Term[] {
  if (!isOperation(literal, "=")) return [literal];

  for (const [side, other] of sidesOf(literal)) {
    const fields = fieldEquations(side, other);
    if (fields !== undefined) return fields.flatMap(piecesOf);
    if (isWrite(side)) return [equal(select(other, side.operands[1]), side.operands[2]), literal];
  }
  return [literal];
}

function halvesOf(literal: Term): Term[] {
  const constraint = constraintOf(literal);
  const hasHalves = constraint?.relation === "=" && !hasRemainder(constraint.sum);
  return hasHalves ? boundsOf(constraint).map(literalOf) : [literal];
}

function hasRemainder(sum: Linear): boolean {
  return unknownsOf(sum).some((atom) => isOperation(atom, "mod"));
}

/** x = 1 and y = 3 give y = x + 2. */
function relationsAmong(equations: readonly Constraint[]): Constraint[] {
  const values = equations.flatMap((equation) => {
    const [atom, ...others] = unknownsOf(equation.sum);
    const factor = equation.sum.get(atom) ?? 0n;
    const isValue = others.length === 0 && absolute(factor) === 1n;
    return isValue ? { ...equation, sum: scaled(factor, equation.sum) } : [];
  });
  return [...pairsOf(values.slice(0, MOST_RELATED))]
    .filter(([first, second]) => first.sort === second.sort)
    .map(([first, second]) => ({ ...first, sum: subtract(first.sum, second.sum) }));
}

/** Two opposite bounds are written as one equation. */
function withEquations(literals: readonly Term[]): Term[] {
  const joined = literals.map((literal) => {
    const constraint = constraintOf(literal);
    if (constraint?.relation !== "<=") return literal;

    const opposite = literalOf({ ...constraint, sum: scaled(-1n, constraint.sum) });
    return literals.includes(opposite) ? literalOf({ ...constraint, relation: "=" }) : literal;
  });
  return [...new Set(joined)];
}
