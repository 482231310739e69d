/**
 * Replays a proof by induction about recursive functions. Each theorem is one question to the decider,
 * with the functions uninterpreted: its hints must refute its negation. An unfolding is an instance of
 * a definition, and so is true whether or not the definition terminates.
 */
import type { Budget } from "../../logic/budget.js";
import { and, atMost, equal, implies, lessThan, not, or } from "../../logic/builders.js";
import { constantsOfDefinitions, reachableDefinitions } from "../../logic/call-graph.js";
import { isBuiltBy } from "../../logic/datatypes.js";
import { INT } from "../../logic/sorts.js";
import { instantiate, pairUp, substituter } from "../../logic/substitution.js";
import { definitionOf } from "../../logic/symbols.js";
import { isSpatial, type Term } from "../../logic/terms.js";
import { outerLiterals } from "../../logic/outer-literals.js";
import { isFunctionCall, uninterpreted } from "../../logic/uninterpreted.js";
import { FALSE, TRUE, ZERO } from "../../logic/values.js";
import { type Decider, doubtOf } from "../../logic/verdict.js";
import { requireSorts } from "./branch.js";
import { type Hints, type Induction, Refusal, type Theorem } from "./proof.js";

/** The theorems that have passed. A search replays each as it is found, and many proofs share it. */
const accepted = new WeakMap<Theorem, readonly Theorem[]>();

export async function checkInduction(
  assertions: readonly Term[],
  induction: Induction,
  decide: Decider,
  budget: Budget,
): Promise<void> {
  const proved = new Map<string, Theorem>();
  const refute = async (formulas: readonly Term[]): Promise<void> => {
    const verdict = await decide(uninterpreted(formulas), budget);
    if (verdict.answer !== "unsat") throw Refusal.ofCondition(doubtOf(verdict));
  };

  requireWellFormed(induction.theorems);
  for (const theorem of induction.theorems) {
    if (proved.has(theorem.name)) throw new Refusal("two theorems have one name");

    const used = theorem.uses.map((use) => proved.get(use.theorem) ?? theorem);
    if (!accepted.get(theorem)?.every((one, position) => one === used[position])) {
      await refute([not(theorem.claim), ...factsOf(theorem, proved, theorem)]);
      accepted.set(theorem, used);
    }
    proved.set(theorem.name, theorem);
  }

  // The facts hold for all values of their variables, and so for the witnesses.
  const { literals, witnesses } = outerLiterals(assertions);
  requireSorts(induction.witnesses, witnesses);
  const named = substituter(pairUp(induction.witnesses, witnesses));
  const uses = induction.uses.map((use) => ({ ...use, terms: use.terms.map(named) }));
  await refute([
    ...literals,
    ...factsOf({ unfolded: induction.unfolded.map(named), uses }, proved),
  ]);
}

/** An instance could not change a constant inside a definition, so no theorem may range over one. */
function requireWellFormed(theorems: readonly Theorem[]): void {
  const terms = theorems.flatMap(({ claim, measure, unfolded, uses }) => {
    return [claim, ...measure, ...unfolded, ...uses.flatMap((use) => use.terms)];
  });
  const fixed = constantsOfDefinitions(reachableDefinitions(terms));

  for (const { variables, claim, measure } of theorems) {
    requireSorts([claim, ...measure], [TRUE, ...measure]);
    if (new Set(variables).size < variables.length) throw new Refusal("a variable is listed twice");
    if (variables.some((variable) => fixed.has(variable))) {
      throw new Refusal("a theorem ranges over a constant of a definition");
    }
  }
}

function factsOf(hints: Hints, proved: ReadonlyMap<string, Theorem>, current?: Theorem): Term[] {
  const instances = hints.uses.map(({ theorem: name, terms }) => {
    const theorem = name === current?.name ? current : proved.get(name);
    if (theorem === undefined) throw new Refusal(`there is no earlier theorem ${name}`);

    requireSorts(terms, theorem.variables);
    const atTerms = substituter(pairUp(theorem.variables, terms));
    const { claim, measure } = theorem;
    return implies(
      theorem === current ? precedes(measure.map(atTerms), measure) : TRUE,
      atTerms(claim),
    );
  });
  return [...hints.unfolded.map(unfolding), ...instances];
}

function unfolding(term: Term): Term {
  if (!isFunctionCall(term) || isSpatial(term)) throw new Refusal("only a heap-free call unfolds");
  return equal(term, instantiate(definitionOf(term.symbol), term.operands));
}

/** A condition under which one tuple is below another, in a well-founded lexicographic order. */
function precedes(lower: readonly Term[], upper: readonly Term[]): Term {
  return lower.reduceRight((later, term, position) => {
    return or([isBelow(term, upper[position]), and([equal(term, upper[position]), later])]);
  }, FALSE);
}

/** A smaller integer than one that is not negative, or a proper part of a value of a datatype. */
function isBelow(term: Term, whole: Term): Term {
  if (term.sort === INT) return and([lessThan(term, whole), atMost(ZERO, whole)]);

  const conditions: Term[] = [];
  for (let part = term; part.kind === "call" && part.symbol.kind === "selector";) {
    const [subject] = part.operands;
    conditions.push(isBuiltBy(part.symbol.owner, subject));
    if (subject === whole) return and(conditions);
    part = subject;
  }
  return FALSE;
}
