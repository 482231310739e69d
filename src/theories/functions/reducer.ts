/** Symbolic computation: a call is replaced by its body where its operands show which case applies. */
import { foldOperation } from "../../evidence/model/folding.js";
import type { Budget } from "../../logic/budget.js";
import { and, equal, ite } from "../../logic/builders.js";
import { access, fieldPairs } from "../../logic/datatypes.js";
import { EMPTY_MODEL } from "../../logic/model.js";
import { descend, type Recursion, unwind } from "../../logic/recursion.js";
import { instantiate } from "../../logic/substitution.js";
import { definitionOf, type FunctionSymbol } from "../../logic/symbols.js";
import {
  call,
  isConstruction,
  isOperation,
  type Operation,
  type Term,
  withOperands,
} from "../../logic/terms.js";
import { type FunctionCall, isFunctionCall } from "../../logic/uninterpreted.js";
import { FALSE, integerOf, TRUE } from "../../logic/values.js";
import { inspectedOperands } from "./recursion.js";
import { LIMITS } from "./tuning.js";

/** Operators whose results no model chooses. */
const FOLDED = new Set(
  `not and or => xor = distinct ite + - * abs < <=
  set.singleton set.union set.inter set.minus set.subset set.member set.card
  bag bag.union_disjoint bag.count bag.card`.split(/\s+/),
);

export class Reducer {
  /** The calls whose definitions the results rest on. */
  readonly unfolded = new Set<Term>();
  private readonly results = new Map<Term, Term>();
  private fuel: number = LIMITS.computedPerRound;

  constructor(private readonly budget: Budget) {}

  refuel(): void {
    this.fuel = LIMITS.computedPerRound;
  }

  reduce(term: Term): Term {
    return unwind(this.visit(term));
  }

  /** The reduced body of a call, whatever its operands are. */
  unfold(term: FunctionCall): Term {
    return unwind(this.bodyOf(term));
  }

  private bodyOf(term: FunctionCall): Recursion<Term> {
    this.unfolded.add(term);
    return this.visit(instantiate(definitionOf(term.symbol), term.operands));
  }

  private *visit(term: Term): Recursion<Term> {
    if (term.kind !== "call" && term.kind !== "operation") return term;

    this.budget.tick();
    const result = this.results.get(term) ?? (yield* descend(this.reduction(term)));
    this.results.set(term, result);
    return result;
  }

  /** An operand that cannot matter is skipped, which is what ends a computation. */
  private *reduction(term: Term): Recursion<Term> {
    const operands: Term[] = [];
    for (const operand of term.operands) {
      const reduced = yield* this.visit(operand);
      if (isOperation(term, "and") && reduced === FALSE) return FALSE;
      if (isOperation(term, "or") && reduced === TRUE) return TRUE;

      if (operands.length === 0 && reduced.kind === "literal") {
        if (isOperation(term, "=>") && reduced === FALSE) return TRUE;
        if (isOperation(term, "ite"))
          return yield* this.visit(term.operands[reduced === TRUE ? 1 : 2]);
      }
      operands.push(reduced);
    }
    return term.kind === "call"
      ? yield* this.apply(term.symbol, operands)
      : fold(term as Operation, operands);
  }

  private *apply(symbol: FunctionSymbol, operands: readonly Term[]): Recursion<Term> {
    const isAccess = symbol.kind === "selector" || symbol.kind === "tester";
    const term = isAccess ? access(symbol, operands[0]) : call(symbol, operands);
    if (isAccess ? isConstruction(operands[0]) : !isFunctionCall(term)) return term;
    if (this.fuel <= 0) return term;

    const inspected = isAccess ? operands : inspectedOperands(term as FunctionCall);
    const choice = inspected.find((operand) => isOperation(operand, "ite"));
    if (choice !== undefined) return yield* this.distribute(symbol, operands, choice);
    if (isAccess || !(inspected.every(showsCase) || inspected.some(isLeaf))) return term;

    // A call that leads back to itself is left as it is there.
    this.fuel--;
    const known = this.results.get(term);
    this.results.set(term, known ?? term);
    const result = known ?? (yield* descend(this.bodyOf(term as FunctionCall)));
    this.results.set(term, result);
    return result;
  }

  /** f(ite(c, a, b)) = ite(c, f(a), f(b)). */
  private *distribute(
    symbol: FunctionSymbol,
    operands: readonly Term[],
    choice: Term,
  ): Recursion<Term> {
    this.fuel--;
    const [condition, whenTrue, whenFalse] = choice.operands;
    const at = (branch: Term): Recursion<Term> => {
      return this.apply(
        symbol,
        operands.map((operand) => (operand === choice ? branch : operand)),
      );
    };
    return ite(condition, yield* descend(at(whenTrue)), yield* descend(at(whenFalse)));
  }
}

function showsCase(operand: Term): boolean {
  return isConstruction(operand) || operand.kind === "literal";
}

function isLeaf(operand: Term): boolean {
  return isConstruction(operand) && operand.operands.length === 0;
}

function fold(term: Operation, operands: readonly Term[]): Term {
  const [first, second] = operands;
  if (term.operator === "=" && isConstruction(first) && isConstruction(second)) {
    const pairs = fieldPairs(first, second);
    return pairs === undefined ? FALSE : and(pairs.map(([left, right]) => equal(left, right)));
  }

  const isDivision = term.operator === "div" || term.operator === "mod";
  const isFolded = isDivision ? (integerOf(second) ?? 0n) !== 0n : FOLDED.has(term.operator);
  return isFolded ? foldOperation(term, operands, EMPTY_MODEL) : withOperands(term, operands);
}
