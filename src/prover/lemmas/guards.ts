/**
 * Finds premises under which a conjecture holds on its samples. A location that some cell has to
 * differ from becomes one that the first atom avoids. Other premises come from templates: each round
 * takes the comparison of two variables that settles most of the conditions that are still open.
 */
import { type Scope } from "../../heap/definitions.js";
import { atMost, lessThan, not, notEqual } from "../../logic/builders.js";
import { BOOL, elementSort, INT, isBagSort, isSetSort } from "../../logic/sorts.js";
import { substitute, type Substitution } from "../../logic/substitution.js";
import { isOperation, isPlain, operation, type Term, type Variable } from "../../logic/terms.js";
import { FALSE } from "../../logic/values.js";
import { unknownsOf } from "../../pure/arithmetic/linear.js";
import { namedMembers, overlap } from "../contents.js";
import { Facts } from "../facts.js";
import { isLocationDisequation } from "../locations.js";
import { normalise } from "../normal-form.js";
import { type Setting } from "../setting.js";
import { sumOf } from "../sums.js";
import { TUNING } from "../tuning.js";
import { variablesOf } from "../variables.js";

/** A sample of a conjecture. It holds there if the facts imply the conditions. */
export interface Trial {
  readonly values: Substitution;
  readonly facts: readonly Term[];
  readonly conditions: readonly Term[];
  /** Of the cells of the first atom. */
  readonly addresses: readonly Term[];
}

export interface Guards {
  readonly pure: readonly Term[];
  readonly avoided: readonly Variable[];
}

/** `free` are the variables that the first atom does not determine. */
export async function inferGuards(
  samples: readonly Trial[],
  variables: readonly Variable[],
  free: readonly Variable[],
  setting: Setting,
): Promise<Guards | undefined> {
  // With no bag to choose, a condition on bags is left to the proof: testing it would cost as much.
  const canGuardBags = free.some(({ sort }) => isBagSort(sort));
  let trials: Trial[] = [];

  for (const sample of samples) {
    const conditions = sample.conditions.filter((one) => canGuardBags || isPlain(one));
    const [open] = await unsettled([{ ...sample, conditions }], () => [], setting);
    if (open?.conditions.some(isBagEquation)) return undefined;
    if (open !== undefined) trials.push(open);
  }

  const avoided = variables.filter((variable) =>
    trials.some((trial) => mustAvoid(trial, variable, setting)),
  );
  trials = await unsettled(trials, (trial) => avoidance(trial, avoided), setting);

  const pure = disjointSets(samples, variables, free);
  while (trials.length > 0) {
    const guard =
      pure.length < TUNING.guards && (await bestGuard(trials, variables, free, setting));
    if (!guard) return undefined;

    pure.push(guard);
    trials = await unsettled(trials, ({ values }) => [substitute(guard, values)], setting);
  }
  return { pure, avoided };
}

/** Where the first atom's members must not be in a set of the rest, the two sets are to be disjoint. */
function disjointSets(
  samples: readonly Trial[],
  variables: readonly Variable[],
  free: readonly Variable[],
): Term[] {
  const sets = variables.filter(({ sort }) => isSetSort(sort));

  const isRequired = (own: Variable, other: Variable): boolean =>
    samples.some(({ values, conditions }) => {
      const members = namedMembers([values.get(own) as Term], own.sort);
      return conditions.some((condition) => {
        const [test] = isOperation(condition, "not") ? condition.operands : [];
        if (test === undefined || !isOperation(test, "set.member")) return false;

        const [element, set] = test.operands;
        return members.includes(element) && sumOf(set).has(values.get(other) as Term);
      });
    });

  return sets.flatMap((own) => {
    const others = free.includes(own) ? [] : free.filter(({ sort }) => sort === own.sort);
    return others
      .filter((other) => isRequired(own, other))
      .map((other) => not(overlap(own, other)));
  });
}

/** No comparison of variables gives one. */
function isBagEquation(condition: Term): boolean {
  return isOperation(condition, "=") && isBagSort(condition.operands[0].sort);
}

