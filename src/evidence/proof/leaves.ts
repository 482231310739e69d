/** An overlay is a tree of `wsep`, `sep` and `index`. A derivation works on the atoms at its leaves. */
import type { Budget } from "../../logic/budget.js";
import { isPointsTo, isPredicateCall } from "../../logic/heap.js";
import { isOperation, isSpatial, type Term } from "../../logic/terms.js";

/** The atom lies in this operand of an occurrence of `wsep`. */
export interface Place {
  readonly wsep: symbol;
  readonly operand: number;
}

export interface Leaf {
  readonly atom: Term;
  readonly places: readonly Place[];
}

/** An occurrence of `index`, and the positions of the leaves under it. */
export interface Index {
  readonly set: Term;
  readonly positions: number[];
}

/** Only a `wsep` lets two atoms share a location. All other pairs are apart. */
export function areOverlaid(first: readonly Place[], second: readonly Place[]): boolean {
  return first.some((one) => {
    return second.some((other) => one.wsep === other.wsep && one.operand !== other.operand);
  });
}

/** A cell or a call. Any other formula at a leaf is `true`, or is opaque. */
export function isAtom(term: Term): boolean {
  return (isPointsTo(term) || isPredicateCall(term)) && !term.operands.some(isSpatial);
}

/** A set that reads the heap has one value in the atom's own part, and another among the facts. */
export function isIndex(formula: Term): boolean {
  return isOperation(formula, "index") && !isSpatial(formula.operands[0]);
}

/** The leaves are listed from left to right. */
export function flatten(
  atoms: readonly Term[],
  budget: Budget,
): { leaves: Leaf[]; indices: Index[] } {
  const leaves: Leaf[] = [];
  const indices: Index[] = [];
  const pending = atoms.toReversed().map((atom): Leaf & { under: readonly Index[] } => {
    return { atom, places: [], under: [] };
  });

  for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
    const { atom, places, under } = next;
    budget.tick();

    if (isIndex(atom)) {
      const index = { set: atom.operands[0], positions: [] };
      indices.push(index);
      pending.push({ atom: atom.operands[1], places, under: [...under, index] });
    } else if (isOperation(atom, "sep") || isOperation(atom, "wsep")) {
      const wsep = isOperation(atom, "wsep") ? Symbol() : undefined;
      for (let operand = atom.operands.length - 1; operand >= 0; operand--) {
        const own = wsep === undefined ? places : [...places, { wsep, operand }];
        pending.push({ atom: atom.operands[operand], places: own, under });
      }
    } else if (!isOperation(atom, "emp")) {
      for (const { positions } of under) positions.push(leaves.length);
      leaves.push({ atom, places });
    }
  }
  return { leaves, indices };
}
