/**
 * Conjectures how one predicate goes into another: P(a) ⊨ Q(b), or P(a) ∗ R(c) ⊨ Q(b), where R is
 * what Q still wants once it has used up P. This one form covers composition, completion,
 * conversion, reversal and weakening.
 *
 * Q is matched against the most general sample of P, which shows how the locations of b and c come
 * from those of a. The other samples have to fit the same layout. Relations between data are then
 * fitted to all samples, and guards inferred for the conditions that remain.
 */
import type { Part } from "../../evidence/proof/branch.js";
import type { Heap, Sequent } from "../../evidence/proof/proof.js";
import { type PredicateAtom, readCases } from "../../evidence/proof/reading.js";
import { isPlain } from "../../evidence/proof/side-conditions.js";
import { pairUp, substitute, substituter, type Substitution } from "../../logic/substitution.js";
import { isNil, isOperation, type Term, type Variable } from "../../logic/terms.js";
import { callsItself, conjuncts, freeVariables } from "../../logic/traversal.js";
import { isCell } from "./atoms.js";
import {
  calleesOf,
  callOf,
  freshParameters,
  parametersOf,
  type Predicate,
  recursiveCalls,
} from "./definitions.js";
import { fitRelations, sizeOf } from "./fitting.js";
import { inferGuards, type Trial } from "./guards.js";
import { invariantOf } from "./invariants.js";
import { isLocationDisequation } from "./locations.js";
import { type Match, Matcher, type MatcherOptions, type State } from "./matcher.js";
import { type Sample, samplesOf } from "./samples.js";
import type { Setting } from "./setting.js";
import { isAdditive } from "./sums.js";
import { mentions } from "./variables.js";

const MOST_STEPS = 5000;
/** With bags a step costs ten times as much. */
const MOST_STEPS_WITH_BAGS = 500;
const MOST_MATCHES = 24;
const MOST_LAYOUTS = 3;
const MOST_PLUGGINGS = 6;

/** The atoms of a conjecture, over variables that are all different. */
interface Shape {
  readonly source: PredicateAtom;
  readonly rest?: PredicateAtom;
  /** What the rest may be weakened to. The target is then matched against that instead. */
  readonly weakerRest?: Heap;
  readonly target: PredicateAtom;
  readonly given: readonly Variable[];
  /** The operands of the rest, and then those of the target. */
  readonly sought: readonly Variable[];
}

/** What may stand beside the source. `undefined` is for a conversion, which has nothing there. */
export function restsFor(
  source: Predicate,
  target: Predicate,
  setting: Setting,
): (Predicate | undefined)[] {
  const rests = [...new Set([target, ...calleesOf(target)])];
  return mayWeaken(source, target, setting) ? [undefined, ...rests] : rests;
}

export async function conjectureAbsorptions(
  source: Predicate,
  rest: Predicate | undefined,
  target: Predicate,
  setting: Setting,
): Promise<Sequent[]> {
  const staysFolded = (callee: Predicate): boolean => {
    const isShared = callee === target || calleesOf(target).has(callee);
    return callsItself(source) && isShared && !calleesOf(callee).has(source);
  };
  const samples = samplesOf(source, staysFolded, setting);
  const shape = shapeOf(source, rest, target);
  const layouts = layoutsOf(shape, samples, setting);
  const conjectures = await fitAll(shape, layouts, samples, setting);

  const weakerRest = layouts.length > 0 && shape.rest && (await weaken(shape.rest, setting));
  if (!weakerRest) return conjectures;
  return [...conjectures, ...(await fitAll({ ...shape, weakerRest }, layouts, samples, setting))];
}

/** At most one conjecture for each layout. */
async function fitAll(
  shape: Shape,
  layouts: readonly Substitution[],
  samples: readonly Sample[],
  setting: Setting,
): Promise<Sequent[]> {
  const conjectures: Sequent[] = [];

  for (const layout of layouts) {
    for (const plugging of pluggings(shape, setting)) {
      const conjecture = await fit(shape, new Map([...layout, ...plugging]), samples, setting);
      if (conjecture === undefined) continue;

      if (conjecture.conclusion[0].atoms[0] !== conjecture.atoms[0]) conjectures.push(conjecture);
      break;
    }
  }
  return conjectures;
}

