/**
 * Rewriting with what is known. Boolean structure becomes `and`, `or`, `not` and `exists`, equations
 * between constructors become equations between fields, and an atom that the query asserts outright
 * is replaced by its truth value.
 */
import type { Budget } from "../../logic/budget.js";
import {
  and,
  atMost,
  distinct,
  equal,
  exists,
  implies,
  ite,
  lessThan,
  not,
  or,
  scale,
  sep,
  sum,
  wsep,
} from "../../logic/builders.js";
import { entryOf, pairsOf } from "../../logic/containers.js";
import { reduceAccess } from "../../logic/datatypes.js";
import type { Operator } from "../../logic/operators.js";
import { BOOL, INT, type Sort } from "../../logic/sorts.js";
import {
  call,
  isConstruction,
  isOperation,
  isSpatial,
  newVariable,
  type Operation,
  type Term,
  withOperands,
} from "../../logic/terms.js";
import { foldTerm } from "../../logic/traversal.js";
import { FALSE, integerOf, isValue, TRUE } from "../../logic/values.js";
import { isRecursive } from "./value-patterns.js";

export function choose(condition: Term, whenTrue: Term, whenFalse: Term): Term {
  if (whenTrue === whenFalse) return whenTrue;
  return or([and([condition, whenTrue]), and([not(condition), whenFalse])]);
}

export class Simplifier {
  private memo = new Map<Term, Term>();
  private readonly truths = new Map<Term, Term>();
  /** The asserted `distinct`s in which a term occurs. */
  private readonly groups = new Map<Term, Set<Term>>();
  private readonly anonymous = new Set<Term>();
  /** Gives each equation one orientation. */
  private readonly ranks = new Map<Term, number>();

  constructor(private readonly budget: Budget) {}

  /** The caller must assert these simplified formulas as they are: here they become `true`. */
  assume(facts: readonly Term[]): void {
    for (const fact of facts) {
      if (isOperation(fact, "not")) this.truths.set(fact.operands[0], FALSE);
      else this.truths.set(fact, TRUE);

      for (const term of isOperation(fact, "distinct") ? fact.operands : []) {
        entryOf(this.groups, term, () => new Set<Term>()).add(fact);
      }
    }
    this.memo = new Map();
  }

  /** A location that equals no other term. It therefore never occurs in a simplified formula. */
  newAnonymousLocation(sort: Sort): Term {
    const location = newVariable("anonymous", sort);
    this.anonymous.add(location);
    return location;
  }

  isAnonymous(location: Term): boolean {
    return this.anonymous.has(location);
  }

  simplify(root: Term): Term {
    const combine = (term: Term, operands: Term[]): Term => {
      this.budget.tick();
      return this.known(this.rewrite(term, operands));
    };
    return foldTerm(root, combine, this.memo, (term) => {
      return term.kind === "binder" && !isSpatial(term) ? term : undefined;
    });
  }

  equal(left: Term, right: Term): Term {
    this.budget.tick();
    if (!isConstruction(left) && !isConstruction(right)) return this.atomicEqual(left, right);

    const conditions: Term[] = [];
    const pending = new Set([equal(left, right)]);

    for (const equation of pending) {
      this.budget.tick();
      if (!isOperation(equation, "=")) conditions.push(equation);
      else conditions.push(this.decompose(equation.operands[0], equation.operands[1], pending));
    }
    return and(conditions);
  }

  distinct(terms: readonly Term[]): Term {
    if (new Set(terms).size < terms.length) return FALSE;
    if (terms.length < 2 || this.areKnownDistinct(terms)) return TRUE;
    if (terms.length > 2 && terms[0].sort !== BOOL && !terms.some(isConstruction)) {
      return distinct(terms);
    }

    return and(Array.from(pairsOf(terms), ([one, other]) => not(this.equal(one, other))));
  }

