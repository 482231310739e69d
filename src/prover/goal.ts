/**
 * A goal is the search's picture of a branch of the checker, with the same numbers for its atoms.
 * Unlike a branch it is in normal form: every equation that defines a variable has been substituted.
 */
import { type Derivation, type Sequent } from "../evidence/proof/proof.js";
import { isWand, kindOf } from "../heap/atoms.js";
import { instantiateHeap, mapTerms } from "../heap/heap.js";
import { indexSortsOf, layoutOf, type Places, unitePlaces } from "../heap/overlays.js";
import { equal } from "../logic/builders.js";
import { type Heap, isPredicateCall, type PredicateCall } from "../logic/heap.js";
import { type Sort } from "../logic/sorts.js";
import { pairUp, type Substitution } from "../logic/substitution.js";
import { isNil, isOperation, newVariable, type Term, type Variable } from "../logic/terms.js";
import { conjuncts, subterms } from "../logic/traversal.js";
import { TRUE } from "../logic/values.js";
import { solve } from "./equations.js";
import { Facts } from "./facts.js";
import { invariantsIn } from "./invariants.js";
import { isLocationEquation } from "./locations.js";
import { rewrite } from "./normal-form.js";
import {
  disjointness,
  footprintOf,
  mapAllocations,
  type Part,
  placement,
  summaryOf,
} from "./separation.js";
import { type Setting } from "./setting.js";
import { unscaled } from "../logic/shares.js";
import { isInBounds } from "../logic/fractions.js";
import { sharingsOf } from "./shares/sharing.js";

/** A disjunct of the conclusion. The witnesses stand for the existentials that it had at first. */
interface Disjunct extends Heap {
  readonly witnesses: readonly Term[];
}

export interface Goal {
  /** What the problem, the cases and the splits said, in their own words. */
  readonly assumed: readonly Term[];
  /** The same in normal form. */
  readonly stated: readonly Term[];
  /** That, and what the atoms imply. */
  readonly facts: Facts;
  readonly parts: ReadonlyMap<number, Part>;
  readonly nextNumber: number;
  readonly conclusion: readonly Disjunct[];
  /** The sorts of set for which parts have footprints. */
  readonly indexSorts?: readonly Sort[];
  /** The footprints that came with the last step, by the number of the atom. */
  readonly newFootprints?: readonly (readonly [number, Variable])[];
}

/** The disjuncts `before` stand in front of those of the sequent. */
export function goalOf(sequent: Sequent, setting: Setting, before: readonly Disjunct[] = []): Goal {
  const conclusion = sequent.conclusion.map((heap) => {
    const opened = instantiateHeap(heap);
    return { ...opened, witnesses: opened.existentials };
  });
  const facts = Facts.of([], setting);
  const atoms = [sequent, ...conclusion].flatMap((heap) => heap.atoms);
  const indexSorts = indexSortsOf(atoms, setting);
  const empty: Goal = {
    assumed: [],
    stated: [],
    facts,
    parts: new Map(),
    nextNumber: 0,
    conclusion: [...before, ...conclusion],
    indexSorts,
  };

  return assume(empty, sequent, setting, (position) => ({
    avoided: sequent.avoided.flatMap(({ atom, location }) => (atom === position ? location : [])),
    descent: { from: position, isStrict: false },
  }));
}

/** A derivation of the goal has to name its new footprints before it speaks of them. */
export function withFootprints({ newFootprints = [] }: Goal, rest: Derivation): Derivation {
  return newFootprints.reduceRight((derivation, [atom, name]): Derivation => {
    return { rule: "footprint", atom, name, derivation };
  }, rest);
}

/** The calls on the left, with their numbers. */
export function numberedCalls({ parts }: Goal): (readonly [number, PredicateCall])[] {
  return [...parts].flatMap(([number, { atom }]) =>
    isPredicateCall(atom) ? [[number, atom] as const] : [],
  );
}

/** The same, with the calls of which it has a share. */
export function unfoldableCalls({ parts }: Goal): (readonly [number, PredicateCall])[] {
  return [...parts].flatMap(([number, { atom }]) => {
    const call = unscaled(atom);
    return isPredicateCall(call) ? [[number, call] as const] : [];
  });
}

export function hasWands({ parts, conclusion }: Goal): boolean {
  const isGiven = [...parts.values()].some(({ atom }) => isWand(atom));
  return isGiven || conclusion.some(({ atoms }) => atoms.some(isWand));
}

export function without(goal: Goal, numbers: readonly number[]): Goal {
  const parts = new Map(goal.parts);
  for (const number of numbers) parts.delete(number);
  return { ...goal, parts };
}

export function assumePure(goal: Goal, formula: Term, setting: Setting): Goal {
  return assume(goal, { pure: [formula], atoms: [] }, setting, () => ({ avoided: [] }));
}