/** The trials with more facts, and with only those conditions that still do not follow. */
async function unsettled(
  trials: readonly Trial[],
  moreFacts: (trial: Trial) => Term[],
  setting: Setting,
): Promise<Trial[]> {
  const remaining: Trial[] = [];

  for (const trial of trials) {
    const formulas = [...trial.facts, ...moreFacts(trial)];
    const facts = Facts.of(formulas, setting);
    const conditions: Term[] = [];
    for (const condition of trial.conditions) {
      const holds = isPlain(condition)
        ? facts.plainlyImply(condition)
        : await facts.imply(condition);
      if (!holds) conditions.push(condition);
    }
    if (conditions.length > 0) remaining.push({ ...trial, facts: formulas, conditions });
  }
  return remaining;
}

function mustAvoid(
  { values, conditions, addresses }: Trial,
  variable: Variable,
  setting: Scope,
): boolean {
  const value = values.get(variable) as Term;
  if (addresses.includes(value)) return false;

  return conditions
    .filter((one) => isLocationDisequation(one, setting.addresses))
    .some((condition) => {
      const sides = condition.operands[0].operands;
      return sides.includes(value) && sides.some((side) => addresses.includes(side));
    });
}

function avoidance({ values, addresses }: Trial, avoided: readonly Variable[]): Term[] {
  return avoided.flatMap((variable) => {
    const comparable = addresses.filter(({ sort }) => sort === variable.sort);
    return comparable.map((address) => notEqual(address, values.get(variable) as Term));
  });
}

async function bestGuard(
  trials: readonly Trial[],
  variables: readonly Variable[],
  free: readonly Variable[],
  setting: Setting,
): Promise<Term | undefined> {
  const scored = trials.slice(0, TUNING.scoredSamples);
  const openCount = (some: readonly Trial[]): number =>
    some.flatMap((one) => one.conditions).length;
  const sorts = new Set(
    scored.flatMap(({ conditions }) =>
      conditions.flatMap((one) => [...variablesOf(one)].map(({ sort }) => sort)),
    ),
  );

  const candidates = variables.flatMap((one) => {
    const isNew = (other: Variable): boolean => free.includes(one) || free.includes(other);
    const others = variables.filter(
      (other) => other !== one && other.sort === one.sort && isNew(other),
    );
    return sorts.has(one.sort) ? others.flatMap((other) => comparisons(one, other, setting)) : [];
  });
  if (candidates.length > TUNING.guardCandidates) return undefined;

  let best: Term | undefined;
  let fewest = openCount(scored);

  for (const candidate of candidates) {
    const instance = ({ values }: Trial): Term[] => [substitute(candidate, values)];
    const concerned = scored.map((trial) => {
      const [guard] = instance(trial);
      return { ...trial, conditions: trial.conditions.filter((one) => mayHelp(guard, one)) };
    });
    const untouched = openCount(scored) - openCount(concerned);
    if (untouched >= fewest) continue;

    const count = untouched + openCount(await unsettled(concerned, instance, setting));
    if (count >= fewest) continue;

    const isVacuous = scored.some((trial) =>
      Facts.of([...trial.facts, ...instance(trial)], setting).plainlyImply(FALSE),
    );
    if (!isVacuous) [best, fewest] = [candidate, count];
  }
  return best;
}

/** A bound on integers helps another only if it pushes some variable the same way. */
function mayHelp(guard: Term, condition: Term): boolean {
  const bounds = [guard, condition].map(normalise);
  if (!bounds.every((bound) => isOperation(bound, "<=") && bound.operands[1].sort === INT))
    return true;

  const [ours, theirs] = bounds.map(({ operands }) => sumOf(operands[1]));
  return unknownsOf(ours).some((atom) => (ours.get(atom) ?? 0n) * (theirs.get(atom) ?? 0n) > 0n);
}

/** The weaker ones first. */
function comparisons(low: Variable, high: Variable, setting: Scope): Term[] {
  if (setting.addresses.isAddress(low)) return low.id < high.id ? [notEqual(low, high)] : [];
  if (low.sort === INT) return [atMost(low, high), lessThan(low, high)];
  if (!isBagSort(low.sort) || elementSort(low.sort) !== INT) return [];
  return ["bag.<=", "bag.<"].map((operator) => operation(operator, [low, high], BOOL));
}
