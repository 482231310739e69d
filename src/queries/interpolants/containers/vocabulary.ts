/**
 * The atoms that an interpolant may be built from. Each has a cost, which grows with its size and with
 * the values that it spells out. So a relation wins over the facts about one state that imply it.
 */
import { entryOf } from "../../../logic/containers.js";
import { isOperation, type Term } from "../../../logic/terms.js";
import { foldTerm } from "../../../logic/traversal.js";
import { integerOf, isValue, ONE } from "../../../logic/values.js";
import {
  absolute,
  constantOf,
  isConstant,
  type Linear,
  scaled,
  without,
} from "../../../pure/arithmetic/linear.js";
import { textOf } from "./string-values.js";

/** Beyond these, a table takes longer to fill than the queries that it saves. */
const MOST_ATOMS = 2500;
const MOST_MEASURES = 400;

/** An equation pins a value down. */
const EQUATION = 1.5;
const SPELT_OUT = 3;

/** What is taken off the cost of an atom or a bound that one side suggests. */
export const SUGGESTED = -1.5;

/** Stands for the atoms `sum ≤ bound`. */
export interface Measure {
  /** It has no constant. */
  readonly sum: Linear;
  readonly cost: number;
  /** The bounds that are known beforehand, with the costs of their atoms. */
  readonly bounds: Map<bigint, number>;
}

export class Vocabulary {
  readonly atoms = new Map<Term, number>();
  private readonly sums = new Map<string, Measure>();
  private readonly positions = new Map<Term, number>();
  private readonly costs = new Map<Term, number>();

  get measures(): Measure[] {
    return [...this.sums.values()];
  }

  addAtom(atom: Term, extra = 0): void {
    if (atom.kind === "literal" || this.atoms.size >= MOST_ATOMS) return;

    const cost = Math.max(1, this.costOf(atom) + extra);
    this.atoms.set(atom, Math.min(cost, this.atoms.get(atom) ?? cost));
  }

  /** Adds `form < 0` and `form ≤ 0`, and at a higher cost the bounds next to them. */
  addMeasure(form: Linear, extra = 0): void {
    if (isConstant(form) || this.sums.size >= MOST_MEASURES) return;

    const position = (term: Term): number => {
      return entryOf(this.positions, term, () => this.positions.size);
    };
    const parts = [...without(form, ONE)].sort(([one], [other]) => position(one) - position(other));
    const sign = parts[0][1] < 0n ? -1n : 1n;
    const key = parts.map(([term, factor]) => `${sign * factor} ${position(term)}`).join();

    const measure = entryOf(this.sums, key, () => {
      const costs = parts.map(([term, factor]) => this.costOf(term) + costOfNumber(factor) - 0.5);
      const cost = costs.reduce((total, one) => total + one, 1);
      return { sum: scaled(sign, new Map(parts)), cost, bounds: new Map() };
    });

    for (const offset of [-2n, -1n, 0n, 1n]) {
      const bound = offset - sign * constantOf(form);
      const distance = offset === -2n || offset === 1n ? 1 : 0;
      const size = Math.min(costOfNumber(bound), costOfNumber(bound + 1n));
      const cost = Math.max(1, measure.cost + size + distance + extra);
      measure.bounds.set(bound, Math.min(cost, measure.bounds.get(bound) ?? cost));
    }
  }

  private costOf(root: Term): number {
    const total = (term: Term, operands: number[]): number => {
      return operands.reduce((cost, one) => cost + one, costOfHead(term));
    };
    return foldTerm(root, total, this.costs);
  }
}

function costOfHead(term: Term): number {
  const number = integerOf(term);
  if (number !== undefined) return 0.5 + costOfNumber(number);

  const text = textOf(term);
  if (text !== undefined) return 0.75 + text.length / 2;
  if (isOperation(term, "=")) return 1 + EQUATION + (term.operands.some(isState) ? SPELT_OUT : 0);

  const isCoercion = ["str.to_re", "set.singleton", "ext.of"].some((one) => isOperation(term, one));
  if (isCoercion) return 0.25;
  return isOperation(term, "bag") ? -0.75 : term.operands.length === 1 ? 0.5 : 1;
}

/** A string or a collection that is written out, and is not empty. */
function isState(term: Term): boolean {
  return isValue(term) && (term.operands.length > 0 || Boolean(textOf(term)));
}

export function costOfNumber(number: bigint): number {
  const size = absolute(number);
  return size < 2n ? Number(size) / 2 : Math.min(4, Math.log2(Number(size)) + 0.5);
}
