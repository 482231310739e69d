/**
 * A normal form for pure terms, under which most side conditions are literally among the facts.
 * Sums of integers, bags and sets are flat and ordered, and a comparison of integers has the form
 * `0 = sum` or `0 ≤ sum`.
 */
import {
  accumulate,
  type Affine,
  affineOf,
  atomic,
  atomsOf,
  combine,
  isArithmetic,
  subtract,
  withoutAtom,
} from "../../heaps/arithmetic/affine.js";
import { byAge } from "../../heaps/arithmetic/age.js";
import { and, atMost, equal, ite, not, or, scale } from "../../logic/builders.js";
import { entryOf, pairsOf } from "../../logic/containers.js";
import { reduceAccess } from "../../logic/datatypes.js";
import { greatestCommonDivisor } from "../../logic/numbers.js";
import { INT, isBagSort, isSetSort, type Sort } from "../../logic/sorts.js";
import { substitute, type Substitution } from "../../logic/substitution.js";
import {
  isConstruction,
  isOperation,
  operation,
  type Term,
  type Variable,
  withOperands,
} from "../../logic/terms.js";
import { foldTerm, freeVariables } from "../../logic/traversal.js";
import { boolean, FALSE, integer, ONE, ZERO } from "../../logic/values.js";
import { freeOfCharge } from "../../logic/work-clock.js";

/** A longer `distinct` is left as it is, and so is a longer sum of bags: it may be a DAG. */
const MOST_DISTINCT = 12;
const MOST_SUMMANDS = 200;

const normalForms = new WeakMap<Term, Term>();

export function normalise(term: Term): Term {
  if (term.kind === "variable") return term;
  return normalForms.get(term) ?? freeOfCharge(() => foldTerm(term, normaliseHead, normalForms));
}

/** Below this depth a term may be a large DAG, and gets the walk that keeps sharing. */
const MOST_DIRECT_DEPTH = 4;

/**
 * The normal form of a term with values put for its variables, in one pass that builds no term on the
 * way. Precondition: the values are in normal form.
 */
export function rewrite(term: Term, values: Substitution, depth = 0): Term {
  if (term.kind === "variable") return values.get(term) ?? term;
  if (values.size === 0 || !mentions(term, (variable) => values.has(variable)))
    return normalise(term);
  if (term.kind === "binder" || depth > MOST_DIRECT_DEPTH)
    return normalise(substitute(term, values));

  const normal =
    rewriteLinear(term, values) ??
    normaliseHead(
      term,
      term.operands.map((operand) => rewrite(operand, values, depth + 1)),
    );
  normalForms.set(normal, normal);
  return normal;
}

/** `undefined` unless the term is a linear sum of variables, or compares two. */
function rewriteLinear(term: Term, values: Substitution): Term | undefined {
  if (term.kind !== "operation" || term.operands[0].sort !== INT) return undefined;

  const { operator, operands } = term;
  const isComparison = operator === "=" || operator === "<=" || operator === "<";
  if (!isComparison && !isArithmetic(term)) return undefined;

  const total = new Map<Term, bigint>();
  let isLinear = true;
  const add = (sign: bigint, side: Term): void => {
    affineOf(side).forEach((factor, atom) => {
      isLinear &&= atom.operands.length === 0;
      accumulate(total, sign * factor, affineOf(values.get(atom as Variable) ?? atom));
    });
  };

  add(1n, isComparison ? operands[1] : term);
  if (isComparison) add(-1n, operands[0]);

  if (!isLinear) return undefined;
  if (!isComparison) return integerSum(total);
  return operator === "=" ? isZero(total) : nonNegative(total, operator === "<");
}

function normaliseHead(term: Term, operands: Term[]): Term {
  const first = operands[0];
  const second = operands[1];

  if (term.kind !== "operation") return reduceAccess(term, operands);

  switch (term.operator) {
    case "and":
      return and(operands);
    case "or":
      return or(operands);
    case "not":
      return negate(first);
    case "=>":
      return or([negate(first), second]);
    case "ite":
      return ite(first, second, operands[2]);
    case "=":
      return equation(first, second);
    case "distinct":
      return operands.length > MOST_DISTINCT
        ? withOperands(term, operands)
        : pairwiseDistinct(operands);
    case "<":
    case "<=":
      if (first.sort !== INT) return withOperands(term, operands);
      return nonNegative(subtract(affineOf(second), affineOf(first)), term.operator === "<");
    case "+":
    case "-":
    case "*":
    case "bag.union_disjoint":
    case "set.union": {
      const whole = withOperands(term, operands);
      return (isAdditive(term.sort) && termOfSum(sumOf(whole), term.sort)) || whole;
    }
    default:
      return withOperands(term, operands);
  }
}

function negate(formula: Term): Term {
  if (!isOperation(formula, "<=") || formula.operands[0] !== ZERO) return not(formula);
  return nonNegative(combine([[-1n, affineOf(formula.operands[1])]]), true);
}

function nonNegative(form: Affine, isStrict: boolean): Term {
  return atMost(ZERO, integerSum(isStrict ? subtract(form, atomic(ONE)) : form));
}

function pairwiseDistinct(terms: readonly Term[]): Term {
  return and([...pairsOf(terms)].map((pair) => not(equation(pair[1], pair[0]))));
}

/** Precondition: both sides are in normal form. */
export function equation(first: Term, second: Term): Term {
  if (first.sort === INT) return isZero(subtract(affineOf(first), affineOf(second)));

  if (isConstruction(first) && isConstruction(second)) {
    if (first.symbol !== second.symbol) return FALSE;
    return and(first.operands.map((field, at) => equation(field, second.operands[at])));
  }
  return byAge(first, second) > 0 ? equal(second, first) : equal(first, second);
}

