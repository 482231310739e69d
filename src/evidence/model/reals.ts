/** Linear arithmetic on the reals, so that shares add up and compare without a solver. */
import { NOTHING, WHOLE } from "../../logic/fractions.js";
import { multiply } from "../../logic/numbers.js";
import { rationalOf } from "../../logic/numerals.js";
import { BOOL, REAL } from "../../logic/sorts.js";
import { isOperation, operation, type Rational, type Term } from "../../logic/terms.js";
import { boolean, integerOf, rational } from "../../logic/values.js";

/** The coefficient of each atom, none of them zero. The constant is the coefficient of 1. */
type Form = Map<Term, Rational>;

const PLUS: Rational = { numerator: 1n, denominator: 1n };
const MINUS: Rational = { numerator: -1n, denominator: 1n };

/** Precondition: the operands are reduced. */
export function foldReal(operator: string, operands: readonly Term[]): Term | undefined {
  const [first, second] = operands;

  switch (operator) {
    case "to_real": {
      const value = integerOf(first);
      return value === undefined ? undefined : rational(value, 1n);
    }
    case "+":
      return termOf(formOf(operands.map((operand) => [PLUS, operand])));
    case "-":
      return termOf(operands.length === 1 ? formOf([[MINUS, first]]) : differenceOf(operands));
    case "*":
      return foldProduct(operands);
    case "/": {
      const divisor = operands.length === 2 ? rationalOf(second) : undefined;
      return divisor?.numerator ? termOf(formOf([[inverse(divisor), first]])) : undefined;
    }
    case "=":
    case "<":
    case "<=":
      return foldComparison(operator, operands);
    default:
      return undefined;
  }
}

/** Each way to write an equation between reals as `atom = term`. */
export function* rootsOf(sides: readonly Term[]): Iterable<[Term, Term]> {
  const form = differenceOf(sides);

  for (const [atom, factor] of form) {
    const rest = termOf(new Map([...form].filter(([other]) => other !== atom)));
    yield [atom, termOf(formOf([[product(MINUS, inverse(factor)), rest]]))];
  }
}

function foldComparison(operator: "=" | "<" | "<=", operands: readonly Term[]): Term | undefined {
  const difference = rationalOf(termOf(differenceOf(operands)));
  if (difference === undefined) return undefined;

  return boolean(difference.numerator === 0n ? operator !== "<" : isBelow(operator, difference));
}

function isBelow(operator: string, { numerator }: Rational): boolean {
  return operator !== "=" && numerator < 0n;
}

function foldProduct(operands: readonly Term[]): Term | undefined {
  const factor = operands.map((operand) => rationalOf(operand) ?? PLUS).reduce(product, PLUS);
  const open = operands.filter((operand) => rationalOf(operand) === undefined);
  return open.length > 1 ? undefined : termOf(formOf([[factor, open[0] ?? WHOLE]]));
}

function differenceOf(operands: readonly Term[]): Form {
  return formOf(operands.map((operand, position) => [position === 0 ? PLUS : MINUS, operand]));
}

function formOf(multiples: readonly (readonly [Rational, Term])[]): Form {
  const form: Form = new Map();

  for (const [factor, term] of multiples) {
    for (const summand of isOperation(term, "+") ? term.operands : [term]) {
      const [count, atom] = asMultiple(summand);
      const total = added(form.get(atom), product(factor, count));

      if (total.numerator === 0n) form.delete(atom);
      else form.set(atom, total);
    }
  }
  return form;
}

function asMultiple(term: Term): [Rational, Term] {
  const value = rationalOf(term);
  if (value !== undefined) return [value, WHOLE];

  const isProduct = isOperation(term, "*") && term.operands.length === 2;
  const factor = isProduct ? rationalOf(term.operands[0]) : undefined;
  return factor === undefined ? [PLUS, term] : [factor, term.operands[1]];
}

function termOf(form: Form): Term {
  const summands = [...form].map(([atom, { numerator, denominator }]) => {
    const factor = rational(numerator, denominator);
    if (atom === WHOLE) return factor;
    return factor === WHOLE ? atom : operation("*", [factor, atom], REAL);
  });
  return summands.length < 2 ? (summands[0] ?? NOTHING) : operation("+", summands, REAL);
}

function added(first: Rational | undefined, second: Rational): Rational {
  if (first === undefined) return second;

  const numerator =
    multiply(first.numerator, second.denominator) + multiply(second.numerator, first.denominator);
  return reduced(numerator, multiply(first.denominator, second.denominator));
}

function product(first: Rational, second: Rational): Rational {
  const numerator = multiply(first.numerator, second.numerator);
  return reduced(numerator, multiply(first.denominator, second.denominator));
}

function inverse({ numerator, denominator }: Rational): Rational {
  return reduced(denominator, numerator);
}

function reduced(numerator: bigint, denominator: bigint): Rational {
  return rationalOf(rational(numerator, denominator))!;
}

function folded(operator: string, operands: readonly Term[], sort = REAL): Term {
  return foldReal(operator, operands) ?? operation(operator, operands, sort);
}

/** Builders that fold as they go. */
export const Real = {
  plus: (first: Term, second: Term): Term => folded("+", [first, second]),
  minus: (first: Term, second: Term): Term => folded("-", [first, second]),
  times: (first: Term, second: Term): Term => folded("*", [first, second]),
  equal: (first: Term, second: Term): Term => folded("=", [first, second], BOOL),
  atMost: (first: Term, second: Term): Term => folded("<=", [first, second], BOOL),
  isPositive: (term: Term): Term => folded("<", [NOTHING, term], BOOL),
};
