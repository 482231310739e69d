/**
 * Entailments that follow from monotonicity alone: A ⊨ B if B is A with conjuncts dropped and
 * disjuncts added, at any depth. Two unfoldings of one shape are compared in about linear time, where
 * a search would visit the heaps that they describe.
 */
import type { Budget } from "../../logic/budget.js";
import { and, not, or } from "../../logic/builders.js";
import { descend, type Recursion, unwind } from "../../logic/recursion.js";
import { isOperation, type Operation, type Term } from "../../logic/terms.js";
import { subterms } from "../../logic/traversal.js";
import { FALSE, TRUE } from "../../logic/values.js";
import { isSplit, partsOf } from "./formulas.js";

/** The test is only a shortcut, so it gives up after this many steps for each subterm. */
const STEPS_PER_SUBTERM = 20;

/** Whether the formulas that are not negations entail one of the negated ones. */
export function hasSubsumedNegation(formulas: readonly Term[], budget: Budget): boolean {
  const subsumption = new Subsumption(STEPS_PER_SUBTERM * subterms(formulas).length, budget);
  const negations = formulas.filter((formula) => isOperation(formula, "not"));
  const premises = formulas.filter((formula) => !isOperation(formula, "not"));

  return unwind(subsumption.entails(and(premises), or(negations.map(not))));
}

class Subsumption {
  private readonly memo = new Map<string, boolean>();

  constructor(
    private steps: number,
    private readonly budget: Budget,
  ) {}

  *entails(left: Term, right: Term): Recursion<boolean> {
    if (left === right || left === FALSE || right === TRUE) return true;
    this.budget.tick();
    if (--this.steps < 0) return false;

    const key = `${left.id} ${right.id}`;
    const result = this.memo.get(key) ?? (yield* descend(this.byRule(left, right)));
    this.memo.set(key, result);
    return result;
  }

  private *byRule(left: Term, right: Term): Recursion<boolean> {
    if (isOperation(right, "and")) return yield* this.all([left], right.operands);
    if (isOperation(left, "or")) return yield* this.all(left.operands, [right]);
    if (isOperation(right, "or") && (yield* this.some([left], right.operands))) return true;
    if (isOperation(left, "and")) return yield* this.some(left.operands, [right]);
    if (left.kind !== "operation" || !isOperation(right, left.operator)) return false;

    if (isSplit(left)) return yield* this.splitEntails(left, right);
    if (left.operator !== "not" && left.operator !== "wand") return false;

    const isAntitone = yield* this.entails(right.operands[0], left.operands[0]);
    return isAntitone && (yield* this.all(left.operands.slice(1), right.operands.slice(1)));
  }

  private *all(lefts: readonly Term[], rights: readonly Term[]): Recursion<boolean> {
    for (const left of lefts) {
      for (const right of rights) if (!(yield* this.entails(left, right))) return false;
    }
    return true;
  }

  private *some(lefts: readonly Term[], rights: readonly Term[]): Recursion<boolean> {
    for (const left of lefts) {
      for (const right of rights) if (yield* this.entails(left, right)) return true;
    }
    return false;
  }

  private *splitEntails(left: Operation, right: Operation): Recursion<boolean> {
    if (yield* this.match(left.operands, right.operands)) return true;
    return yield* this.match(partsOf(left), partsOf(right));
  }

  /** Each part on the right takes a part of its own on the left, and `true` takes the rest. */
  private *match(lefts: readonly Term[], rights: readonly Term[]): Recursion<boolean> {
    const counts = new Map<Term, number>();
    for (const left of lefts) counts.set(left, (counts.get(left) ?? 0) + 1);

    const take = (left: Term): boolean => {
      const count = counts.get(left) ?? 0;
      if (count > 1) counts.set(left, count - 1);
      else counts.delete(left);
      return count > 0;
    };

    const unmatched = rights.filter((right) => right !== TRUE && !take(right));
    if (unmatched.some((right) => isOperation(right, "pto"))) return false;

    for (const right of unmatched) {
      const partner = yield* this.partnerOf(right, counts.keys());
      if (partner === undefined) return false;
      take(partner);
    }
    return counts.size === 0 || rights.includes(TRUE);
  }

  private *partnerOf(right: Term, lefts: Iterable<Term>): Recursion<Term | undefined> {
    for (const left of lefts) if (yield* this.entails(left, right)) return left;
    return undefined;
  }
}
