/** Cells, blocks and ranges as stretches of integer addresses, and the rows that adjacent ones form. */
import { addressOf, contentOf } from "../../heap/atoms.js";
import { isBlock, isIteration, openIteration } from "../../logic/blocks.js";
import { difference, sum } from "../../logic/builders.js";
import { isPointsTo } from "../../logic/heap.js";
import { INT } from "../../logic/sorts.js";
import { substitute } from "../../logic/substitution.js";
import { isExistential, isOperation, type Term } from "../../logic/terms.js";
import { conjuncts } from "../../logic/traversal.js";
import { ONE } from "../../logic/values.js";
import { normalise } from "../../prover/normal-form.js";
import { variablesOf } from "../../prover/variables.js";
import { affineOf } from "../../pure/arithmetic/affine.js";
import type { State } from "./state.js";

/** The addresses from `low` up to `high`. */
export interface Stretch {
  readonly atom: Term;
  readonly low: Term;
  readonly high: Term;
  /** For a range, the address at the index 0. */
  readonly base?: Term;
  /** Absent if any contents will do. */
  readonly contentAt?: (address: Term) => Term;
}

export type Row = readonly Stretch[];

export function rowsOf(state: State): Row[] {
  const stretches = state.heap.atoms.flatMap((atom) => stretchOf(atom) ?? []);
  const pending = new Set(stretches);
  const touches = (one: Stretch, other: Stretch): boolean => {
    return one !== other && state.areEqual(one.high, other.low);
  };
  const rows: Row[] = [];

  while (pending.size > 0) {
    const rest = [...pending];
    const row = [rest.find((one) => !rest.some((other) => touches(other, one))) ?? rest[0]];
    for (const last of row) {
      pending.delete(last);
      row.push(...[...pending].filter((next) => touches(last, next)).slice(0, 1));
    }
    rows.push(row);
  }
  return rows;
}

function stretchOf(atom: Term): Stretch | undefined {
  if (isPointsTo(atom) && addressOf(atom).sort === INT) {
    const low = addressOf(atom);
    return { atom, low, high: plus(low, ONE), contentAt: () => contentOf(atom) };
  }
  if (isBlock(atom) && atom.operands[0].sort === INT)
    return { atom, low: atom.operands[0], high: atom.operands[1] };
  if (!isIteration(atom)) return undefined;

  const { variables, guard, body } = openIteration(atom);
  const [index] = variables;
  const cell = isExistential(body) ? body.operands[0] : body;
  if (variables.length > 1 || !isPointsTo(cell) || addressOf(cell).sort !== INT) return undefined;

  // The guard is 0 ≤ index + a ∧ 0 ≤ b − index, and the address is base + index.
  const bounds = conjuncts([normalise(guard)]);
  const [lower, upper] = [1n, -1n].map((sign) => {
    const isBound = (bound: Term): boolean => affineOf(bound.operands[1]).get(index) === sign;
    return bounds.find((bound) => isOperation(bound, "<=") && isBound(bound))?.operands[1];
  });
  if (bounds.length !== 2 || lower === undefined || upper === undefined) return undefined;

  const base = minus(addressOf(cell), index);
  const low = plus(base, minus(index, lower));
  const high = plus(base, sum([upper, index, ONE]));
  if ([base, low, high].some((term) => variablesOf(term).has(index))) return undefined;

  const contentAt = (address: Term): Term => {
    return substitute(contentOf(cell), new Map([[index, minus(address, base)]]));
  };
  return { atom, low, high, base, contentAt: cell === body ? contentAt : undefined };
}

export function plus(first: Term, second: Term): Term {
  return normalise(sum([first, second]));
}

export function minus(first: Term, second: Term): Term {
  return normalise(difference(first, second));
}
