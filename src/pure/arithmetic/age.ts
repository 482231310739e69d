/** An order on the atoms of sums that is the same in every run. */
import type { Term } from "../../logic/terms.js";
import { ZERO } from "../../logic/values.js";

/** The age of the leftmost leaf, which unlike the `id` of a compound term is reproducible. */
function ageOf(term: Term): number {
  let leaf = term;
  while (leaf.operands.length > 0) leaf = leaf.operands[leaf.operands[0] === ZERO ? 1 : 0] ?? ZERO;
  return leaf.kind === "variable" ? leaf.id : 0;
}

export function byAge(first: Term, second: Term): number {
  return ageOf(first) - ageOf(second);
}