/** The heap takes the places and the footprints of the parts that it replaces, if there are any. */
export function assume(
  goal: Goal,
  heap: Pick<Heap, "pure" | "atoms">,
  setting: Setting,
  origin: (position: number) => Pick<Part, "avoided" | "descent">,
  replaced?: readonly Part[],
  covers = replaced ? [replaced] : [],
): Goal {
  const parts = new Map(goal.parts);
  const { indexSorts = [] } = goal;
  const { leaves: own, indices, scales } = layoutOf(heap.atoms);
  const implied = scales.map(({ fraction }) => isInBounds(fraction));
  const inherited = placesAmong(replaced ?? [], goal);
  const leaves =
    inherited.size === 0
      ? own
      : own.map((leaf) => ({ ...leaf, places: unitePlaces([inherited, leaf.places]) }));
  const sharings = sharingsOf(leaves, setting, goal.parts.values(), covers);
  const newFootprints: [number, Variable][] = [];

  const added = leaves.map(({ atom, places }, position): Part => {
    const number = goal.nextNumber + position;
    const { pure, allocations, held } = summaryOf(atom, invariantsIn(setting));
    const { avoided, descent: bound } = origin(position);
    const kind = kindOf(unscaled(atom));
    const descent = kind === "call" ? bound : undefined;

    const isIndexed = indexSorts.length > 0 && kind !== "cell";
    const footprints = isIndexed ? indexSorts.map((sort) => newVariable("S", sort)) : undefined;
    for (const footprint of footprints ?? []) newFootprints.push([number, footprint]);

    const part = {
      atom,
      allocations,
      held,
      sharing: sharings[position],
      avoided,
      descent,
      footprints,
      ...placement(atom, places, setting),
    };
    parts.set(number, part);
    for (const fact of pure) implied.push(fact);
    return part;
  });

  const unions: Term[] = [];
  const index = (set: Term | undefined, under: readonly Part[]): void => {
    if (set && indexSorts.includes(set.sort))
      unions.push(equal(set, footprintOf(under, set.sort) as Term));
  };
  for (const { set, start, end } of indices) index(set, added.slice(start, end));
  for (const sort of indexSorts) index(replaced && footprintOf(replaced, sort), added);

  const separation = heap.atoms.length > 0 ? disjointness([...parts.values()], setting.budget) : [];
  const { formulas, solutions } = eliminate([...heap.pure, ...implied, ...unions], goal, setting);
  const solved = rewriter(solutions);

  return {
    assumed: goal.assumed.concat(heap.pure, unions),
    stated: flatten([...goal.stated, ...heap.pure].map(solved)),
    facts: new Facts(new Set(flatten([...formulas, ...separation.map(solved)])), setting),
    parts: new Map([...parts].map(([number, part]) => [number, rewritePart(part, solved)])),
    nextNumber: goal.nextNumber + leaves.length,
    indexSorts,
    newFootprints,
    conclusion: goal.conclusion.map((disjunct) => rewriteDisjunct(disjunct, solved)),
  };
}

/** The places of some parts, in those overlays of which the goal has other parts. */
function placesAmong(replaced: readonly Part[], { parts }: Goal): Places {
  const united = unitePlaces(replaced.map(({ places }) => places));
  for (const overlay of united.keys()) {
    if (![...parts.values()].some(({ places }) => places?.has(overlay))) united.delete(overlay);
  }
  return united;
}

/** The goal with terms put for some existentials of its conclusion. */
export function withWitnesses(
  goal: Goal,
  variables: readonly Variable[],
  terms: readonly Term[],
): Goal {
  const chosen = pairUp(variables, terms);
  const conclusion = goal.conclusion.map((disjunct) => ({
    ...rewriteDisjunct(disjunct, rewriter(chosen)),
    existentials: disjunct.existentials.filter((variable) => !chosen.has(variable)),
  }));
  return { ...goal, conclusion };
}

function flatten(formulas: readonly Term[]): Term[] {
  return conjuncts(formulas).filter((formula) => formula !== TRUE);
}

function rewriter(values: Substitution): (term: Term) => Term {
  return (term) => rewrite(term, values);
}

/** Solves the new formulas, and any old ones that become equations, for as many variables as it can. */
function eliminate(
  added: readonly Term[],
  goal: Goal,
  { constants, budget, addresses }: Setting,
): { formulas: Term[]; solutions: Substitution } {
  const mayDefine = (variable: Variable): boolean => !isNil(variable) && !constants.has(variable);
  const solutions = new Map<Variable, Term>();
  let formulas = [...flatten(added), ...goal.facts.formulas];

  for (let before = -1; solutions.size > before;) {
    before = solutions.size;

    formulas.forEach((formula, index) => {
      budget.tick();
      formulas[index] = rewrite(formula, solutions);
      const solution = solve(formulas[index], mayDefine);
      if (solution === undefined) return;
      // An address keeps its name beside a map that has it, since names are what tells atoms apart.
      if (addresses.isAddress(solution[0]) && isOperation(solution[1], "select")) return;

      const latest = new Map([solution]);
      solutions.forEach((value, variable) => solutions.set(variable, rewrite(value, latest)));
      solutions.set(...solution);
      budget.check();
    });
    formulas = flatten(formulas);
  }
  return { formulas, solutions };
}

function rewritePart(part: Part, solved: (term: Term) => Term): Part {
  return {
    ...part,
    atom: solved(part.atom),
    origin: part.origin && solved(part.origin),
    avoided: part.avoided.map(solved),
    footprints: part.footprints?.map(solved),
    allocations: mapAllocations(part.allocations, solved),
    held: part.held && mapAllocations(part.held, solved),
  };
}

function rewriteDisjunct(disjunct: Disjunct, solved: (term: Term) => Term): Disjunct {
  const { existentials, pure, atoms } = mapTerms(disjunct, solved);
  return { existentials, pure, atoms, witnesses: disjunct.witnesses.map(solved) };
}

/** The matcher sees only those equalities of locations that are substituted, not those in a clause. */
export function undecidedAliases({ stated, facts }: Goal): Term[] {
  const equations = subterms(stated, ({ kind }) => kind !== "binder").filter((one) =>
    isLocationEquation(one, facts.setting.addresses),
  );
  return equations.filter(
    (equation) => !facts.formulas.has(equation) && !facts.plainlyRefute(equation),
  );
}
