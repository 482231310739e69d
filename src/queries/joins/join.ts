/**
 * The join of two states, with widening. Cases that have a common shape become one, with the facts that
 * both have, and the others stay apart. All of that is a guess, until both entailments are proved.
 */
import { heapToTerm, mapTerms } from "../../heap/heap.js";
import { or, sep } from "../../logic/builders.js";
import type { Heap } from "../../logic/heap.js";
import { printTerm } from "../../logic/printer.js";
import { pairUp, substitute, substituter } from "../../logic/substitution.js";
import {
  hasCollections,
  isPlain,
  newVariable,
  type Term,
  type Variable,
} from "../../logic/terms.js";
import { conjuncts, freeVariables } from "../../logic/traversal.js";
import { FALSE } from "../../logic/values.js";
import { GiveUp, incomplete } from "../../logic/verdict.js";
import { Facts } from "../../prover/facts.js";
import { normalise } from "../../prover/normal-form.js";
import { settingOf } from "../../prover/prover.js";
import { TUNING } from "../../prover/tuning.js";
import { mentions } from "../../prover/variables.js";
import { definitionsIn } from "../projection.js";
import { simplifyHeap } from "../simplify.js";
import { entails, heapsOf, impliedBy, type Workspace } from "../workspace.js";
import { commonShape } from "./alignment.js";
import { isFolded, regionsOf } from "./regions.js";
import { commonFacts } from "./relations.js";
import type { Pair } from "./shape.js";
import { State } from "./state.js";

/** Gives up if an entailment is not proved. */
export async function join(
  parameters: readonly Variable[],
  earlier: Term,
  later: Term,
  workspace: Workspace,
): Promise<Term> {
  const firsts = await statesOf(earlier, parameters, workspace);
  const seconds = await statesOf(later, parameters, workspace);

  const guess = await formulaOf(await widened(firsts, seconds, workspace));
  workspace.trace.prover?.(`join: guesses ${printTerm(guess)}`);
  if ((await firstUnproved([earlier, later], guess, workspace)) < 0) return guess;

  const union = await formulaOf([...firsts, ...seconds]);
  const unproved = await firstUnproved([earlier, later], union, workspace);
  if (unproved < 0) return union;

  const explanation = `the ${["first", "second"][unproved]} state was not proved to entail a join`;
  throw new GiveUp(incomplete(explanation).reason);
}

async function widened(
  firsts: readonly State[],
  seconds: readonly State[],
  workspace: Workspace,
): Promise<State[]> {
  const cases: State[] = [];
  for (const state of firsts) await absorb(cases, state, false);

  // A larger case tells more of the shape, and may cover the smaller ones.
  const arrivals = seconds.toSorted(
    (one, other) => other.heap.atoms.length - one.heap.atoms.length,
  );
  for (const state of arrivals) {
    const known = or(cases.map(({ heap }) => heapToTerm(heap)));
    if (await entails(heapToTerm(state.heap), known, workspace, TUNING.foldTime)) continue;
    await absorb(cases, state, true);
  }

  for (const [position, state] of cases.entries()) cases[position] = await folded(state);
  return cases;
}

async function formulaOf(cases: readonly State[]): Promise<Term> {
  const heaps: Heap[] = [];
  for (const state of cases) heaps.push(await presentable(state));
  return or(heaps.map(heapToTerm));
}

/** The cases that may hold, with the assertions that bear on them. */
async function statesOf(
  formula: Term,
  parameters: readonly Variable[],
  workspace: Workspace,
): Promise<State[]> {
  const context = relevantTo(formula, conjuncts(workspace.context));
  const states: State[] = [];

  for (const { pure, atoms } of heapsOf(formula, workspace)) {
    const state = new State({ pure: [...pure, ...context], atoms }, parameters, workspace);
    if (!(await state.facts.imply(FALSE))) states.push(state);
  }
  return states;
}

function relevantTo(formula: Term, facts: readonly Term[]): Term[] {
  const reached = freeVariables([formula]);
  const relevant = new Set<Term>();

  for (const variable of reached) {
    for (const fact of facts.filter((one) => mentions(one, (other) => other === variable))) {
      relevant.add(fact);
      for (const other of freeVariables([fact])) reached.add(other);
    }
  }
  return [...relevant];
}

async function absorb(cases: State[], state: State, widens: boolean): Promise<void> {
  for (const [position, other] of cases.entries()) {
    const merged = await merge([other, state], widens);
    if (merged === undefined) continue;

    cases[position] = merged;
    return;
  }
  cases.push(state);
}

async function merge(states: Pair<State>, widens: boolean): Promise<State | undefined> {
  const { parameters, workspace } = states[0];
  const shape = await commonShape(states);
  if (shape === undefined) return undefined;

  workspace.trace.prover?.(`join: has the shape ${printTerm(sep(shape.atoms))}`);
  const facts = await commonFacts(shape, widens);
  const values = definitionsIn(facts, shape.variables);
  const atoms = shape.atoms.map((atom) => substitute(atom, values));
  const pure = conjuncts(facts.map((fact) => normalise(substitute(fact, values))));
  return new State({ pure: pruned(pure, atoms, workspace), atoms }, parameters, workspace);
}

/** Without the facts that arithmetic alone gets from the others. Early facts are preferred. */
function pruned(facts: readonly Term[], atoms: readonly Term[], workspace: Workspace): Term[] {
  const implied = impliedBy(atoms, workspace).filter((fact) => !hasCollections(fact));
  const kept = new Set(facts);

  for (const fact of [...kept].filter(isPlain).reverse()) {
    kept.delete(fact);
    if (!Facts.of([...implied, ...kept], settingOf(workspace)).plainlyImply(fact)) kept.add(fact);
  }
  return [...new Set(facts)].filter((fact) => kept.has(fact));
}

/** A case that met no other is folded by a join with itself. */
async function folded(state: State): Promise<State> {
  if (regionsOf(state).every(isFolded)) return state;
  return (await merge([state, state], false)) ?? state;
}

/** An existential loses the numbers that clients and earlier joins have put after its name. */
function presentable({ heap, workspace }: State): Promise<Heap> {
  const existentials = heap.existentials.map(({ name, sort }) => {
    return newVariable(name.replace(/(?<=.)[!_?][!_?\d]*$/, ""), sort);
  });
  const { pure, atoms } = mapTerms(heap, substituter(pairUp(heap.existentials, existentials)));
  const draft = { existentials, atoms, stated: [], learnt: pure, values: new Map() };
  return simplifyHeap(draft, [], workspace);
}

/** The position of a state that is not proved to entail the formula, or -1. */
async function firstUnproved(
  states: Pair<Term>,
  formula: Term,
  workspace: Workspace,
): Promise<number> {
  for (const [position, state] of states.entries()) {
    if (!(await entails(state, formula, workspace))) return position;
  }
  return -1;
}
