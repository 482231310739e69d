/**
 * A normal form for pure terms, under which most side conditions are literally among the facts.
 * Sums of integers, bags and sets are flat and ordered, and a comparison of integers has the form
 * `0 = sum` or `0 ≤ sum`.
 */
import { and, equal, ite, not, or } from "../logic/builders.js";
import { pairsOf } from "../logic/containers.js";
import { equateFields, reduceAccess } from "../logic/datatypes.js";
import { INT, REAL } from "../logic/sorts.js";
import { substitute, type Substitution } from "../logic/substitution.js";
import { TermCache } from "../logic/term-cache.js";
import {
  isConstruction,
  isOperation,
  isSpatial,
  type Term,
  type Variable,
  withOperands,
} from "../logic/terms.js";
import { foldTerm } from "../logic/traversal.js";
import { ZERO } from "../logic/values.js";
import { freeOfCharge } from "../logic/work-clock.js";
import { affineOf, isArithmetic } from "../pure/arithmetic/affine.js";
import { accumulate, combine, subtract } from "../pure/arithmetic/linear.js";
import { byAge } from "../pure/arithmetic/age.js";
import { isWordSort } from "../pure/words/sums.js";
import { concatenation, isSequenceSort, lengthOf, sequenceEquation } from "./sequences.js";
import { integerSum, isZero } from "../pure/arithmetic/sums.js";
import { isAdditive, nonNegative, sumOf, termOfSum } from "./sums.js";
import { mentions, MOST_DIRECT_DEPTH } from "./variables.js";
import { negateOrder, normaliseWords, wordEquation } from "./words.js";
import { isScaled } from "../logic/shares.js";
import {
  isAtMostFraction,
  isLessFraction,
  isSameFraction,
  sumOfFractions,
} from "../logic/fractions.js";

/** A longer `distinct` is left as it is. */
const MOST_DISTINCT = 12;

const normalForms = new TermCache<Term>();

export function normalise(term: Term): Term {
  if (term.kind === "variable") return term;
  return normalForms.get(term) ?? freeOfCharge(() => foldTerm(term, normaliseHead, normalForms));
}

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
  if (isScaled(term)) return withOperands(term, [sumOfFractions([first]), second]);
  // The checker compares two wands connective by connective.
  if (isSpatial(term)) return withOperands(term, operands);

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
      if (first.sort === REAL) {
        return (term.operator === "<" ? isLessFraction : isAtMostFraction)(first, second);
      }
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
    case "seq.++":
      return concatenation(operands, term.sort);
    case "seq.len":
      return integerSum(affineOf(lengthOf(first)));
    default:
      return term.operator.startsWith("bv")
        ? normaliseWords(term, operands)
        : withOperands(term, operands);
  }
}

function negate(formula: Term): Term {
  if (!isOperation(formula, "<=") || formula.operands[0] !== ZERO) return negateOrder(formula);
  return nonNegative(combine([[-1n, affineOf(formula.operands[1])]]), true);
}

function pairwiseDistinct(terms: readonly Term[]): Term {
  return and([...pairsOf(terms)].map((pair) => not(equation(pair[1], pair[0]))));
}

/** Precondition: both sides are in normal form. */
export function equation(first: Term, second: Term): Term {
  if (first.sort === INT) return isZero(subtract(affineOf(first), affineOf(second)));
  if (isWordSort(first.sort)) return wordEquation(first, second);
  if (first.sort === REAL && isSameFraction(first, second).kind === "literal") {
    return isSameFraction(first, second);
  }
  if (isSequenceSort(first.sort)) return sequenceEquation(first, second, equation);

  if (isConstruction(first) && isConstruction(second)) return equateFields(first, second, equation);
  return byAge(first, second) > 0 ? equal(second, first) : equal(first, second);
}
