/** What the matcher is asked, and what it answers. */
import type { Recursion } from "../../logic/recursion.js";
import type { Layer } from "../../logic/model.js";
import type { Term } from "../../logic/terms.js";
import type { Heap, Region } from "./heap.js";
import type { Scope } from "./scope.js";

/** The regions that include `least` and lie within `most`. */
export interface Interval {
  readonly least: Region;
  readonly most: Region;
}

/** Asks on which regions of an interval a formula holds. */
export interface Request extends Interval {
  readonly heap: Heap;
  /** Where a search is cut short, whether to take the formula as true. Negation flips it. */
  readonly isOptimistic: boolean;
  /** The interval is one region and nobody reads the unknowns, so one sure match is enough. */
  readonly isDecision: boolean;
}

/**
 * The formula holds on every region of the interval, for all unknowns that meet the scope.
 * Of a location that `least` does not touch, `most` has all of the request's cells or none.
 */
export interface Match extends Interval {
  readonly scope: Scope;
}

/** The matcher, as the rules for single connectives see it. */
export interface Matching {
  readonly layers: readonly Layer[];

  match(formula: Term, scope: Scope, request: Request): Recursion<readonly Match[]>;

  /** The pure condition on the scope's unknowns under which a formula holds on just this region. */
  condition(formula: Term, scope: Scope, place: Place): Recursion<Term>;

  /** Records that a search was cut short, so that the result is only a bound. */
  cutShort(explanation: string): void;
}

export interface Place {
  readonly heap: Heap;
  readonly region: Region;
  readonly isOptimistic: boolean;
}

export function narrowed(request: Request, { least, most }: Interval, isLast: boolean): Request {
  const { heap, isOptimistic } = request;
  return { heap, least, most, isOptimistic, isDecision: isLast && request.isDecision };
}

/** Gives up on a formula. An optimist takes it to hold on every region, and a pessimist on `found`. */
export function approximated(
  matcher: Matching,
  explanation: string,
  scope: Scope,
  { least, most, isOptimistic }: Request,
  found: Match[] = [],
): Match[] {
  matcher.cutShort(explanation);
  return isOptimistic ? [{ least, most, scope }] : found;
}

/** Whether this match makes all others needless. */
export function settles(request: Request, match: Match): boolean {
  return request.isDecision && match.scope.constraints.length === 0;
}

export function keyOfInterval({ least, most }: Interval): string {
  return `${least.toString(32)} ${least === most ? "" : most.toString(32)}`;
}

export function keyOfMatch(match: Match): string {
  return `${match.scope.id} ${keyOfInterval(match)}`;
}
