/** A half-space that holds of one conjunction of bounds and excludes another: a sum of the first's. */
import type { Budget } from "../../logic/budget.js";
import { INT, REAL } from "../../logic/sorts.js";
import { newVariable, type Term } from "../../logic/terms.js";
import { farkasFactors } from "../../pure/arithmetic/farkas.js";
import {
  addScaled,
  atomic,
  combine,
  constantOf,
  type Linear,
  scaled,
  unknownsOf,
} from "../../pure/arithmetic/linear.js";
import { bound, type Constraint } from "./constraints.js";

/** Two parallel half-spaces, as near to the one side and to the other as the sum allows. */
export interface Separator {
  readonly strong: Constraint;
  readonly weak: Constraint;
}

const DRIFT = newVariable("drift", REAL);

/**
 * The sum must cancel what one of these gives each bound. So x = 1 ∧ y = 1 yields x ≤ y where that
 * will do, and x = 1 ∧ y = 2 yields 2x ≤ y: relations that the next turn of a loop may keep.
 */
const DRIFTS: readonly ((sum: Linear) => bigint)[] = [
  (sum) => unknownsOf(sum).reduce((total, atom) => total + sum.get(atom)!, 0n),
  constantOf,
];

export function separate(
  left: readonly Constraint[],
  right: readonly Constraint[],
  budget: Budget,
): Separator | undefined {
  for (const sort of [INT, REAL]) {
    const [own, theirs] = [left, right].map((side) => side.filter((one) => one.sort === sort));
    const plain = own.length > 0 ? sumOf(own, theirs, () => 0n, budget) : undefined;
    if (plain === undefined) continue;

    const general = DRIFTS.flatMap((drift) => {
      return drift(plain.strong.sum) === 0n ? plain : (sumOf(own, theirs, drift, budget) ?? []);
    });
    return general.find(isTight) ?? general.at(0) ?? plain;
  }
  return undefined;
}

/** A half-space that touches both sides is more likely to be their reason. */
function isTight({ strong, weak }: Separator): boolean {
  return constantOf(strong.sum) === constantOf(weak.sum);
}

function sumOf(
  left: readonly Constraint[],
  right: readonly Constraint[],
  drift: (sum: Linear) => bigint,
  budget: Budget,
): Separator | undefined {
  const all = [...left, ...right];
  const inequalities = all.map(({ sum, relation }, position) => ({
    sum: position < left.length ? addScaled(sum, drift(sum), atomic<Term>(DRIFT)) : sum,
    isStrict: relation === "<",
  }));
  const factors = farkasFactors(inequalities, budget);
  if (factors === undefined) return undefined;

  const [own, theirs] = [true, false].map((isLeft) => {
    const used = [...factors].filter(([position]) => position < left.length === isLeft);
    return {
      sum: combine(used.map(([position, factor]) => [factor, all[position].sum])),
      isStrict: used.some(([position]) => inequalities[position].isStrict),
    };
  });
  const { sort } = left[0];
  return {
    strong: bound(own.sum, own.isStrict, sort),
    weak: bound(scaled(-1n, theirs.sum), !theirs.isStrict, sort),
  };
}
