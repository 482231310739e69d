/**
 * The matcher pairs the leaves of overlays as it does any atoms, so the same rules and lemmas serve.
 * What the overlays ask besides is added here, once a match is complete: leaves that are wanted apart
 * have no location in common, and an index is the footprint of what is under it.
 */
import { hasOverlay } from "../heap/atoms.js";
import { layoutOf, mayOverlap, type Layout } from "../heap/overlays.js";
import { equal, sep, wsep, and, or } from "../logic/builders.js";
import { groupBy, pairsOf, tuplesOf } from "../logic/containers.js";
import { BOOL } from "../logic/sorts.js";
import { pairUp } from "../logic/substitution.js";
import { operation, type Term } from "../logic/terms.js";
import { FALSE, TRUE } from "../logic/values.js";
import { givenAtoms, ruleUses } from "./folding.js";
import type { Match, Source, Wanted } from "./matches.js";
import type { Parts } from "./moves.js";
import { rewrite } from "./normal-form.js";
import { areApart, footprintOf, type Part, disjointnessOf, evennessOf } from "./separation.js";
import { TUNING } from "./tuning.js";
import { hasShares } from "../logic/shares.js";
import { isInBounds, isSameFraction, WHOLE } from "../logic/fractions.js";
import { hasOverlaidLayers } from "../logic/model.js";
import { underShare } from "../heap/heap.js";
import { type Scope } from "../heap/definitions.js";

/** The atoms of the pattern or of a rule, and what was wanted for their leaves. */
interface Group {
  readonly atoms: readonly Term[];
  readonly wanted: readonly Wanted[];
  readonly instantiate: (term: Term) => Term;
}

/** The ways in which a match of the leaves of `atoms` is one of `atoms`. */
export function* withOverlays(
  match: Match,
  atoms: readonly Term[],
  parts: Parts,
): Generator<Match> {
  const uses = ruleUses(match).map(([, use]) => use);
  const isOverlaid = [...parts.values()].some(({ places }) => places !== undefined);
  if (
    !isOverlaid &&
    !hasOverlay(atoms) &&
    uses.every(({ rule, share }) => !rule.overlays && !share)
  ) {
    if (match.unifier.settle()) yield match;
    return;
  }

  const groups: Group[] = [{ atoms, wanted: match.outermost, instantiate: (term) => term }];
  for (const { rule, terms, premises, share } of uses) {
    const instantiate = (term: Term): Term => rewrite(term, pairUp(rule.variables, terms));
    const own = rule.overlays ?? rule.atoms;
    // The fraction is a term of the goal, in which the variables of the rule are not to be replaced.
    groups.push(
      share === undefined
        ? { atoms: own, wanted: premises, instantiate }
        : {
            ...underShare(share, { atoms: own.map(instantiate) }),
            wanted: premises,
            instantiate: (term) => term,
          },
    );
  }

  for (const sources of distributions(match)) {
    const next = { ...match, sources, unifier: match.unifier.copy() };
    const conditions = groups.flatMap((group) => conditionsOf(group, next, parts));
    if (next.unifier.require(conditions) && next.unifier.settle()) yield next;
  }
}

function conditionsOf({ atoms, wanted, instantiate }: Group, match: Match, parts: Parts): Term[] {
  const { leaves, indices, scales } = layoutOf(atoms);
  const taken = wanted.map((one) => givenAtoms([one], match).map((at) => parts.get(at) as Part));

  const conditions = indices.map(({ set, start, end }) => {
    const footprint = footprintOf(taken.slice(start, end).flat(), set.sort);
    return footprint === undefined ? FALSE : equal(instantiate(set), footprint);
  });

  const overlaid = taken.flatMap((own, at) => {
    return own.flatMap((part) => (part.places === undefined ? [] : { part, leaf: leaves[at] }));
  });
  for (const [one, other] of pairsOf(overlaid)) {
    if (one.leaf === other.leaf || mayOverlap(one.leaf.places, other.leaf.places)) continue;
    conditions.push(areApart(one.part, other.part, parts));
  }

  if (hasShares(match.unifier.scope.addresses.layers)) {
    const bounds = scales.map(({ fraction }) => isInBounds(instantiate(fraction)));
    const placed = taken.flatMap((own, at) => own.map((part) => ({ part, leaf: leaves[at] })));
    const isWhole = (fraction: Term): Term => isSameFraction(instantiate(fraction), WHOLE);
    conditions.push(...bounds, ...shareConditions(placed, isWhole, parts, match.unifier.scope));
  }
  return conditions.filter((condition) => condition !== TRUE);
}

/** Parts that go under one `share` have no cell in common, and `sep` wants the same layers of a location. */
function shareConditions(
  placed: readonly { part: Part; leaf: Layout["leaves"][number] }[],
  isWhole: (fraction: Term) => Term,
  parts: Parts,
  { addresses, budget }: Scope,
): Term[] {
  const conditions: Term[] = [];

  for (const [{ part: one, leaf }, { part: other, leaf: next }] of pairsOf(placed)) {
    if (leaf === next) continue;

    const common = leaf.scales?.filter((scale) => next.scales?.includes(scale)) ?? [];
    const areWhole = and(common.map(({ fraction }) => isWhole(fraction)));
    if (areWhole !== TRUE)
      conditions.push(or([disjointnessOf(one, other, parts, budget), areWhole]));

    const isInOverlay = (one.places ?? other.places) && hasOverlaidLayers(addresses.layers);
    if (isInOverlay && !mayOverlap(leaf.places, next.places))
      conditions.push(evennessOf(one, other, parts));
  }
  return conditions;
}

/** Under an overlay it matters which `true` takes which of the atoms that are left. */
function* distributions({ sources }: Match): Generator<ReadonlyMap<Wanted, Source>> {
  const takers = [...sources.keys()].filter(({ atom }) => atom === TRUE);
  const left = takers.flatMap((taker) => sources.get(taker) as number[]);
  if (left.length === 0) return yield sources;

  const everyWay = tuplesOf(
    left.map(() => takers),
    TUNING.distributions,
  );
  const choices = everyWay ?? takers.map((taker) => left.map(() => taker));

  for (const choice of choices) {
    const own = (taker: Wanted): number[] => left.filter((_, at) => choice[at] === taker);
    yield new Map([...sources, ...takers.map((taker) => [taker, own(taker)] as const)]);
  }
}

/**
 * The parts as atoms of a heap, under the `wsep`s and `index`es that they are known to be under. The
 * first part stays the first leaf. It is a guess where a part has cells from two operands of a `wsep`.
 */
export function overlaysOf(parts: readonly Part[], depth = 0): Term[] {
  const placeOf = ({ places }: Part): readonly [object, ReadonlySet<number>] | undefined =>
    [...(places ?? [])].at(depth);

  return [...groupBy(parts, (part) => placeOf(part)?.[0] ?? part).values()].map((group) => {
    const [{ atom, footprints = [] }] = group;
    if (placeOf(group[0]) === undefined) {
      return footprints.reduce((body, set) => operation("index", [set, body], BOOL), atom);
    }

    const operands = groupBy(group, (part) => Math.min(...(placeOf(part)?.[1] ?? [])));
    return wsep([...operands.values()].map((own) => sep(overlaysOf(own, depth + 1))));
  });
}
