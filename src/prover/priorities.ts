/** Which wanted atom the matcher takes next: the one that leaves it the fewest choices. */
import { isWand } from "../heap/atoms.js";
import { type Scope } from "../heap/definitions.js";
import { isBlock, isIteration } from "../logic/blocks.js";
import { isPointsTo, isPredicateCall } from "../logic/heap.js";
import { isNil } from "../logic/terms.js";
import { TRUE } from "../logic/values.js";
import { fieldsOf } from "./atoms.js";
import { type State, type Wanted } from "./matches.js";
import { isAtHand, type Parts } from "./moves.js";
import { rootsOf } from "./predicates.js";
import { unscaled } from "../logic/shares.js";

/** Among atoms of one rank, the more known locations the better. That adds less than 1. */
const Rank = {
  /** It has no choice. */
  cellAtKnownAddress: Infinity,
  /** Some given atom may be this call. */
  readyCall: 3,
  /** It has a known location, or a rule wants it. */
  guidedCell: 2,
  /** Added for a call whose root is known. */
  rootedCall: 1,
  blindCell: 0.25,
  /** A wand or a range that has to be made from what the others leave. */
  toBeBuilt: -0.5,
} as const;

export function mostConstrained(state: State, parts: Parts, setting: Scope): Wanted {
  const candidates = state.wanted.filter(({ atom }) => atom !== TRUE);
  let best = candidates[0];
  let highest = -1;

  for (let index = 0; candidates.length > 1 && index < candidates.length; index++) {
    const priority = priorityOf(candidates[index], state, parts, setting);
    if (priority === Rank.cellAtKnownAddress) return candidates[index];
    if (priority <= highest) continue;

    best = candidates[index];
    highest = priority;
  }
  return best;
}

function priorityOf(wanted: Wanted, state: State, parts: Parts, setting: Scope): number {
  const { unifier } = state;
  const whole = unscaled(wanted.atom);
  if (isPointsTo(whole) && unifier.isGround(unifier.resolve(whole.operands[0]))) {
    return Rank.cellAtKnownAddress;
  }

  const resolved = unifier.resolve(wanted.atom);
  const atom = unscaled(resolved);
  const isBuilt = isWand(atom) || isBlock(atom) || isIteration(atom);
  if (isBuilt && !isAtHand(resolved, state, parts)) return Rank.toBeBuilt;

  const known = fieldsOf(atom).filter(
    (term) => setting.addresses.isAddress(term) && unifier.isGround(term),
  );
  const anchors = known.filter((term) => !isNil(term));
  const tieBreak = anchors.length / (anchors.length + 1);
  if (!isPredicateCall(atom)) {
    return known.length > 0 || !wanted.isOutermost ? Rank.guidedCell + tieBreak : Rank.blindCell;
  }

  const isRooted = rootsOf(atom.symbol, setting).some((at) => unifier.isGround(atom.operands[at]));
  // A layout is matched in the order of its addresses, since each piece tells where the next starts.
  const isPlaced = unifier.facts.setting.followsLayout
    ? unifier.isGround(atom)
    : anchors.length > 0;
  const isReady = (isRooted || isPlaced) && isAtHand(resolved, state, parts);
  return (isReady ? Rank.readyCall : 0) + (isRooted ? Rank.rootedCall : 0) + tieBreak;
}
