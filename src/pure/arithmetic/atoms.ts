/** Integer terms as linear sums, and inequalities as Boolean constants that a SAT solver can set. */
import { and, not, or } from "../../logic/builders.js";
import { entryOf } from "../../logic/containers.js";
import { BOOL, INT } from "../../logic/sorts.js";
import { isOperation, newVariable, type Term, type Variable } from "../../logic/terms.js";
import { boolean, integerOf, TRUE } from "../../logic/values.js";
import type { Effort } from "./effort.js";
import {
  addScaled,
  atomic,
  complement,
  constantOf,
  constantSum,
  directionOf,
  isConstant,
  type Linear,
  scaled,
  shifted,
  tighten,
} from "./linear.js";

/** An integer term is one of several sums, under guards of which exactly one holds. */
export type Cases = readonly { readonly guard: Term; readonly sum: Linear<number> }[];

export class Atoms {
  /** What each unknown stands for: a constant, or a term that is not linear. */
  readonly unknowns: Term[] = [];
  /** Facts about the unknowns that stand for quotients. */
  readonly definitions: Term[] = [];

  private readonly numbers = new Map<Term, number>();
  private readonly names = new Map<string, Variable>();
  private readonly inequalities = new Map<Term, Linear<number>>();

  constructor(private readonly effort: Effort) {}

  unknownFor(term: Term): number {
    return entryOf(this.numbers, term, () => this.unknowns.push(term) - 1);
  }

  /** The sum that is at least 0 exactly if the literal holds, if it is one of ours. */
  inequalityOf(literal: Term): Linear<number> | undefined {
    if (!isOperation(literal, "not")) return this.inequalities.get(literal);

    const sum = this.inequalities.get(literal.operands[0]);
    return sum && complement(sum);
  }

  atLeastZero(given: Linear<number>): Term {
    if (isConstant(given)) return boolean(constantOf(given) >= 0n);

    const tightened = tighten(given);
    const { key, isPositive } = directionOf(tightened);
    const sum = isPositive ? tightened : complement(tightened);

    const name = entryOf(this.names, key + constantOf(sum), () => newVariable("inequality", BOOL));
    this.inequalities.set(name, sum);
    return isPositive ? name : not(name);
  }

  isZero(sum: Linear<number>): Term {
    return and([this.atLeastZero(sum), this.atLeastZero(scaled(-1n, sum))]);
  }

  /** The formula that says of `right − left` what the test says of a sum. */
  compare(left: Cases, right: Cases, test: (difference: Linear<number>) => Term): Term {
    const differences = this.combine(right, left, (high, low) => addScaled(high, -1n, low));
    return or(differences.map(({ guard, sum }) => and([guard, test(sum)])));
  }

  /** The remainder of a sum by a positive divisor, with `quotient` as the name of the quotient. */
  remainder(
    dividend: Linear<number>,
    divisor: bigint,
    quotient: Term,
    guard: Term = TRUE,
  ): Linear<number> {
    const rest = addScaled(dividend, -divisor, atomic(this.unknownFor(quotient)));
    const bounds = [rest, shifted(scaled(-1n, rest), divisor - 1n)].map((sum) =>
      this.atLeastZero(sum),
    );
    this.definitions.push(or([not(guard), and(bounds)]));
    return rest;
  }

  /** Precondition: the term is an integer, and `operands` has the cases of its integer operands. */
  casesOf(term: Term, operands: readonly Cases[]): Cases {
    const value = integerOf(term);
    if (value !== undefined) return always(constantSum(value));

    const linear =
      term.kind === "operation" ? this.apply(term.operator, term, operands) : undefined;
    return linear ?? always(atomic(this.unknownFor(term)));
  }

  private apply(operator: string, term: Term, operands: readonly Cases[]): Cases | undefined {
    const accumulate = (sign: bigint, parts: readonly Cases[]): Cases => {
      return parts.reduce((left, right) =>
        this.combine(left, right, (first, second) => addScaled(first, sign, second)),
      );
    };

    switch (operator) {
      case "+":
        return accumulate(1n, operands);
      case "-":
        return accumulate(
          -1n,
          operands.length > 1 ? operands : [always(constantSum(0n)), operands[0]],
        );
      case "*":
        return this.product(operands);
      case "abs":
        return operands[0].flatMap(({ guard, sum }) => [
          { guard: and([guard, this.atLeastZero(sum)]), sum },
          { guard: and([guard, not(this.atLeastZero(sum))]), sum: scaled(-1n, sum) },
        ]);
      case "div":
      case "mod":
        return this.division(term, operands[0]);
      default:
        return undefined;
    }
  }

  private product(factors: readonly Cases[]): Cases | undefined {
    const varying = factors.filter((cases) => !cases.every(({ sum }) => isConstant(sum)));
    if (varying.length > 1) return undefined;

    return factors.reduce((left, right) => {
      return this.combine(left, right, (first, second) => {
        return isConstant(first)
          ? scaled(constantOf(first), second)
          : scaled(constantOf(second), first);
      });
    });
  }

  private division(term: Term, dividend: Cases): Cases | undefined {
    const divisor = integerOf(term.operands[1]);
    if (divisor === undefined || divisor <= 0n) return undefined;

    const quotient = newVariable("quotient", INT);
    const remainders = dividend.map(({ guard, sum }) => {
      return { guard, sum: this.remainder(sum, divisor, quotient, guard) };
    });
    return isOperation(term, "mod") ? remainders : always(atomic(this.unknownFor(quotient)));
  }

  private combine(
    left: Cases,
    right: Cases,
    join: (first: Linear<number>, second: Linear<number>) => Linear<number>,
  ): Cases {
    this.effort.spend((left.length * right.length) ** 2);
    return left.flatMap((first) => {
      return right.map((second) => {
        return { guard: and([first.guard, second.guard]), sum: join(first.sum, second.sum) };
      });
    });
  }
}

function always(sum: Linear<number>): Cases {
  return [{ guard: TRUE, sum }];
}
