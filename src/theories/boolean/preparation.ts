/** Skolemises the outer existentials, and removes the constants that an asserted equation defines. */
import type { Budget } from "../../logic/budget.js";
import { not } from "../../logic/builders.js";
import { reachableBodies } from "../../logic/call-graph.js";
import { Feature, hasFeature } from "../../logic/features.js";
import { literalsOf } from "../../logic/literals.js";
import { descend, type Recursion, unwind } from "../../logic/recursion.js";
import { openBinder, substituter } from "../../logic/substitution.js";
import {
  isConstruction,
  isNil,
  isOperation,
  isSpatial,
  type Term,
  type Variable,
  withOperands,
} from "../../logic/terms.js";
import { freeVariables } from "../../logic/traversal.js";
import { isValue } from "../../logic/values.js";
import { flipsPolarity, isConnective, isSplit } from "./formulas.js";
import type { Simplifier } from "./simplifier.js";
import { patternsOf } from "./value-patterns.js";

export interface Prepared {
  readonly pure: readonly Term[];
  readonly spatial: readonly Term[];
  /** Each removed constant, as constructors over values, earlier keys and remaining constants. */
  readonly definitions: ReadonlyMap<Variable, Term>;
}

/** The simplifier ends up knowing the heap-free conjuncts. */
export function prepare(
  assertions: readonly Term[],
  simplifier: Simplifier,
  budget: Budget,
): Prepared {
  const simplified = (formulas: readonly Term[]): Term[] => {
    return literalsOf(formulas.map((formula) => simplifier.simplify(formula)));
  };

  const skolemised = simplified(assertions).map((formula) => {
    return unwind(skolemise(formula, true, new Map(), budget));
  });

  // Substitution does not reach into the body of a recursive function.
  const kept = freeVariables(reachableBodies(assertions));
  const isRemovable = (constant: Variable): boolean => !isNil(constant) && !kept.has(constant);

  const records = recordsAmong([...freeVariables(skolemised)].filter(isRemovable));
  const expanded = simplified(records.size > 0 ? skolemised.map(substituter(records)) : skolemised);
  const aliases = aliasesIn(expanded, isRemovable);
  const formulas = simplified(expanded.map(substituter(aliases)));
  const definitions = new Map([...aliases, ...records]);

  const facts = formulas.filter((formula) => !isSpatial(formula));
  simplifier.assume(facts);

  const rest = simplified(formulas.filter(isSpatial));
  const pure = facts.concat(rest.filter((formula) => !isSpatial(formula)));
  return { pure, spatial: rest.filter(isSpatial), definitions };
}

/**
 * Opens the quantifiers that no universal one, over values or over heaps, encloses. Two occurrences
 * of a formula share their witnesses only if they speak of one heap, so each heap has its own memo.
 */
function* skolemise(
  formula: Term,
  isPositive: boolean,
  memo: Map<Term, Term>,
  budget: Budget,
): Recursion<Term> {
  if (!hasFeature(formula, Feature.quantifier) || !isSpatial(formula)) return formula;
  budget.tick();

  if (formula.kind === "binder") {
    if (!isPositive) return formula;
    const body = memo.get(formula) ?? openBinder(formula).body;
    memo.set(formula, body);
    return yield* descend(skolemise(body, true, memo, budget));
  }

  const key = isPositive ? formula : not(formula);
  const isNegation = isOperation(formula, "not");
  const known = isNegation ? undefined : memo.get(key);
  if (known !== undefined) return known;

  const isOnOneHeap = isConnective(formula);
  const choosesHeaps = isPositive ? isSplit(formula) : isOperation(formula, "wand");
  if (!isOnOneHeap && !choosesHeaps) return formula;

  const operands: Term[] = [];
  for (const [position, operand] of formula.operands.entries()) {
    const polarity = isPositive !== flipsPolarity(formula, position);
    const inner = isOnOneHeap ? memo : new Map<Term, Term>();
    operands.push(yield* descend(skolemise(operand, polarity, inner, budget)));
  }

  const result = withOperands(formula, operands);
  if (!isNegation) memo.set(key, result);
  return result;
}

/** A record constant gives way to constants for its fields. */
function recordsAmong(constants: Iterable<Variable>): Map<Variable, Term> {
  const records = new Map<Variable, Term>();

  for (const constant of constants) {
    if (constant.sort.symbol.kind !== "datatype") continue;

    const [{ term }, ...others] = patternsOf(constant.sort);
    if (others.length === 0 && isConstruction(term)) records.set(constant, term);
  }
  return records;
}

/** Maps a removable constant to the constant or the value that the equations make it equal to. */
function aliasesIn(
  formulas: readonly Term[],
  isRemovable: (constant: Variable) => boolean,
): Map<Variable, Term> {
  const aliases = new Map<Variable, Term>();
  const representative = (start: Term): Term => {
    const path: Variable[] = [];
    let term = start;
    for (; term.kind === "variable" && aliases.has(term); term = aliases.get(term) as Term) {
      path.push(term);
    }
    for (const constant of path) aliases.set(constant, term);
    return term;
  };

  for (const equation of formulas.filter((formula) => isOperation(formula, "="))) {
    if (!equation.operands.every((side) => side.kind === "variable" || isValue(side))) continue;

    const [left, right] = equation.operands.map(representative);
    if (left === right) continue;

    if (left.kind === "variable" && isRemovable(left)) aliases.set(left, right);
    else if (right.kind === "variable" && isRemovable(right)) aliases.set(right, left);
  }
  return new Map([...aliases.keys()].map((constant) => [constant, representative(constant)]));
}
