/** Folds a region into one call. The operands are those for which the prover finds an empty frame. */
import { callsOf, cellsOf, heapToTerm } from "../../heap/heap.js";
import { rulesOf } from "../../heap/rules.js";
import { and, or, sep } from "../../logic/builders.js";
import { callsItself } from "../../logic/call-graph.js";
import { isPredicateCall, type Predicate, type PredicateCall } from "../../logic/heap.js";
import { printTerm } from "../../logic/printer.js";
import { substitute } from "../../logic/substitution.js";
import { hasCollections, nil, type Term, type Variable } from "../../logic/terms.js";
import { readComparison } from "../../pure/equalities.js";
import { callOf, calleesOf, freshParameters, parametersOf } from "../../prover/predicates.js";
import { normalise } from "../../prover/normal-form.js";
import { TUNING } from "../../prover/tuning.js";
import { variablesOf } from "../../prover/variables.js";
import { frames } from "../frames.js";
import { definitionsIn } from "../projection.js";
import { heapsOf } from "../workspace.js";
import { exitsOf, type Region } from "./regions.js";
import type { State } from "./state.js";
import { emptyRules, headOf, predicatesOf, rolesOf, slotsOf } from "./vocabulary.js";

export interface Folded {
  readonly call: PredicateCall;
  /** What is known of the variables that the call has and the state has not. */
  readonly facts: readonly Term[];
}

export interface Located {
  readonly region: Region;
  readonly state: State;
}

/** The predicates that might describe all these regions, those that would keep the most first. */
export function predicatesFor(parts: readonly Located[], states: readonly State[]): Predicate[] {
  const { workspace, parameters } = states[0];
  const atoms = parts.flatMap(({ region }) => region.atoms);
  const used = states.flatMap(({ heap }) => callsOf(heap)).map(headOf);
  const hasKnownData = parts.some(saysSomethingOfData);

  const worthOf = (predicate: Predicate): number => {
    const { measures, carried } = rolesOf(predicate, workspace);
    const isUsed = used.includes(predicate);
    const worths = freshParameters(predicate).map((parameter, position) => {
      const isWanted = parameters.some(({ sort }) => sort === parameter.sort);
      if (workspace.addresses.isAddress(parameter)) return 0;
      if (isUsed) return 4;
      if (!measures.includes(position))
        return hasKnownData && carried.includes(position) ? 2.5 : -1;
      if (hasCollections(parameter)) return isWanted || hasKnownData ? 3 : -1;
      return isWanted ? 2 : -1;
    });
    const isOwn = atoms.some((atom) => headOf(atom) === predicate);
    return worths.reduce<number>((total, worth) => total + worth, isOwn ? 100 : Number(isUsed));
  };

  return predicatesOf(workspace)
    .filter((predicate) => parts.every((part) => mayDescribe(predicate, part)))
    .sort((one, other) => worthOf(other) - worthOf(one));
}

function saysSomethingOfData({ region, state }: Located): boolean {
  const data = cellsOf(region).flatMap((cell) => slotsOf(cell).slice(1));
  return data.some((field) => {
    if (state.workspace.addresses.isAddress(field)) return false;
    if (field.kind !== "variable" || state.isVisible(field)) return true;
    return state.heap.pure.some((fact) => variablesOf(fact).has(field));
  });
}

/** A cheap test, since a search for a frame that does not exist is slow. */
function mayDescribe(predicate: Predicate, { region, state }: Located): boolean {
  const { workspace } = state;
  const { root, end } = rolesOf(predicate, workspace);
  if (region.root === undefined || predicate.domain[root] !== region.root.sort) return false;

  const family = [predicate, ...calleesOf(predicate, workspace)];
  const kinds = family.flatMap((one) => rulesOf(one, workspace).flatMap(cellsOf)).map(headOf);
  if (!cellsOf(region).every((cell) => kinds.includes(headOf(cell)))) return false;
  if (!callsItself(predicate)) return true;

  const exits = exitsOf(region, [predicate], state).filter((exit) => !state.isNil(exit));
  return end >= 0 || exits.every(({ kind }) => kind !== "variable");
}

