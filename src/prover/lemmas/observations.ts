/** Matches the target of a composition against a sample of its source, to see what its operands are. */
import { type Scope } from "../../heap/definitions.js";
import { type Heap, type Predicate, type PredicateCall } from "../../logic/heap.js";
import { pairUp, substitute, substituter, type Substitution } from "../../logic/substitution.js";
import { hasCollections, type Term, type Variable } from "../../logic/terms.js";
import { isLocationDisequation } from "../locations.js";
import { Matcher, type MatcherOptions } from "../matcher.js";
import { type Match } from "../matches.js";
import { callOf, freshParameters } from "../predicates.js";
import { type Part } from "../separation.js";
import { type Setting } from "../setting.js";
import { TUNING } from "../tuning.js";
import { type Sample } from "./samples.js";

/** The number of the rest among the atoms of a sample, whose own start at 0. */
const REST = -1;

/** The atoms of a conjecture, over variables that are all different. */
export interface Template {
  readonly source: PredicateCall;
  readonly rest?: PredicateCall;
  /** What the rest may be weakened to. The target is then matched against that instead. */
  readonly weakerRest?: Heap;
  readonly target: PredicateCall;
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

export function templateOf(
  source: Predicate,
  rest: Predicate | undefined,
  target: Predicate,
): Template {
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
  template: Template,
  known: Substitution,
  sample: Sample,
  setting: Setting,
  isWorthwhile?: MatcherOptions["isWorthwhile"],
): Generator<Observation> {
  const atSample = substituter(pairUp(template.given, sample.operands));
  const place = (term: Term): Term => atSample(substitute(term, known));

  const parts = new Map<number, Part>(sample.goal.parts);
  const { existentials = [], pure = [], atoms = [template.rest] } = template.weakerRest ?? {};
  if (atoms[0]) parts.set(REST, { atom: place(atoms[0]), allocations: [], avoided: [] });

  const options = {
    lemmas: [],
    isWorthwhile,
    mostSteps: TUNING.matchStepsToObserve(hasCollections(template.target)),
  };
  const matcher = new Matcher({ parts, facts: sample.goal.facts }, options, setting);
  const pattern = {
    existentials: [...template.sought, ...existentials],
    pure: pure.map(place),
    atoms: [place(template.target)],
  };

  let count = 0;
  for (const match of matcher.matches(pattern)) {
    const sought = template.sought.map((variable) => match.unifier.resolve(place(variable)));
    yield { sample, match, values: [...sample.operands, ...sought] };
    if (++count === TUNING.matchesOnSample) return;
  }
}

/** The match with the fewest conditions on data. */
export function bestOf(
  observations: Iterable<Observation>,
  setting: Scope,
): Observation | undefined {
  let best: Observation | undefined;
  let fewest = Infinity;

  for (const observation of observations) {
    const count = conditionsOf(observation).filter(
      (one) => !isLocationDisequation(one, setting.addresses),
    ).length;
    if (count === 0) return observation;
    if (count < fewest) [best, fewest] = [observation, count];
  }
  return best;
}

export function conditionsOf({ match: { unifier } }: Observation): Term[] {
  return [...unifier.closed, ...unifier.open];
}
