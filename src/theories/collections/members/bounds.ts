/** Reads comparisons as bounds on one integer variable. */
import { atMost, difference, ite, not, or, scale, sum } from "../../../logic/builders.js";
import { literalsOf } from "../../../logic/literals.js";
import { INT } from "../../../logic/sorts.js";
import { isOperation, operation, type Term } from "../../../logic/terms.js";
import { subterms } from "../../../logic/traversal.js";
import { integer, integerOf, ONE, ZERO } from "../../../logic/values.js";

/** The atom says that the variable is at most the cut, or else that it is above it. */
export interface Bound {
  readonly cut: Term;
  readonly isUpper: boolean;
}

const MOST_SUMMANDS = 64;

export function mentions(term: Term, variable: Term): boolean {
  return subterms([term]).includes(variable);
}

/** The summands of the left operand minus the right one, with their factors. */
export function summandsOf({ operands: [left, right] }: Term): [bigint, Term][] {
  const pending: [bigint, Term][] = [
    [1n, left],
    [-1n, right],
  ];
  const summands: [bigint, Term][] = [];

  for (const [factor, term] of pending) {
    const { operands } = term;
    const isSum = isOperation(term, "+") || isOperation(term, "-");
    if (!isSum || pending.length > MOST_SUMMANDS) summands.push([factor, term]);
    else {
      const isNegated = (position: number): boolean => {
        return isOperation(term, "-") && (position > 0 || operands.length === 1);
      };
      operands.forEach((part, index) => pending.push([isNegated(index) ? -factor : factor, part]));
    }
  }
  return summands;
}

export function boundOf(atom: Term, variable: Term): Bound | undefined {
  const isStrict = isOperation(atom, "<");
  if ((!isStrict && !isOperation(atom, "<=")) || atom.operands[0].sort !== INT) return undefined;

  const summands = summandsOf(atom);
  const own = summands.filter(([, term]) => mentions(term, variable));
  if (own.length !== 1 || own[0][1] !== variable) return undefined;

  const [[sign]] = own;
  const others = summands.filter(([, term]) => term !== variable);
  const root = sum(others.map(([factor, term]) => scale(-sign * factor, term)));
  const isUpper = sign > 0n;
  return { cut: isStrict === isUpper ? difference(root, ONE) : root, isUpper };
}

/** All values that give the atom this truth value are congruent modulo the result. */
export function strideOf(atom: Term, holds: boolean, variable: Term): bigint {
  if (!isOperation(atom, "=")) return 1n;

  const [remainder, ...others] = atom.operands.filter((side) => mentions(side, variable));
  if (others.length > 0 || !isOperation(remainder, "mod")) return 1n;

  const modulus = integerOf(remainder.operands[1]) ?? 0n;
  if (remainder.operands[0] !== variable || modulus < 2n) return 1n;

  const isParity =
    modulus === 2n && atom.operands.some((side) => [0n, 1n].includes(integerOf(side) ?? -1n));
  return holds || isParity ? modulus : 1n;
}

/** The term that an equation or a disequation compares the variable with. */
export function equatedTerm(atom: Term, variable: Term): Term | undefined {
  if (!isOperation(atom, "=") && !isOperation(atom, "distinct")) return undefined;
  if (atom.operands.length !== 2 || !atom.operands.includes(variable)) return undefined;
  return atom.operands.find((side) => !mentions(side, variable));
}

/** How many integers satisfy a conjunction of bounds and at most one congruence, or a number below 1 if none does. */
export function widthOf(formula: Term, variable: Term): Term | undefined {
  const lower: Term[] = [];
  const upper: Term[] = [];
  const conditions: Term[] = [];
  const congruences: Term[] = [];

  for (const literal of literalsOf([formula])) {
    const isNegated = isOperation(literal, "not");
    const bound = boundOf(isNegated ? literal.operands[0] : literal, variable);

    if (!mentions(literal, variable)) conditions.push(not(literal));
    else if (bound === undefined) congruences.push(literal);
    else (bound.isUpper === isNegated ? lower : upper).push(bound.cut);
  }
  if (lower.length === 0 || upper.length === 0 || congruences.length > 1) return undefined;

  const from = lower.reduce((most, cut) => ite(atMost(most, cut), cut, most));
  const to = upper.reduce((least, cut) => ite(atMost(least, cut), least, cut));
  const countUpTo =
    congruences.length === 0 ? (cut: Term) => cut : counterOf(congruences[0], variable);
  return countUpTo && ite(or(conditions), ZERO, difference(countUpTo(to), countUpTo(from)));
}

/** For x mod m = r, a function that goes up by one at each such x. */
function counterOf(literal: Term, variable: Term): ((cut: Term) => Term) | undefined {
  const stride = strideOf(literal, true, variable);
  const residue = literal.operands.map(integerOf).find((value) => value !== undefined);
  if (stride === 1n || residue === undefined || residue < 0n || residue >= stride) return undefined;
  return (cut) => operation("div", [difference(cut, integer(residue)), integer(stride)], INT);
}
