/** How the atoms of an outline may overlap. */
import { NOTHING, WHOLE } from "../../logic/fractions.js";
import { Real } from "../../evidence/model/reals.js";
import type { Scope } from "../../evidence/model/scope.js";
import type { Stake } from "../../evidence/model/shares/outlines.js";
import { isAtMost, isBelow, isLinearSort } from "../../logic/blocks.js";
import { and, equal, implies, ite, not, sum } from "../../logic/builders.js";
import { Feature, hasFeature } from "../../logic/features.js";
import type { Query } from "../../logic/query.js";
import { INT } from "../../logic/sorts.js";
import { nil, type Term } from "../../logic/terms.js";
import { ONE, TRUE } from "../../logic/values.js";

function covers({ location, end }: Stake, address: Term): Term {
  if (end === undefined) return equal(location, address);
  return and([isAtMost(location, address), isBelow(address, end)]);
}

/** No atom is at nil. Those that have a cell agree on it, and have at most all of it. */
export function isHeap(stakes: readonly Stake[]): Term[] {
  return stakes.flatMap((stake, position) => {
    const { location, content } = stake;
    const isRival = (other: Stake): boolean =>
      other.location.sort === location.sort && other.content.sort === content.sort;

    const agreements = stakes
      .slice(0, position)
      .filter((other) => isRival(other) && !other.end && !stake.end)
      .map((other) => implies(covers(other, location), equal(other.content, content)));
    const total = stakes
      .filter(isRival)
      .map((other) => ite(covers(other, location), other.amount, NOTHING))
      .reduce(Real.plus);
    return [not(covers(stake, nil(location.sort))), ...agreements, Real.atMost(total, WHOLE)];
  });
}

/** What holds in a sample of the relations between addresses that formulas can tell apart. */
export function overlapIn(sample: Scope, stakes: readonly Stake[], query: Query): Term[] {
  const hasBlocks = query.assertions.some((assertion) => hasFeature(assertion, Feature.block));
  const points = [...new Set(stakes.flatMap(({ location, end }) => [location, end ?? location]))];

  const relations = points.flatMap((point, position) => {
    const earlier = points.slice(0, position).filter(({ sort }) => sort === point.sort);
    return earlier.flatMap((other) => [
      equal(point, other),
      ...(hasBlocks && isLinearSort(point.sort) ? [isBelow(point, other)] : []),
      ...(point.sort === INT ? [equal(point, sum([other, ONE]))] : []),
      ...(point.sort === INT && hasBlocks ? [equal(other, sum([point, ONE]))] : []),
    ]);
  });
  return relations
    .filter(({ kind }) => kind !== "literal")
    .map((relation) => (sample.reduce(relation) === TRUE ? relation : not(relation)));
}
