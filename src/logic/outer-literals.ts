import { not } from "./builders.js";
import { openBinder } from "./substitution.js";
import {
  type Binder,
  isExistential,
  isOperation,
  isSpatial,
  type Term,
  type Variable,
} from "./terms.js";
import { conjuncts } from "./traversal.js";

export interface OuterLiterals {
  readonly literals: readonly Term[];
  readonly witnesses: readonly Variable[];
}

/** The heap-free conjuncts, with negations pushed in and a new constant for each outer witness. */
export function outerLiterals(assertions: readonly Term[]): OuterLiterals {
  const formulas = new Set(conjuncts(assertions).filter((formula) => !isSpatial(formula)));
  const literals: Term[] = [];
  const witnesses: Variable[] = [];

  const open = (quantifier: Binder): Term => {
    const { variables, body } = openBinder(quantifier);
    witnesses.push(...variables);
    return body;
  };

  for (const formula of formulas) {
    const parts = partsOf(formula, open);
    if (parts === undefined) literals.push(formula);
    else for (const part of parts) formulas.add(part);
  }
  return { literals, witnesses };
}

function partsOf(formula: Term, open: (quantifier: Binder) => Term): readonly Term[] | undefined {
  const denied = not(formula);
  if (isOperation(formula, "and")) return formula.operands;
  if (isOperation(denied, "or")) return denied.operands.map(not);
  if (isOperation(denied, "=>")) return [denied.operands[0], not(denied.operands[1])];
  if (isExistential(formula)) return [open(formula)];
  return denied.kind === "binder" && denied.binder === "forall" ? [not(open(denied))] : undefined;
}
