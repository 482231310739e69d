/**
 * Builds a wanted range from the atoms of a goal. Addresses tell which index of the wanted range each
 * given member is. Given ranges are divided where they reach beyond it, other atoms become ranges of
 * one member, and a proof about one index turns each body into the wanted one.
 *
 * One member is never spread over several ranges, and under `wsep` a range is gathered from one
 * operand.
 */
import type { Case, Image } from "../../evidence/proof/proof.js";
import { mayOverlap, type Places } from "../../heap/overlays.js";
import { iteration, openIteration } from "../../logic/blocks.js";
import { and, implies, not, or } from "../../logic/builders.js";
import { pairsOf } from "../../logic/containers.js";
import { freshCopies } from "../../logic/substitution.js";
import type { Term } from "../../logic/terms.js";
import { TRUE } from "../../logic/values.js";
import type { Argument } from "../conjecture.js";
import { foldsOf, givenAtoms, lemmaUses, obligationsOf, ruleCount } from "../folding.js";
import { assume, type Goal } from "../goal.js";
import { Matcher } from "../matcher.js";
import { normalise } from "../normal-form.js";
import type { Rule } from "../rules.js";
import type { Part } from "../separation.js";
import type { Setting } from "../setting.js";
import { TUNING } from "../tuning.js";
import { coordinatesOf, indexOf, isSameIndex, variablesOfIndex } from "./coordinates.js";
import type { Draft } from "./draft.js";
import { at, indexAt } from "./indices.js";
import { anchorsOf, byLikelihood, casesAt, givenRanges, guardAt } from "./range.js";
import { isRanged, mayShareLayer, positionOf, type Range } from "./range.js";

/** A search of its own, which shares no induction hypothesis with the one that asks. */
export type Subgoals = (goal: Goal) => Promise<Argument | undefined>;

type Mapping = (index: Term) => Term;

/** What a given atom may contribute to the wanted range. */
export type Share = (Member | Stretch) & { readonly places?: Places };

interface Member {
  readonly index: Term;
  /** It is in the wanted range. */
  readonly condition: Term;
}

interface Stretch {
  readonly number: number;
  readonly source: Range;
  readonly forth: Mapping;
  readonly back: Mapping;
  /** The member at this index of the source is in the wanted range. */
  readonly isInside: Mapping;
  /** The same at the source's own index, for one of its members. */
  readonly condition: Term;
}

const IDENTITY: Mapping = (index) => index;

/** All that may lie in the range. */
export function sharesOf(target: Range, goal: Goal, setting: Setting): Share[] {
  const parts = [...goal.parts].filter(([, { atom }]) => mayShareLayer(atom, target.atom, setting));
  const layer = { ...goal, parts: new Map(parts) };

  const stretches = givenRanges(layer, setting).flatMap(([number, source]) => {
    const places = goal.parts.get(number)?.places;
    return stretchesOf(number, source, target).map((stretch) => ({ ...stretch, places }));
  });
  const shares = [...stretches, ...membersOf(target, layer, setting)];
  return shares.filter(({ condition }) => !goal.facts.plainlyRefute(condition));
}

/** As few shares as cover the range, or `undefined` if all of them together do not. */
export async function coverOf(
  target: Range,
  goal: Goal,
  setting: Setting,
): Promise<Share[] | undefined> {
  const sources = givenRanges(goal, setting);
  const known = and(sources.map(([, { condition }]) => condition));
  const holds = (claim: Term): Promise<boolean> => goal.facts.imply(implies(known, claim));
  const covers = (some: readonly Share[]): Promise<boolean> =>
    holds(implies(target.guard, or(some.map((share) => imageOf(share, target)))));

  let shares = sharesOf(target, goal, setting);
  if (!(await holds(target.condition)) || !(await covers(shares))) return undefined;

  for (const share of shares.toSorted(byLikelihood).reverse()) {
    const others = shares.filter((other) => other !== share);
    if (await covers(others)) shares = others;
  }

  // The members of a range are apart, which the operands of a `wsep` need not be.
  if ([...pairsOf(shares)].some(([one, other]) => mayOverlap(one.places, other.places)))
    return undefined;

  const numbers = shares.flatMap((share) => ("number" in share ? share.number : []));
  const overlaps = [...pairsOf(shares.map((share) => imageOf(share, target)))].map(and);
  const isPartition = await holds(implies(target.guard, not(or(overlaps))));
  return isPartition && new Set(numbers).size === numbers.length ? shares : undefined;
}

/** The index of the wanted range is one that the share has. */
export function imageOf(share: Share, { index }: Range): Term {
  if ("index" in share) return and([isSameIndex(index, share.index), share.condition]);

  const origin = share.back(index);
  const isImage = isSameIndex(share.forth(origin), index);
  return and([guardAt(share.source, origin), share.isInside(origin), isImage]);
}

function stretchesOf(number: number, source: Range, target: Range): Stretch[] {
  const [wanted] = target.anchors;
  if (wanted === undefined || source.isNested !== target.isNested) return [];

  return source.anchors.flatMap((given) => {
    const isAligned =
      source.index.sort === target.index.sort && at(wanted, target.index, source.index) === given;
    const position = isAligned
      ? { index: source.index, condition: guardAt(target, source.index) }
      : positionOf(target, wanted, given);
    const origin = isAligned ? target.index : indexAt(given, source.index, wanted);
    if (position === undefined || origin === undefined) return [];

    return {
      number,
      source,
      forth: (index: Term) => at(position.index, source.index, index),
      back: (index: Term) => at(origin, target.index, index),
      isInside: (index: Term) => at(position.condition, source.index, index),
      condition: normalise(and([source.guard, position.condition])),
    };
  });
}

