/** A seeded generator (mulberry32), so that a failure repeats. */
export class Random {
  constructor(private state: number) {}

  /** In [0, 1). */
  next() {
    this.state = (this.state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(this.state ^ (this.state >>> 15), 1 | this.state);
    mixed = (mixed + Math.imul(mixed ^ (mixed >>> 7), 61 | mixed)) ^ mixed;
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  }

  /** Both ends are included. */
  integer(low: number, high: number) {
    return low + Math.floor(this.next() * (high - low + 1));
  }

  chance(probability: number) {
    return this.next() < probability;
  }

  pick<Item>(items: readonly Item[]) {
    return items[this.integer(0, items.length - 1)];
  }

  several<Item>(low: number, high: number, make: (index: number) => Item) {
    return Array.from({ length: this.integer(low, high) }, (_, index) => make(index));
  }

  shuffled<Item>(items: readonly Item[]) {
    const rest = [...items];
    return items.map(() => rest.splice(this.integer(0, rest.length - 1), 1)[0]);
  }
}

/**
 * The seeds of a property test. `FUZZ_SCALE=50` runs fifty times as many, and `FUZZ_SEED` moves the
 * first one.
 */
export function seeds(count: number) {
  const first = Number(process.env.FUZZ_SEED ?? 1);
  const length = Math.ceil(count * Number(process.env.FUZZ_SCALE ?? 1));
  return Array.from({ length }, (_, index) => first + index);
}
