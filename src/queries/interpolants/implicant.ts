/** The literals that make a formula true in a model. */
import { atMost, equal, not, rebuild } from "../../logic/builders.js";
import { pairsOf } from "../../logic/containers.js";
import { reduceAccess } from "../../logic/datatypes.js";
import { BOOL, INT } from "../../logic/sorts.js";
import { isOperation, operation, type Term } from "../../logic/terms.js";
import { conjuncts, foldTerm, subterms } from "../../logic/traversal.js";
import { TRUE, ZERO } from "../../logic/values.js";
import type { Valuation } from "./valuation.js";

const CONNECTIVES = new Set(["and", "or", "not", "=>", "xor", "ite", "=", "distinct"]);

export const isOutsideBinders = (term: Term): boolean => term.kind !== "binder";

/** They hold in the model, imply the formula, and have no `ite` and no `abs`. */
export async function implicant(formula: Term, valuation: Valuation): Promise<Term[]> {
  const given = conjuncts([formula]);
  const parts = subterms(given, isOutsideBinders);
  const signs = parts.filter(isAbsolute).map(({ operands }) => atMost(ZERO, operands[0]));
  const isGiven = new Set(given);
  const asked = [...parts.filter((part) => part.sort === BOOL && !isGiven.has(part)), ...signs];
  const values = await valuation.values(asked);
  const truths = new Set([...given, ...asked.filter((_, index) => values[index] === TRUE)]);

  const needed = new Set(given);
  const branch = (condition: Term, whenTrue: Term, whenFalse: Term): Term => {
    needed.add(condition);
    return truths.has(condition) ? whenTrue : whenFalse;
  };

  const resolved = new Map<Term, Term>();
  const resolve = (root: Term): Term =>
    foldTerm(root, rebuilt, resolved, (term) => {
      const [first, second, third] = term.operands;
      if (term.kind === "binder") return term;
      if (isOperation(term, "ite")) return resolve(branch(first, second, third));
      if (!isAbsolute(term)) return undefined;
      return resolve(branch(atMost(ZERO, first), first, operation("-", [first], INT)));
    });

  const literals: Term[] = [];
  for (const part of needed) {
    if (isConnective(part)) reasonsFor(part, truths, needed).forEach((one) => needed.add(one));
    else literals.push(...(await literalsFor(resolve(part), truths.has(part), valuation)));
  }
  return [...new Set(literals)].filter((literal) => literal !== TRUE);
}

/** The same head over other operands, with what constructors and equal sides show computed. */
export function rebuilt(term: Term, operands: readonly Term[]): Term {
  return term.kind === "call" ? reduceAccess(term, operands) : rebuild(term, operands);
}

function isAbsolute(term: Term): boolean {
  return isOperation(term, "abs") && term.sort === INT;
}

export function isConnective(term: Term): boolean {
  if (term.kind !== "operation" || !CONNECTIVES.has(term.operator)) return false;
  return term.operands.every(({ sort }) => sort === BOOL);
}

/** The operands that settle the value of a connective. One that is needed anyway costs nothing. */
function reasonsFor(
  formula: Term,
  truths: ReadonlySet<Term>,
  needed: ReadonlySet<Term>,
): readonly Term[] {
  const { operands } = formula;
  if (isOperation(formula, "ite")) return [operands[0], operands[truths.has(operands[0]) ? 1 : 2]];

  const decisive = operands.filter((operand, position) => {
    if (isOperation(formula, "=>")) return truths.has(operand) === (position === 1);
    return isOperation(formula, truths.has(operand) ? "or" : "and");
  });
  return decisive.length === 0
    ? operands
    : [decisive.find((one) => needed.has(one)) ?? decisive[0]];
}

async function literalsFor(atom: Term, truth: boolean, valuation: Valuation): Promise<Term[]> {
  if (!isOperation(atom, "distinct")) return [truth ? atom : not(atom)];

  const equations = [...pairsOf(atom.operands)].map(([first, second]) => equal(first, second));
  if (truth) return equations.map(not);
  return [equations[(await valuation.values(equations)).indexOf(TRUE)]];
}
