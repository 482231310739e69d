/** Tells when a frame fails because too little is held of an atom. */
import { leavesOf } from "../../heap/atoms.js";
import { exists, type Join } from "../../logic/builders.js";
import type { Heap } from "../../logic/heap.js";
import { fractionOf, isScaled, share, unscaled } from "../../logic/shares.js";
import { REAL } from "../../logic/sorts.js";
import { newVariable, type Term } from "../../logic/terms.js";
import { freeVariables } from "../../logic/traversal.js";
import { TRUE } from "../../logic/values.js";
import type { Verdict } from "../../logic/verdict.js";

/** `deny` answers whether the left side can hold without a formula. */
export async function describeShortShare(
  { existentials, atoms }: Heap,
  join: Join,
  deny: (formula: Term) => Promise<Verdict["answer"]>,
  show: (term: Term) => string,
): Promise<string | undefined> {
  const some = newVariable("p", REAL);
  const lacks = (atom: Term): Promise<Verdict["answer"]> => {
    const bound = [some, ...existentials].filter((one) => freeVariables([atom]).has(one));
    return deny(exists(bound, join([atom, TRUE])));
  };

  for (const leaf of leavesOf(atoms).filter((atom) => atom !== TRUE)) {
    const answer = await lacks(leaf);
    if (answer === "unsat" || (await lacks(share(some, unscaled(leaf)))) !== "unsat") continue;

    const held = answer === "sat" ? "is held" : "was found";
    const wanted = isScaled(leaf)
      ? `the share ${show(fractionOf(leaf))} is wanted`
      : "it is wanted whole";
    return `only a ${isScaled(leaf) ? "smaller " : ""}share of ${show(unscaled(leaf))} ${held}, but ${wanted}`;
  }
  return undefined;
}
