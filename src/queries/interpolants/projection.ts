/** Model-based projection: takes what is local out of a conjunction of literals, theory by theory. */
import type { Budget } from "../../logic/budget.js";
import { atMost, difference, equal, lessThan, not, scale } from "../../logic/builders.js";
import { BOOL, INT, REAL } from "../../logic/sorts.js";
import { constructorsOf } from "../../logic/symbols.js";
import { isConstruction, isOperation, operation, type Term } from "../../logic/terms.js";
import { freeVariables, subterms } from "../../logic/traversal.js";
import { integer, integerOf, isValue, rational, TRUE, ZERO } from "../../logic/values.js";
import { solve } from "../../prover/equations.js";
import {
  absolute,
  coefficientOf,
  scaled,
  unknownsOf,
  without,
} from "../../pure/arithmetic/linear.js";
import { readOverWrite, splitWrites } from "./arrays.js";
import { type Constraint, constraintOf, literalOf, oriented, termOf } from "./constraints.js";
import { atomOf, Cube, occursIn, type Step } from "./cube.js";
import { expand, expandInspected, splitConstruction } from "./datatypes.js";
import { headOf, nameCall } from "./functions.js";
import { eliminateNumbers, nearest } from "./numbers.js";
import { type Pair, vocabularyOf } from "./pair.js";
import type { Valuation } from "./valuation.js";

/**
 * What happens to a local that no exact step removes, such as y in x ≤ y ∧ f(y) = 0.
 * - `loose`: what is known of it is forgotten. The result may have models that the literals lack.
 * - `anchored`: it keeps its distance from its nearest bound, as in f(x + 2) = 0.
 * - `pinned`: failing that, it takes its value in the model.
 */
export type Precision = "loose" | "anchored" | "pinned";

const EXACT_STEPS: readonly Step[] = [
  substituteDefined,
  fixBoolean,
  splitConstruction,
  readOverWrite,
  splitWrites,
  expandInspected,
  nameQuotient,
];

const STEPS: Record<Precision, readonly Step[]> = {
  loose: [...EXACT_STEPS, nameCall],
  anchored: [...EXACT_STEPS, anchor, nameCall, expandCompared],
  pinned: [...EXACT_STEPS, anchor, pin, nameCall],
};

/** Literals over the shared vocabulary that hold in the model, as the given ones do. */
export async function projectCube(
  literals: readonly Term[],
  { pair, valuation, precision }: { pair: Pair; valuation: Valuation; precision: Precision },
  budget: Budget,
): Promise<Term[]> {
  const cube = new Cube(pair, valuation);
  await cube.add(literals);

  const steps = STEPS[precision];
  for (let next = 0; next < steps.length && cube.open.size > 0;) {
    budget.check();
    next = (await steps[next](cube)) ? 0 : next + 1;
  }

  await cube.add(await withoutNumbers(cube, budget));
  const tidy = [...cube.finished].map((literal) => {
    const constraint = constraintOf(literal);
    return constraint === undefined ? literal : literalOf(constraint);
  });
  return [...new Set(tidy)].filter((literal) => !isTrivial(literal));
}

/** Division by zero and a selector at the wrong constructor are open even between values. */
function isTrivial(literal: Term): boolean {
  const isOpen = (term: Term): boolean => {
    const isDivision = isOperation(term, "div") || isOperation(term, "mod");
    return (isDivision && term.operands[1] === ZERO) || headOf(term) !== undefined;
  };
  return (
    literal === TRUE || (vocabularyOf([literal]).size === 0 && !subterms([literal]).some(isOpen))
  );
}

/** A local atom that is not a constant, such as a product, is eliminated as if it were one. */
async function withoutNumbers(cube: Cube, budget: Budget): Promise<Term[]> {
  const all = [...cube.open].flatMap((literal) => constraintOf(literal) ?? []);
  const locals = [...new Set(all.flatMap(({ sum }) => unknownsOf(sum)))].filter((atom) =>
    cube.isLocal(atom),
  );

  // A number with no bound on one side can avoid any values.
  const isUnbounded = (atom: Term): boolean => {
    const own = all.filter(({ relation, sum }) => relation !== "distinct" && sum.has(atom));
    const signs = new Set(own.map(({ sum }) => coefficientOf(sum, atom) > 0n));
    return signs.size < 2 && own.every(({ relation }) => relation !== "=");
  };
  const unbounded = locals.filter(isUnbounded);

  const constraints: Constraint[] = [];
  for (const constraint of all) {
    if (unbounded.some((atom) => constraint.sum.has(atom))) continue;
    constraints.push(await oriented(constraint, cube.valuation));
  }
  return eliminateNumbers(constraints, locals, cube.valuation, budget);
}

/** ∃x. x = t ∧ A is A[t/x]. A shared t goes first. */
async function substituteDefined(cube: Cube): Promise<boolean> {
  const definitions = [...cube.open].flatMap((literal) => definitionIn(literal, cube));
  const chosen = definitions.find(([, value]) => !cube.isLocal(value)) ?? definitions.at(0);
  return chosen !== undefined && cube.replace(chosen[0], chosen[1]);
}

