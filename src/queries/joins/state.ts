/** One case of a state, and which of its terms the parameters name. */
import { mapTerms } from "../../heap/heap.js";
import { equal } from "../../logic/builders.js";
import { constantsOfDefinitions } from "../../logic/call-graph.js";
import type { Heap } from "../../logic/heap.js";
import { substituter } from "../../logic/substitution.js";
import { isNil, nil, type Term, type Variable } from "../../logic/terms.js";
import { conjuncts, freeVariables } from "../../logic/traversal.js";
import { TRUE } from "../../logic/values.js";
import { Facts } from "../../prover/facts.js";
import { normalise } from "../../prover/normal-form.js";
import { predicatesIn } from "../../prover/predicates.js";
import { settingOf } from "../../prover/prover.js";
import { mentions } from "../../prover/variables.js";
import { definitionsIn } from "../projection.js";
import { impliedBy, type Workspace } from "../workspace.js";

export class State {
  /** Each variable but the parameters, nil and the constants of definitions is an existential. */
  readonly heap: Heap;
  /** Its facts, and what its atoms imply. */
  readonly facts: Facts;

  constructor(
    { pure, atoms }: Pick<Heap, "pure" | "atoms">,
    readonly parameters: readonly Variable[],
    readonly workspace: Workspace,
  ) {
    const shared = new Set([...parameters, ...constantsOfDefinitions(predicatesIn(atoms))]);
    const hiddenIn = (terms: readonly Term[]): Variable[] => {
      return [...freeVariables(terms)].filter((one) => !shared.has(one) && !isNil(one));
    };

    const replace = substituter(definitionsIn(pure, hiddenIn([...pure, ...atoms])));
    const solved = mapTerms({ existentials: [], pure, atoms }, (term) => normalise(replace(term)));
    this.heap = {
      existentials: hiddenIn([...solved.pure, ...solved.atoms]),
      pure: [...new Set(conjuncts(solved.pure))].filter((fact) => fact !== TRUE),
      atoms: solved.atoms,
    };

    const known = [...this.heap.pure, ...impliedBy(this.heap.atoms, workspace)];
    this.facts = Facts.of(known, settingOf(workspace));
  }

  isLocation({ sort }: Term): boolean {
    return this.workspace.addresses.sorts.has(sort);
  }

  /** It has no existential, so it means the same in another state. */
  isVisible(term: Term): boolean {
    return !mentions(term, (variable) => this.heap.existentials.includes(variable));
  }

  areEqual(first: Term, second: Term): boolean {
    if (first.sort !== second.sort) return false;
    return first === second || this.facts.plainlyImply(equal(first, second));
  }

  isNil(term: Term): boolean {
    return this.isLocation(term) && this.areEqual(term, nil(term.sort));
  }

  /** The parameters that equal a location, and nil if it does. */
  namesOf(location: Term): Term[] {
    const names = [...this.parameters, nil(location.sort)];
    return names.filter((name) => this.areEqual(name, location));
  }
}
