/** Matches the target of an absorption against a sample of its source, to see what its operands are. */
import type { Part } from "../evidence/proof/branch.js";
import type { Heap } from "../evidence/proof/proof.js";
import type { PredicateAtom } from "../evidence/proof/reading.js";
import { isPlain } from "../evidence/proof/side-conditions.js";
import { pairUp, substitute, substituter, type Substitution } from "../logic/substitution.js";
import type { Term, Variable } from "../logic/terms.js";
import { callOf, freshParameters, type Predicate } from "./definitions.js";
import { isLocationDisequation } from "./locations.js";
import { Matcher, type MatcherOptions } from "./matcher.js";
import type { Match } from "./matches.js";
import type { Sample } from "./samples.js";
import type { Setting } from "./setting.js";

const MOST_STEPS = 5000;
/** With bags a step costs ten times as much. */
const MOST_STEPS_WITH_BAGS = 500;
const MOST_MATCHES = 24;

/** The number of the rest among the atoms of a sample, whose own start at 0. */
const REST = -1;

/** The atoms of a conjecture, over variables that are all different. */
export interface Shape {
  readonly source: PredicateAtom;
  readonly rest?: PredicateAtom;
  /** What the rest may be weakened to. The target is then matched against that instead. */
  readonly weakerRest?: Heap;
  readonly target: PredicateAtom;
  readonly given: readonly Variable[];
  /** The operands of the rest, and then those of the target. */
  readonly sought: readonly Variable[];
}

export interface Observation {
  readonly sample: Sample;
  readonly match: Match;
  /** Of the given variables, and then of the sought ones. */
  readonly values: readonly Term[];
}

export function shapeOf(source: Predicate, rest: Predicate | undefined, target: Predicate): Shape {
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
export function* matchesOn(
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
  if (atoms[0]) parts.set(REST, { atom: place(atoms[0]), allocations: [], avoided: [] });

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
export function bestOf(observations: Iterable<Observation>): Observation | undefined {
  let best: Observation | undefined;
  let fewest = Infinity;

  for (const observation of observations) {
    const count = conditionsOf(observation).filter((one) => !isLocationDisequation(one)).length;
    if (count === 0) return observation;
    if (count < fewest) [best, fewest] = [observation, count];
  }
  return best;
}

export function conditionsOf({ match: { unifier } }: Observation): Term[] {
  return [...unifier.closed, ...unifier.open];
}
