/**
 * Checks that an invariant shows an automaton to be empty. A word is accepted exactly if there are
 * sets of states S₀ … Sₙ where S₀ satisfies the initial formula, each Sₖ₊₁ satisfies the rules of all
 * states of Sₖ, and Sₙ has only final states. This is so because states occur only positively. An
 * invariant is a formula over the states and the variables that holds all along such a sequence.
 */
import { type Automaton, formulasOfAutomaton } from "../../logic/automata.js";
import type { Budget } from "../../logic/budget.js";
import { implies, not } from "../../logic/builders.js";
import type { SExpression } from "../../logic/s-expression.js";
import { BOOL } from "../../logic/sorts.js";
import { freshCopies, pairUp, substitute } from "../../logic/substitution.js";
import { equality, isSpatial, type Term } from "../../logic/terms.js";
import { freeVariables } from "../../logic/traversal.js";
import { type Decider, doubtOf } from "../../logic/verdict.js";
import { showName } from "../../syntax/suggestions.js";
import type { ProofCheck } from "../proof/checker.js";
import { Refusal } from "../proof/proof.js";
import { Form } from "../proof/text/form.js";
import { TermReader } from "../proof/text/term-reader.js";
import { TermWriter } from "../proof/text/term-writer.js";
import { type Vocabulary, vocabularyOf } from "../proof/text/vocabulary.js";

export interface Emptiness {
  readonly automaton: Automaton;
  /** Heap-free assertions about the script's own symbols, which keep their values along a word. */
  readonly context: readonly Term[];
}

const VERSION = 3;

export async function checkInvariant(
  invariant: Term,
  { automaton, context }: Emptiness,
  decide: Decider,
  budget: Budget,
): Promise<ProofCheck> {
  const mentioned = freeVariables([invariant]);
  const isOld = automaton.old.some((variable) => mentioned.has(variable));
  if (invariant.sort !== BOOL || isSpatial(invariant) || isOld) {
    const explanation = "the invariant is not a formula over the states and the variables";
    return { isAccepted: false, explanation };
  }

  for (const [claim, counterexample] of obligationsOf(invariant, automaton)) {
    const verdict = await decide([...context, ...counterexample], budget);
    if (verdict.answer === "unsat") continue;

    const undecided = doubtOf(verdict);
    const status = undecided ? "not known" : "false";
    return new Refusal(`it is ${status} that the invariant ${claim}`, undecided).outcome;
  }
  return { isAccepted: true };
}

/** Each claim, with formulas that are unsatisfiable if it is true. */
function obligationsOf(invariant: Term, automaton: Automaton): [string, Term[]][] {
  const { variables, old, states, initial, final, rules } = automaton;
  const earlier = freshCopies(states);
  const before = substitute(invariant, pairUp([...states, ...variables], [...earlier, ...old]));

  const steps = [...rules].map(([event, formulas]): [string, Term[]] => [
    `is kept by the event ${showName(event)}`,
    [before, not(invariant), ...earlier.map((state, index) => implies(state, formulas[index]))],
  ]);
  return [
    ["holds at the start", [initial, not(invariant)]],
    ["rules out acceptance", [invariant, ...states.filter((one) => !final.has(one)).map(not)]],
    ...steps,
  ];
}

/** In the format of docs/proofs.md. */
export function writeInvariant(invariant: Term, emptiness: Emptiness): SExpression {
  const terms = new TermWriter([invariant], vocabularyFor(emptiness));
  const body = ["empty", terms.write(invariant)];
  return ["proof", ":version", String(VERSION), ...terms.declarations, body];
}

export function isAboutEmptiness(proof: SExpression): boolean {
  return proof.at(-1)?.[0] === "empty";
}

/** Throws a `Refusal` if the proof is malformed. */
export function readInvariant(proof: SExpression, emptiness: Emptiness): Term {
  return new Form(proof).whole((form) => {
    if (form.next() !== ":version" || form.next() !== String(VERSION)) {
      throw form.fault(`a proof of emptiness starts with :version ${VERSION}`);
    }

    const terms = new TermReader(vocabularyFor(emptiness), []);
    for (const variable of form.clause("variables")) terms.declare(variable);
    form.each("abbreviation", (entry) => terms.define(entry.rest()));
    return new Form(form.next()).whole((body) => terms.read(body.next()));
  });
}

function vocabularyFor({ automaton, context }: Emptiness): Vocabulary {
  const mentions = [...automaton.variables, ...automaton.states].map((one) => equality(one, one));
  return vocabularyOf([...mentions, ...formulasOfAutomaton(automaton), ...context], VERSION);
}
