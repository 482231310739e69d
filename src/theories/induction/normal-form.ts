/**
 * A normal form for pure terms, under which most side conditions are literally among the facts.
 * Sums of integers, bags and sets are flat and ordered, and a comparison of integers has the form
 * `0 = sum` or `0 ≤ sum`.
 */
import {
  type Affine,
  affineOf,
  atomic,
  atomsOf,
  combine,
  ONE,
  subtract,
} from "../../heaps/decorations/affine.js";
import {
  and,
  atMost,
  equal,
  implies,
  ite,
  not,
  notEqual,
  or,
  scale,
  sum,
} from "../../logic/builders.js";
import { INT, isBagSort, isSetSort, type Sort } from "../../logic/sorts.js";
import {
  isConstruction,
  isOperation,
  operation,
  type Term,
  type Variable,
  withOperands,
} from "../../logic/terms.js";
import { foldTerm, freeVariables } from "../../logic/traversal.js";
import { greatestCommonDivisor, integer } from "../../logic/values.js";

const ZERO = integer(0);

/** A longer `distinct` is left as it is, and so is a longer sum of bags: it may be a DAG. */
const MOST_DISTINCT = 12;
const MOST_SUMMANDS = 200;

const normalForms = new WeakMap<Term, Term>();

export function normalise(term: Term): Term {
  return normalForms.get(term) ?? foldTerm(term, normaliseHead, normalForms);
}

function normaliseHead(original: Term, operands: Term[]): Term {
  const term = withOperands(original, operands);
  if (term.kind === "call" && term.symbol.kind === "selector") {
    const [record] = operands;
    const isOwner = record.kind === "call" && record.symbol === term.symbol.owner;
    return isOwner ? record.operands[term.symbol.position] : term;
  }
  if (term.kind !== "operation") return term;

  const [first, second, third] = operands;
  switch (term.operator) {
    case "and":
      return and(operands);
    case "or":
      return or(operands);
    case "not":
      return negate(first);
    case "=>":
      return implies(first, second);
    case "ite":
      return ite(first, second, third);
    case "=":
      return equation(first, second);
    case "distinct":
      return operands.length > MOST_DISTINCT ? term : pairwiseDistinct(operands);
    case "<":
    case "<=":
      if (first.sort !== INT) return term;
      return nonNegative(subtract(affineOf(second), affineOf(first)), term.operator === "<");
    case "+":
    case "-":
    case "*":
    case "bag.union_disjoint":
    case "set.union":
      return isAdditive(term.sort) ? (termOfSum(sumOf(term), term.sort) ?? term) : term;
    default:
      return term;
  }
}

function negate(formula: Term): Term {
  if (!isOperation(formula, "<=") || formula.operands[0] !== ZERO) return not(formula);
  return nonNegative(combine([[-1n, affineOf(formula.operands[1])]]), true);
}

function nonNegative(form: Affine, isStrict: boolean): Term {
  return atMost(ZERO, integerSum(isStrict ? subtract(form, atomic(ONE)) : form));
}

function pairwiseDistinct(terms: readonly Term[]): Term {
  return and(
    terms.flatMap((one, at) => terms.slice(0, at).map((other) => not(equation(one, other)))),
  );
}

function equation(first: Term, second: Term): Term {
  if (first.sort === INT) {
    const form = inLowestTerms(subtract(affineOf(first), affineOf(second)));
    const [leading] = ordered(atomsOf(form));
    return equal(ZERO, integerSum(combine([[(form.get(leading) ?? 1n) < 0n ? -1n : 1n, form]])));
  }

  if (isConstruction(first) && isConstruction(second)) {
    if (first.symbol !== second.symbol) return notEqual(first, first);
    return and(first.operands.map((field, at) => equation(field, second.operands[at])));
  }

  const [low, high] = ordered([first, second]);
  return equal(low, high);
}

function inLowestTerms(form: Affine): Affine {
  const divisor = [...form.values()].reduce(greatestCommonDivisor, 0n);
  return divisor > 1n ? new Map([...form].map(([atom, factor]) => [atom, factor / divisor])) : form;
}

