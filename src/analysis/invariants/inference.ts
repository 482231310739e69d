/**
 * Infers invariants from counterexamples to induction. Each case of each predicate starts as false.
 * While some rule, under the present conjectures, has a model outside its own case, that case is
 * weakened just enough to take the model in. One model removes many candidates, as in Houdini, and
 * equations, congruences and bounds come from the values seen, so they need not be guessed. The
 * loop ends only when the decider has refuted every such model, which is the proof of induction.
 */
import { addressOf } from "../../heap/atoms.js";
import { type Scope, Topic } from "../../heap/definitions.js";
import { cellsOf } from "../../heap/heap.js";
import { definitionIn, type PredicateSystem } from "../../heap/rules.js";
import type { Budget } from "../../logic/budget.js";
import { and, not } from "../../logic/builders.js";
import type { Heap, Predicate } from "../../logic/heap.js";
import { definitionOf } from "../../logic/symbols.js";
import { hasCollections, type Term } from "../../logic/terms.js";
import { FALSE } from "../../logic/values.js";
import type { Decider } from "../../logic/verdict.js";
import { Conjecture } from "./conjecture.js";
import { allCallsOf, type Invariant, type Invariants, pureConsequences } from "./invariant.js";
import { hasExtents, type Richness, templateOf } from "./templates.js";

/** For one component. A failed attempt is followed by the next. */
const ATTEMPTS: readonly Richness[] = ["rich", "plain", "bare"];
const ATTEMPT_MILLISECONDS = 2000;
const SHORTENING_MILLISECONDS = 1000;

/** With more rules than this, there is one case for the base rules and one for the others. */
const MOST_CASES = 6;

/** Past this, the quadratically many candidates cost more than they tell. */
const MOST_PARAMETERS = 24;

const NO_KNOWLEDGE: Invariant = [true, false].map((isBase) => ({
  isBase,
  facts: [],
  allocated: [],
}));

const INFERRED = { rich: new Topic<Invariant>(), bare: new Topic<Invariant>() };

interface OpenCase {
  readonly predicate: Predicate;
  readonly rules: readonly Heap[];
  readonly conjecture: Conjecture;
}

/**
 * An invariant for each predicate of the system. It is kept as long as the predicate is. The `bare`
 * ones leave out bags and sets, and are far cheaper.
 */
export async function inferInvariants(
  system: PredicateSystem,
  decide: Decider,
  { definitions, budget }: Pick<Scope, "definitions" | "budget">,
  richness: keyof typeof INFERRED = "rich",
): Promise<Invariants> {
  const known = definitions.table(INFERRED[richness]);
  const invariants = new Map<Predicate, Invariant>();

  for (const { predicates } of system.components) {
    if (!known.has(predicates[0])) {
      const attempts = attemptsFor(system, predicates, richness);
      const found = await inferComponent(system, predicates, invariants, decide, budget, attempts);
      for (const predicate of predicates) {
        known.set(predicate, found?.get(predicate) ?? NO_KNOWLEDGE);
      }
    }
    for (const predicate of predicates) {
      invariants.set(predicate, known.get(predicate) ?? NO_KNOWLEDGE);
    }
  }
  return invariants;
}

function attemptsFor(
  system: PredicateSystem,
  predicates: readonly Predicate[],
  richness: keyof typeof INFERRED,
): readonly Richness[] {
  if (richness === "bare") return ["bare"];

  const isLayout = predicates.some((one) => hasExtents(system, definitionIn(system, one)));
  return isLayout ? ["extents", "bare"] : ATTEMPTS;
}

