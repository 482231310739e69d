// A loop that has no invariant gets the join of the states at its head.
import { Failure, formulaOf } from "./prover.js";

const programState = (state) => ({ store: state.store, formula: formulaOf(state) });

/** `turn` runs the body once from a formula. `unset` has the values of variables before any assignment. */
export async function inferInvariant({ prover, variables, unset, invariants }, entry, turn) {
  // A variable with no value yet is scratch space of the body. Naming it would keep cells from folding.
  const named = variables.filter(([name]) => entry.store.get(name) !== unset.get(name));

  const count = invariants.length;
  const invariant = await prover.fixedPoint(named, programState(entry), async (formula) => {
    return (await turn(formula)).map(programState);
  });
  if (invariant === undefined) throw new Failure("no invariant was found for a loop");

  // What the trial turns found for inner loops is dropped.
  invariants.splice(count, Infinity, invariant);
  return invariant;
}
