/**
 * Rules are mostly equations that say which values stay and which are counted up. Solving those first
 * leaves the decision procedure a far smaller formula, in which most other equations are trivial.
 */
import { rebuild } from "../../logic/builders.js";
import { areIdentical } from "../../logic/intern-table.js";
import { type Model, valueOfConstant } from "../../logic/model.js";
import { INT } from "../../logic/sorts.js";
import { isOperation, type Term, type Variable } from "../../logic/terms.js";
import { conjuncts, foldTerm, freeVariables } from "../../logic/traversal.js";
import { boolean, FALSE, integer, integerOf, isValue } from "../../logic/values.js";
import { type Decider, REFUTED } from "../../logic/verdict.js";
import { affineOf } from "../../pure/arithmetic/affine.js";
import {
  constantOf,
  isConstant,
  subtract,
  unknownsOf,
  valueAt,
} from "../../pure/arithmetic/linear.js";

type Solution = readonly [variable: Variable, value: Term];

/** Precondition: the formulas that it gets have no binder and no recursive function. */
export function presolving(decide: Decider): Decider {
  return async (formulas, budget) => {
    let rest = conjuncts(formulas);
    const solutions: Solution[] = [];

    for (let isChanged = true; isChanged; budget.check()) {
      const round = solvedIn(rest);
      const next = conjuncts(round.length > 0 ? substituted(rest, round) : propagated(rest));
      if (next.includes(FALSE)) return REFUTED;

      isChanged = !areIdentical(rest, next);
      rest = next;
      solutions.push(...round);
    }

    const verdict = await decide(rest, budget);
    if (verdict.answer !== "sat" || solutions.length === 0) return verdict;
    return {
      answer: "sat",
      basis: "candidate",
      model: async (time) => extended(await verdict.model(time), solutions),
    };
  };
}

function substituted(formulas: readonly Term[], solutions: readonly Solution[]): Term[] {
  const images = new Map<Term, Term>(solutions);
  return formulas.map((formula) => foldTerm(formula, simplified, images));
}

/** A literal that is asserted is true wherever else it occurs. */
function propagated(formulas: readonly Term[]): Term[] {
  const atomOf = (formula: Term): Term =>
    isOperation(formula, "not") ? formula.operands[0] : formula;
  const isLiteral = (formula: Term): boolean =>
    atomOf(formula).operands.every(({ sort }) => sort === INT);

  const images = new Map<Term, Term>();
  for (const literal of formulas.filter(isLiteral)) {
    if (!isValue(literal)) images.set(atomOf(literal), boolean(atomOf(literal) === literal));
  }
  return formulas.map((one) => (isLiteral(one) ? one : foldTerm(one, rebuild, images)));
}

/** Equations x = t, with t a linear sum. No t mentions any x, so all can be applied at once. */
function solvedIn(formulas: readonly Term[]): Solution[] {
  const solved = new Map<Variable, Term>();
  const used = new Set<Term>();

  for (const formula of formulas) {
    if (!isOperation(formula, "=") || formula.operands[0].sort !== INT) continue;

    for (const [variable, value] of [formula.operands, formula.operands.toReversed()]) {
      if (variable.kind !== "variable" || solved.has(variable) || used.has(variable)) continue;

      const mentioned = [...freeVariables([value])];
      const isLinear = unknownsOf(affineOf(value)).every(({ kind }) => kind === "variable");
      if (!isLinear || mentioned.some((one) => one === variable || solved.has(one))) continue;

      solved.set(variable, value);
      for (const one of mentioned) used.add(one);
      break;
    }
  }
  return [...solved];
}

/** Also settles a comparison whose sides differ by a constant. */
function simplified(term: Term, operands: Term[]): Term {
  const isComparison = isOperation(term, "=") || isOperation(term, "<") || isOperation(term, "<=");
  if (operands.length > 0 && areIdentical(operands, term.operands)) return term;
  if (!isComparison || operands[0].sort !== INT) return rebuild(term, operands);

  const gap = subtract(affineOf(operands[1]), affineOf(operands[0]));
  if (!isConstant(gap)) return rebuild(term, operands);

  const size = constantOf(gap);
  return boolean(size === 0n ? term.operator !== "<" : size > 0n && term.operator !== "=");
}

function extended(model: Model, solutions: readonly Solution[]): Model {
  const constants = new Map(model.constants);
  const result = { ...model, constants };
  const get = (unknown: Term): bigint | undefined =>
    integerOf(valueOfConstant(result, unknown as Variable));

  for (const [variable, value] of solutions.toReversed()) {
    constants.set(variable, integer(valueAt(affineOf(value), { get })));
  }
  return result;
}
