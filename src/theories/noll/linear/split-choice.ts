/** Where to split a left side on which the search for a homomorphism is stuck. */
import type { Term } from "../../../logic/terms.js";
import { namedLocations, type Segment, type Side, termsOf } from "./atoms.js";
import type { Stuck } from "./case-search.js";
import { type Region, regionsOf } from "./regions.js";
import { cut, unfold } from "./splits.js";

const LAST_GENERATION = 6;

/** A location that the stack puts inside a segment, and not at its source. */
interface InnerPoint {
  readonly segment: Segment;
  readonly region: Region;
  readonly location: Term;
}

/** Any split is sound. Those come first that bear on where the search for a homomorphism failed. */
export function chooseSplit(left: Side, rights: readonly Side[], stuck: Stuck): Side[] | undefined {
  const { allocation, failures } = stuck;
  const { stack } = allocation;
  const segments = left.atoms
    .filter((atom) => atom.kind === "segment")
    .filter((segment) => !allocation.isEmpty(segment) && segment.generation < LAST_GENERATION)
    .sort((one, other) => one.generation - other.generation);

  const mismatches = failures.filter((failure) => "atom" in failure);
  const obstacle = segments.find((segment) => mismatches.some((it) => it.obstacle === segment));
  const points = segments.flatMap((segment) => innerPointsOf(segment, stuck));
  const named = rights
    .flatMap(({ atoms }) => atoms.flatMap(termsOf))
    .filter((term) => stack.values.has(term));

  const pointAt = (
    terms: readonly Term[],
    candidates: readonly InnerPoint[],
  ): InnerPoint | undefined => {
    const names = new Map(terms.map((term) => [stack.valueOf(term), term]));
    const point = candidates.find(({ location }) => names.has(stack.valueOf(location)));
    return point && { ...point, location: names.get(stack.valueOf(point.location)) as Term };
  };
  const cutAt = (point: InnerPoint | undefined): Side[] | undefined => {
    return point && cut(left, point.segment, point.region, point.location);
  };

  const onSpines = points.filter(({ segment, region }) => region === regionsOf(segment)[0]);
  const unnamed = onSpines.filter(
    ({ segment, location }) => !namedLocations(segment).includes(location),
  );
  // Where a guess fails says little, while a cut names locations that the next guess can take.
  const isGuessing = rights.some(({ guessed }) => guessed.length > 0);
  const firstNamed = isGuessing ? named.find((term) => pointAt([term], points)) : undefined;
  const lastLooks = mismatches.flatMap(({ location }) => location ?? []);

  return (
    cutAt(firstNamed && pointAt([firstNamed], points)) ??
    cutAt(pointAt(lastLooks, points)) ??
    cutAt(pointAt(named, unnamed)) ??
    (obstacle && unfold(left, obstacle)) ??
    cutAt(pointAt(named, points)) ??
    (segments.length > 0 ? unfold(left, segments[0]) : undefined)
  );
}

function innerPointsOf(segment: Segment, { allocation }: Stuck): InnerPoint[] {
  return regionsOf(segment).flatMap((region) => {
    return allocation
      .pointsIn(region.set)
      .filter((location) => !allocation.stack.areEqual(location, segment.source))
      .map((location) => ({ segment, region, location }));
  });
}
