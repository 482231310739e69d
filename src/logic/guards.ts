/** The conditions under which the value of a subterm matters to the term around it. */
import { not } from "./builders.js";
import { equality, isOperation, type Term } from "./terms.js";
import { subterms } from "./traversal.js";

/**
 * For each subterm, literals that hold wherever it matters. The operands of `and` and `or` guard one
 * another, so one that is `inQuestion` is no guard: each of two could excuse the other.
 */
export function guardsIn(root: Term, inQuestion: (term: Term) => boolean): Map<Term, Term[]> {
  const all = subterms([root]);
  const open = new Set<Term>();
  for (const term of all) {
    if (inQuestion(term) || term.operands.some((operand) => open.has(operand))) open.add(term);
  }

  const guards = new Map<Term, Term[]>([[root, []]]);
  for (const term of all.reverse().filter((one) => open.has(one))) {
    term.operands.forEach((operand, position) => {
      if (!open.has(operand)) return;

      const own = literalsOf(conditionsOn(term, position)).filter((one) => !open.has(atomOf(one)));
      const here = new Set([...guards.get(term)!, ...own]);
      guards.set(operand, guards.get(operand)?.filter((one) => here.has(one)) ?? [...here]);
    });
  }
  return guards;
}

export function atomOf(literal: Term): Term {
  return isOperation(literal, "not") ? literal.operands[0] : literal;
}

function conditionsOn(term: Term, position: number): Term[] {
  const [first, second] = term.operands;
  if (isOperation(term, "ite")) return [[], [first], [not(first)]][position];
  if (isOperation(term, "=>")) return [position === 1 ? first : not(second)];

  const others = (): Term[] => term.operands.filter((_, other) => other !== position);
  if (isOperation(term, "and")) return others();
  return isOperation(term, "or") ? others().map(not) : [];
}

function literalsOf(formulas: readonly Term[]): Term[] {
  const found = new Set(formulas);
  for (const formula of found) {
    const denied = not(formula);
    if (isOperation(formula, "and")) formula.operands.forEach((part) => found.add(part));
    if (isOperation(denied, "or")) denied.operands.forEach((part) => found.add(not(part)));
    if (isOperation(formula, "distinct") && formula.operands.length === 2) {
      found.add(not(equality(formula.operands[0], formula.operands[1])));
    }
  }
  return [...found].filter((one) => !isOperation(one, "and") && !isOperation(not(one), "or"));
}
