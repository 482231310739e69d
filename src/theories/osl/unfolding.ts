/**
 * Where the reduction has dropped constraints, its model only suggests derivations. Unfolding each
 * call along its derivation restores them all, and leaves a formula that has no calls, whose
 * reduction is exact and whose models are models of the query.
 */
import type { Derivation } from "../../analysis/decorations/decoration.js";
import {
  heapToTerm,
  instantiateHeap,
  separate,
  type SymbolicHeap,
} from "../../heap/symbolic-heap.js";
import type { Budget } from "../../logic/budget.js";
import type { Model } from "../../logic/model.js";
import { pairUp } from "../../logic/substitution.js";
import type { Term } from "../../logic/terms.js";
import { FALSE } from "../../logic/values.js";
import type { Replacement } from "./formula.js";
import type { Reduction } from "./reduction.js";
import { derivationOf } from "./solution.js";

export function unfoldAlong({ calls }: Reduction, model: Model, budget: Budget): Replacement {
  return ({ operands }, position) => {
    const derivation = derivationOf(calls[position], model, budget);
    return derivation === undefined ? FALSE : unfold(derivation, operands, budget);
  };
}

function unfold(root: Derivation, rootOperands: readonly Term[], budget: Budget): Term {
  const parts: SymbolicHeap[] = [];
  const pending = [{ derivation: root, operands: rootOperands }];

  for (const { derivation, operands } of pending) {
    budget.check();
    const { heap, parameters } = derivation.production.rule;
    const instance = instantiateHeap(heap, pairUp(parameters, operands));

    parts.push({ ...instance, calls: [] });
    derivation.children.forEach((child, index) => {
      pending.push({ derivation: child, operands: instance.calls[index].operands });
    });
  }
  return heapToTerm(separate(parts));
}
