const FIRST_SWEEP = 1 << 16;

/** One object for each key. Entries are weak, so a long session forgets what it has popped. */
export class InternTable<Entry extends object> {
  private readonly entries = new Map<string, WeakRef<Entry>>();
  private nextSweep = FIRST_SWEEP;

  find(key: string): Entry | undefined {
    return this.entries.get(key)?.deref();
  }

  add<Added extends Entry>(key: string, entry: Added): Added {
    if (this.entries.size >= this.nextSweep) this.sweep();

    this.entries.set(key, new WeakRef(entry));
    return entry;
  }

  /** Sweeping when the table has doubled keeps the cost of an addition constant on average. */
  private sweep(): void {
    for (const [key, reference] of this.entries) {
      if (reference.deref() === undefined) this.entries.delete(key);
    }

    this.nextSweep = Math.max(FIRST_SWEEP, 2 * this.entries.size);
  }
}

let lastIdentifier = 0;

/** Sorts, symbols and terms draw from one sequence, so any of them can stand in a key. */
export function nextIdentifier(): number {
  return ++lastIdentifier;
}
