/** The steps that change the left side of a goal, each with the goals that it leaves. */
import { type Case, type Derivation } from "../evidence/proof/proof.js";
import { leavesOf } from "../heap/atoms.js";
import { instantiateHeap, mapTerms, underShare } from "../heap/heap.js";
import { unfoldCall } from "../heap/rules.js";
import { and, equal, not, sep, wsep } from "../logic/builders.js";
import { type Heap, type PredicateCall } from "../logic/heap.js";
import { printTerm } from "../logic/printer.js";
import { freshCopies, pairUp, substitute, substituter } from "../logic/substitution.js";
import { type Term, type Variable } from "../logic/terms.js";
import { FALSE, TRUE } from "../logic/values.js";
import { type Conjecture } from "./conjecture.js";
import { sizeChangeOf } from "./descent.js";
import { foldsOf, type LemmaUse, lemmaUses, ruleCount, sizeChangeTo } from "./folding.js";
import { assume, assumePure, type Goal, withFootprints, without, withWitnesses } from "./goal.js";
import { Matcher } from "./matcher.js";
import { type Match } from "./matches.js";
import { type Rule } from "./rules.js";
import { avoidedByEach, isOutside, type Part } from "./separation.js";
import { type Setting } from "./setting.js";
import { TUNING } from "./tuning.js";
import { fractionOf, isScaled, unscaled } from "../logic/shares.js";

export interface Step {
  /** What `--trace prover` calls it. */
  readonly name: () => string;
  readonly goals: readonly Goal[];
  /** From a derivation for each goal. */
  readonly derive: (derivations: readonly Derivation[]) => Derivation;
  readonly uses: readonly LemmaUse[];
  /** If one of its goals is invalid, so is the goal that it started from. */
  readonly isInvertible: boolean;
  /** It only sets aside a case that a known match closes, so the search is no deeper after it. */
  readonly isFree?: boolean;
  /** Names the lemma that it applies, and the terms for its variables. */
  readonly instance?: string;
}

export function openGoals({ goals }: Step): Goal[] {
  return goals.filter(({ facts }) => !facts.plainlyImply(FALSE));
}

export function unfold(goal: Goal, number: number, setting: Setting): Step {
  const part = goal.parts.get(number) as Part;
  const fraction = isScaled(part.atom) ? fractionOf(part.atom) : undefined;
  const cases = unfoldCall(unscaled(part.atom) as PredicateCall, setting);
  const heaps = cases.map((heap) => underShare(fraction, heap));
  const origin = {
    avoided: part.avoided,
    descent: part.descent && { ...part.descent, isStrict: true },
  };

  const rest = without(goal, [number]);
  const goals = heaps.map((heap) => assume(rest, heap, setting, () => origin, [part]));

  return {
    name: () => `unfold ${printTerm(part.atom)}`,
    goals,
    derive: (derivations) => ({
      rule: "unfold",
      atom: number,
      cases: casesOf(heaps, goals, derivations),
    }),
    uses: [],
    isInvertible: true,
  };
}

function casesOf(
  heaps: readonly Heap[],
  goals: readonly Goal[],
  derivations: readonly Derivation[],
): Case[] {
  return heaps.map((heap, index) => ({
    variables: heap.existentials,
    derivation: withFootprints(goals[index], derivations[index]),
  }));
}

export function split(goal: Goal, condition: Term, setting: Setting): Step {
  return {
    name: () => `split on ${printTerm(condition)}`,
    goals: [condition, not(condition)].map((formula) => assumePure(goal, formula, setting)),
    derive: ([whenTrue, whenFalse]) => ({ rule: "split", condition, whenTrue, whenFalse }),
    uses: [],
    isInvertible: true,
  };
}

/** Fixes existentials of the conclusion. Precondition: the facts imply ∃ existentials. requirement. */
export function choose(
  goal: Goal,
  existentials: readonly Variable[],
  requirement: Term,
  setting: Setting,
): Step {
  const variables = freshCopies(existentials);
  const condition = substitute(requirement, pairUp(existentials, variables));

  return {
    name: () => `choose ${printTerm(condition)}`,
    goals: [assumePure(withWitnesses(goal, existentials, variables), condition, setting)],
    derive: ([derivation]) => ({ rule: "choose", variables, condition, derivation }),
    uses: [],
    isInvertible: false,
  };
}

/** A term of a lemma, and the term of the goal that it is to be. */
export type Hint = readonly [own: Term, value: Term];

interface Placement {
  /** The number of the atom that is to be the lemma's first premise. */
  readonly first?: number;
  readonly admits?: (instance: string) => boolean;
  readonly hints?: readonly Hint[];
  /** For building the other premises. */
  readonly lemmas?: readonly Rule[];
}