/** `other` is the state that it is joined with, whose calls suggest operands too. */
export async function fold(
  part: Located,
  predicate: Predicate,
  other: State,
): Promise<Folded | undefined> {
  const [first, ...rest] = part.region.atoms;
  if (rest.length === 0 && isPredicateCall(first) && first.symbol === predicate)
    return { call: first, facts: [] };

  const { trace } = part.state.workspace;
  const unknowns = freshParameters(predicate);
  for (const operands of guesses(part, predicate, unknowns, other).slice(0, TUNING.foldGuesses)) {
    const open = unknowns.filter((unknown) => operands.includes(unknown));
    const folded = await matchExactly(part, callOf(predicate, operands), open);
    trace.prover?.(
      `join: ${folded ? "folds" : "cannot fold"} ${printTerm(sep(part.region.atoms))} into ${printTerm(callOf(predicate, operands))}`,
    );
    if (folded !== undefined) return folded;
  }
  return undefined;
}

/** A match does not settle where a segment ends, nor a bound that any smaller one could replace. */
function guesses(
  { region, state }: Located,
  predicate: Predicate,
  unknowns: readonly Variable[],
  other: State,
): Term[][] {
  const { root, end, carried, measures } = rolesOf(predicate, state.workspace);
  const names = region.root === undefined ? [] : state.namesOf(region.root);
  const alongside = callsOf(other.heap).filter((call) => {
    return (
      call.symbol === predicate && names.some((one) => other.areEqual(one, call.operands[root]))
    );
  });
  const operandsIn = (atoms: readonly Term[], position: number): Term[] => {
    return atoms.filter((atom) => headOf(atom) === predicate).map((one) => one.operands[position]);
  };

  const choices = unknowns.map((unknown, position): Term[] => {
    if (position === root) return [region.root ?? unknown];
    if (position === end) return endsOf({ region, state }, predicate, unknown);
    if (measures.includes(position) || state.workspace.addresses.isAddress(unknown))
      return [unknown];
    if (!carried.includes(position)) {
      const given = operandsIn(region.atoms.slice(0, 1), position);
      const suggested = operandsIn(alongside, position).filter((one) => other.isVisible(one));
      return given.length > 0 ? given : [...suggested, unknown];
    }

    const inherited = [
      ...operandsIn(region.atoms, position),
      ...operandsIn(state.heap.atoms, position),
      ...operandsIn(other.heap.atoms, position).filter((operand) => other.isVisible(operand)),
    ];
    const fields = cellsOf(region).flatMap((cell) => slotsOf(cell).slice(1));
    const terms = isSettled(predicate, position, state)
      ? [unknown, ...fields.toReversed()]
      : [...inherited, ...state.parameters, unknown];
    return [...new Set(terms)].filter(({ sort }) => sort === unknown.sort);
  });
  return choices.reduce<Term[][]>(
    (lists, terms) => lists.flatMap((list) => terms.map((term) => [...list, term])),
    [[]],
  );
}

/** A rule without a call has an equation for the parameter. */
function isSettled(predicate: Predicate, position: number, { workspace }: State): boolean {
  const parameter = parametersOf(predicate)[position];
  return emptyRules(rulesOf(predicate, workspace)).some(({ pure }) => {
    return pure.some((fact) => readComparison(fact)?.isEqual && variablesOf(fact).has(parameter));
  });
}

function endsOf({ region, state }: Located, predicate: Predicate, { sort }: Term): Term[] {
  const exits = exitsOf(region, [predicate], state).filter((exit) => exit.sort === sort);
  const proper = exits.filter((exit) => !state.isNil(exit));
  return proper.length > 0 ? proper : [nil(sort)];
}

async function matchExactly(
  { region, state }: Located,
  call: PredicateCall,
  unknowns: readonly Variable[],
): Promise<Folded | undefined> {
  const { workspace, heap } = state;

  // A segment that may not pass its end grows only if that end is known to lie elsewhere.
  const isGuarded = rulesOf(call.symbol, workspace).some(({ pure }) => {
    return pure.some((fact) => readComparison(fact)?.isEqual === false);
  });
  const others = isGuarded ? heap.atoms.filter((atom) => !region.atoms.includes(atom)) : [];
  const left = heapToTerm({ ...heap, existentials: [], atoms: [...region.atoms, ...others] });
  const problem = { left, parameters: unknowns, right: sep([call, ...others]) };

  const time = TUNING.foldTime * region.atoms.length;
  const found = await workspace.budget.turn(time, (budget) => {
    return frames(problem, { ...workspace, budget }).next();
  });
  if (found === undefined || found.done) return undefined;

  const cases = heapsOf(found.value, workspace);
  if (cases.some(({ atoms }) => atoms.length > 0)) return undefined;

  const facts = cases.length === 1 ? cases[0].pure : [or(cases.map(({ pure }) => and(pure)))];
  const values = definitionsIn(facts, unknowns);
  return {
    call: normalise(substitute(call, values)) as PredicateCall,
    facts: facts.map((fact) => substitute(fact, values)),
  };
}
