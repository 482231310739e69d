/** Puts bindings into a term, and brings it to a form in which equations can be solved. */
import { and, equal, ite, not, or } from "../logic/builders.js";
import { pairsOf } from "../logic/containers.js";
import { equateFields, reduceAccess } from "../logic/datatypes.js";
import { INT, isBagSort } from "../logic/sorts.js";
import { TermCache } from "../logic/term-cache.js";
import {
  isConstruction,
  isOperation,
  type Operation,
  type Term,
  withOperands,
} from "../logic/terms.js";
import { ZERO } from "../logic/values.js";
import { charge, freeOfCharge, STEP } from "../logic/work-clock.js";
import { affineOf, isArithmetic } from "../pure/arithmetic/affine.js";
import { bagDifference, bagEquation, bagOrder, bagSum } from "./bags.js";
import { atLeastZero, gapBetween, isZero, integerSum } from "../pure/arithmetic/sums.js";

/** Nearly all terms are shallow, and deeper ones are finished from the inside out. */
const MAXIMUM_DEPTH = 200;

class TooDeep extends Error {
  constructor(readonly term: Term) {
    super("the term is too deep to simplify in one go");
  }
}

/** Terms that are known to be their own results while none of their variables is bound. */
const simplified = new TermCache<true>();

export class Simplifier {
  private readonly results = new Map<Term, Term>();

  constructor(
    private readonly bindings: ReadonlyMap<Term, Term>,
    /** Told whenever a result rests on two elements being different. */
    private readonly noteApart: (one: Term, other: Term) => void,
  ) {}

  simplify(root: Term): Term {
    const pending = [root];

    for (;;) {
      try {
        const result = this.visit(pending[pending.length - 1], 0);
        if (pending.pop() === root) return result;
      } catch (error) {
        if (!(error instanceof TooDeep)) throw error;
        pending.push(error.term);
      }
    }
  }

  private visit(term: Term, depth: number): Term {
    const bound = term.kind === "variable" ? this.bindings.get(term) : undefined;
    if (bound === undefined && term.operands.length === 0) return term;
    if (bound?.kind === "element" || bound?.kind === "literal") return bound;

    const known = this.results.get(term);
    if (known !== undefined) return known;
    if (depth > MAXIMUM_DEPTH) throw new TooDeep(term);

    const operands = term.operands.map((operand) => this.visit(operand, depth + 1));
    const result = bound ? this.visit(bound, depth + 1) : this.rebuild(term, operands);
    this.results.set(term, result);
    return result;
  }

  private rebuild(term: Term, operands: Term[]): Term {
    charge(STEP.term);
    const isUnchanged = operands.every((operand, position) => operand === term.operands[position]);
    if (isUnchanged && simplified.get(term)) return term;

    const result = freeOfCharge(() => this.combine(term, operands));
    if (result === term) simplified.set(term, true);
    return result;
  }

  private combine(term: Term, operands: Term[]): Term {
    return term.kind === "operation" ? this.operate(term, operands) : reduceAccess(term, operands);
  }

  private operate(term: Operation, operands: Term[]): Term {
    const [first, second, third] = operands;

    switch (term.operator) {
      case "not":
        return negation(first);
      case "and":
        return and(operands);
      case "or":
        return or(operands);
      case "=>":
        return or([negation(first), second]);
      case "ite":
        return ite(first, second, third);
      case "=":
        return this.equation(first, second);
      case "distinct":
        return and(
          [...pairsOf(operands)].map(([one, other]) => negation(this.equation(one, other))),
        );
      case "bag.union_disjoint":
        return bagSum(operands, term.sort);
      case "bag.difference_subtract":
        return bagDifference(first, second);
      case "bag.<":
      case "bag.<=":
        return bagOrder(term.operator, first, second);
      default:
        return (first?.sort === INT && arithmetic(term, operands)) || withOperands(term, operands);
    }
  }

  /** Precondition: both sides are simplified. */
  equation(left: Term, right: Term): Term {
    if (left.kind === "literal" && right.kind === "literal") return equal(left, right);
    if (left.sort === INT) return isZero(gapBetween(left, right));
    if (isBagSort(left.sort)) return bagEquation(left, right);

    if (left.kind === "element" && right.kind === "element" && left !== right) {
      this.noteApart(left, right);
    }
    if (!isConstruction(left) || !isConstruction(right)) return equal(left, right);
    return equateFields(left, right, (one, other) => this.equation(one, other));
  }
}

export function isInequality(formula: Term): boolean {
  return isOperation(formula, "<=") && formula.operands[0].sort === INT;
}

/** Precondition: the formula is simplified. */
function negation(formula: Term): Term {
  return isInequality(formula)
    ? atLeastZero(gapBetween(ZERO, formula.operands[1], 1n))
    : not(formula);
}

function arithmetic(term: Operation, operands: readonly Term[]): Term | undefined {
  const [first, second] = operands;

  if (isArithmetic(term)) return integerSum(affineOf(withOperands(term, operands)));
  if (term.operator === "<") return atLeastZero(gapBetween(second, first, 1n));
  return term.operator === "<=" ? atLeastZero(gapBetween(second, first)) : undefined;
}