const weakenings = new WeakMap<Predicate, readonly Sequent[]>();

/** The call with looser bounds, if its predicate has integers that are only bounds. */
async function weaken(call: PredicateAtom, setting: Setting): Promise<Heap | undefined> {
  const { symbol } = call;
  if (!isPlain(call) || !mayWeaken(symbol, symbol, setting)) return undefined;

  if (!weakenings.has(symbol)) {
    const shape = shapeOf(symbol, undefined, symbol);
    const samples = samplesOf(symbol, () => false, setting);
    const layouts = layoutsOf(shape, samples, setting);
    weakenings.set(symbol, await fitAll(shape, layouts, samples, setting));
  }

  const weakening = weakenings.get(symbol)?.find(({ pure }) => pure.length > 0);
  if (weakening === undefined || weakening.conclusion[0].existentials.length > 0) return undefined;

  const parameters = weakening.atoms[0].operands as readonly Variable[];
  const existentials = weakening.variables.filter((variable) => !parameters.includes(variable));
  const atCall = substituter(pairUp(parameters, call.operands));
  return {
    existentials,
    pure: weakening.pure.map(atCall),
    atoms: weakening.conclusion[0].atoms.map(atCall),
  };
}

/** A predicate is converted to itself only to weaken its data. A hole or a size cannot be. */
function mayWeaken(source: Predicate, target: Predicate, setting: Setting): boolean {
  if (source !== target) return true;

  const data = source.domain.filter(isAdditive);
  if (data.length === 0 || holePositions(source, setting).length > 0) return false;
  return data.length > 1 || sizeOf(callOf(source, parametersOf(source)), setting) === undefined;
}

function shapeOf(source: Predicate, rest: Predicate | undefined, target: Predicate): Shape {
  const [given, last] = [freshParameters(source), freshParameters(target)];
  const middle = rest === undefined ? [] : freshParameters(rest);
  return {
    source: callOf(source, given),
    rest: rest && callOf(rest, middle),
    target: callOf(target, last),
    given,
    sought: [...middle, ...last],
  };
}

/** Matches the target against the sample and the rest. `known` fixes some of the sought variables. */
function* matchesOn(
  shape: Shape,
  known: Substitution,
  sample: Sample,
  setting: Setting,
  isWorthwhile?: MatcherOptions["isWorthwhile"],
): Generator<Observation> {
  const atSample = substituter(pairUp(shape.given, sample.operands));
  const place = (term: Term): Term => atSample(substitute(term, known));

  const parts = new Map<number, Part>(sample.goal.parts);
  const { existentials = [], pure = [], atoms = [shape.rest] } = shape.weakerRest ?? {};
  if (atoms[0]) parts.set(-1, { atom: place(atoms[0]), allocations: [], avoided: [] });

  const options = {
    lemmas: [],
    isWorthwhile,
    mostSteps: isPlain(shape.target) ? MOST_STEPS : MOST_STEPS_WITH_BAGS,
  };
  const matcher = new Matcher({ parts, facts: sample.goal.facts }, options, setting.budget);
  const pattern = {
    existentials: [...shape.sought, ...existentials],
    pure: pure.map(place),
    atoms: [place(shape.target)],
  };

  let count = 0;
  for (const match of matcher.matches(pattern)) {
    const sought = shape.sought.map((variable) => match.unifier.resolve(place(variable)));
    yield { sample, match, values: [...sample.operands, ...sought] };
    if (++count === MOST_MATCHES) return;
  }
}