/** Applies a lemma forwards. If its guard may or may not hold, the step is a split on the guard. */
export async function apply(
  goal: Goal,
  lemma: Conjecture,
  placement: Placement,
  setting: Setting,
): Promise<Step | undefined> {
  const { first, hints = [], lemmas = [] } = placement;
  const variables = freshCopies(lemma.statement.variables);
  const rename = substituter(pairUp(lemma.statement.variables, variables));
  const premises = mapTerms({ ...lemma.statement, existentials: variables }, rename);

  const pure = [...hints.map(([own, value]) => equal(rename(own), value)), ...premises.pure];
  // What the lemma does not touch may share locations with what it does.
  const isOpen = premises.atoms.includes(TRUE);
  const atoms = isOpen ? premises.atoms : [wsep([sep(premises.atoms), TRUE])];
  const pattern = { existentials: variables, pure, atoms };
  const matcher = new Matcher(
    goal,
    { lemmas, mostSteps: TUNING.matchStepsToApply, first },
    setting,
  );
  let guard: Term | undefined;

  for (const match of matcher.matches(pattern)) {
    const { unifier } = match;
    const terms = variables.map(unifier.resolve);
    if (unifier.open.length > 0 || !terms.every((term) => unifier.isGround(term))) continue;

    const instance = [lemma.name, ...terms.map(({ id }) => id)].join(" ");
    if (placement.admits?.(instance) === false) continue;

    const apart = lemma.statement.avoided.map(({ location }) => {
      return isOutside(
        goal.parts.get(first as number) as Part,
        unifier.resolve(rename(location)),
        goal.parts.values(),
      );
    });
    const conditions = [...unifier.closed, ...apart];
    if (await goal.facts.imply(and(conditions)))
      return { ...applyAt(goal, lemma, terms, match, setting), instance };

    guard ??= conditions.find((condition) => !goal.facts.plainlyImply(condition));
  }

  if (guard === undefined || (await goal.facts.imply(not(guard)))) return undefined;
  return split(goal, guard, setting);
}

function applyAt(
  goal: Goal,
  lemma: Conjecture,
  terms: readonly Term[],
  match: Match,
  setting: Setting,
): Step {
  const { statement } = lemma;
  const premises = match.outermost.slice(0, leavesOf(statement.atoms).length);
  const frame = match.outermost
    .slice(premises.length)
    .flatMap((rest) => match.sources.get(rest) as number[]);
  const used = [...goal.parts.keys()].filter((number) => !frame.includes(number));

  const values = pairUp(statement.variables, terms);
  const heaps = statement.conclusion.map((heap) => instantiateHeap(heap, values));
  const replaced = used.map((number) => goal.parts.get(number) as Part);
  const avoided = ruleCount(match) > 0 ? [] : avoidedByEach(replaced);
  const rest = { ...without(goal, used), nextNumber: goal.nextNumber + ruleCount(match) };
  const goals = heaps.map((heap) => assume(rest, heap, setting, () => ({ avoided }), replaced));

  return {
    name: () => `apply ${lemma.name}`,
    goals,
    derive: (derivations) => {
      return foldsOf(match, premises, goal, (atoms) => {
        return {
          rule: "apply",
          lemma: lemma.name,
          terms,
          atoms,
          cases: casesOf(heaps, goals, derivations),
        };
      });
    },
    uses: [{ lemma, change: sizeChangeTo(premises, match, goal) }, ...lemmaUses(match, goal)],
    isInvertible: false,
  };
}

/** Applies a proved lemma, at its own variables, to the atoms that are its premises as they stand, or that share of them. */
export function applyInPlace(
  goal: Goal,
  lemma: Conjecture,
  atoms: readonly number[],
  setting: Setting,
  share?: Term,
): Step {
  const { variables: terms, conclusion } = lemma.statement;
  const heaps = conclusion.map((heap) => underShare(share, instantiateHeap(heap)));
  const replaced = atoms.map((number) => goal.parts.get(number) as Part);
  const origin = { avoided: avoidedByEach(replaced) };
  const rest = without(goal, atoms);
  const goals = heaps.map((heap) => assume(rest, heap, setting, () => origin, replaced));

  return {
    name: () => `apply ${lemma.name}`,
    goals,
    derive: (derivations) => {
      const cases = casesOf(heaps, goals, derivations);
      return { rule: "apply", lemma: lemma.name, share, terms, atoms, cases };
    },
    uses: [{ lemma, change: sizeChangeOf([], false) }],
    isInvertible: false,
  };
}