  /** Adds the equations between fields to `pending`, and gives what else must hold. */
  private decompose(left: Term, right: Term, pending: Set<Term>): Term {
    const [built, other] = isConstruction(left) ? [left, right] : [right, left];
    if (!isConstruction(built)) return this.atomicEqual(left, right);

    if (isConstruction(other)) {
      if (built.symbol !== other.symbol) return FALSE;
      built.operands.forEach((field, index) => pending.add(equal(field, other.operands[index])));
      return TRUE;
    }
    if (isValue(built) || isRecursive(built.sort)) return this.atomicEqual(left, right);

    const { selectors, tester } = built.symbol;
    selectors.forEach((it, index) => pending.add(equal(built.operands[index], call(it, [other]))));
    return call(tester, [other]);
  }

  private atomicEqual(left: Term, right: Term): Term {
    if (left === right) return TRUE;
    if (left.sort === BOOL) return choose(left, right, not(right));
    if (this.anonymous.has(left) || this.anonymous.has(right)) return FALSE;
    if (this.areKnownDistinct([left, right])) return FALSE;

    const isOrdered = this.rankOf(left) < this.rankOf(right);
    return this.known(isOrdered ? equal(left, right) : equal(right, left));
  }

  private areKnownDistinct(terms: readonly Term[]): boolean {
    for (const group of this.groups.get(terms[0]) ?? []) {
      if (terms.every((term) => this.groups.get(term)?.has(group))) return true;
    }
    return false;
  }

  private rankOf(term: Term): number {
    return entryOf(this.ranks, term, () => this.ranks.size);
  }

  private known(formula: Term): Term {
    return this.truths.get(formula) ?? formula;
  }

  private rewrite(term: Term, operands: readonly Term[]): Term {
    if (term.kind === "operation") return this.rewriteOperation(term, operands);
    if (term.kind === "call") return reduceAccess(term, operands);
    if (term.kind !== "binder" || term.binder === "lambda") return withOperands(term, operands);

    const [body] = operands;
    if (term.binder === "exists") return exists(term.variables, body);
    return not(exists(term.variables, not(body)));
  }

  private rewriteOperation(term: Operation, operands: readonly Term[]): Term {
    const [first, second, third] = operands;

    switch (term.operator) {
      case "not":
        return not(first);
      case "and":
        return and(operands);
      case "or":
        return or(operands);
      case "=>":
        return implies(first, second);
      case "ite":
        return term.sort === BOOL ? choose(first, second, third) : ite(first, second, third);
      case "=":
        return this.equal(first, second);
      case "xor":
      case "distinct":
        return this.distinct(operands);
      case "sep":
      case "wsep":
        return rewriteSplit(term.operator, operands);
      case "wand":
        return rewriteWand(term, first, second);
      case "index":
        return and([second, withOperands(term, [first, TRUE])]);
      default:
        return foldIntegers(term, operands) ?? withOperands(term, operands);
    }
  }
}

/** π ∗ A ≡ π ∧ (true ∗ A) for a heap-free π, and true ∗ true ≡ true. */
function rewriteSplit(operator: Operator, operands: readonly Term[]): Term {
  const pure = operands.filter((operand) => !isSpatial(operand));
  const parts = operands.filter(isSpatial).concat(pure.length > 0 ? [TRUE] : []);
  return and([...pure, operator === "sep" ? sep(parts) : wsep(parts)]);
}

/** x ↦ v −∗ (A −∗ B) ≡ (x ↦ v ∗ A) −∗ B, which keeps a run of cells apart by one `distinct`. */
function rewriteWand(wand: Operation, premise: Term, conclusion: Term): Term {
  if (premise === FALSE || conclusion === TRUE) return TRUE;
  if (!isOperation(premise, "pto") || !isOperation(conclusion, "wand")) {
    return withOperands(wand, [premise, conclusion]);
  }

  const [inner, last] = conclusion.operands;
  return withOperands(wand, [rewriteSplit("sep", [premise, inner]), last]);
}

function foldIntegers({ operator }: Operation, operands: readonly Term[]): Term | undefined {
  const [first, ...rest] = operands;
  if (first?.sort !== INT || operands.some((it) => integerOf(it) === undefined)) return undefined;

  if (operator === "+") return sum(operands);
  if (operator === "<") return lessThan(first, rest[0]);
  if (operator === "<=") return atMost(first, rest[0]);
  if (operator !== "-") return undefined;
  return rest.length === 0 ? scale(-1n, first) : sum([first, scale(-1n, sum(rest))]);
}
