/**
 * The shares that a frame is left with, and those that a heap lacks.
 *
 * Shares stay under one `share` only if their fractions have a constant ratio, and they are in no
 * overlay.
 */
import { sep } from "../../logic/builders.js";
import { groupBy } from "../../logic/containers.js";
import {
  differenceOfFractions,
  isAtMostFraction,
  isLessFraction,
  ratioOf,
  sumOfFractions,
  WHOLE,
} from "../../logic/fractions.js";
import { fractionOf, isScaled, scaled, share, unscaled } from "../../logic/shares.js";
import type { Term } from "../../logic/terms.js";
import { TRUE } from "../../logic/values.js";
import { haveOneHead, operandsOf } from "../atoms.js";
import type { Facts } from "../facts.js";
import { startsOf } from "../predicates.js";
import type { Part } from "../separation.js";
import { areKnownDisjoint } from "./sharing.js";

interface Piece {
  readonly number: number;
  readonly part: Part;
}

/** Shares beside one another may overlap. Those that are known not to belong under one `share`. */
export function disjointShares<Own extends Piece>(pieces: readonly Own[]): Own[][] {
  const groups: Own[][] = [];

  for (const piece of pieces) {
    const { part } = piece;
    const fits = ({ part: other }: Piece): boolean =>
      isPlainShare(other) &&
      areKnownDisjoint(part, other) &&
      ratioOf(fractionOf(part.atom), fractionOf(other.atom)) !== undefined;

    const group = isPlainShare(part) ? groups.find((members) => members.every(fits)) : undefined;
    if (group === undefined) groups.push([piece]);
    else group.push(piece);
  }
  return groups;
}

function isPlainShare({ atom, places, footprints }: Part): boolean {
  return isScaled(atom) && !places && !footprints;
}

/** One of those groups as an atom. Smaller shares are nested in larger ones, which keeps them apart. */
export function underOneShare(group: readonly Piece[]): { atom: Term; numbers: number[] } {
  const byFraction = groupBy(group, ({ part }) => sumOfFractions([fractionOf(part.atom)]));
  const levels = [...byFraction].sort(([one], [other]) => {
    return isLessFraction(ratioOf(one, other) as Term, WHOLE) === TRUE ? 1 : -1;
  });

  const [atom] = levels.reduceRight<Term[]>((inner, [fraction, members], at) => {
    const own = at === 0 ? fraction : (ratioOf(fraction, levels[at - 1][0]) as Term);
    return [share(own, sep([...members.map(({ part }) => unscaled(part.atom)), ...inner]))];
  }, []);
  return { atom, numbers: levels.flatMap(([, members]) => members.map(({ number }) => number)) };
}

/** What is missing of an atom, beside those shares of it that are spare. */
export function lackingShare(wanted: Term, spare: readonly Term[], facts: Facts): Term[] {
  const whole = unscaled(wanted);
  const keyOf = (atom: Term): readonly Term[] => {
    const starts = startsOf(atom, facts.setting);
    return starts.length > 0 ? starts : operandsOf(atom);
  };
  const held = spare.filter((atom) => {
    const isAlike = (isScaled(atom) || isScaled(wanted)) && haveOneHead(whole, unscaled(atom));
    return isAlike && keyOf(unscaled(atom)).every((term, at) => term === keyOf(whole)[at]);
  });
  if (held.length === 0) return [wanted];

  const total = sumOfFractions(held.map(fractionOf));
  if (facts.plainlyImply(isAtMostFraction(fractionOf(wanted), total))) return [];
  return [scaled(differenceOfFractions(fractionOf(wanted), total), unscaled(held[0]))];
}
