/**
 * The least set p + ℤv₁ + … + ℤvₖ that holds some integer points (Granger's linear congruences).
 * Bringing the vectors to diagonal form shows its equations and its congruences at once.
 */
import { greatestCommonDivisor, multiply } from "../../logic/numbers.js";
import { absolute } from "../../pure/arithmetic/linear.js";

export type Vector = readonly bigint[];

/** coefficients · x ≡ remainder (mod modulus), where the modulus 0 makes it an equation. */
export interface Congruence {
  readonly coefficients: Vector;
  readonly remainder: bigint;
  readonly modulus: bigint;
}

export function dotProduct(first: Vector, second: Vector): bigint {
  return first.reduce((total, entry, index) => total + multiply(entry, second[index]), 0n);
}

/** Constraints that describe exactly the lattice of the points. Precondition: there is a point. */
export function latticeOf(points: readonly Vector[]): Congruence[] {
  const [origin] = points;
  const vectors = points.slice(1).map((point) => minusMultiple(point, 1n, origin));
  const forms = diagonalise(vectors, origin.length);

  const equations = echelonForm(forms.filter(isEquation).map((form) => form.coefficients));
  const congruences = forms.filter(({ modulus }) => modulus > 1n);
  return [
    ...equations.map((coefficients) => {
      return { coefficients, modulus: 0n, remainder: dotProduct(coefficients, origin) };
    }),
    ...congruences.map((form) => tidyCongruence(form, equations, origin)),
  ];
}

type Form = Omit<Congruence, "remainder">;

export function isEquation({ modulus }: Form): boolean {
  return modulus === 0n;
}

/**
 * A column holds a linear form's value on each vector, and then the form itself. Unimodular steps
 * on columns change the forms, and those on rows change the vectors but not their span.
 */
function diagonalise(vectors: readonly Vector[], dimension: number): Form[] {
  const height = vectors.length;
  let columns: Vector[] = Array.from({ length: dimension }, (_, position) => [
    ...vectors.map((vector) => vector[position]),
    ...unitVector(position, dimension),
  ]);
  const forms: Form[] = [];

  for (let at = leastEntry(columns, height); at !== undefined; at = leastEntry(columns, height)) {
    const { row, column } = at;
    const pivot = columns[column];
    const factors = pivot.map((entry, index) => {
      return index < height && index !== row ? entry / pivot[row] : 0n;
    });
    columns = columns
      .map((other) => {
        return other === pivot ? other : minusMultiple(other, other[row] / pivot[row], pivot);
      })
      .map((other) => minusMultiple(other, other[row], factors));

    const crossing = [...columns[column].slice(0, height), ...columns.map((other) => other[row])];
    if (crossing.filter((entry) => entry !== 0n).length > 2) continue;

    forms.push({ coefficients: pivot.slice(height), modulus: absolute(pivot[row]) });
    columns.splice(column, 1);
  }
  return [...forms, ...columns.map((rest) => ({ coefficients: rest.slice(height), modulus: 0n }))];
}

function leastEntry(
  columns: readonly Vector[],
  height: number,
): { row: number; column: number } | undefined {
  let least: { row: number; column: number; size: bigint } | undefined;

  for (const [column, entries] of columns.entries()) {
    for (let row = 0; row < height; row++) {
      const size = absolute(entries[row]);
      if (size > 0n && (least === undefined || size < least.size)) least = { row, column, size };
    }
  }
  return least;
}

/** Independent equations, rewritten so that the leading variable of each occurs in no other. */
function echelonForm(equations: readonly Vector[]): Vector[] {
  let rows = equations.map(primitive);

  for (let index = 0; index < rows.length; index++) {
    const pivot = rows[index];
    const lead = leadOf(pivot);
    rows = rows.map((row) => {
      if (row === pivot) return row;
      const scaled = row.map((entry) => multiply(entry, pivot[lead]));
      return primitive(minusMultiple(scaled, row[lead], pivot));
    });
  }
  return rows;
}

/** The same congruence, given the equations, with fewer variables and small coefficients. */
function tidyCongruence(form: Form, equations: readonly Vector[], origin: Vector): Congruence {
  const { modulus } = form;
  const reduce = (value: bigint): bigint => ((value % modulus) + modulus) % modulus;

  let { coefficients } = form;
  for (const equation of equations) {
    const lead = leadOf(equation);
    coefficients = minusMultiple(coefficients, coefficients[lead] / equation[lead], equation);
  }

  const centred = coefficients
    .map(reduce)
    .map((entry) => (2n * entry > modulus ? entry - modulus : entry));
  const sign = centred[leadOf(centred)] < 0n ? -1n : 1n;
  coefficients = centred.map((entry) => sign * entry);
  return { coefficients, modulus, remainder: reduce(dotProduct(coefficients, origin)) };
}

/** The multiple with coprime entries, of which the first is positive. */
function primitive(vector: Vector): Vector {
  const divisor = vector.reduce(greatestCommonDivisor, 0n);
  const sign = vector[leadOf(vector)] < 0n ? -1n : 1n;
  return vector.map((entry) => (sign * entry) / divisor);
}

function leadOf(vector: Vector): number {
  return vector.findIndex((entry) => entry !== 0n);
}

export function unitVector(position: number, dimension: number): Vector {
  return Array.from({ length: dimension }, (_, index) => (index === position ? 1n : 0n));
}

export function minusMultiple(vector: Vector, factor: bigint, other: Vector): Vector {
  return vector.map((entry, index) => entry - multiply(factor, other[index]));
}
