/** Shares of blocks and ranges. A variable that is made here stands for any value. */
import { isBlock, isIteration, openIteration } from "../../logic/blocks.js";
import { and, atMost, equal, implies, lessThan, not } from "../../logic/builders.js";
import { isInBounds } from "../../logic/fractions.js";
import { isPointsTo } from "../../logic/heap.js";
import { collectedForm, fractionOf, isScaled, unscaled } from "../../logic/shares.js";
import { INT } from "../../logic/sorts.js";
import { isSpatial, newVariable, type Term } from "../../logic/terms.js";
import { FALSE, TRUE } from "../../logic/values.js";
import { Refusal } from "./proof.js";
import { areEqual } from "./ranges.js";
import type { Reader } from "./reading.js";
import { sameAtom } from "./same-atom.js";

/** Every location of an atom is `location`, at some indices that satisfy the condition. */
interface Extent {
  readonly indices: readonly Term[];
  readonly condition: Term;
  readonly location: Term;
}

function extentOf(atom: Term, reader: Reader): Extent | undefined {
  if (isIteration(atom)) {
    const { variables, guard, body } = openIteration(atom);
    const [heap, another] = reader.heaps(body, false);
    const cell = heap?.atoms.length === 1 && !another ? heap.atoms[0] : TRUE;
    const member = isPointsTo(cell) && !isSpatial(guard) ? extentOf(cell, reader) : undefined;
    return member && { indices: variables, condition: guard, location: member.location };
  }
  if (atom.operands.some(isSpatial)) return undefined;
  if (isPointsTo(atom)) return { indices: [], condition: TRUE, location: atom.operands[0] };
  if (!isBlock(atom) || atom.operands[0].sort !== INT) return undefined;

  const location = newVariable("i", INT);
  const condition = and([atMost(atom.operands[0], location), lessThan(location, atom.operands[1])]);
  return { indices: [location], condition, location };
}

/** A condition under which two whole atoms have no location in common. */
export function extentsAreDisjoint(atoms: readonly [Term, Term], reader: Reader): Term {
  const [ours, theirs] = atoms.map((atom) => extentOf(atom, reader));
  if (!ours || ours.location.sort !== theirs?.location.sort) return FALSE;
  return not(and([ours.condition, theirs.condition, equal(ours.location, theirs.location)]));
}

/** A share of a range is the range of the shares. The converse needs members that do not overlap. */
export function sameShares(given: Term, wanted: Term, reader: Reader): Term[] {
  const [whole, members] = isScaled(given) ? [given, wanted] : [wanted, given];
  const collected = reader.version > 2 ? collectedForm(members) : undefined;
  if (collected === undefined) throw new Refusal("a sep.each of shares is expected");
  if (whole === given) return sameAtom(collected, whole);

  const [one, other] = [collected, collected].map((atom) => extentOf(unscaled(atom), reader));
  if (!one || !other) throw new Refusal("only shares of single cells are collected");

  const overlap = and([one.condition, other.condition, equal(one.location, other.location)]);
  const areApart = implies(overlap, areEqual(one.indices, other.indices));
  return [...sameAtom(collected, whole), isInBounds(fractionOf(whole)), areApart];
}