/** The match with the fewest conditions on data. */
function bestOf(observations: Iterable<Observation>): Observation | undefined {
  let [best, fewest]: [Observation | undefined, number] = [undefined, Infinity];

  for (const observation of observations) {
    const count = conditionsOf(observation).filter((one) => !isLocationDisequation(one)).length;
    if (count === 0) return observation;
    if (count < fewest) [best, fewest] = [observation, count];
  }
  return best;
}

interface Observation {
  readonly sample: Sample;
  readonly match: Match;
  /** Of the given variables, and then of the sought ones. */
  readonly values: readonly Term[];
}

/** Ways to tie each sought variable that is not data to nil or to an earlier variable. */
function layoutsOf(shape: Shape, samples: readonly Sample[], setting: Setting): Substitution[] {
  if (samples.length === 0) return [];

  const variables = [...shape.given, ...shape.sought];
  const restOperands = (shape.rest?.operands ?? []) as readonly Variable[];
  const layouts = new Map<string, Substitution>();

  const isWorthwhile = layoutFilter(shape, samples[0], setting);

  for (const { values } of matchesOn(shape, new Map(), samples[0], setting, isWorthwhile)) {
    const layout = new Map<Variable, Term>();

    for (const [position, variable] of variables.entries()) {
      if (position < shape.given.length || isAdditive(variable.sort)) continue;

      const value = values[position];
      const earliest = variables[values.indexOf(value)];
      if (earliest !== variable) layout.set(variable, earliest);
      else if (isConstant(value, setting)) layout.set(variable, value);
    }

    const isAttached = restOperands.some((one) =>
      shape.given.includes(layout.get(one) as Variable),
    );
    if (shape.rest !== undefined && !isAttached) continue;
    layouts.set(shape.sought.map((variable) => layout.get(variable)?.id).join(), layout);
  }
  return [...layouts.values()].sort((one, other) => other.size - one.size).slice(0, MOST_LAYOUTS);
}

function isConstant(term: Term, { constants }: Setting): boolean {
  return isNil(term) || constants.has(term as Variable);
}

/**
 * A composition cannot name a location inside its source. And where the target has several derivations
 * of one heap, they meet again in states that can only give the same layouts.
 */
function layoutFilter(shape: Shape, sample: Sample, setting: Setting): (state: State) => boolean {
  const placed = shape.sought.filter(({ sort }) => !isAdditive(sort));
  const seen = new Set<string>();

  return ({ unifier, wanted, unused }) => {
    const values = placed.map(unifier.resolve);
    const isInner = (value: Term): boolean =>
      unifier.isGround(value) && !sample.operands.includes(value) && !isConstant(value, setting);
    if (shape.rest !== undefined && values.some(isInner)) return false;
    if (wanted.some(({ atom }) => isCell(atom))) return true;

    const atoms = wanted.map(({ atom }) => unifier.resolve(atom));
    const key = `${values.concat(atoms).map(({ id }) => id)} ${unused}`;
    const isNew = !seen.has(key);
    seen.add(key);
    return isNew;
  };
}

/** The ways to give the data of the source's hole to the rest, or else to the target's own hole. */
function pluggings({ source, rest, target }: Shape, setting: Setting): Substitution[] {
  const operandsOf = ({ symbol, operands }: PredicateAtom, inHole: boolean): Variable[] => {
    const positions = holePositions(symbol, setting);
    return operands.filter((_, at) => positions.includes(at) === inHole) as Variable[];
  };
  const holes = operandsOf(source, true);
  const plugs = rest ? operandsOf(rest, false) : operandsOf(target, true);

  let ways = [new Map<Variable, Term>()];
  for (const hole of holes) {
    ways = ways.flatMap((way) => {
      const fitting = plugs.filter((plug) => plug.sort === hole.sort && !way.has(plug));
      return fitting.length === 0 ? [way] : fitting.map((plug) => new Map(way).set(plug, hole));
    });
    ways = ways.slice(0, MOST_PLUGGINGS);
  }
  return ways;
}

/**
 * A segment may carry the data of its hole: a parameter that recursion hands down unchanged, and
 * that the empty case equates with another.
 */