/** By the age of the leftmost leaf, which unlike the `id` of a compound term is reproducible. */
function ordered(terms: readonly Term[]): Term[] {
  const age = (term: Term): number => {
    let leaf = term;
    while (leaf.operands.length > 0)
      leaf = leaf.operands[leaf.operands[0] === ZERO ? 1 : 0] ?? ZERO;
    return leaf.kind === "variable" ? leaf.id : 0;
  };
  return terms.toSorted((first, second) => age(first) - age(second));
}

export function isAdditive(sort: Sort): boolean {
  return sort === INT || isBagSort(sort) || isSetSort(sort);
}

export function sumOperators(sort: Sort): readonly [plus: string, zero: string] {
  return isBagSort(sort) ? ["bag.union_disjoint", "bag.empty"] : ["set.union", "set.empty"];
}

/** A term of an additive sort as a sum. Precondition: its operands are in normal form. */
export function sumOf(term: Term): Affine {
  if (term.sort === INT) return affineOf(term);

  const [plus, zero] = sumOperators(term.sort);
  const summands = (part: Term): readonly Term[] =>
    isOperation(part, plus) ? part.operands : [part];
  const parts = summands(term)
    .flatMap(summands)
    .filter((part) => !isOperation(part, zero));
  return combine(parts.map((part) => [1n, atomic(part)]));
}

/** Bags and sets have no negative multiples. */
export function termOfSum(form: Affine, sort: Sort): Term | undefined {
  if (sort === INT) return integerSum(form);

  const counts = [...form.values()];
  const total = counts.reduce((first, second) => first + second, 0n);
  if (counts.some((count) => count < 0n) || total > MOST_SUMMANDS) return undefined;

  const [plus, zero] = sumOperators(sort);
  const parts = ordered([...form.keys()]).flatMap((part) => {
    return Array<Term>(isBagSort(sort) ? Number(form.get(part)) : 1).fill(part);
  });
  return parts.length === 1 ? parts[0] : operation(parts.length > 0 ? plus : zero, parts, sort);
}

function integerSum(form: Affine): Term {
  return sum(ordered([...form.keys()]).map((atom) => scale(form.get(atom) ?? 0n, atom)));
}

/** Reads an equation in normal form as the definition of its newest variable that may be defined. */
export function solve(
  formula: Term,
  mayDefine: (variable: Variable) => boolean,
): readonly [Variable, Term] | undefined {
  if (!isOperation(formula, "=")) return undefined;

  const [first, second] = formula.operands;
  const form = first.sort === INT ? subtract(affineOf(second), affineOf(first)) : undefined;

  for (const variable of ordered(form ? atomsOf(form) : formula.operands).reverse()) {
    if (variable.kind !== "variable" || !mayDefine(variable)) continue;

    const factor = form?.get(variable) ?? 1n;
    if (factor * factor !== 1n) continue;

    const otherSide = variable === first ? second : first;
    const value = form
      ? integerSum(subtract(atomic(variable), combine([[factor, form]])))
      : otherSide;
    if (!variablesOf(value).has(variable)) return [variable, value];
  }
  return undefined;
}

const knownVariables = new WeakMap<Term, ReadonlySet<Variable>>();

export function variablesOf(term: Term): ReadonlySet<Variable> {
  let variables = knownVariables.get(term);
  if (variables === undefined) knownVariables.set(term, (variables = freeVariables([term])));
  return variables;
}

export function mentions(term: Term, isWanted: (variable: Variable) => boolean): boolean {
  if (term.kind === "variable") return isWanted(term);

  for (const variable of variablesOf(term)) if (isWanted(variable)) return true;
  return false;
}

/** A term of an uninterpreted sort. Two of them are taken to differ unless they are the same. */
export function isLocation(term: Term): boolean {
  return term.sort.symbol.kind === "uninterpreted";
}

export function isLocationEquation(formula: Term): boolean {
  return isOperation(formula, "=") && formula.operands.every(isLocationName);
}

export function isLocationName(term: Term): boolean {
  return term.kind === "variable" && isLocation(term);
}

export function isLocationDisequation(formula: Term): boolean {
  return isOperation(formula, "not") && isLocationEquation(formula.operands[0]);
}
