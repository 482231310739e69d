/** Instances of sequents, and the conditions on what a proof may state. */
import type { Budget } from "../../logic/budget.js";
import { type Heap, isPredicateCall } from "../../logic/heap.js";
import { BOOL, isSetSort } from "../../logic/sorts.js";
import { pairUp, substituter } from "../../logic/substitution.js";
import { definitionOf } from "../../logic/symbols.js";
import { isSpatial, type Term, type Variable } from "../../logic/terms.js";
import { freeVariables } from "../../logic/traversal.js";
import { TRUE } from "../../logic/values.js";
import { requireSorts } from "./branch.js";
import { flatten, isAtom } from "./leaves.js";
import { type Invariant, Refusal, type Sequent } from "./proof.js";
import type { Version } from "./versions.js";
import { openHeap, shareOf } from "./reading.js";

/** The conclusion as one call, if it is no more than that. */
export function soleCall(conclusion: readonly Heap[]): Term | undefined {
  const atom = conclusion.length === 1 ? soleAtom(conclusion[0]) : undefined;
  return atom && isPredicateCall(atom) ? atom : undefined;
}

/** The heap as one atom, if it is no more than that. */
export function soleAtom(heap: Heap | undefined): Term | undefined {
  if (heap === undefined || heap.existentials.length + heap.pure.length > 0) return undefined;
  return heap.atoms.length === 1 ? heap.atoms[0] : undefined;
}

/** A sequent with terms put for its variables. The existentials of its conclusion are new. */
export function instantiate(sequent: Sequent, terms: readonly Term[]): Sequent {
  const replace = substituter(pairUp(sequent.variables, terms));
  return {
    variables: [],
    pure: sequent.pure.map(replace),
    atoms: sequent.atoms.map(replace),
    avoided: sequent.avoided.map(({ atom, location }) => ({ atom, location: replace(location) })),
    conclusion: sequent.conclusion.map((heap) => openHeap(heap, sequent.variables, terms)),
  };
}

/** A ⊨ B gives (share p A) ⊨ (share p B). */
export function shareOfSequent(fraction: Term, sequent: Sequent): Sequent {
  const conclusion = sequent.conclusion.map((heap) => shareOf(fraction, heap));
  return { ...shareOf(fraction, sequent), conclusion };
}

export function requireWellFormedInvariant(invariant: Invariant): void {
  const { predicate, parameters, flags = [], footprints = [], pure, allocations } = invariant;
  const locations = [...flags, ...allocations].map(({ location }) => location);
  const names = flags.map(({ name }) => name);

  requireVariables([...parameters, ...names, ...footprints]);
  requireFormulas(names);
  if (!footprints.every(({ sort }) => isSetSort(sort))) throw new Refusal("a footprint is no set");

  const inLocations = freeVariables(locations);
  if ([...names, ...footprints].some((name) => inLocations.has(name))) {
    throw new Refusal("a location mentions a flag or a footprint");
  }

  requireSorts(parameters, definitionOf(predicate).parameters);
  if (invariant.precise?.some((one) => !parameters.includes(one))) {
    throw new Refusal("a predicate is precise only in its parameters");
  }
  requireSorts(locations, locations);
  requireFormulas([...pure, ...allocations.map(({ condition }) => condition)]);
}

export function requireWellFormedSequent(sequent: Sequent, version: Version, budget: Budget): void {
  const fits = (atom: Term): boolean =>
    isAtom(atom) || (version > 1 && isSpatial(atom) && atom.sort === BOOL);
  const premises = { ...sequent, existentials: [] };
  for (const { existentials, pure, atoms } of [premises, ...sequent.conclusion]) {
    requireVariables([...sequent.variables, ...existentials]);
    requireFormulas(pure);
    if (!atoms.every((atom, at) => fits(atom) || (atom === TRUE && at === atoms.length - 1))) {
      throw new Refusal("a lemma is not about symbolic heaps");
    }
  }

  const { leaves } = flatten(sequent.atoms, budget);
  for (const { atom, location } of sequent.avoided) {
    requireSorts([location], [location]);
    if (!isAtom(leaves[atom]?.atom ?? TRUE)) throw new Refusal(`there is no premise ${atom}`);
  }
}

function requireVariables(variables: readonly Variable[]): void {
  if (new Set(variables).size < variables.length) throw new Refusal("a variable is bound twice");
}

function requireFormulas(formulas: readonly Term[]): void {
  for (const formula of formulas) requireSorts([formula], [{ sort: BOOL }]);
}
