/** Asks z3's Horn solver for an invariant: one unknown predicate over the states and the variables. */
import type { Backend } from "../../backend/backend.js";
import { type Automaton, formulasOfAutomaton } from "../../logic/automata.js";
import type { Budget } from "../../logic/budget.js";
import { and, forall } from "../../logic/builders.js";
import { Feature, hasFeature } from "../../logic/features.js";
import { BOOL } from "../../logic/sorts.js";
import { instantiate } from "../../logic/substitution.js";
import { newFunction } from "../../logic/symbols.js";
import { call, isPlain, operation, type Term, type Variable } from "../../logic/terms.js";
import { freeVariables, subterms } from "../../logic/traversal.js";
import { FALSE } from "../../logic/values.js";
import { acceptance, type Finding, mover, newPosition, type Position, step } from "./search.js";

export function suitsHornSolver(automaton: Automaton, context: readonly Term[]): boolean {
  const terms = subterms([...automaton.variables, ...formulasOfAutomaton(automaton), ...context]);
  return terms.every((term) => {
    if (term.kind === "call" && term.symbol.kind === "declared") return false;
    if (["String", "Seq"].includes(term.sort.symbol.name)) return false;
    return isPlain(term) && !hasFeature(term, Feature.recursive | Feature.cvc5);
  });
}

/** The solver may also show that there is some word, which the other searches are left to find. */
export async function solveAsHornClauses(
  automaton: Automaton,
  context: readonly Term[],
  backend: Backend,
  budget: Budget,
): Promise<Finding | "non-empty" | undefined> {
  const own = new Set([...automaton.states, ...automaton.variables, ...automaton.old]);
  const mentioned = freeVariables([...formulasOfAutomaton(automaton), ...context]);
  const constants = [...mentioned].filter((variable) => !own.has(variable));

  const operandsAt = (at: Position): Variable[] => [...at.states, ...at.variables, ...constants];
  const domain = operandsAt(automaton).map(({ sort }) => sort);
  const unknown = newFunction("invariant", domain, BOOL);
  const holdsAt = (position: Position): Term => call(unknown, operandsAt(position));

  const [from, to] = [newPosition(automaton), newPosition(automaton)];
  const clauses = [
    clause([...context, mover(automaton, from)(automaton.initial)], holdsAt(from)),
    ...automaton.events.map((event) => {
      return clause([holdsAt(from), step(automaton, event, from, to)], holdsAt(to));
    }),
    clause([holdsAt(from), acceptance(automaton, from)], FALSE),
  ];

  const verdict = await backend.check(clauses, budget, { solver: "z3", isHorn: true });
  if (verdict.answer !== "sat") return verdict.answer === "unsat" ? "non-empty" : undefined;

  const definition = (await verdict.model(budget)).functions.get(unknown);
  if (definition === undefined) return undefined;
  return { kind: "invariant", invariant: instantiate(definition, operandsAt(automaton)) };
}

function clause(body: readonly Term[], head: Term): Term {
  const implication = operation("=>", [and(body), head], BOOL);
  return forall([...freeVariables([implication])], implication);
}
