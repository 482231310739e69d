/** The ways to unfold a heap until it is made of strips, so that a heap list or a bucket's chain can be placed too. */
import type { Heap } from "../../logic/heap.js";
import { isPredicateCall } from "../../logic/heap.js";
import { unfoldCall } from "../../heap/rules.js";
import type { Setting } from "../../prover/setting.js";
import { stripsOf } from "./strips.js";

/** Each pair of atoms gives a formula. */
const MOST_ATOMS = 16;

/** The smallest come first. No more than `most` heaps are looked at. */
export function* stripHeaps(start: Heap, most: number, setting: Setting): Generator<Heap> {
  const heaps = [start];

  for (let next = 0; next < Math.min(heaps.length, most); next++) {
    const { existentials, pure, atoms } = heaps[next];
    if (atoms.length > MOST_ATOMS) continue;

    const position = atoms.findIndex((atom) => stripsOf(atom, setting) === undefined);
    if (position < 0) {
      yield heaps[next];
      continue;
    }

    const atom = atoms[position];
    if (!isPredicateCall(atom)) return;

    for (const rule of unfoldCall(atom, setting)) {
      heaps.push({
        existentials: [...existentials, ...rule.existentials],
        pure: [...pure, ...rule.pure],
        atoms: [...atoms.toSpliced(position, 1), ...rule.atoms],
      });
    }
  }
}
