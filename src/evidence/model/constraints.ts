/**
 * Assuming pure formulas in a scope. An equation that fixes an unknown binds it at once, so values
 * flow into a predicate's parameters and out of them alike. Any other formula waits as a constraint,
 * and is looked at again when one of its unknowns is bound. Every step keeps the set of solutions.
 */
import { equal, not } from "../../logic/builders.js";
import { entryOf } from "../../logic/containers.js";
import { BOOL, REAL } from "../../logic/sorts.js";
import { openBinder } from "../../logic/substitution.js";
import { TermCache } from "../../logic/term-cache.js";
import {
  isConstruction,
  isExistential,
  isOperation,
  operation,
  type Term,
  type Variable,
} from "../../logic/terms.js";
import { freeAmong } from "../../logic/traversal.js";
import { FALSE, integer, isValue, TRUE } from "../../logic/values.js";
import { differenceOf, isComparison, rootOf } from "../../logic/linear-forms.js";
import { rootsOf } from "./reals.js";
import type { Scope } from "./scope.js";

/** Gives `undefined` if the formulas are seen to be false, and the same scope if seen to be true. */
export function assume(initial: Scope, formulas: readonly Term[]): Scope | undefined {
  const queue = [...formulas];
  let scope = initial;
  const waiting = new Set(initial.constraints);

  for (const written of queue) {
    scope.world.budget.tick();
    const formula = scope.reduce(written);
    if (formula === TRUE) continue;
    if (formula === FALSE) return undefined;

    if (isExistential(formula)) {
      const { variables, body } = openBinder(formula);
      scope = scope.declare(variables);
      queue.push(body);
      continue;
    }

    const parts = partsOf(formula);
    if (parts !== undefined) {
      for (const part of parts) queue.push(part);
      continue;
    }

    const solution = solve(formula, (unknown) => !initial.world.open?.has(unknown));
    if (solution === undefined) {
      waiting.add(formula);
      continue;
    }

    scope = scope.bind(solution.unknown, solution.term);
    for (const constraint of waiting) {
      if (!mentions(constraint, solution.unknown)) continue;

      waiting.delete(constraint);
      queue.push(constraint);
    }
  }
  return scope.withConstraints([...waiting]);
}

/** Simpler formulas whose conjunction is this one. */
function partsOf(formula: Term): readonly Term[] | undefined {
  const [first, second] = formula.operands;

  if (isOperation(formula, "and")) return formula.operands;
  if (isOperation(formula, "not") && isOperation(first, "or")) return first.operands.map(not);
  if (!isOperation(formula, "=")) return undefined;

  const areEmbedded = isOperation(first, "ext.of") && isOperation(second, "ext.of");
  if (areEmbedded) return equateOperands(first, second);
  if (isConstruction(first) && isConstruction(second)) {
    return first.symbol === second.symbol ? equateOperands(first, second) : [FALSE];
  }
  return subtractBags(first, second) ?? subtractBags(second, first);
}

export function equateOperands(first: Term, second: Term): Term[] {
  return first.operands.map((operand, position) => equal(operand, second.operands[position]));
}

/** K ⊎ X = T  iff  K ⊆ T and X = T ∖ K. Used where X is all that is not known. */
function subtractBags(sum: Term, total: Term): Term[] | undefined {
  if (!isOperation(sum, "bag.union_disjoint") || !isValue(total)) return undefined;

  const open = sum.operands.filter((part) => !isValue(part));
  if (open.length !== 1 || sum.operands.length === 1) return undefined;

  const known = operation("bag.union_disjoint", sum.operands.filter(isValue), sum.sort);
  const rest = operation("bag.difference_subtract", [total, known], sum.sort);
  return [operation("bag.subbag", [known, total], BOOL), equal(open[0], rest)];
}

interface Solution {
  readonly unknown: Variable;
  readonly term: Term;
}

/** Rewrites a reduced formula to the equivalent `unknown = term`, where the term lacks the unknown. */
export function solve(
  formula: Term,
  isWanted: (unknown: Variable) => boolean,
): Solution | undefined {
  for (const [unknown, term] of rearrangements(formula)) {
    if (unknown.kind !== "variable" || !isWanted(unknown)) continue;
    if (!mentions(term, unknown)) return { unknown, term };
  }
  return undefined;
}

function* rearrangements(formula: Term): Iterable<[Term, Term]> {
  const [left, right] = formula.operands;

  if (formula.kind === "variable") yield [formula, TRUE];
  if (isOperation(formula, "not")) yield [left, FALSE];
  if (!isOperation(formula, "=")) return;

  yield [left, right];
  yield [right, left];
  if (left.sort === REAL) yield* rootsOf(formula.operands);
  if (!isComparison(formula)) return;

  const form = differenceOf(formula.operands);
  for (const [atom, factor] of form.coefficients) {
    const root = rootOf(form, atom);
    if (root !== undefined) yield [atom, root];
    else if (form.coefficients.size === 1 && form.constant % factor === 0n) {
      yield [atom, integer(-form.constant / factor)];
    }
  }
}

const knownUnknowns = new TermCache<ReadonlySet<Variable>>();

/** Does not look inside values, which may be large. */
export function unknownsIn(term: Term): ReadonlySet<Variable> {
  return entryOf(knownUnknowns, term, () => freeAmong(term, () => true, new Map()));
}

export function mentions(term: Term, variable: Variable): boolean {
  if (term.operands.length === 0) return term === variable;
  return unknownsIn(term).has(variable);
}
