/** Boolean structure with `and` and `or` alone, and negation only on atoms. Sharing is kept. */
import type { Budget } from "../logic/budget.js";
import { and, exists, not, or } from "../logic/builders.js";
import { BOOL } from "../logic/sorts.js";
import { isOperation, type Term, withOperands } from "../logic/terms.js";
import { foldTerm } from "../logic/traversal.js";

/** The normal forms of a formula and of its negation. */
type Forms = readonly [Term, Term];

const CONNECTIVES = new Set(["not", "and", "or", "=>", "xor", "=", "ite", "sep"]);

/**
 * `sep` and `exists` count as atoms, with their operands in normal form, and ∀ becomes ¬∃¬. A
 * formula that `isKept` accepts is an atom as it stands.
 */
export function negationNormalForm(
  formula: Term,
  isKept: (formula: Term) => boolean,
  budget: Budget,
): Term {
  const combine = (term: Term, operands: Forms[]): Forms => {
    budget.tick();
    return formsOf(term, operands);
  };
  const shortcut = (term: Term): Forms | undefined => {
    return isKept(term) || !isStructured(term) ? atom(term) : undefined;
  };
  return foldTerm(formula, combine, new Map(), shortcut)[0];
}

function isStructured(term: Term): boolean {
  if (term.kind === "binder") return term.binder !== "lambda";
  if (term.kind !== "operation" || term.operands.some(({ sort }) => sort !== BOOL)) return false;
  return (
    CONNECTIVES.has(term.operator) || (term.operator === "distinct" && term.operands.length === 2)
  );
}

function formsOf(term: Term, operands: readonly Forms[]): Forms {
  const [first, second, third] = operands;
  const positives = operands.map((forms) => forms[0]);
  const negatives = operands.map((forms) => forms[1]);

  if (term.kind === "binder") {
    if (term.binder === "exists") return atom(exists(term.variables, first[0]));
    return negated(atom(exists(term.variables, first[1])));
  }

  if (isOperation(term, "sep")) return atom(withOperands(term, positives));
  if (isOperation(term, "not")) return negated(first);
  if (isOperation(term, "and")) return [and(positives), or(negatives)];
  if (isOperation(term, "or")) return [or(positives), and(negatives)];
  if (isOperation(term, "=>")) return [or([first[1], second[0]]), and([first[0], second[1]])];
  if (isOperation(term, "ite")) return choice(first, second, third);
  if (isOperation(term, "=")) return choice(first, second, negated(second));
  return choice(first, negated(second), second);
}

function atom(formula: Term): Forms {
  return [formula, not(formula)];
}

function negated([positive, negative]: Forms): Forms {
  return [negative, positive];
}

function choice([holds, fails]: Forms, whenTrue: Forms, whenFalse: Forms): Forms {
  const side = (index: number): Term => {
    return or([and([holds, whenTrue[index]]), and([fails, whenFalse[index]])]);
  };
  return [side(0), side(1)];
}
