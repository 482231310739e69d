/** Fractions of cells, which a heap has under `:heap-shares`. */
import type { Layer } from "./model.js";
import { BOOL } from "./sorts.js";
import { isOperation, type Operation, operation, type Term } from "./terms.js";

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
