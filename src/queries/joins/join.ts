/**
 * The join of two states, with widening. Cases that have a common shape become one, with the facts that
 * both have, and the others stay apart. All of that is a guess, until both entailments are proved.
 */
import { heapToTerm, mapTerms } from "../../heap/heap.js";
import { or } from "../../logic/builders.js";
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
import { isFolded, regionsOf } from "./regions.js";
import { commonFacts } from "./relations.js";
import { commonShape, type Pair } from "./shapes.js";
import { State } from "./state.js";

/** Gives up if an entailment is not proved. */
export async function join(
  parameters: readonly Variable[],
  earlier: Term,
  later: Term,
  workspace: Workspace,
): Promise<Term> {
  const cases: State[] = [];
  for (const state of await statesOf(earlier, parameters, workspace)) {
    await absorb(cases, state, false);
  }

  for (const state of await statesOf(later, parameters, workspace)) {
    const known = or(cases.map(({ heap }) => heapToTerm(heap)));
    if (await entails(heapToTerm(state.heap), known, workspace, TUNING.foldTime)) continue;
    await absorb(cases, state, true);
  }

  const heaps: Heap[] = [];
  for (const state of cases) heaps.push(await presentable(await folded(state)));
  const result = or(heaps.map(heapToTerm));
  workspace.trace.prover?.(`join ${printTerm(result)}`);

  await confirm(earlier, "first", result, workspace);
  await confirm(later, "second", result, workspace);
  return result;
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

async function confirm(
  state: Term,
  ordinal: string,
  result: Term,
  workspace: Workspace,
): Promise<void> {
  if (await entails(state, result, workspace)) return;

  const explanation = `the ${ordinal} state was not proved to entail the join that was guessed`;
  throw new GiveUp(incomplete(explanation).reason);
}
