/**
 * Cuts a heap into regions. One starts at each location that a parameter names or that two atoms lead
 * to, and has all that is reached from there before the next. A region is what may become one call.
 */
import { addressOf } from "../../heap/atoms.js";
import { cellsOf } from "../../heap/heap.js";
import { rulesOf } from "../../heap/rules.js";
import { isPointsTo, type Predicate } from "../../logic/heap.js";
import { substitute } from "../../logic/substitution.js";
import type { Term } from "../../logic/terms.js";
import { variablesOf } from "../../prover/variables.js";
import type { State } from "./state.js";
import { headOf, predicatesOf, rootOfAtom, slotsOf, successorsOf } from "./vocabulary.js";

export interface Region {
  /** The atom at the root comes first. */
  readonly atoms: readonly Term[];
  /** Those of the atoms that go with a cell, as its body goes with the header of a chunk. */
  readonly attached: readonly Term[];
  readonly root: Term | undefined;
}

/** No region starts at a location just because one of the `ignored` names it. */
export function regionsOf(state: State, ignored: readonly Term[] = []): Region[] {
  const { workspace, heap } = state;
  const predicates = predicatesOf(workspace);
  const owners = attachments(state, predicates);
  const nodes = heap.atoms.filter((atom) => !owners.has(atom));

  const leadsTo = (from: Term, to: Term): boolean => {
    const root = rootOfAtom(to, workspace);
    if (from === to || root === undefined) return false;

    const isCell = isPointsTo(from);
    const targets = isCell ? successorsOf(from, predicates, workspace) : from.operands;
    const own = rootOfAtom(from, workspace);
    return targets.some((target) => target !== own && state.areEqual(target, root));
  };
  const startsRegion = (atom: Term): boolean => {
    const root = rootOfAtom(atom, workspace);
    if (root === undefined || state.namesOf(root).some((name) => !ignored.includes(name)))
      return true;

    // A pointer back, as in a doubly-linked list, makes nothing shared.
    const sources = nodes.filter((other) => leadsTo(other, atom));
    return sources.length === 0 || sources.filter((other) => !leadsTo(atom, other)).length > 1;
  };

  const starts = nodes.filter(startsRegion);
  const pending = new Set(nodes.filter((atom) => !starts.includes(atom)));
  const grow = (start: Term): Region => {
    const reached = [start];
    pending.delete(start);
    for (const atom of reached) {
      for (const next of pending)
        if (leadsTo(atom, next) && pending.delete(next)) reached.push(next);
    }

    const attached = reached.flatMap((atom) => {
      return [...owners.keys()].filter((other) => owners.get(other) === atom);
    });
    return { atoms: [...reached, ...attached], attached, root: rootOfAtom(start, workspace) };
  };

  const regions = starts.map(grow);
  for (const atom of pending) regions.push(grow(atom));
  return regions;
}

/** The cell for each call or block that some rule places by the address of its own cell, and not by a field. */
function attachments(state: State, predicates: readonly Predicate[]): Map<Term, Term> {
  const owners = new Map<Term, Term>();
  const { heap, workspace } = state;

  for (const predicate of predicates) {
    for (const rule of rulesOf(predicate, workspace)) {
      const [pattern] = cellsOf(rule);
      const address = pattern && addressOf(pattern);
      if (address?.kind !== "variable" || workspace.addresses.isAddress(address)) continue;

      const companions = rule.atoms.filter(
        (atom) => !isPointsTo(atom) && headOf(atom) !== predicate,
      );
      for (const companion of companions) {
        const position = companion.operands.findIndex((operand) => {
          return variablesOf(operand).size === 1 && variablesOf(operand).has(address);
        });
        if (position < 0) continue;

        for (const cell of cellsOf(heap).filter((one) => headOf(one) === headOf(pattern))) {
          const place = substitute(
            companion.operands[position],
            new Map([[address, addressOf(cell)]]),
          );
          const atom = heap.atoms.find((one) => {
            return (
              headOf(one) === headOf(companion) && state.areEqual(one.operands[position], place)
            );
          });
          if (atom !== undefined) owners.set(atom, cell);
        }
      }
    }
  }
  return owners;
}

/** Where the structure goes on outside the region, or at its root again, if these are its predicates. */
export function exitsOf(region: Region, predicates: readonly Predicate[], state: State): Term[] {
  const { workspace } = state;
  const nodes = region.atoms.filter((atom) => !region.attached.includes(atom));
  const inner = nodes.slice(1).flatMap((atom) => rootOfAtom(atom, workspace) ?? []);

  const targets = nodes.flatMap((atom) => successorsOf(atom, predicates, workspace));
  return [...new Set(targets)].filter((one) => !inner.some((root) => state.areEqual(one, root)));
}

/** It has no cell but at its root, and no predicate twice, so there are only so many of its kind. */
export function isFolded({ atoms }: Region): boolean {
  const heads = atoms.map(headOf);
  return !atoms.slice(1).some(isPointsTo) && new Set(heads).size === heads.length;
}

/** The atoms of the second region in the order of their likes in the first, if each has one. */
export function counterparts(first: Region, second: Region): Term[] | undefined {
  if (!isFolded(first) || first.atoms.length !== second.atoms.length) return undefined;

  const areAlike = (one: Term, other: Term): boolean => {
    return headOf(one) === headOf(other) && slotsOf(one).length === slotsOf(other).length;
  };
  const likes = first.atoms.flatMap((one) => second.atoms.find((to) => areAlike(one, to)) ?? []);
  return likes.length === first.atoms.length && likes[0] === second.atoms[0] ? likes : undefined;
}
