/** Projection for arrays: writes are taken apart until local arrays are only read. */
import { equal, not } from "../../logic/builders.js";
import { isOperation, operation, type Term } from "../../logic/terms.js";
import { subterms } from "../../logic/traversal.js";
import { type Cube, sidesOf } from "./cube.js";
import { isOutsideBinders } from "./implicant.js";

export function select(array: Term, index: Term): Term {
  return operation("select", [array, index], array.sort.operands[1]);
}

/** A write to an array with one index. */
export function isWrite(term: Term): boolean {
  return isOperation(term, "store") && term.operands.length === 3;
}

/** The model tells whether a read meets a write. */
export async function readOverWrite(cube: Cube): Promise<boolean> {
  const read = cube.localTerms.find((term) => {
    const [array] = term.operands;
    return isOperation(term, "select") && (isWrite(array) || isOperation(array, "const"));
  });
  if (read === undefined) return false;

  const [array, index] = read.operands;
  if (!isWrite(array)) return cube.replace(read, array.operands[0]);

  const [below, place, content] = array.operands;
  const meets = equal(index, place);
  return (await cube.valuation.holds(meets))
    ? cube.replace(read, content, [meets])
    : cube.replace(read, select(below, index), [not(meets)]);
}

/**
 * Two chains of writes are equal iff they agree where they write, and their bases agree elsewhere.
 * The second part defines a base that is local. Between shared bases it has no ground form if a place
 * is local, so its instances at the shared indices of the problem are added.
 */
export async function splitWrites(cube: Cube): Promise<boolean> {
  const literal = [...cube.open].find((one) => {
    return isOperation(one, "=") && one.operands.some(isWrite) && !cube.settled.has(one);
  });
  if (literal === undefined) return false;

  const orders = sidesOf(literal);
  const [first, second] = orders.find(([side]) => cube.isLocal(baseOf(side))) ?? orders[0];
  const [base, other] = [baseOf(first), baseOf(second)];
  const places = [...new Set([first, second].flatMap(placesOf))];

  const isDefined = cube.isLocal(base);
  const patch = (array: Term, place: Term): Term => {
    const content = isDefined ? cube.valuation.name(select(base, place)) : select(base, place);
    return operation("store", [array, place, content], array.sort);
  };
  const elsewhere = base === other ? [] : [equal(base, places.reduce(patch, other))];
  elsewhere.forEach((one) => cube.settled.add(one));

  const isLossy = !isDefined && base !== other && places.some((place) => cube.isLocal(place));
  const indices = [...places, ...(isLossy ? sharedIndices(places[0], cube) : [])];
  const agreements = indices.map((index) => equal(select(first, index), select(second, index)));
  return cube.exchange(literal, [...elsewhere, ...agreements]);
}

function baseOf(array: Term): Term {
  while (isWrite(array)) array = array.operands[0];
  return array;
}

function placesOf(array: Term): Term[] {
  const places: Term[] = [];
  for (; isWrite(array); array = array.operands[0]) places.push(array.operands[1]);
  return places;
}

function sharedIndices({ sort }: Term, cube: Cube): Term[] {
  const terms = subterms([cube.pair.left, cube.pair.right], isOutsideBinders);
  const indices = terms.flatMap((term) => {
    if (isOperation(term, "select") || isWrite(term)) return term.operands[1];
    return term.kind === "variable" ? term : [];
  });
  return [...new Set(indices)].filter((index) => index.sort === sort && !cube.isLocal(index));
}
