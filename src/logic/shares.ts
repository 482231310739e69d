/** Fractions of cells, which a heap has under `:heap-shares`. */
import type { Layer } from "./model.js";
import { BOOL } from "./sorts.js";
import {
  isOperation,
  type Operation,
  operation,
  type Term,
  isSpatial,
  isExistential,
} from "./terms.js";
import { WHOLE } from "./fractions.js";
import { isIteration, iteration, openIteration } from "./blocks.js";
import { exists } from "./builders.js";
import { Feature, hasFeature } from "./features.js";
import { openBinder } from "./substitution.js";
import { freeVariables } from "./traversal.js";

/** `(share p A)`: 0 < p ≤ 1, and the heap is a heap of A with each share multiplied by p. */
export type Share = Operation & { readonly operator: "share" };

export function share(fraction: Term, formula: Term): Share {
  return operation("share", [fraction, formula], BOOL) as Share;
}

export function isShare(term: Term): term is Share {
  return isOperation(term, "share");
}

/** If so, `sep` may split a cell, and that changes the meaning of formulas with no `share` too. */
export function hasShares(layers: readonly Layer[]): boolean {
  return layers.some((layer) => layer.hasShares === true);
}

/** A fraction that reads the heap has one value in the atom's own part, and another among the facts. */
export function isScaled(term: Term): boolean {
  return isShare(term) && !isSpatial(term.operands[0]);
}

/** That of a whole atom is 1. */
export function fractionOf(atom: Term): Term {
  return isScaled(atom) ? atom.operands[0] : WHOLE;
}

/** What an atom is a share of, or the atom itself. */
export function unscaled(atom: Term): Term {
  return isScaled(atom) ? atom.operands[1] : atom;
}

/** The inverse of `fractionOf` and `unscaled`. */
export function scaled(fraction: Term, formula: Term): Term {
  return fraction === WHOLE ? formula : share(fraction, formula);
}

/** For a range whose members all have one fraction, that share of the range of the whole members. */
export function collectedForm(atom: Term): Term | undefined {
  if (!isIteration(atom) || !hasFeature(atom, Feature.share)) return undefined;

  const range = openIteration(atom);
  const { variables, body } = isExistential(range.body)
    ? openBinder(range.body)
    : { variables: [], body: range.body };
  const mentioned = freeVariables([fractionOf(body)]);
  if (!isScaled(body) || [...range.variables, ...variables].some((one) => mentioned.has(one)))
    return undefined;
  return share(fractionOf(body), iteration({ ...range, body: exists(variables, unscaled(body)) }));
}
