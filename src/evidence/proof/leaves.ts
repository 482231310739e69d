/** An overlay is a tree of `wsep`, `sep`, `index` and `share`. A derivation works on the atoms at its leaves. */
import type { Budget } from "../../logic/budget.js";
import { isPointsTo, isPredicateCall } from "../../logic/heap.js";
import { isOperation, isSpatial, type Term } from "../../logic/terms.js";
import { isInBounds, productOfFractions } from "../../logic/fractions.js";
import { isScaled, share } from "../../logic/shares.js";

/** The atom lies in this operand of an occurrence of `wsep`. */
export interface Place {
  readonly wsep: symbol;
  readonly operand: number;
}

/** An occurrence of `share`. */
export interface Scale {
  readonly fraction: Term;
}

export interface Leaf {
  /** Under `share`s it is one share, by the product of their fractions. */
  readonly atom: Term;
  readonly places: readonly Place[];
  readonly scales?: readonly Scale[];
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

/** The leaves are listed from left to right. `bounds` are what the `share`s say of their fractions. */
export function flatten(
  atoms: readonly Term[],
  budget: Budget,
): { leaves: Leaf[]; indices: Index[]; bounds: Term[] } {
  const bounds: Term[] = [];
  const leaves: Leaf[] = [];
  const indices: Index[] = [];
  const pending = atoms.toReversed().map((atom): Leaf & { under: readonly Index[] } => {
    return { atom, places: [], under: [] };
  });

  for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
    const { atom, places, under, scales } = next;
    budget.tick();

    if (isIndex(atom)) {
      const index = { set: atom.operands[0], positions: [] };
      indices.push(index);
      pending.push({ atom: atom.operands[1], places, under: [...under, index], scales });
    } else if (isScaled(atom)) {
      const [fraction, body] = atom.operands;
      bounds.push(isInBounds(fraction));
      pending.push({ atom: body, places, under, scales: [...(scales ?? []), { fraction }] });
    } else if (isOperation(atom, "sep") || isOperation(atom, "wsep")) {
      const wsep = isOperation(atom, "wsep") ? Symbol() : undefined;
      for (let operand = atom.operands.length - 1; operand >= 0; operand--) {
        const own = wsep === undefined ? places : [...places, { wsep, operand }];
        pending.push({ atom: atom.operands[operand], places: own, under, scales });
      }
    } else if (!isOperation(atom, "emp")) {
      for (const { positions } of under) positions.push(leaves.length);
      const product = scales?.map(({ fraction }) => fraction).reduce(productOfFractions);
      leaves.push({ atom: product ? share(product, atom) : atom, places, scales });
    }
  }
  return { leaves, indices, bounds };
}
