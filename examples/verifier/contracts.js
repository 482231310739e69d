// A contract is a precondition, a postcondition and what is borrowed, in common and for each case.

/** The share at which a procedure holds what it borrows. Nothing is known of it, so it cannot write. */
export const LOAN = ["loan", "Real"];

const sep = (parts) => (parts.length > 1 ? ["sep", ...parts] : (parts[0] ?? "sep.emp"));

/** One formula for all cases. The first case whose guard holds is the one that applies. */
function byCases({ common, cases }, partsOf) {
  if (cases.length === 0) return sep(partsOf(common));

  const disjuncts = cases.map((one, position) => {
    const earlier = cases.slice(0, position).map(({ guard }) => ["not", guard]);
    return ["and", ...earlier, one.guard, sep([...partsOf(common), ...partsOf(one)])];
  });
  return ["or", ...disjuncts];
}

/** As the body sees it: it gets a share of what it borrows, and has to give that back. */
export function contractOfBody(contract) {
  const lent = ({ borrows }) => borrows.map((formula) => ["share", LOAN[0], formula]);
  return {
    requires: byCases(contract, (part) => [...part.requires, ...lent(part)]),
    ensures: byCases(contract, (part) => [...part.ensures, ...lent(part)]),
  };
}

/** As a caller sees it: what is borrowed stays in the frame. Any share of it will do. */
export function contractOfCall(contract, hasShares) {
  const anyShare = (formula) => ["exists", [LOAN], ["share", LOAN[0], formula]];
  const borrow = (formula) => ["borrow", hasShares ? anyShare(formula) : formula];
  return {
    requires: byCases(contract, (part) => [...part.requires, ...part.borrows.map(borrow)]),
    ensures: byCases(contract, (part) => part.ensures),
  };
}
