/** Parts of a heap with shares. The amount that a part has of a cell is a real term, and may be open. */
import { and, equal, not, or } from "../../../logic/builders.js";
import { groupBy } from "../../../logic/containers.js";
import type { Term } from "../../../logic/terms.js";
import type { Heap, PlacedCell, PlacedRun } from "../heap.js";
import { NOTHING, WHOLE } from "../../../logic/fractions.js";
import { Real } from "../reals.js";
import type { Scope } from "../scope.js";

export type Piece = PlacedCell | PlacedRun;

/** A piece that is left out has the amount 0. */
export type Amounts = ReadonlyMap<Piece, Term>;

/** Asks on which parts of `room` a formula holds. The scope ensures 0 ≤ room ≤ unit. */
export interface Offer {
  readonly heap: Heap;
  readonly room: Amounts;
  /** What a whole cell amounts to: the product of the fractions of the enclosing `share`s. */
  readonly unit: Term;
  /** Only the whole room is of interest. */
  readonly isExact: boolean;
  /** Where a search is cut short, whether to take the formula as true. Negation flips it. */
  readonly isOptimistic: boolean;
  /** The enclosing calls since the room last lost a piece. */
  readonly idleCalls: readonly IdleCall[];
}

export interface IdleCall {
  readonly call: Term;
  readonly offer: Offer;
}

/** The formula holds on `used`, for all unknowns that meet the scope. */
export interface Claim {
  readonly used: Amounts;
  readonly scope: Scope;
}

export function amountsOf({ cells, runs }: Heap): Amounts {
  return new Map([...cells, ...runs].map((piece) => [piece, piece.share ?? WHOLE]));
}

export function isRun(piece: Piece): piece is PlacedRun {
  return "end" in piece;
}

export function reducedIn(scope: Scope, amounts: Amounts): Amounts {
  const reduced = [...amounts].map(([piece, amount]) => [piece, scope.reduce(amount)] as const);
  return new Map(reduced.filter(([, amount]) => amount !== NOTHING));
}

export function combined(first: Amounts, second: Amounts, operator: "plus" | "minus"): Amounts {
  const result = new Map(first);

  for (const [piece, amount] of second) {
    const total = Real[operator](result.get(piece) ?? NOTHING, amount);
    if (total === NOTHING) result.delete(piece);
    else result.set(piece, total);
  }
  return result;
}

/** The conditions for these amounts to answer an offer. */
export function fitting(used: Amounts, { room, isExact }: Offer): Term[] {
  const pieces = new Set(isExact ? [...used.keys(), ...room.keys()] : used.keys());
  const compare = isExact ? Real.equal : Real.atMost;
  return [...pieces].map((piece) => {
    return compare(used.get(piece) ?? NOTHING, room.get(piece) ?? NOTHING);
  });
}

export function isPresent(piece: Piece, amounts: Amounts): Term {
  return Real.isPositive(amounts.get(piece) ?? NOTHING);
}

export function cellsOf(amounts: Amounts): PlacedCell[] {
  return [...amounts.keys()].filter((piece): piece is PlacedCell => !isRun(piece));
}

/** Two parts of a `sep` that both have a location have the same layers there. */
export function sameLayers(first: Amounts, second: Amounts): Term[] {
  const cells = new Set([...cellsOf(first), ...cellsOf(second)]);
  const slots = [...groupBy([...cells], ({ location }) => location).values()];

  return slots
    .filter((slot) => slot.length > 1)
    .map((slot) => {
      const [own, other] = [first, second].map((part) => slot.map((cell) => isPresent(cell, part)));
      const agree = and(own.map((presence, layer) => equal(presence, other[layer])));
      return or([not(or(own)), not(or(other)), agree]);
    });
}
