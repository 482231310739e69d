/**
 * Entailment for nested, doubly-linked and overlaid lists. A case of the left side that is neither
 * proved nor refuted is split at a segment, breadth first. Cuts at shared locations supply the edges
 * that sharing implies. Splitting may go on for ever, so it is bounded, and the answer then `unknown`.
 */
import { isRefusal } from "../../../heaps/conversion.js";
import type { Term } from "../../../logic/terms.js";
import { incomplete, type Verdict } from "../../../logic/verdict.js";
import type { Context, Query } from "../../plugin.js";
import { Proof } from "../proof.js";
import { namedLocations, type Segment, termsOf } from "./atoms.js";
import { CaseSearch, type Stuck } from "./case-search.js";
import { type Region, regionsOf } from "./regions.js";
import { readSides, type Side } from "./sides.js";
import { cut, unfold } from "./splits.js";

const MOST_SPLITS = 150;
const LAST_GENERATION = 6;

const GAVE_UP = incomplete("the list segments could be neither matched nor refuted");

export async function solveLinear(query: Query, context: Context): Promise<Verdict> {
  const sides = readSides(query, context.budget);
  if (isRefusal(sides)) return sides;

  const problem = { query, context, rights: sides.rights, proof: new Proof() };
  const cases = [...sides.lefts];
  // Half of the time is left to the plugins that come later.
  const ownHalf = context.budget.part({ share: 1 / 2 });
  let verdict: Verdict = problem.proof.verdict;
  let splits = 0;

  for (const left of cases) {
    const result = await new CaseSearch(left, problem).run();
    if (result.answer === "sat") return result;
    if (result.answer === "unknown") verdict = result;
    if (result.answer !== "stuck") continue;
    if (++splits > MOST_SPLITS || ownHalf.isExhausted) return GAVE_UP;

    const parts = split(left, sides.rights, result);
    if (parts === undefined) verdict = GAVE_UP;
    for (const part of parts ?? []) cases.push(part);
  }
  return verdict;
}

/** A location that the stack puts inside a segment, and not at its source. */
interface Inmate {
  readonly segment: Segment;
  readonly region: Region;
  readonly location: Term;
}

/** Any split is sound. Those come first that bear on where the matcher failed. */
function split(left: Side, rights: readonly Side[], stuck: Stuck): Side[] | undefined {
  const { allocation, failures } = stuck;
  const { stack } = allocation;
  const segments = left.atoms
    .filter((atom) => atom.kind === "segment")
    .filter((segment) => !allocation.isEmpty(segment) && segment.generation < LAST_GENERATION)
    .sort((one, other) => one.generation - other.generation);

  const mismatches = failures.filter((failure) => "atom" in failure);
  const obstacle = segments.find((segment) => mismatches.some((it) => it.obstacle === segment));
  const inmates = segments.flatMap((segment) => inmatesOf(segment, stuck));
  const named = rights
    .flatMap(({ atoms }) => atoms.flatMap(termsOf))
    .filter((term) => stack.values.has(term));

  const at = (terms: readonly Term[], candidates: readonly Inmate[]): Inmate | undefined => {
    const names = new Map(terms.map((term) => [stack.valueOf(term), term]));
    const inmate = candidates.find(({ location }) => names.has(stack.valueOf(location)));
    return inmate && { ...inmate, location: names.get(stack.valueOf(inmate.location)) as Term };
  };
  const cutAt = (inmate: Inmate | undefined): Side[] | undefined => {
    return inmate && cut(left, inmate.segment, inmate.region, inmate.location);
  };

  const onSpines = inmates.filter(({ segment, region }) => region === regionsOf(segment)[0]);
  const unnamed = onSpines.filter(
    ({ segment, location }) => !namedLocations(segment).includes(location),
  );
  // Where a guess fails says little, while a cut names locations that the next guess can take.
  const isGuessing = rights.some(({ guessed }) => guessed.length > 0);
  const firstNamed = isGuessing ? named.find((term) => at([term], inmates)) : undefined;

  return (
    cutAt(firstNamed && at([firstNamed], inmates)) ??
    cutAt(
      at(
        mismatches.flatMap(({ location }) => location ?? []),
        inmates,
      ),
    ) ??
    cutAt(at(named, unnamed)) ??
    (obstacle && unfold(left, obstacle)) ??
    cutAt(at(named, inmates)) ??
    (segments.length > 0 ? unfold(left, segments[0]) : undefined)
  );
}

function inmatesOf(segment: Segment, { allocation }: Stuck): Inmate[] {
  return regionsOf(segment).flatMap((region) => {
    return allocation
      .pointsIn(region.set)
      .filter((location) => !allocation.stack.areEqual(location, segment.source))
      .map((location) => ({ segment, region, location }));
  });
}