function membersOf(target: Range, { parts }: Goal, setting: Setting): Share[] {
  // A row is gathered before the range that it is a member of.
  const isFree = ({ atom, isGathered }: Part): boolean =>
    !isGathered || (target.isNested && atom !== target.atom);
  const addresses = [...parts.values()]
    .filter((part) => isFree(part) && isRanged(part.atom, setting) === target.isNested)
    .flatMap(({ atom, places }) => anchorsOf(atom, setting).map((one) => [one, places] as const));

  return target.anchors.slice(0, 1).flatMap((anchor) => {
    return [...new Map(addresses)].flatMap(([address, places]) => {
      const position = positionOf(target, anchor, address);
      return position ? { ...position, places } : [];
    });
  });
}

export class Gathering {
  constructor(
    private readonly draft: Draft,
    private readonly target: Range,
    private readonly subgoals: Subgoals,
    /** For building members. */
    private readonly lemmas: readonly Rule[],
  ) {}

  /**
   * Gives the number of the `sep.each`. Precondition: the shares are a cover, each member is surely
   * inside, and the lemmas of arrays are proved.
   */
  async gather(shares: readonly Share[]): Promise<number | undefined> {
    const { draft, target } = this;
    const images: Image[] = [];

    for (const share of shares) {
      const image = "index" in share ? await this.member(share) : await this.stretch(share);
      if (image === undefined) return undefined;
      images.push(image);
    }

    const numbers = images.map(({ atom }) => atom);
    return draft.replace(numbers, [target.term], (derivation) => {
      return {
        rule: "gather",
        range: target.term,
        variables: variablesOfIndex(target.index),
        images,
        derivation,
      };
    });
  }

  private async member({ index, places }: Member & Share): Promise<Image | undefined> {
    const number = await this.wrap(index, places);
    return number === undefined ? undefined : this.image(number, IDENTITY, IDENTITY);
  }

  private async stretch(stretch: Stretch): Promise<Image | undefined> {
    const { draft } = this;
    const { source, isInside, forth, back } = stretch;
    const whole = draft.open(stretch.number);

    const isWithin = await draft.goal.facts.imply(implies(source.guard, isInside(source.index)));
    return this.image(isWithin ? whole : draft.divide(whole, isInside), forth, back);
  }

  /** Matches the body at one index, and makes a range of that. */
  private async wrap(index: Term, places?: Places): Promise<number | undefined> {
    const { draft, target, lemmas } = this;
    const { setting } = draft;
    const beside = [...draft.goal.parts].filter(([, part]) => !mayOverlap(places, part.places));
    const goal = { ...draft.goal, parts: new Map(beside) };

    const { variables, body } = openIteration(target.term);
    const range = iteration({ variables, guard: isSameIndex(indexOf(variables), index), body });
    const mostSteps = TUNING.matchStepsToClose(setting.effort, goal.parts.size);

    for (const [position, heap] of casesAt(target, index).entries()) {
      if (heap.atoms.includes(TRUE)) continue;
      const matcher = new Matcher(goal, { lemmas, mostSteps, isGreedy: true }, setting);

      for (const match of matcher.matches({ ...heap, atoms: [...heap.atoms, TRUE] })) {
        if (!(await goal.facts.imply(and(obligationsOf(match))))) continue;

        const premises = match.outermost.slice(0, -1);
        const terms = [...coordinatesOf(index), ...heap.existentials.map(match.unifier.resolve)];
        const rule = { rule: "wrap", range, case: position, terms } as const;
        draft.use(lemmaUses(match, goal));
        return draft.replace(
          givenAtoms(premises, match),
          [range],
          (derivation) =>
            foldsOf(match, premises, goal, (atoms) => ({ ...rule, atoms, derivation })),
          ruleCount(match),
        );
      }
    }
    return undefined;
  }

  private async image(atom: number, forth: Mapping, back: Mapping): Promise<Image | undefined> {
    const { draft, target } = this;
    const source = draft.rangeAt(atom);
    const variables = freshCopies(variablesOfIndex(source.index));
    const index = indexOf(variables);
    const guard = guardAt(source, index);
    if (!(await draft.goal.facts.imply(implies(guard, isSameIndex(back(forth(index)), index))))) {
      return undefined;
    }

    const conclusion = casesAt(target, forth(index)).map((heap) => {
      return { ...heap, witnesses: heap.existentials };
    });
    const empty = { ...draft.goal, parts: new Map(), nextNumber: 0, conclusion };
    const cases: Case[] = [];

    for (const { existentials, pure, atoms } of casesAt(source, index)) {
      const member = { pure: [guard, ...pure], atoms };
      const found = await this.subgoals(
        assume(empty, member, draft.setting, () => ({ avoided: [] })),
      );
      if (found === undefined) return undefined;

      draft.useProved(found.uses);
      cases.push({ variables: existentials, derivation: found.derivation });
    }

    const maps = { forth: coordinatesOf(forth(index)), back: coordinatesOf(back(target.index)) };
    return { atom, range: source.term, variables, ...maps, cases };
  }
}
