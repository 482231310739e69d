/**
 * Removes the pure quantifiers that need no solver. Each rule below replaces `∃x. φ` by an
 * equivalent formula or does not apply, and `∀` is `¬∃¬`. A quantifier that no rule removes stays
 * in the residual.
 */
import { and, atMost, equal, exists, not, or, sum } from "../../logic/builders.js";
import { entryOf } from "../../logic/containers.js";
import { Feature, hasFeature } from "../../logic/features.js";
import { BOOL, INT, type Sort } from "../../logic/sorts.js";
import { pairUp, substitute } from "../../logic/substitution.js";
import {
  isOperation,
  newVariable,
  type Term,
  type Variable,
  withOperands,
} from "../../logic/terms.js";
import { conjuncts, disjuncts, foldTerm, subterms } from "../../logic/traversal.js";
import { FALSE, integer, TRUE } from "../../logic/values.js";
import { mentions, solve, unknownsIn } from "./constraints.js";
import { isNoneOf, lookupsOf } from "./members.js";
import { differenceOf, isComparison, rootOf } from "../../logic/linear-forms.js";
import { replace } from "./rewriting.js";
import { sizeIn, valuesIn } from "./universe.js";
import { Scope, type World } from "./scope.js";

/** A quantifier over a sort with no more values is tried on each. */
const MOST_LISTED = 16;

/** What a scope says about some of its unknowns, with the others existentially quantified. */
export function conditionOn(unknowns: readonly Variable[], scope: Scope): Term {
  if (unknowns.length === 0 && scope.constraints.length === 0) return TRUE;

  const equations = unknowns.map((unknown) => equal(unknown, scope.reduce(unknown)));
  const formula = and([...equations, ...scope.constraints]);

  const others = new Set(unknownsIn(formula));
  for (const unknown of unknowns) others.delete(unknown);
  for (const constant of scope.world.open ?? []) others.delete(constant);
  return eliminateQuantifiers(exists([...others], formula), scope.world);
}

/** Precondition: the term is reduced. So is the result. */
export function eliminateQuantifiers(root: Term, world: World): Term {
  if (!hasFeature(root, Feature.quantifier)) return root;

  const combine = (term: Term, operands: Term[]): Term => {
    if (term.kind !== "binder" || term.binder === "lambda") return withOperands(term, operands);

    const body = refold(operands[0], world);
    if (term.binder === "exists") return eliminateBlock(term.variables, body, world);
    return not(eliminateBlock(term.variables, not(body), world));
  };
  const skip = (term: Term): Term | undefined => {
    return hasFeature(term, Feature.quantifier) ? undefined : term;
  };
  return refold(foldTerm(root, combine, new Map(), skip), world);
}

/** Reduces a term whose free variables are all unknowns. */
function refold(term: Term, world: World): Term {
  return new Scope(world).declare(unknownsIn(term)).reduce(term);
}

function instance(formula: Term, variable: Variable, term: Term, world: World): Term {
  return refold(substitute(formula, new Map([[variable, term]])), world);
}

function eliminateBlock(variables: readonly Variable[], body: Term, world: World): Term {
  const cases = disjuncts([body]).map((disjunct) => {
    const solved = eliminateEach(variables, disjunct, (variable, formula) =>
      byEquation(variable, formula, world),
    );
    // The other rules choose values apart from all that are named, which an open constant may equal.
    if (world.open !== undefined) {
      return exists(
        variables.filter((variable) => mentions(solved, variable)),
        solved,
      );
    }

    const rest = eliminateEach(variables, solved, (variable, formula) =>
      byCases(variable, formula, world),
    );

    const bound = new Set(variables);
    const kept = [...unknownsIn(rest)].filter((variable) => bound.has(variable));
    return bySymmetry(kept, rest, world) ?? quantifyCanonically(kept, rest);
  });
  return or(cases);
}

/** Offers the rule, for each variable in turn, the conjuncts that mention it. */
function eliminateEach(
  variables: readonly Variable[],
  body: Term,
  rule: (variable: Variable, formula: Term) => Term | undefined,
): Term {
  let formulas = conjuncts([body]);

  for (const variable of variables) {
    const involved = new Set(formulas.filter((formula) => mentions(formula, variable)));
    const result = involved.size > 0 ? rule(variable, and(involved)) : undefined;
    if (result === undefined) continue;

    formulas = conjuncts([...formulas.filter((formula) => !involved.has(formula)), result]);
  }
  return and(formulas);
}

/** ∃x. x = t ∧ φ  iff  φ[t]. */
function byEquation(variable: Variable, formula: Term, world: World): Term | undefined {
  world.budget.check();

  for (const conjunct of conjuncts([formula])) {
    const solution = solve(conjunct, (unknown) => unknown === variable);
    if (solution !== undefined) return instance(formula, variable, solution.term, world);
  }
  return undefined;
}

