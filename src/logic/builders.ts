/** Constructors for the formulas that theories write. They drop units and fold constants. */
import { withoutRepeats } from "./containers.js";
import { multiply } from "./numbers.js";
import { BOOL, INT, setSort, type Sort } from "./sorts.js";
import { binder, isOperation, operation, type Term, type Variable, withOperands } from "./terms.js";
import { boolean, FALSE, integer, integerOf, isValue, TRUE } from "./values.js";

export const EMP = operation("emp", [], BOOL);

export function not(formula: Term): Term {
  if (formula.kind === "literal") return boolean(formula === FALSE);
  return isOperation(formula, "not") ? formula.operands[0] : operation("not", [formula], BOOL);
}

export function and(formulas: Iterable<Term>): Term {
  return junction("and", formulas, TRUE, FALSE);
}

export function or(formulas: Iterable<Term>): Term {
  return junction("or", formulas, FALSE, TRUE);
}

function junction(operator: "and" | "or", formulas: Iterable<Term>, unit: Term, zero: Term): Term {
  const distinctFormulas = withoutRepeats(formulas);
  if (distinctFormulas.includes(zero)) return zero;

  const operands = distinctFormulas.filter((formula) => formula !== unit);
  return operands.length < 2 ? (operands[0] ?? unit) : operation(operator, operands, BOOL);
}

export function implies(premise: Term, conclusion: Term): Term {
  return or([not(premise), conclusion]);
}

export function equal(left: Term, right: Term): Term {
  if (left === right) return TRUE;
  if (isValue(left) && isValue(right)) return FALSE;

  if (left.sort === BOOL && left.kind === "literal") return left === TRUE ? right : not(right);
  if (left.sort === BOOL && right.kind === "literal") return right === TRUE ? left : not(left);
  return operation("=", [left, right], BOOL);
}

export function notEqual(left: Term, right: Term): Term {
  return not(equal(left, right));
}

export function distinct(terms: readonly Term[]): Term {
  if (terms.length < 2) return TRUE;
  return terms.length === 2 ? notEqual(terms[0], terms[1]) : operation("distinct", terms, BOOL);
}

export function ite(condition: Term, whenTrue: Term, whenFalse: Term): Term {
  if (condition === TRUE || whenTrue === whenFalse) return whenTrue;
  if (condition === FALSE) return whenFalse;
  return operation("ite", [condition, whenTrue, whenFalse], whenTrue.sort);
}

export function exists(variables: readonly Variable[], body: Term): Term {
  return variables.length === 0 || body.kind === "literal"
    ? body
    : binder("exists", variables, body);
}

export function forall(variables: readonly Variable[], body: Term): Term {
  return variables.length === 0 || body.kind === "literal"
    ? body
    : binder("forall", variables, body);
}

/** The sum of integers. */
export function sum(terms: Iterable<Term>): Term {
  const operands: Term[] = [];
  let constant = 0n;

  for (const term of terms) {
    const value = integerOf(term);
    if (value === undefined) operands.push(term);
    else constant += value;
  }

  if (constant !== 0n || operands.length === 0) operands.push(integer(constant));
  return operands.length === 1 ? operands[0] : operation("+", operands, INT);
}

export function scale(factor: bigint, term: Term): Term {
  const value = integerOf(term);
  if (value !== undefined || factor === 0n) return integer(multiply(factor, value ?? 0n));
  return factor === 1n ? term : operation("*", [integer(factor), term], INT);
}

export function difference(left: Term, right: Term): Term {
  return sum([left, scale(-1n, right)]);
}

export function lessThan(left: Term, right: Term): Term {
  if (left === right) return FALSE;

  const [low, high] = [integerOf(left), integerOf(right)];
  if (low !== undefined && high !== undefined) return boolean(low < high);
  return operation("<", [left, right], BOOL);
}

export function atMost(left: Term, right: Term): Term {
  const reversed = lessThan(right, left);
  return reversed.kind === "literal" ? not(reversed) : operation("<=", [left, right], BOOL);
}

export function singleton(element: Term): Term {
  return operation("set.singleton", [element], setSort(element.sort));
}

export function union(sort: Sort, sets: readonly Term[]): Term {
  if (sets.length === 0) return operation("set.empty", [], sort);
  return sets.length === 1 ? sets[0] : operation("set.union", sets, sort);
}

export function member(element: Term, set: Term): Term {
  if (isOperation(set, "set.singleton")) return equal(element, set.operands[0]);
  return operation("set.member", [element, set], BOOL);
}

export function pointsTo(location: Term, value: Term): Term {
  return operation("pto", [location, value], BOOL);
}

/** `sep` or `wsep`: how a part of the heap is set beside the rest. */
export type Join = (parts: readonly Term[]) => Term;

export function sep(formulas: readonly Term[]): Term {
  return separation("sep", formulas);
}

export function wsep(formulas: readonly Term[]): Term {
  return separation("wsep", formulas);
}

function separation(operator: "sep" | "wsep", formulas: readonly Term[]): Term {
  if (formulas.includes(FALSE)) return FALSE;

  const operands = formulas.filter((formula) => formula !== EMP);
  return operands.length < 2 ? (operands[0] ?? EMP) : operation(operator, operands, BOOL);
}

/** `withOperands`, but `not`, `and`, `or` and `=` go through their constructors above. */
export function rebuild(term: Term, operands: readonly Term[]): Term {
  if (isOperation(term, "not")) return not(operands[0]);
  if (isOperation(term, "and")) return and(operands);
  if (isOperation(term, "or")) return or(operands);
  if (isOperation(term, "=")) return equal(operands[0], operands[1]);
  return withOperands(term, operands);
}