function definitionIn(literal: Term, cube: Cube): (readonly [Term, Term])[] {
  if (!isOperation(literal, "=")) return [];

  const constraint = constraintOf(literal);
  if (constraint === undefined) {
    const solution = solve(literal, (variable) => cube.isLocal(variable));
    return solution === undefined ? [] : [solution];
  }

  const { sum, sort } = constraint;
  const local = unknownsOf(sum).find((atom) => {
    const isExact = sort === REAL || absolute(coefficientOf(sum, atom)) === 1n;
    return atom.kind === "variable" && isExact && cube.isLocal(atom) && isSummand(atom, constraint);
  });
  return local === undefined ? [] : [[local, rootOf(constraint, local)]];
}

function isSummand(local: Term, { sum }: Constraint): boolean {
  return sum.has(local) && unknownsOf(sum).every((one) => one === local || !occursIn(local, one));
}

/** The value of the local at which the sum is zero, rounded towards where it is positive. */
function rootOf({ sum, sort }: Constraint, local: Term): Term {
  const factor = coefficientOf(sum, local);
  const rest = without(sum, local);
  if (absolute(factor) === 1n) return termOf(scaled(-factor, rest), sort);
  if (sort === REAL) return operation("*", [rational(-1n, factor), termOf(rest, sort)], REAL);

  const quotient = operation("div", [termOf(rest, sort), integer(absolute(factor))], INT);
  return scale(factor > 0n ? -1n : 1n, quotient);
}

/** A local Boolean constant, or a local formula that is an operand of a term, takes its value. */
async function fixBoolean(cube: Cube): Promise<boolean> {
  const atoms = new Set([...cube.open].map(atomOf));
  const formula = cube.localTerms.find((term) => {
    if (term.sort !== BOOL) return false;
    return term.kind === "variable" || (!atoms.has(term) && !isOperation(term, "not"));
  });
  if (formula === undefined) return false;

  const value = await cube.valuation.value(formula);
  await cube.replace(formula, value);
  if (formula.kind !== "variable") await cube.add([value === TRUE ? formula : not(formula)]);
  return true;
}

/** t div k is the q with 0 ≤ t − kq < |k|. */
async function nameQuotient(cube: Cube): Promise<boolean> {
  const division = cube.localTerms.find((term) => {
    if (!isOperation(term, "div") && !isOperation(term, "mod")) return false;
    return (integerOf(term.operands[1]) ?? 0n) !== 0n;
  });
  if (division === undefined) return false;

  const [dividend, divisor] = division.operands;
  const size = integerOf(divisor) as bigint;
  const quotient = cube.valuation.name(operation("div", division.operands, INT));
  const remainder = difference(dividend, scale(size, quotient));

  const range = [atMost(ZERO, remainder), lessThan(remainder, integer(absolute(size)))];
  await cube.replace(operation("div", division.operands, INT), quotient, range);
  return cube.replace(operation("mod", division.operands, INT), remainder);
}

/** The local constants that stand where no exact step reaches them. */
function buriedLocals(cube: Cube): Term[] {
  const holders = [...cube.open].flatMap((literal) => {
    const constraint = constraintOf(literal);
    if (constraint === undefined) return literal;
    return unknownsOf(constraint.sum).filter(({ kind }) => kind !== "variable");
  });
  return [...freeVariables(holders)].filter((variable) => cube.isLocal(variable));
}

async function anchor(cube: Cube): Promise<boolean> {
  const { valuation } = cube;
  const constraints = [...cube.open].flatMap((literal) => constraintOf(literal) ?? []);

  for (const local of buriedLocals(cube)) {
    const bounds = constraints.filter((one) => {
      const isPlain = absolute(coefficientOf(one.sum, local)) === 1n || one.sort === REAL;
      const isUsable = isPlain || !cube.isLocal(termOf(without(one.sum, local), one.sort));
      return one.relation !== "distinct" && isSummand(local, one) && isUsable;
    });
    if (bounds.length === 0) continue;

    const sums = bounds.map(({ sum }) => sum);
    const root = rootOf(bounds[(await nearest(sums, local, valuation)).position], local);
    const distance = await valuation.value(operation("-", [local, root], local.sort));
    const whole = operation("+", [root, distance], local.sort);
    return cube.replace(local, (await valuation.holds(equal(local, root))) ? root : whole);
  }
  return false;
}

/** A datatype may have too few values for a local to differ from all that it should. */
async function expandCompared(cube: Cube): Promise<boolean> {
  const local = buriedLocals(cube).find(({ sort }) => constructorsOf(sort).length > 0);
  return local !== undefined && expand(local, cube);
}

/** A value of a declared sort cannot be written, so a shared term that has it must stand in. */
async function pin(cube: Cube): Promise<boolean> {
  const { valuation } = cube;

  for (const local of buriedLocals(cube)) {
    const value = await valuation.value(local);
    const isWritable = subterms([value]).every(({ kind }) => kind !== "element");
    if (isWritable && isValue(value)) return cube.replace(local, value);
    if (isConstruction(value)) return expand(local, cube);

    const peers = cube.terms.filter((term) => term.sort === local.sort && !cube.isLocal(term));
    const truths = await valuation.values(peers.map((peer) => equal(local, peer)));
    if (truths.includes(TRUE)) return cube.replace(local, peers[truths.indexOf(TRUE)]);
  }
  return false;
}
