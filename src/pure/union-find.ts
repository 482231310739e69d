/**
 * Equalities and disequalities between keys, such as terms or numbers, with undo. Union by size
 * keeps paths logarithmic; they are not compressed, so that each change is undone in one step.
 * Keys are opaque: nothing is known of congruence, or of two literals being different.
 */
interface Entry<Key> {
  readonly key: Key;
  parent?: Entry<Key>;
  size: number;
  /** For a root: a member of each class that is known to differ from this one. */
  readonly different: Entry<Key>[];
}

export class UnionFind<Key> {
  private readonly entries = new Map<Key, Entry<Key>>();
  private readonly undoSteps: (() => void)[] = [];

  /** The representative of the key's class. A key that was never mentioned stands alone. */
  find(key: Key): Key {
    return this.rootOf(key).key;
  }

  areEqual(first: Key, second: Key): boolean {
    return this.rootOf(first) === this.rootOf(second);
  }

  areDistinct(first: Key, second: Key): boolean {
    return areApart(this.rootOf(first), this.rootOf(second));
  }

  /** False, with nothing changed, if the keys are known to differ. */
  assumeEqual(first: Key, second: Key): boolean {
    const one = this.rootOf(first);
    const other = this.rootOf(second);
    if (one === other) return true;
    if (areApart(one, other)) return false;

    const child = one.size < other.size ? one : other;
    const root = child === one ? other : one;
    const differentBefore = root.different.length;
    child.parent = root;
    root.size += child.size;
    for (const entry of child.different) root.different.push(entry);

    this.undoSteps.push(() => {
      child.parent = undefined;
      root.size -= child.size;
      root.different.length = differentBefore;
    });
    return true;
  }

  /** False, with nothing changed, if the keys are known to be equal. */
  assumeDistinct(first: Key, second: Key): boolean {
    const one = this.rootOf(first);
    const other = this.rootOf(second);
    if (one === other) return false;

    one.different.push(other);
    other.different.push(one);
    this.undoSteps.push(() => {
      one.different.pop();
      other.different.pop();
    });
    return true;
  }

  /** A point that `backtrack` can return to. */
  checkpoint(): number {
    return this.undoSteps.length;
  }

  backtrack(checkpoint: number): void {
    while (this.undoSteps.length > checkpoint) this.undoSteps.pop()?.();
  }

  private rootOf(key: Key): Entry<Key> {
    let entry = this.entries.get(key);
    if (entry === undefined) {
      entry = { key, parent: undefined, size: 1, different: [] };
      this.entries.set(key, entry);
    }
    return rootAbove(entry);
  }
}

/** Precondition: both are roots. */
function areApart<Key>(one: Entry<Key>, other: Entry<Key>): boolean {
  if (one.different.length > other.different.length) return areApart(other, one);

  for (let index = 0; index < one.different.length; index++) {
    if (rootAbove(one.different[index]) === other) return true;
  }
  return false;
}

function rootAbove<Key>(entry: Entry<Key>): Entry<Key> {
  while (entry.parent !== undefined) entry = entry.parent;
  return entry;
}