function byCases(variable: Variable, formula: Term, world: World): Term | undefined {
  const among = (terms: readonly Term[]): Term => {
    return or(terms.map((term) => instance(formula, variable, term, world)));
  };

  if (variable.sort === BOOL) return among([TRUE, FALSE]);

  // x is a member of a collection that it is looked up in, or all those lookups fail.
  const { values, misses } = lookupsOf(variable, formula);
  if (misses.length > 0) {
    const inside = among(values);
    if (inside === TRUE) return TRUE;

    const outside = refold(and([replace(formula, misses), isNoneOf(variable, values)]), world);
    return or([inside, eliminateBlock([variable], outside, world)]);
  }

  const size = sizeIn(world.model, variable.sort);
  if (typeof size === "bigint" && size <= MOST_LISTED) {
    return among(valuesIn(world.model, variable.sort, MOST_LISTED)!);
  }
  if (size === "unknown" || hasFeature(formula, Feature.quantifier)) return undefined;

  if (variable.sort === INT) {
    const bounded = byBounds(variable, formula);
    if (bounded !== undefined) return refold(bounded, world);

    const points = testPoints(variable, formula);
    if (points !== undefined) return among(points);
  }

  // With values to spare, x equals one of the terms that it is compared with, or none of them.
  const compared = comparedTerms(variable, formula);
  if (size !== "infinite" && size <= compared.size) return undefined;

  const falsified = [...compared.keys()].map((equation) => [equation, FALSE] as const);
  const apart = refold(replace(formula, falsified), world);

  if (mentions(apart, variable)) return undefined;
  return apart === TRUE ? TRUE : or([apart, among([...compared.values()])]);
}

/** For each equation between the variable and a term without it, that term. */
function comparedTerms(variable: Variable, formula: Term): Map<Term, Term> {
  const compared = new Map<Term, Term>();

  for (const term of subterms([formula])) {
    const solution = isOperation(term, "=") && solve(term, (unknown) => unknown === variable);
    if (solution) compared.set(term, solution.term);
  }
  return compared;
}

/** ∃x. ⋀ lᵢ ≤ x ∧ ⋀ x ≤ uⱼ  iff  ⋀ lᵢ ≤ uⱼ. */
function byBounds(variable: Variable, formula: Term): Term | undefined {
  const lower: Term[] = [];
  const upper: Term[] = [];

  for (const conjunct of conjuncts([formula])) {
    const isNegated = isOperation(conjunct, "not");
    const atom = isNegated ? conjunct.operands[0] : conjunct;
    if (!isComparison(atom) || isOperation(atom, "=")) return undefined;

    const form = differenceOf(atom.operands);
    const root = rootOf(form, variable);
    if (root === undefined || mentions(root, variable)) return undefined;

    const gap = isOperation(atom, "<") !== isNegated ? 1 : 0;
    const isUpper = (form.coefficients.get(variable) === 1n) !== isNegated;
    if (isUpper) upper.push(sum([root, integer(-gap)]));
    else lower.push(sum([root, integer(gap)]));
  }
  return and(lower.flatMap((low) => upper.map((high) => atMost(low, high))));
}

/** If x occurs only in comparisons of a·x with numbers, the truth changes only next to their roots. */
function testPoints(variable: Variable, formula: Term): Term[] | undefined {
  const points = new Set<Term>();
  const isSimple = (term: Term): boolean => {
    if (!isComparison(term)) return false;

    const { coefficients } = differenceOf(term.operands);
    return coefficients.size === 1 && coefficients.has(variable);
  };

  for (const term of subterms([formula], (subterm) => !isSimple(subterm))) {
    if (term === variable) return undefined;
    if (!isSimple(term)) continue;

    const { coefficients, constant } = differenceOf(term.operands);
    const root = -constant / (coefficients.get(variable) as bigint);
    for (const offset of [-1n, 0n, 1n]) points.add(integer(root + offset));
  }
  return [...points];
}

/** A closed formula cannot tell apart the elements that it does not name, so one stands for all. */
function bySymmetry(variables: readonly Variable[], body: Term, world: World): Term | undefined {
  const variable = variables.find(({ sort }) => sort.symbol.kind === "uninterpreted");
  if (variable === undefined || unknownsIn(body).size > variables.length) return undefined;

  const terms = subterms([body]);
  if (terms.some(dependsOnModel)) return undefined;

  const named = terms.filter((term) => term.kind === "element" && term.sort === variable.sort);
  const others = variables.filter((other) => other !== variable);
  const cases: Term[] = [];

  for (const value of [...named, ...valuesIn(world.model, variable.sort, 1, new Set(named))!]) {
    world.budget.check();
    cases.push(eliminateQuantifiers(exists(others, instance(body, variable, value, world)), world));
    if (cases.at(-1) === TRUE) return TRUE;
  }
  return or(cases);
}

/** These calls may bring in values that the formula does not show. */
function dependsOnModel(term: Term): boolean {
  return term.kind === "call" && ["selector", "recursive"].includes(term.symbol.kind);
}

const canonicalVariables = new WeakMap<Sort, Variable[]>();

/** Conditions that differ only in their variables become one term, so a fixed point is noticed. */
function quantifyCanonically(variables: readonly Variable[], body: Term): Term {
  const renamed = variables.map(({ sort }, position) => {
    const pool = entryOf(canonicalVariables, sort, () => []);
    return (pool[position] ??= newVariable(`witness${position}`, sort));
  });

  const free = unknownsIn(exists(variables, body));
  if (renamed.some((variable) => free.has(variable))) return exists(variables, body);
  return exists(renamed, substitute(body, pairUp(variables, renamed)));
}
