/** A stack of linear inequalities, and values for their unknowns that are mended as it grows. */
import type { Effort } from "./effort.js";
import {
  absolute,
  coefficientOf,
  floorDivide,
  type Linear,
  unknownsOf,
  valueAt,
} from "./linear.js";
import { solveInequalities } from "./omega.js";

/** The case splits that something rests on, as bits by depth. */
export type Reasons = number;

export class Bounds {
  private readonly sums: Linear<number>[] = [];
  private readonly reasons: Reasons[] = [];
  private readonly values = new Map<number, bigint>();
  /** The values satisfy so many of the oldest inequalities. */
  private satisfied = 0;

  get count(): number {
    return this.sums.length;
  }

  /** `sum ≥ 0`. */
  add(sum: Linear<number>, reasons: Reasons): void {
    this.sums.push(sum);
    this.reasons.push(reasons);
  }

  truncate(count: number): void {
    if (count === this.sums.length) return;

    this.sums.length = this.reasons.length = count;
    this.satisfied = Math.min(this.satisfied, count);
  }

  valueOf(unknown: number): bigint {
    return this.values.get(unknown) ?? 0n;
  }

  holds(sum: Linear<number>): boolean {
    return valueAt(sum, this.values) >= 0n;
  }

  /** Makes the values satisfy all inequalities, or gives the reasons of some that conflict. */
  satisfy(effort: Effort): Reasons | undefined {
    for (; this.satisfied < this.sums.length; this.satisfied++) {
      const sum = this.sums[this.satisfied];
      if (this.holds(sum) || this.mendByOneUnknown(sum, effort)) continue;

      const positions = this.connectedTo(this.satisfied);
      const result = solveInequalities(
        positions.map((position) => this.sums[position]),
        effort,
      );
      if (Array.isArray(result))
        return result.reduce((all, index) => all | this.reasons[positions[index]], 0);

      for (const position of positions) {
        for (const unknown of unknownsOf(this.sums[position])) {
          this.values.set(unknown, result.get(unknown) ?? 0n);
        }
      }
    }
    return undefined;
  }

  /** Moves one unknown just far enough, if the older inequalities allow that. */
  private mendByOneUnknown(sum: Linear<number>, effort: Effort): boolean {
    effort.spend(1 + (this.satisfied >> 4));
    const shortfall = valueAt(sum, this.values);

    for (const unknown of unknownsOf(sum)) {
      const coefficient = coefficientOf(sum, unknown);
      const before = this.valueOf(unknown);
      const steps = -floorDivide(shortfall, absolute(coefficient));
      this.values.set(unknown, coefficient > 0n ? before + steps : before - steps);
      if (this.isAllowedByOlder(unknown)) return true;

      this.values.set(unknown, before);
    }
    return false;
  }

  private isAllowedByOlder(unknown: number): boolean {
    for (let position = this.satisfied - 1; position >= 0; position--) {
      const sum = this.sums[position];
      if (sum.has(unknown) && !this.holds(sum)) return false;
    }
    return true;
  }

  /** The positions of the inequalities that share unknowns with this one, directly or not. */
  private connectedTo(start: number): number[] {
    const { sums } = this;
    const positions = new Set([start]);
    const unknowns = new Set(unknownsOf(sums[start]));

    unknowns.forEach((unknown) => {
      for (let position = 0; position < sums.length; position++) {
        if (!sums[position].has(unknown) || positions.has(position)) continue;

        positions.add(position);
        for (const other of unknownsOf(sums[position])) unknowns.add(other);
      }
    });
    return [...positions];
  }
}
