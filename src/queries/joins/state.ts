/** One case of a state, and which of its terms the parameters name. */
import { mapTerms } from "../../heap/heap.js";
import { equal, lessThan, not } from "../../logic/builders.js";
import { constantsOfDefinitions } from "../../logic/call-graph.js";
import type { Heap } from "../../logic/heap.js";
import { BOOL, INT } from "../../logic/sorts.js";
import { substituter } from "../../logic/substitution.js";
import { isNil, isOperation, nil, type Term, type Variable } from "../../logic/terms.js";
import { conjuncts, freeVariables } from "../../logic/traversal.js";
import { FALSE, TRUE } from "../../logic/values.js";
import { Facts } from "../../prover/facts.js";
import { withExtents } from "../../prover/invariants.js";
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

    const hidden = hiddenIn([...pure, ...atoms]);
    const values = definitionsIn(pure, hidden);
    for (const flag of hidden.filter(({ sort }) => sort === BOOL)) {
      if (pure.includes(flag)) values.set(flag, TRUE);
      if (pure.includes(not(flag))) values.set(flag, FALSE);
    }

    const replace = substituter(values);
    const solved = mapTerms({ existentials: [], pure, atoms }, (term) => normalise(replace(term)));
    this.heap = {
      existentials: hiddenIn([...solved.pure, ...solved.atoms]),
      pure: tightened(conjuncts(solved.pure)),
      atoms: solved.atoms,
    };

    const known = [...this.heap.pure, ...impliedBy(this.heap.atoms, workspace)];
    const followsLayout = withExtents(predicatesIn(atoms), workspace).length > 0;
    this.facts = Facts.of(known, { ...settingOf(workspace), followsLayout });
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

/** a ≤ b and a ≠ b, as two tests of a program leave them, are a < b. */
function tightened(all: readonly Term[]): Term[] {
  const facts = new Set(all.filter((fact) => fact !== TRUE));

  for (const fact of all.filter((one) => isOperation(one, "<=") && one.operands[0].sort === INT)) {
    const [low, high] = fact.operands;
    if (!facts.delete(normalise(not(equal(low, high))))) continue;

    facts.delete(fact);
    facts.add(normalise(lessThan(low, high)));
  }
  return [...facts];
}
