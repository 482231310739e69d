/** Turns a match into steps of a derivation, and finds which lemmas those steps apply to what. */
import {
  type Apply,
  type Case,
  type Close,
  type Derivation,
  type Wrap,
} from "../evidence/proof/proof.js";
import { and, exists } from "../logic/builders.js";
import { type Term, type Variable } from "../logic/terms.js";
import { freeVariables } from "../logic/traversal.js";
import { TRUE } from "../logic/values.js";
import { type Conjecture } from "./conjecture.js";
import { type SizeChange, sizeChangeOf } from "./descent.js";
import { type Goal } from "./goal.js";
import { invariantsIn } from "./invariants.js";
import { type Match, type RuleUse, type Source, type Wanted } from "./matches.js";
import { type Part, summaryOf } from "./separation.js";

export interface LemmaUse {
  readonly lemma: Conjecture;
  readonly change: SizeChange;
}

function isRuleUse(source: Source | undefined): source is RuleUse {
  return typeof source === "object" && "rule" in source;
}

/** The uses of rules, each after those that build its premises. */
export function ruleUses({ outermost, sources }: Match): (readonly [Wanted, RuleUse])[] {
  const uses: (readonly [Wanted, RuleUse])[] = [];
  const pending = [...outermost];

  for (const wanted of pending) {
    const source = sources.get(wanted);
    if (!isRuleUse(source)) continue;

    uses.push([wanted, source]);
    for (const premise of source.premises) pending.push(premise);
  }
  return uses.reverse();
}

/** The numbers of the given atoms that some wanted atoms use up. */
export function givenAtoms(roots: readonly Wanted[], { sources }: Match): number[] {
  const pending = [...roots];
  const numbers: number[] = [];

  for (const wanted of pending) {
    const source = sources.get(wanted) ?? [];
    if (isRuleUse(source)) for (const premise of source.premises) pending.push(premise);
    else if (source !== "missing") for (const number of [source].flat()) numbers.push(number);
  }
  return numbers;
}

/** How the measures of the goal bound those of a lemma that is applied to these wanted atoms. */
export function sizeChangeTo(premises: readonly Wanted[], match: Match, goal: Goal): SizeChange {
  const used = new Set(givenAtoms(premises, match));
  const frame = [...goal.parts].filter(([number]) => !used.has(number));

  // The checker does not simplify the condition of an allocation, so neither may this.
  const leavesCell = frame.some(([, { atom }]) =>
    summaryOf(atom, invariantsIn(goal.facts.setting)).allocations.some(
      ({ condition }) => condition === TRUE,
    ),
  );
  const bounds = premises.map((premise) => {
    const source = match.sources.get(premise);
    return typeof source === "number" ? (goal.parts.get(source) as Part).descent : undefined;
  });
  return sizeChangeOf(bounds, leavesCell);
}

export function lemmaUses(match: Match, goal: Goal): LemmaUse[] {
  return ruleUses(match).flatMap(([, { rule, premises }]) => {
    if (typeof rule.source === "number") return [];
    return [{ lemma: rule.source, change: sizeChangeTo(premises, match, goal) }];
  });
}

function unsolved({ unifier }: Match): Variable[] {
  return [...freeVariables(unifier.open)].filter(unifier.isUnknown);
}

/** What the facts have to imply. */
export function obligationsOf(match: Match): Term[] {
  const { closed, open } = match.unifier;
  return open.length === 0 ? closed : [...closed, exists(unsolved(match), and(open))];
}

/** The folds that build some outermost atoms, and then what `finish` makes of their numbers. */
export function foldsOf(
  match: Match,
  outermost: readonly Wanted[],
  goal: Goal,
  finish: (atoms: number[]) => Close | Apply | Wrap,
): Derivation {
  const { resolve, open } = match.unifier;
  const uses = ruleUses(match);
  const built = new Map(uses.map(([wanted], index) => [wanted, goal.nextNumber + index]));
  const numbersOf = (premises: readonly Wanted[]): number[] => {
    return premises.flatMap((premise) => built.get(premise) ?? givenAtoms([premise], match));
  };

  const takesOf = (premises: readonly Wanted[]): number[] => {
    const inner = premises.slice(0, -1).filter(({ atom }) => atom === TRUE);
    return inner.map((premise) => numbersOf([premise]).length);
  };

  let derivation: Derivation = { ...finish(numbersOf(outermost)), takes: takesOf(outermost) };
  for (const [wanted, { rule, terms, premises, share }] of uses.toReversed()) {
    const instance = {
      terms: terms.map(resolve),
      atoms: numbersOf(premises),
      takes: takesOf(premises),
    };

    if (typeof rule.source === "number") {
      const witnesses = instance.terms.slice(rule.head.operands.length);
      const call = resolve(wanted.atom);
      derivation = {
        rule: "fold",
        ...instance,
        terms: witnesses,
        call,
        case: rule.source,
        derivation,
      };
    } else {
      const cases: Case[] = [{ variables: [], derivation }];
      derivation = {
        rule: "apply",
        ...instance,
        lemma: rule.source.name,
        share: share && resolve(share),
        cases,
      };
    }
  }

  if (open.length === 0) return derivation;
  return { rule: "choose", variables: unsolved(match), condition: and(open), derivation };
}

export function ruleCount(match: Match): number {
  return ruleUses(match).length;
}
