/**
 * A conjunction of comparisons between numbered nodes: a matrix of least differences, closed under
 * transitivity, and one of disequalities. Equality, in any sort, is a difference of 0 both ways.
 */
import type { Comparison } from "./comparisons.js";

export class Zone {
  private constructor(
    /** For each node, whether it is a real, where two strict steps are no more than one. */
    private readonly isDense: readonly boolean[],
    private readonly gaps: Float64Array,
    private readonly apart: Uint8Array,
  ) {}

  static unconstrained(isDense: readonly boolean[]): Zone {
    const size = isDense.length;
    const gaps = new Float64Array(size * size).fill(-Infinity);
    for (let node = 0; node < size; node++) gaps[node * size + node] = 0;
    return new Zone(isDense, gaps, new Uint8Array(size * size));
  }

  get size(): number {
    return this.isDense.length;
  }

  gap(low: number, high: number): number {
    return this.gaps[low * this.size + high];
  }

  areEqual(one: number, other: number): boolean {
    return this.gap(one, other) >= 0 && this.gap(other, one) >= 0;
  }

  /** Whether a comparison has been stated or follows from the differences. */
  implies({ low, high, gap }: Comparison<number>): boolean {
    if (gap !== undefined) return this.gap(low, high) >= gap;
    return this.apart[low * this.size + high] === 1 || this.orders(low, high);
  }

  /** The stated disequalities that the differences do not imply. */
  disequalities(): Comparison<number>[] {
    const found: Comparison<number>[] = [];

    for (let low = 0; low < this.size; low++) {
      for (let high = low + 1; high < this.size; high++) {
        if (this.apart[low * this.size + high] && !this.orders(low, high))
          found.push({ low, high });
      }
    }
    return found;
  }

  /** The zone with the comparisons added, or nothing if that is plainly contradictory. */
  with(comparisons: readonly Comparison<number>[]): Zone | undefined {
    const added = comparisons.filter((comparison) => !this.implies(comparison));
    if (added.length === 0) return this;

    const zone = new Zone(this.isDense, this.gaps.slice(), this.apart.slice());
    const isConsistent = added.every(({ low, high, gap }) => {
      return gap === undefined ? zone.separate(low, high) : zone.widenGap(low, high, gap);
    });
    return isConsistent ? zone : undefined;
  }

  private orders(one: number, other: number): boolean {
    return this.gap(one, other) > 0 || this.gap(other, one) > 0;
  }

  private separate(one: number, other: number): boolean {
    this.apart[one * this.size + other] = this.apart[other * this.size + one] = 1;
    return !this.areEqual(one, other);
  }

  private widenGap(low: number, high: number, gap: number): boolean {
    if (this.gap(low, high) >= gap) return true;
    if (this.gap(high, low) + gap > 0) return false;

    const { size, gaps, apart } = this;
    const ceiling = this.isDense[low] ? 1 : Infinity;
    for (let from = 0; from < size; from++) {
      const toHigh = this.gap(from, low) + gap;
      if (toHigh === -Infinity) continue;

      for (let to = 0; to < size; to++) {
        const total = Math.min(ceiling, toHigh + this.gap(high, to));
        if (total <= gaps[from * size + to]) continue;

        gaps[from * size + to] = total;
        if (apart[from * size + to] && this.areEqual(from, to)) return false;
      }
    }
    return true;
  }
}
