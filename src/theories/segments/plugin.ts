/**
 * Any nesting of Boolean connectives and `sep` over cells, acyclic segments and pure formulas, by a
 * small-model encoding. `fragment.ts` has the bound and its argument.
 */
import type { Budget } from "../../logic/budget.js";
import { EMP } from "../../logic/builders.js";
import { subterms } from "../../logic/traversal.js";
import {
  type Decider,
  isRefusal,
  REFUTED,
  satisfiable,
  startSearch,
  type Verdict,
} from "../../logic/verdict.js";
import type { Plugin } from "../plugin.js";
import { type BoundedFormula, boundFormula, isConnective } from "./fragment.js";
import { reachabilityLaws } from "./reachability.js";
import { type Meaning, SmallHeap } from "./small-heap.js";
import { SplitSearch } from "./splits.js";

const FIRST_TURN_MILLISECONDS = 300;

/** Each turn starts afresh. Turns double in length, so that costs a constant factor. */
export const segmentsPlugin: Plugin = {
  async solve(_, context) {
    const { decide, budget } = context;
    const bounded = boundFormula(context);
    if (isRefusal(bounded)) return bounded;

    return startSearch((turn) => solve(bounded, decide, turn), FIRST_TURN_MILLISECONDS, budget);
  },
};

async function solve(bounded: BoundedFormula, decide: Decider, budget: Budget): Promise<Verdict> {
  const heap = new SmallHeap(bounded, budget);
  const atoms = subterms([bounded.formula], isConnective).filter((part) => !isConnective(part));
  const meanings = new Map([EMP, ...atoms].map((atom) => [atom, heap.meaningOf(atom)]));
  const paths = new Map(
    [...bounded.segments].map(([atom, segment]) => [
      segment,
      (meanings.get(atom) as Meaning).holds,
    ]),
  );

  const search = new SplitSearch(meanings, decide, budget);
  search.observe(heap.unknowns());
  for (const constraint of heap.constraints()) search.assert(constraint);
  for (const law of reachabilityLaws(paths, budget)) search.assert(law);
  search.require(bounded.formula, heap.subheap);

  const valuation = await search.solve();
  return valuation === undefined ? REFUTED : satisfiable(heap.modelOf(valuation), "procedure");
}
