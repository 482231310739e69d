/** What both second procedures do first. Each step keeps a satisfiable query satisfiable. */
import type { Budget } from "../../logic/budget.js";
import { not } from "../../logic/builders.js";
import { literalsOf } from "../../logic/literals.js";
import { openBinder, substituter } from "../../logic/substitution.js";
import { isExistential, isOperation, type Term, type Variable } from "../../logic/terms.js";
import { isValue } from "../../logic/values.js";

/** The conjuncts, with new constants for the outer existential variables. */
export function skolemised(formulas: readonly Term[], budget: Budget): Term[] {
  for (;;) {
    budget.check();
    const literals = literalsOf(formulas);
    formulas = literals.map(withWitness);
    if (formulas.every((formula, position) => formula === literals[position])) return literals;
  }
}

function withWitness(literal: Term): Term {
  if (isExistential(literal)) return openBinder(literal).body;

  const denied = not(literal);
  const isUniversal = denied.kind === "binder" && denied.binder === "forall";
  return isUniversal ? not(openBinder(denied).body) : literal;
}

/** Gives one name to the constants and values that the facts equate. Keep the facts beside the results. */
export function renamerFor(facts: readonly Term[]): (term: Term) => Term {
  const aliases = new Map<Term, Term>();
  const nameOf = (term: Term): Term => {
    const path: Term[] = [];
    for (; aliases.has(term); term = aliases.get(term)!) path.push(term);
    for (const alias of path) aliases.set(alias, term);
    return term;
  };

  for (const { operands } of facts.filter((fact) => isOperation(fact, "="))) {
    if (!operands.every((side) => side.kind === "variable" || isValue(side))) continue;

    const [one, other] = operands.map(nameOf);
    if (one !== other && one.kind === "variable") aliases.set(one, other);
    else if (one !== other && other.kind === "variable") aliases.set(other, one);
  }
  return substituter(new Map([...aliases.keys()].map((it) => [it as Variable, nameOf(it)])));
}
