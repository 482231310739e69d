/**
 * The kinds of atom. Whatever treats them differently switches on `kindOf`, with no default.
 *
 * A new kind needs a case of `AtomKind`, and the compiler then shows each switch that lacks it. Also:
 *
 * - `heap/reader.ts`: whether it is symbolic. If not, the decision procedures decline it with no
 *   change.
 * - `heap/overlays.ts`, `heap/witnesses.ts`: the layers that it may occupy, and the addresses that it
 *   determines.
 * - `prover/separation.ts`: what it allocates, and the pure facts that it implies.
 * - `prover/atoms.ts`, `prover/strategy.ts`: when two of it match, and the steps that split and join
 *   it.
 * - `evidence/proof/`: the same rules again, for the checker, and their text form.
 * - `evidence/model/`, `refute/`: on which heaps it holds, and how to build one.
 * - `tests/support/oracle-operators.ts`: its meaning for brute force.
 */
import { isBlock, isIteration } from "../logic/blocks.js";
import { isAbstractCall, isPointsTo, isPredicateCall, type PointsTo } from "../logic/heap.js";
import { isOperation, isSpatial, type Term } from "../logic/terms.js";
import { TRUE } from "../logic/values.js";
import { fractionOf, isScaled, share, unscaled } from "../logic/shares.js";
import { productOfFractions } from "../logic/fractions.js";

/**
 * - `cell`: a `pto`.
 * - `block`: a `blk`.
 * - `iteration`: a `sep.each`.
 * - `call`: a call of an inductive predicate.
 * - `abstract`: a call of an abstract predicate. It has no cases, and need not allocate anything.
 * - `wand`: a `wand`, under any number of `forall`s.
 * - `any`: `true`, which holds on any heap.
 * - `overlay`: a `wsep` or an `index`, over atoms and `sep`s of atoms.
 * - `share`: a `share` of an atom, or of a `sep` of atoms.
 * - `opaque`: any other spatial formula. Nothing is known of it but that it entails itself.
 */
export type AtomKind =
  | "cell"
  | "block"
  | "iteration"
  | "call"
  | "abstract"
  | "wand"
  | "any"
  | "overlay"
  | "share"
  | "opaque";

export function isPure(term: Term): boolean {
  return !isSpatial(term);
}

/** An operand that reads the heap has one value in the atom's own part, and another among the facts. */
export function kindOf(atom: Term): AtomKind {
  if (atom === TRUE) return "any";
  if (isOperation(atom, "wsep")) return "overlay";
  if (isOperation(atom, "index")) return isPure(atom.operands[0]) ? "overlay" : "opaque";
  if (isScaled(atom)) return "share";
  if (isWand(atom)) return "wand";
  if (isIteration(atom)) return "iteration";
  if (atom.operands.some(isSpatial)) return "opaque";
  if (isBlock(atom)) return "block";
  if (isPointsTo(atom)) return "cell";
  if (isAbstractCall(atom)) return "abstract";
  return isPredicateCall(atom) ? "call" : "opaque";
}

export function isWand(atom: Term): boolean {
  let formula = atom;
  while (formula.kind === "binder" && formula.binder === "forall") formula = formula.operands[0];
  return isOperation(formula, "wand");
}

/** It has spatial formulas inside, so it is costly to open, and cheap to carry along. */
export function isChunk(atom: Term): boolean {
  return ["wand", "iteration", "opaque"].includes(kindOf(unscaled(atom)));
}

/** No unfolding tells which cells it has. */
export function isUnknownShape(atom: Term): boolean {
  switch (kindOf(atom)) {
    case "block":
    case "iteration":
    case "abstract":
    case "wand":
    case "opaque":
      return true;
    case "share":
      return leavesOf([atom]).map(unscaled).some(isUnknownShape);
    case "cell":
    case "call":
    case "any":
    case "overlay":
      return false;
  }
}

/** Some atom is a tree over others: an overlay, or a share of more or less than one whole leaf. */
export function hasOverlay(atoms: readonly Term[]): boolean {
  return atoms.some(
    (atom) => kindOf(atom) === "overlay" || (isScaled(atom) && isTree(unscaled(atom))),
  );
}

function isTree(formula: Term): boolean {
  const kind = kindOf(formula);
  return (
    kind === "overlay" ||
    kind === "share" ||
    isOperation(formula, "sep") ||
    isOperation(formula, "emp")
  );
}

/** A leaf as it stands under a `share`. */
export function leafUnder(fraction: Term, leaf: Term): Term {
  return share(
    isScaled(leaf) ? productOfFractions(fraction, fractionOf(leaf)) : fraction,
    unscaled(leaf),
  );
}

export function addressOf(cell: PointsTo): Term {
  return cell.operands[0];
}

export function contentOf(cell: PointsTo): Term {
  return cell.operands[1];
}

/** The atoms at the leaves of overlays and shares, and the others as they are, from left to right. */
export function leavesOf(atoms: readonly Term[]): Term[] {
  const leaves: Term[] = [];
  const pending = atoms.toReversed();

  for (let atom = pending.pop(); atom !== undefined; atom = pending.pop()) {
    if (isScaled(atom)) {
      for (const leaf of leavesOf([unscaled(atom)])) leaves.push(leafUnder(fractionOf(atom), leaf));
      continue;
    }
    if (!isOperation(atom, "sep") && kindOf(atom) !== "overlay") {
      if (!isOperation(atom, "emp")) leaves.push(atom);
      continue;
    }
    const parts = isOperation(atom, "index") ? atom.operands.slice(1) : atom.operands;
    for (const part of parts.toReversed()) pending.push(part);
  }
  return leaves;
}