function holePositions(predicate: Predicate, { budget }: Setting): number[] {
  const cases = readCases(predicate, budget);
  const calls = cases.flatMap((heap) => recursiveCalls(predicate, heap));
  const ofEmptyCases = conjuncts(
    cases.flatMap(({ atoms, pure }) => (atoms.length === 0 ? pure : [])),
  );

  return parametersOf(predicate).flatMap((parameter, position) => {
    const isHandedDown = calls.every(({ operands }) => operands.includes(parameter));
    const isEquated = ofEmptyCases.some((formula) => {
      const { operands } = formula;
      return (
        isOperation(formula, "=") &&
        operands.includes(parameter) &&
        operands.every(({ kind }) => kind === "variable")
      );
    });
    return isAdditive(parameter.sort) && isHandedDown && isEquated ? [position] : [];
  });
}

function conditionsOf({ match: { unifier } }: Observation): Term[] {
  return [...unifier.closed, ...unifier.open];
}

async function fit(
  shape: Shape,
  layout: Substitution,
  samples: readonly Sample[],
  setting: Setting,
): Promise<Sequent | undefined> {
  const observations: Observation[] = [];
  for (const sample of samples) {
    const best = bestOf(matchesOn(shape, layout, sample, setting));
    if (best === undefined) return undefined;
    observations.push(best);
  }

  const variables = [...shape.given, ...shape.sought];
  const known = new Map(layout);
  const equations: Term[] = [];
  const related = new Set<Variable>();

  const rows = observations.map(({ values }) => values);
  for (const { variable, value, equation } of fitRelations(variables, rows)) {
    if (!shape.sought.includes(variable) || known.has(variable)) continue;

    related.add(variable);
    if (value === undefined) equations.push(equation);
    else known.set(variable, value);
  }

  // What the sample determines, but the operands of the source do not, can only be said to exist.
  const [{ match, values }] = observations;
  const tied = freeVariables([...known.values(), ...equations]);
  const open = shape.sought.filter((variable) => !known.has(variable));
  const existentials = open.filter((variable) => {
    const value = values[variables.indexOf(variable)];
    const isLoose = value.kind !== "variable" && !tied.has(variable);
    return !related.has(variable) && (isLoose || match.unifier.isGround(value));
  });
  if (shape.rest !== undefined && existentials.length > 0) return undefined;

  const free = open.filter((variable) => !existentials.includes(variable));
  const trials = observations.map((observation) => trialOf(shape, observation));
  const guards = await inferGuards(trials, [...shape.given, ...free], free, setting);
  if (guards === undefined) return undefined;

  const place = (term: Term): Term => substitute(substitute(term, known), known);
  const isExistential = (term: Term): boolean =>
    mentions(term, (one) => existentials.includes(one));
  const atoms = [shape.source, ...(shape.rest ? [place(shape.rest)] : [])];
  const pure = [...equations.filter((one) => !isExistential(one)), ...guards.pure].map(place);
  const target = place(shape.target);
  const mentioned = freeVariables([...atoms, ...pure, target]);

  return {
    variables: [...shape.given, ...free].filter((variable) => mentioned.has(variable)),
    pure,
    atoms,
    avoided: guards.avoided.map((location) => ({ atom: 0, location })),
    conclusion: [
      { existentials, pure: equations.filter(isExistential).map(place), atoms: [target] },
    ],
  };
}

function trialOf(shape: Shape, observation: Observation): Trial {
  const { facts, parts } = observation.sample.goal;
  const values = pairUp([...shape.given, ...shape.sought], observation.values);
  const cells = [...parts.values()].filter(({ atom }) => isCell(atom));

  return {
    values,
    facts: [...facts.formulas, ...(shape.rest ? invariantOf(substitute(shape.rest, values)) : [])],
    conditions: conditionsOf(observation),
    addresses: cells.map(({ atom }) => atom.operands[0]),
  };
}