/** In lowest terms, with a positive factor for the oldest atom. */
function isZero(form: Affine): Term {
  let divisor = 0n;
  let leading: Term | undefined;

  form.forEach((factor, atom) => {
    if (divisor !== 1n) divisor = greatestCommonDivisor(divisor, factor);
    if (atom !== ONE && (leading === undefined || byAge(leading, atom) > 0)) leading = atom;
  });
  if (leading === undefined) return boolean(form.size === 0);

  const isNegative = (form.get(leading) as bigint) < 0n;
  return equal(ZERO, integerSum(form, isNegative ? -divisor : divisor));
}

function ordered(terms: readonly Term[]): readonly Term[] {
  return terms.length < 2 ? terms : terms.toSorted(byAge);
}

export function isAdditive(sort: Sort): boolean {
  return sort === INT || isBagSort(sort) || isSetSort(sort);
}

export function sumOperators(sort: Sort): readonly [plus: string, zero: string] {
  return isBagSort(sort) ? ["bag.union_disjoint", "bag.empty"] : ["set.union", "set.empty"];
}

/** A term of an additive sort as a sum. Precondition: its operands are in normal form. */
export function sumOf(term: Term): Affine {
  if (term.sort === INT) return affineOf(term);

  const [plus, zero] = sumOperators(term.sort);
  const summands = (part: Term): readonly Term[] =>
    isOperation(part, plus) ? part.operands : [part];
  const parts = summands(term)
    .flatMap(summands)
    .filter((part) => !isOperation(part, zero));
  return combine(parts.map((part) => [1n, atomic(part)]));
}

/** Bags and sets have no negative multiples. */
export function termOfSum(form: Affine, sort: Sort): Term | undefined {
  if (sort === INT) return integerSum(form);

  const counts = [...form.values()];
  const total = counts.reduce((first, second) => first + second, 0n);
  if (counts.some((count) => count < 0n) || total > MOST_SUMMANDS) return undefined;

  const [plus, zero] = sumOperators(sort);
  const parts = ordered([...form.keys()]).flatMap((part) => {
    return Array<Term>(isBagSort(sort) ? Number(form.get(part)) : 1).fill(part);
  });
  return parts.length === 1 ? parts[0] : operation(parts.length > 0 ? plus : zero, parts, sort);
}

/** Precondition: the divisor divides every factor. */
function integerSum(form: Affine, divisor = 1n): Term {
  const summands = ordered(atomsOf(form)).map((atom) => {
    return scale((form.get(atom) as bigint) / divisor, atom);
  });

  const constant = form.get(ONE);
  if (constant !== undefined) summands.push(integer(constant / divisor));
  return summands.length > 1 ? operation("+", summands, INT) : (summands[0] ?? ZERO);
}

/** Reads an equation in normal form as the definition of its newest variable that may be defined. */
export function solve(
  formula: Term,
  mayDefine: (variable: Variable) => boolean,
): readonly [Variable, Term] | undefined {
  if (!isOperation(formula, "=")) return undefined;

  const first = formula.operands[0];
  const second = formula.operands[1];
  const isSum = first.sort === INT;
  const form = isSum ? subtract(affineOf(second), affineOf(first)) : undefined;
  const candidates = ordered(form ? atomsOf(form) : formula.operands);

  for (let index = candidates.length - 1; index >= 0; index--) {
    const variable = candidates[index];
    if (variable.kind !== "variable" || !mayDefine(variable)) continue;

    const factor = form?.get(variable) ?? 1n;
    if (factor !== 1n && factor !== -1n) continue;

    const otherSide = variable === first ? second : first;
    const value = form ? integerSum(withoutAtom(form, variable), -factor) : otherSide;
    if (!mentions(value, (other) => other === variable)) return [variable, value];
  }
  return undefined;
}

const knownVariables = new WeakMap<Term, ReadonlySet<Variable>>();

export function variablesOf(term: Term): ReadonlySet<Variable> {
  return entryOf(knownVariables, term, () => freeVariables([term]));
}

/** Most terms are shallow and short-lived, so their variables are not worth collecting. */
export function mentions(term: Term, isWanted: (variable: Variable) => boolean): boolean {
  return term.kind === "variable" ? isWanted(term) : mentionsBelow(term, isWanted, 0);
}

function mentionsBelow(
  term: Term,
  isWanted: (variable: Variable) => boolean,
  depth: number,
): boolean {
  if (term.kind === "binder" || depth === MOST_DIRECT_DEPTH) {
    for (const variable of variablesOf(term)) if (isWanted(variable)) return true;
    return false;
  }

  const { operands } = term;
  for (let index = 0; index < operands.length; index++) {
    const operand = operands[index];
    if (
      operand.kind === "variable" ? isWanted(operand) : mentionsBelow(operand, isWanted, depth + 1)
    )
      return true;
  }
  return false;
}

/** A term of an uninterpreted sort. Two of them are taken to differ unless they are the same. */
export function isLocation(term: Term): boolean {
  return term.sort.symbol.kind === "uninterpreted";
}

export function isLocationEquation(formula: Term): boolean {
  return isOperation(formula, "=") && formula.operands.every(isLocationName);
}

export function isLocationName(term: Term): boolean {
  return term.kind === "variable" && isLocation(term);
}

export function isLocationDisequation(formula: Term): boolean {
  return isOperation(formula, "not") && isLocationEquation(formula.operands[0]);
}
