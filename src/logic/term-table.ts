/**
 * Where compound terms are hash-consed. Most terms of a search have a variable that the search made,
 * and nobody can ask for them again once it is gone. So a term is kept by its newest variable, and
 * dies young with it, with no weak reference. What a variable has no room for goes to one weak table,
 * which bounds what a lasting variable keeps alive.
 */
import { InternTable } from "./intern-table.js";
import type { Buckets, Compound, Term, Variable } from "./nodes.js";
import { charge, STEP } from "./work-clock.js";

const MOST_DEPENDANTS = 512;
const FIRST_BUCKETS = 8;

const NO_HEADS: Buckets["heads"] = [undefined];

/** For a variable that may last as long as the session, as a declared constant does. */
export const NO_ROOM: Buckets = { heads: NO_HEADS, size: MOST_DEPENDANTS };

export function newBuckets(): Buckets {
  return { heads: NO_HEADS, size: 0 };
}

const weakTable = new InternTable<Compound>();

export function newestIn(terms: readonly Term[]): Variable | undefined {
  let found: Variable | undefined;

  for (let index = 0; index < terms.length; index++) {
    const { newest } = terms[index];
    if (newest !== undefined && (found === undefined || newest.id > found.id)) found = newest;
  }
  return found;
}

export function findCompound<Found extends Compound>(
  newest: Variable | undefined,
  hash: number,
  matches: (term: Compound) => boolean,
): Found | undefined {
  const { heads, size } = newest?.dependants ?? NO_ROOM;

  let term = heads[hash & (heads.length - 1)];
  while (term !== undefined && !(term.hash === hash && matches(term))) term = term.sibling;
  if (term === undefined && size === MOST_DEPENDANTS) return weakTable.find(hash, matches);

  charge(STEP.term);
  return term as Found | undefined;
}

/** Precondition: `findCompound` has just failed. */
export function addCompound<Added extends Compound>(term: Added): Added {
  const buckets = term.newest?.dependants ?? NO_ROOM;
  if (buckets.size === MOST_DEPENDANTS) return weakTable.add(term.hash, term);

  if (buckets.size === 0 || buckets.size === 2 * buckets.heads.length) grow(buckets);
  link(buckets.heads, term);
  buckets.size++;
  return term;
}

function link(heads: Buckets["heads"], term: Compound): void {
  const index = term.hash & (heads.length - 1);
  term.sibling = heads[index];
  heads[index] = term;
}

function grow(buckets: Buckets): void {
  const heads = new Array<Compound | undefined>(Math.max(FIRST_BUCKETS, 2 * buckets.size));

  for (let term of buckets.heads) {
    while (term !== undefined) {
      const { sibling } = term;
      link(heads, term);
      term = sibling;
    }
  }
  buckets.heads = heads;
}
