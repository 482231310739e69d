/** A wanted heap with its predicates that are not recursive written out, and how to fold them again. */
import { separate } from "../../../heap/heap.js";
import { unfoldCall } from "../../../heap/rules.js";
import type { Heap, PredicateCall } from "../../../logic/heap.js";
import type { Term } from "../../../logic/terms.js";
import { TRUE } from "../../../logic/values.js";
import type { Branch } from "./branch.js";
import type { Instance, Plan } from "./plans.js";
import { noProof } from "./setting.js";

export interface Outline {
  /** Its atoms are cells, blocks and lists. */
  readonly flat: Heap;
  /** Takes the plans for those atoms from the front of the array. `put` gives the existentials. */
  instance(plans: Plan[], put: (term: Term) => Term): Instance;
}

export function outlineOf(heap: Heap, branch: Branch): Outline {
  const atoms = heap.atoms.filter((atom) => atom !== TRUE);
  const inner = atoms.map((atom) => {
    return branch.isHelperCall(atom) ? outlineOf(onlyRuleOf(atom, branch), branch) : undefined;
  });
  const leaves = atoms.map((atom, at) => {
    return inner[at]?.flat ?? { existentials: [], pure: [], atoms: [atom] };
  });

  return {
    flat: separate([{ ...heap, atoms: [] }, ...leaves]),
    instance(plans, put) {
      const premises = inner.map((outline, at) => {
        return outline ? folding(put(atoms[at]), 0, outline.instance(plans, put)) : plans.shift()!;
      });
      return { terms: heap.existentials.map(put), premises };
    },
  };
}

export function folding(call: Term, position: number, { terms, premises }: Instance): Plan {
  return {
    kind: "step",
    premises,
    rule: (atoms) => (derivation) => {
      return { rule: "fold", call, case: position, terms, atoms, derivation };
    },
  };
}

function onlyRuleOf(atom: PredicateCall, branch: Branch): Heap {
  const rules = unfoldCall(atom, branch.setting.context);
  if (rules.length === 1 && !rules[0].atoms.includes(TRUE)) return rules[0];
  throw noProof(`${atom.symbol.name} is neither a heap list nor one exact heap`);
}
