/**
 * Cheap questions for other procedures. They are answered in process, from a brief run of the minimal
 * fixpoint, and see equalities and allocation only: arithmetic and sets are left out, which is sound.
 */
import type { Budget } from "../../logic/budget.js";
import { and, distinct, equal, notEqual, or } from "../../logic/builders.js";
import type { Sort } from "../../logic/sorts.js";
import { newVariable, nil, type Term } from "../../logic/terms.js";
import { isRefusal } from "../conversion.js";
import { EqualitySolver } from "../equality-solver.js";
import { hasFreshValues } from "../fresh-values.js";
import type { PredicateCall, SymbolicHeap } from "../symbolic-heap.js";
import { allocatedLeaders, comparisonsOf, type Decoration, keepsApart } from "./decoration.js";
import { BRIEF_WORK, fixpointOf } from "./fixpoint.js";
import { analysedSystem } from "./system.js";

/** What holds in every model of a call. */
export interface CallFacts {
  /** False if the call has no model. The other fields are then empty. */
  readonly mayHold: boolean;
  /** Equalities and disequalities between its operands, nil, and the constants of its rules. */
  readonly comparisons: readonly Term[];
  readonly allocated: readonly Term[];
}

interface Cases {
  readonly slots: readonly Term[];
  readonly decorations: readonly Decoration[];
  /** Whether the decorations say all that there is to say about the operands. */
  readonly isExact: boolean;
}

/** Nothing is claimed of a predicate that is not made of symbolic heaps or has too many cases. */
export function factsOfCall(call: PredicateCall, budget: Budget): CallFacts {
  const cases = casesOf(call, budget);
  if (cases === undefined || cases.decorations.length === 0) {
    return { mayHold: cases === undefined, comparisons: [], allocated: [] };
  }

  const { slots, decorations } = cases;
  const comparisons = slots.flatMap((term, slot) =>
    slots.slice(0, slot).flatMap((earlier, other) => {
      if (earlier === term || earlier.sort !== term.sort) return [];
      if (decorations.every(({ leaders }) => leaders[slot] === leaders[other]))
        return [equal(earlier, term)];
      return decorations.every((each) => keepsApart(each, other, slot))
        ? [notEqual(earlier, term)]
        : [];
    }),
  );

  const allocated = slots.filter((_, slot) => decorations.every(({ layers }) => layers[slot]));
  return { mayHold: true, comparisons, allocated: [...new Set(allocated)] };
}

/** `unknown` where the answer depends on more than equalities, or a predicate has too many cases. */
export function satisfiabilityOf(heap: SymbolicHeap, budget: Budget): "sat" | "unsat" | "unknown" {
  const solver = new EqualitySolver(budget);
  const addresses = heap.cells.map(({ location }) => location);
  let isExact = addresses.every(({ sort }) => hasFreshValues(sort));

  for (const call of heap.calls) {
    const cases = casesOf(call, budget);
    isExact &&= cases?.isExact ?? false;
    if (cases !== undefined) solver.assert(someCaseHolds(cases, addresses));
  }

  for (const sort of new Set<Sort>(addresses.map((address) => address.sort))) {
    solver.assert(distinct([nil(sort), ...addresses.filter((address) => address.sort === sort)]));
  }
  for (const conjunct of heap.pure) solver.assert(conjunct);

  if (solver.solve() === undefined) return "unsat";
  return isExact && solver.isExact ? "sat" : "unknown";
}

/** Adds an address for each slot, which is the slot's value in the cases that allocate it. */
function someCaseHolds({ slots, decorations }: Cases, addresses: Term[]): Term {
  const names = new Map<number, Term>();

  const cases = decorations.map((decoration) => {
    const claims = allocatedLeaders(decoration).map(([slot]) => {
      if (!names.has(slot)) names.set(slot, newVariable("address", slots[slot].sort));
      return equal(names.get(slot) as Term, slots[slot]);
    });
    return and([...comparisonsOf(decoration, slots), ...claims]);
  });

  for (const name of names.values()) addresses.push(name);
  return or(cases);
}

function casesOf(call: PredicateCall, budget: Budget): Cases | undefined {
  const system = analysedSystem(call.predicate, budget);
  if (isRefusal(system)) return undefined;

  const fixpoint = fixpointOf(system, "minimal");
  if (!fixpoint.advance(BRIEF_WORK, budget)) return undefined;

  const { slots, collectors, counters } = system.rolesOf(call);
  const isExact = system.isExact && collectors.length + counters.length === 0;
  return { slots, decorations: fixpoint.decorations, isExact };
}
