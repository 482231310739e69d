/** The heap-free facts that follow from a heap: invariants of calls, and what separation implies. */
import { isPredicateCall, type PredicateCall } from "../logic/heap.js";
import { isRefusal } from "../heap/conversion.js";
import { inferInvariants } from "../analysis/invariants/inference.js";
import { invariantAt } from "../analysis/invariants/invariant.js";
import { Addresses } from "../heap/addresses.js";
import { Definitions } from "../heap/definitions.js";
import { symbolicSystemOf } from "../heap/rules.js";
import type { Budget } from "../logic/budget.js";
import { and, equal, implies, member, not, notEqual, or } from "../logic/builders.js";
import { defaultValue } from "../logic/default-values.js";
import { elementSort, type Sort } from "../logic/sorts.js";
import { nil, type Term } from "../logic/terms.js";
import { conjuncts } from "../logic/traversal.js";
import { TRUE } from "../logic/values.js";
import { isPointsTo as isCell } from "../logic/heap.js";
import { mentions } from "../prover/variables.js";
import {
  type Atom,
  atomsIn,
  cellsIn,
  hasAtoms,
  isGroup,
  type Layout,
  type OverlaidHeap,
  separatedPairs,
} from "./overlaid-heap.js";
import { casesOfCall, rootsOf } from "./rules.js";
import type { Workspace } from "./workspace.js";

/** If the condition holds, the location is allocated, in this layer if that is known. */
interface Allocation {
  readonly condition: Term;
  readonly location: Term;
  readonly layer?: Sort;
}

export async function consequencesOf(layout: Layout, workspace: Workspace): Promise<Term[]> {
  const facts: Term[] = [];
  for (const { formula } of atomsIn(layout)) {
    if (isPredicateCall(formula)) facts.push(await invariantOf(formula, workspace));
  }

  for (const { condition, location } of allocationsIn(layout, facts, workspace.budget)) {
    facts.push(implies(condition, notEqual(location, nil(location.sort))));
  }
  for (const [one, other] of separatedPairs(layout)) {
    workspace.budget.tick();
    facts.push(outsideIndices(one, other), outsideIndices(other, one));
  }
  return conjuncts(facts).filter((fact) => fact !== TRUE);
}

/** A cell is not in the index of an atom that is separate from it. */
function outsideIndices({ formula }: Atom, { indices }: Atom): Term {
  const [location] = formula.operands;
  const sets = indices.filter(({ sort }) => isCell(formula) && elementSort(sort) === location.sort);
  return and(sets.map((set) => not(member(location, set))));
}

const definitions = new Definitions();

async function invariantOf(call: PredicateCall, { budget, decide }: Workspace): Promise<Term> {
  const scope = { definitions, addresses: new Addresses([]), budget };
  const system = symbolicSystemOf([call.symbol], scope);
  if (!isRefusal(system)) return invariantAt(await inferInvariants(system, decide, scope), call);

  return or(casesOfCall(call, budget).map(guardOf));
}

/** What a heap plainly says without its existentials: its facts, and that no cell is at nil. */
function guardOf({ existentials, pure, layout }: OverlaidHeap): Term {
  const notNil = cellsIn(layout).map(({ operands: [root] }) => notEqual(root, nil(root.sort)));
  return and(
    [...pure, ...notNil].filter((fact) => !mentions(fact, (one) => existentials.includes(one))),
  );
}

/** Adds to `facts` that the allocations are apart. */
function allocationsIn(layout: Layout, facts: Term[], budget: Budget): Allocation[] {
  if (!isGroup(layout)) {
    const allocations = allocationsOf(layout, budget);
    for (const set of layout.indices) facts.push(indexFact(layout, set, allocations, budget));
    return allocations;
  }

  const earlier: Allocation[] = [];
  for (const part of layout.parts) {
    const own = allocationsIn(part, facts, budget);

    for (const one of own) {
      budget.check();
      for (const other of earlier) {
        const mayShare = layout.connective === "wsep" && (!one.layer || one.layer !== other.layer);
        if (mayShare || one.location.sort !== other.location.sort) continue;
        facts.push(
          or([not(other.condition), not(one.condition), notEqual(other.location, one.location)]),
        );
      }
    }
    for (const one of own) earlier.push(one);
  }
  return earlier;
}

/** A call allocates a root unless it takes a case that has no cell there. */
function allocationsOf({ formula }: Atom, budget: Budget): Allocation[] {
  const [location, content] = formula.operands;
  if (isCell(formula)) return [{ condition: TRUE, location, layer: content.sort }];
  if (!isPredicateCall(formula)) return [];

  const cases = casesOfCall(formula, budget);
  return rootsOf(formula, budget).map((root) => {
    const layersAt = ({ layout }: OverlaidHeap): Sort[] => {
      const atRoot = cellsIn(layout).filter(({ operands }) => operands[0] === root);
      return atRoot.map(({ operands }) => operands[1].sort);
    };

    const layers = new Set(cases.flatMap(layersAt));
    const condition = not(or(cases.filter((heap) => layersAt(heap).length === 0).map(guardOf)));
    return { condition, location: root, layer: layers.size === 1 ? [...layers][0] : undefined };
  });
}

/** The index of a call holds its roots, and is empty unless the call takes a case with atoms. */
function indexFact(
  { formula }: Atom,
  set: Term,
  roots: readonly Allocation[],
  budget: Budget,
): Term {
  if (!isPredicateCall(formula)) return TRUE;

  const members = roots
    .filter(({ location }) => location.sort === elementSort(set.sort))
    .map(({ condition, location }) => implies(condition, member(location, set)));
  const occupied = casesOfCall(formula, budget).filter(hasAtoms);
  return and([...members, or([equal(set, defaultValue(set.sort)), ...occupied.map(guardOf)])]);
}
