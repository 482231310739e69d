/** From formulas that are to be refuted to claims that an induction may prove. */
import { and, not } from "../../logic/builders.js";
import { constantsOfDefinitions, reachableDefinitions } from "../../logic/call-graph.js";
import { Feature, hasFeature } from "../../logic/features.js";
import { substitute } from "../../logic/substitution.js";
import { constructorsOf } from "../../logic/symbols.js";
import {
  isOperation,
  newVariable,
  type Term,
  type Variable,
  withOperands,
} from "../../logic/terms.js";
import { foldTerm, freeVariables, subterms } from "../../logic/traversal.js";
import { hasFunctionCall, isFunctionCall } from "../../logic/uninterpreted.js";
import type { Rule } from "./expansion.js";
import { callsIn, inspectedOperands } from "./recursion.js";

/** A claim, and the terms that its new variables stand for. */
export interface Generalisation {
  readonly claim: Term;
  readonly originals: ReadonlyMap<Variable, Term>;
}

/** The constants that a theorem may range over. */
export function generalisableConstantsOf(claim: Term): Variable[] {
  const fixed = constantsOfDefinitions(reachableDefinitions([claim]));
  return [...freeVariables([claim])].filter((variable) => !fixed.has(variable));
}

/** That the literals contradict one another, without the defined constants and the unrelated facts. */
export function claimAgainst(literals: readonly Term[]): Term {
  const kept = withoutDefinedConstants(
    literals.filter((one) => !hasFeature(one, Feature.quantifier)),
  );
  const related = new Set(kept.filter(hasFunctionCall));

  for (let size = 0; size < related.size;) {
    size = related.size;
    const variables = freeVariables(related);
    for (const literal of kept) {
      if ([...freeVariables([literal])].some((one) => variables.has(one))) related.add(literal);
    }
  }
  return not(and(related));
}

function withoutDefinedConstants(literals: readonly Term[]): Term[] {
  let rest = [...literals];

  for (let position = 0; position < rest.length; position++) {
    const definition = definitionIn(rest[position]);
    if (definition === undefined) continue;

    rest = rest.toSpliced(position--, 1).map((literal) => substitute(literal, definition));
  }
  return rest;
}

function definitionIn(literal: Term): Map<Variable, Term> | undefined {
  if (!isOperation(literal, "=")) return undefined;

  for (const [side, other] of [literal.operands, literal.operands.toReversed()]) {
    if (side.kind === "variable" && !freeVariables([other]).has(side))
      return new Map([[side, other]]);
  }
  return undefined;
}

/** The claim with variables for the data that its calls are stuck on, and then the claim itself. */
export function generalisationsOf(claim: Term): Generalisation[] {
  const stuck = callsIn([claim])
    .flatMap(inspectedOperands)
    .filter((operand) => {
      return (
        operand.kind === "call" &&
        operand.symbol.kind !== "constructor" &&
        constructorsOf(operand.sort).length > 0
      );
    });
  const users = subterms([claim]);
  const shared = stuck.filter(
    (term) =>
      !isFunctionCall(term) || users.filter(({ operands }) => operands.includes(term)).length > 1,
  );

  const constants = generalisableConstantsOf(claim);
  const itself = renamed(claim, constants);
  return shared.length === 0 ? [itself] : [renamed(claim, [...shared, ...constants]), itself];
}

/** Constants too get new variables, since a later definition may mention them. */
function renamed(claim: Term, terms: readonly Term[]): Generalisation {
  const names = new Map(
    terms.map((term) => [term, newVariable(term.kind === "variable" ? term.name : "x", term.sort)]),
  );
  return {
    claim: foldTerm(claim, withOperands, new Map<Term, Term>(names)),
    originals: new Map([...names].map(([term, name]) => [name, term])),
  };
}

/** Outermost calls that between them fix the variables of a claim. Either side of an equation may. */
export function triggersOf(claim: Term): Pick<Rule, "triggers" | "joint"> {
  const countOf = (terms: readonly Term[]): number => freeVariables(terms).size;
  const calls = callsIn([claim]);
  const inner = new Set<Term>(callsIn(calls.flatMap(({ operands }) => operands)));
  const outer = calls.filter((term) => !inner.has(term));

  const nested = outer.filter(({ operands }) => operands.some(hasFunctionCall));
  const covering = (nested.length > 0 ? nested : outer).filter(
    (term) => countOf([term]) === countOf(outer),
  );
  return covering.length > 0
    ? { triggers: covering }
    : { triggers: outer.slice(0, 1), joint: outer.slice(1) };
}
