/**
 * One object for each value, in a hash table with linear probing. A long session must forget what it
 * has popped, but a weak reference is slow to make and to follow. So an entry is held strongly when
 * it is added or found, and only the next sweep makes it weak.
 */
import { charge, STEP } from "./work-clock.js";

/** The fewest additions between two sweeps. */
const SWEEP_INTERVAL = 1 << 12;

const FIRST_CAPACITY = 16;

type Slot<Entry extends object> = Entry | WeakRef<Entry> | undefined;

export class InternTable<Entry extends object> {
  private hashes = new Int32Array(FIRST_CAPACITY);
  private slots = new Array<Slot<Entry>>(FIRST_CAPACITY);
  private size = 0;
  private nextSweep = SWEEP_INTERVAL;

  find<Found extends Entry>(hash: number, matches: (entry: Entry) => boolean): Found | undefined {
    charge(STEP.term);
    const { hashes, slots } = this;
    const mask = slots.length - 1;

    for (let index = hash & mask; slots[index] !== undefined; index = (index + 1) & mask) {
      if (hashes[index] !== hash) continue;

      const slot = slots[index];
      const entry = slot instanceof WeakRef ? slot.deref() : slot;
      if (entry !== undefined && matches(entry)) return (slots[index] = entry as Found);
    }
    return undefined;
  }

  /** Precondition: `find` has just failed. */
  add<Added extends Entry>(hash: number, entry: Added): Added {
    // Nothing weak is collected before the event loop turns, so an earlier sweep would gain nothing.
    if (this.size === this.nextSweep) setImmediate(() => this.sweep()).unref();
    if (2 * this.size >= this.slots.length) this.rehash(2 * this.slots.length);

    this.place(hash, entry);
    return entry;
  }

  private place(hash: number, slot: Slot<Entry>): void {
    const mask = this.slots.length - 1;
    let index = hash & mask;
    while (this.slots[index] !== undefined) index = (index + 1) & mask;

    this.hashes[index] = hash;
    this.slots[index] = slot;
    this.size++;
  }

  private rehash(capacity: number): void {
    const { hashes, slots } = this;
    this.hashes = new Int32Array(capacity);
    this.slots = new Array<Slot<Entry>>(capacity);
    this.size = 0;

    for (let index = 0; index < slots.length; index++) {
      if (slots[index] !== undefined) this.place(hashes[index], slots[index]);
    }
  }

  /** The more entries prove to last, the later the next sweep, so an addition's mean cost is constant. */
  private sweep(): void {
    const { slots } = this;
    let lasting = 0;

    for (let index = 0; index < slots.length; index++) {
      const slot = slots[index];
      if (slot === undefined) continue;

      if (!(slot instanceof WeakRef)) slots[index] = new WeakRef(slot);
      else if (slot.deref() === undefined) slots[index] = undefined;
      else lasting++;
    }

    this.rehash(slots.length);
    this.nextSweep = this.size + Math.max(SWEEP_INTERVAL, 2 * lasting, slots.length / 8);
  }
}

/** A hash, extended by a number. */
export function mix(hash: number, value: number): number {
  const product = Math.imul(hash ^ value, 0x9e3779b1);
  return Math.imul(product ^ (product >>> 15), 0x85ebca6b) >> 1;
}

export function mixText(hash: number, text: string): number {
  for (let index = 0; index < text.length; index++) {
    hash = Math.imul(hash, 0x01000193) ^ text.charCodeAt(index);
  }
  return mix(hash, text.length);
}

export function mixIdentifiers(hash: number, items: readonly { readonly id: number }[]): number {
  for (let index = 0; index < items.length; index++) hash = mix(hash, items[index].id);
  return hash;
}

export function areIdentical<Item>(first: readonly Item[], second: readonly Item[]): boolean {
  if (first.length !== second.length) return false;

  for (let index = 0; index < first.length; index++) {
    if (first[index] !== second[index]) return false;
  }
  return true;
}

let lastIdentifier = 0;

/** Sorts, symbols and terms draw from one sequence, so any of them can stand in a key. */
export function nextIdentifier(): number {
  return ++lastIdentifier;
}
