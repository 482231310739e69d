/** Heap-free conditions under which one formula entails another, part by part. */
import type { Budget } from "../../logic/budget.js";
import { and, EMP, equal, not, or } from "../../logic/builders.js";
import { entryOf } from "../../logic/containers.js";
import { equateFields } from "../../logic/datatypes.js";
import { areIdentical } from "../../logic/intern-table.js";
import { BOOL } from "../../logic/sorts.js";
import { isOperation, isSpatial, operation, type Term } from "../../logic/terms.js";
import { FALSE, TRUE } from "../../logic/values.js";
import { Pairings } from "../guesses/pairings.js";

export class Monotonicity {
  private readonly conditions = new Map<Term, Map<Term, Term>>();
  private readonly pairings: Pairings;

  constructor(private readonly budget: Budget) {
    this.pairings = new Pairings(budget);
  }

  /** Where the result is true, each heap of `left` is one of `right`. */
  entails(left: Term, right: Term): Term {
    if (left === right || areMirrored(left, right)) return TRUE;
    this.budget.tick();

    const known = entryOf(this.conditions, left, () => new Map<Term, Term>());
    return entryOf(known, right, () => this.byRule(left, right));
  }

  private byRule(left: Term, right: Term): Term {
    const cases = (formula: Term, operator: string): readonly Term[] => {
      return isSpatial(formula) && isOperation(formula, operator) ? formula.operands : [];
    };
    const [goals, premises] = [cases(right, "and"), cases(left, "or")];
    if (goals.length > 0) return and(goals.map((goal) => this.entails(left, goal)));
    if (premises.length > 0) return and(premises.map((premise) => this.entails(premise, right)));

    return or([
      isSpatial(left) ? FALSE : not(left),
      isSpatial(right) ? this.byParts(left, right) : right,
      ...cases(right, "or").map((goal) => this.entails(left, goal)),
      ...cases(left, "and").map((premise) => this.entails(premise, right)),
    ]);
  }

  private byParts(left: Term, right: Term): Term {
    if (right.kind !== "operation" || !isOperation(left, right.operator)) return FALSE;
    const [[first, second], [otherFirst, otherSecond]] = [left.operands, right.operands];

    switch (right.operator) {
      case "pto":
        if (first.sort !== otherFirst.sort || second.sort !== otherSecond.sort) return FALSE;
        if ([first, second, otherFirst, otherSecond].some(isSpatial)) return FALSE;
        return and([equal(first, otherFirst), equateFields(second, otherSecond, equal)]);
      case "not":
        return this.entails(otherFirst, first);
      case "wand":
        return and([this.entails(otherFirst, first), this.entails(second, otherSecond)]);
      case "sep":
      case "wsep":
        return this.byGroups(right.operator, left.operands, right.operands);
      default:
        return FALSE;
    }
  }

  /** Each part on the left goes into the group of exactly one part on the right. */
  private byGroups(operator: string, lefts: readonly Term[], rights: readonly Term[]): Term {
    const owners = this.pairings.guess(lefts, rights);
    if (owners === undefined) return FALSE;

    const groups = rights.map((): Term[] => []);
    lefts.forEach((left, position) => (groups[owners[position]] ?? groups[0]).push(left));

    const joined = groups.map((group) => {
      return group.length < 2 ? (group[0] ?? EMP) : operation(operator, group, BOOL);
    });
    return and(rights.map((right, position) => this.entails(joined[position], right)));
  }
}

/** One equation or disequation, written both ways round. */
function areMirrored(left: Term, right: Term): boolean {
  const isSymmetric = ["=", "distinct"].some(
    (it) => isOperation(left, it) && isOperation(right, it),
  );
  return isSymmetric && areIdentical(left.operands, right.operands.toReversed());
}