async function inferComponent(
  system: PredicateSystem,
  predicates: readonly Predicate[],
  ofCallees: Invariants,
  decide: Decider,
  budget: Budget,
  attempts: readonly Richness[],
): Promise<Invariants | undefined> {
  if (predicates.some(({ domain }) => domain.length > MOST_PARAMETERS)) return undefined;

  for (const richness of attempts) {
    const cases = predicates.flatMap((predicate) => casesOf(system, predicate, richness));
    const isInductive = await budget.turn(ATTEMPT_MILLISECONDS, (turn) => {
      return weakenUntilInductive(cases, ofCallees, decide, turn);
    });
    if (isInductive !== true) continue;

    await budget.turn(SHORTENING_MILLISECONDS, async (turn) => {
      for (const { conjecture } of cases) {
        conjecture.facts = await withoutRedundancy(conjecture.facts, decide, turn);
      }
    });
    return invariantsOf(cases);
  }
  return undefined;
}

function casesOf(system: PredicateSystem, predicate: Predicate, richness: Richness): OpenCase[] {
  const definition = definitionIn(system, predicate);
  const template = templateOf(system, definition, richness);

  // One conjunction for all rules keeps the order of addresses out of any disjunction with sets.
  if (richness === "extents")
    return [{ predicate, rules: definition.rules, conjecture: new Conjecture(template) }];

  const kinds = [definition.rules.filter(isBase), definition.rules.filter((rule) => !isBase(rule))];
  const groups = definition.rules.length > MOST_CASES ? kinds : kinds.flat().map((rule) => [rule]);

  // A predicate with no rule keeps one case, which stays false.
  return (groups.length > 0 ? groups : [[]]).map((rules) => {
    const relaxed = rules.map((rule) => {
      return { ...rule, pure: rule.pure.filter(template.heeds) };
    });
    return { predicate, rules: relaxed, conjecture: new Conjecture(template) };
  });
}

function isBase(rule: Heap): boolean {
  return allCallsOf(rule).length === 0;
}

function invariantsOf(cases: readonly OpenCase[]): Invariants {
  const invariants = new Map<Predicate, Invariant>();

  for (const { predicate, rules, conjecture } of cases) {
    const { facts } = conjecture;
    const kinds = facts.includes(FALSE) ? [] : [...new Set(rules.map(isBase))];
    const allocated = definitionOf(predicate).parameters.filter((parameter) => {
      return rules.every((rule) => cellsOf(rule).map(addressOf).includes(parameter));
    });
    const own = kinds.map((kind) => ({ isBase: kind, facts, allocated }));
    invariants.set(predicate, [...(invariants.get(predicate) ?? []), ...own]);
  }
  return invariants;
}

/** False if the decider cannot tell. */
async function weakenUntilInductive(
  cases: readonly OpenCase[],
  ofCallees: Invariants,
  decide: Decider,
  budget: Budget,
): Promise<boolean> {
  const obligations = cases.flatMap((owner) => owner.rules.map((rule) => ({ ...owner, rule })));
  const pending = new Set(obligations);

  for (const obligation of pending) {
    budget.check();
    pending.delete(obligation);

    const { predicate, rule, conjecture } = obligation;
    const premises = pureConsequences(rule, new Map([...ofCallees, ...invariantsOf(cases)]));
    const escape = not(and(conjecture.facts));
    const verdict = await decide([...premises, ...conjecture.observers(), escape], budget);
    if (verdict.answer === "unknown") return false;
    if (verdict.answer === "unsat") continue;

    conjecture.admit(await verdict.model(budget));
    pending.add(obligation);
    for (const other of obligations) {
      if (allCallsOf(other.rule).some(({ symbol }) => symbol === predicate)) pending.add(other);
    }
  }
  return true;
}

/**
 * An equivalent conjunction without the facts that follow from others. Early facts are preferred. One
 * with no bag or set gives way only to its like, so that it is there for those who leave out the rest.
 */
export async function withoutRedundancy(
  facts: readonly Term[],
  decide: Decider,
  budget: Budget,
): Promise<readonly Term[]> {
  let kept = facts;

  for (const fact of facts.toReversed()) {
    const others = kept.filter((other) => other !== fact);
    const premises = others.filter((other) => hasCollections(fact) || !hasCollections(other));
    const { answer } = await decide([...premises, not(fact)], budget);
    if (answer === "unsat") kept = others;
  }
  return kept;
}
