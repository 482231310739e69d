/** Exact elimination of an integer unknown from a conjunction, in the cases that are cheap. */
import { multiply } from "../../logic/numbers.js";
import { type Effort, TOO_HARD } from "./effort.js";
import {
  absolute,
  addScaled,
  cancel,
  coefficientOf,
  constantOf,
  type Linear,
  tighten,
  without,
} from "./linear.js";

/** Every sum is at least 0, and every dividend is a multiple of its divisor. */
export interface Conjunction<Unknown = number> {
  readonly sums: readonly Linear<Unknown>[];
  readonly multiples: readonly { readonly divisor: bigint; readonly dividend: Linear<Unknown> }[];
}

export function project<Unknown>(
  conjunction: Conjunction<Unknown>,
  unknowns: readonly Unknown[],
  effort: Effort,
): Conjunction<Unknown> {
  const remaining = new Set(unknowns);

  while (remaining.size > 0) {
    const { sums } = conjunction;
    const equations = sums.filter((sum) => sums.some((other) => areOpposite(sum, other)));
    effort.spend(sums.length);

    const candidates = [...remaining].flatMap((unknown) => {
      return equations.flatMap((sum) => (sum.has(unknown) ? [{ unknown, sum }] : []));
    });
    const defined =
      candidates.find(({ unknown, sum }) => isUnitIn(sum, unknown)) ?? candidates.at(0);
    const unknown =
      defined?.unknown ?? [...remaining].find((next) => hasExactShadow(conjunction, next));
    if (unknown === undefined) throw TOO_HARD;

    conjunction = defined
      ? substitute(conjunction, unknown, defined.sum)
      : shadow(conjunction, unknown, effort);
    remaining.delete(unknown);
  }
  return conjunction;
}

function areOpposite<Unknown>(first: Linear<Unknown>, second: Linear<Unknown>): boolean {
  if (constantOf(first) !== -constantOf(second)) return false;
  return addScaled(first, 1n, second).size === 0;
}

function isUnitIn<Unknown>(sum: Linear<Unknown>, unknown: Unknown): boolean {
  return absolute(coefficientOf(sum, unknown)) === 1n;
}

/** ∃x. a·x + t = 0 ∧ φ(x)  ⇔  a divides t ∧ φ(−t / a), with each atom of φ scaled by |a|. */
function substitute<Unknown>(
  { sums, multiples }: Conjunction<Unknown>,
  unknown: Unknown,
  equation: Linear<Unknown>,
): Conjunction<Unknown> {
  const coefficient = coefficientOf(equation, unknown);
  const size = absolute(coefficient);
  const own = {
    divisor: size,
    dividend: without(equation, unknown),
  };

  const others = multiples.map(({ divisor, dividend }) => {
    return { divisor: multiply(divisor, size), dividend: cancel(unknown, dividend, equation) };
  });
  return {
    sums: sums.map((sum) => tighten(cancel(unknown, sum, equation))),
    multiples: size === 1n ? others : [...others, own],
  };
}

function boundsOn<Unknown>(
  sums: readonly Linear<Unknown>[],
  unknown: Unknown,
): Linear<Unknown>[][] {
  return [1n, -1n].map((sign) => sums.filter((sum) => sign * coefficientOf(sum, unknown) > 0n));
}

/** If all bounds of one side are integers, the tightest of them is a witness. */
function hasExactShadow<Unknown>(
  { sums, multiples }: Conjunction<Unknown>,
  unknown: Unknown,
): boolean {
  if (multiples.some(({ dividend }) => dividend.has(unknown))) return false;
  return boundsOn(sums, unknown).some((side) => side.every((sum) => isUnitIn(sum, unknown)));
}

function shadow<Unknown>(
  { sums, multiples }: Conjunction<Unknown>,
  unknown: Unknown,
  effort: Effort,
): Conjunction<Unknown> {
  const [lowers, uppers] = boundsOn(sums, unknown);
  effort.spend((lowers.length * uppers.length) ** 2);

  const pairs = lowers.flatMap((lower) =>
    uppers.map((upper) => tighten(cancel(unknown, lower, upper))),
  );
  return { sums: [...sums.filter((sum) => !sum.has(unknown)), ...pairs], multiples };
}
