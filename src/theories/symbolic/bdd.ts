/**
 * Reduced ordered binary decision diagrams (Bryant). A diagram is the index of its root, so equal
 * functions are equal numbers. A variable is known by its level, and low levels are near the root.
 * Nodes are never freed: a table serves one query, and throws when it is full.
 */
import type { Budget } from "../../logic/budget.js";

export type Bdd = number;

export const NEVER: Bdd = 0;
export const ALWAYS: Bdd = 1;

/** Operations recurse once for each level, so this also bounds the call stack. */
export const LEVELS = 3000;

const FIRST_CAPACITY = 1 << 12;
const MOST_NODES = 1 << 21;

export class TooManyNodes extends Error {}

export class BddTable {
  private size = 2;
  private capacity = FIRST_CAPACITY;
  /** Four numbers a node: level, low child, high child, and the next node in its bucket. */
  private nodes = new Int32Array(4 * FIRST_CAPACITY);
  private buckets = new Int32Array(FIRST_CAPACITY);
  /** Four numbers an entry: three operands and the result. A collision overwrites. */
  private cache = new Int32Array(4 * FIRST_CAPACITY);

  constructor(public budget: Budget) {
    this.nodes[4 * NEVER] = LEVELS;
    this.nodes[4 * ALWAYS] = LEVELS;
  }

  /** The level of the root, or `LEVELS` for a constant. */
  top(bdd: Bdd): number {
    return this.nodes[4 * bdd];
  }

  /** Precondition: the level is not below the root. */
  branch(bdd: Bdd, level: number, value: boolean): Bdd {
    return this.top(bdd) === level ? this.nodes[4 * bdd + (value ? 2 : 1)] : bdd;
  }

  variable(level: number): Bdd {
    return this.node(level, NEVER, ALWAYS);
  }

  not(bdd: Bdd): Bdd {
    return this.ite(bdd, NEVER, ALWAYS);
  }

  iff(first: Bdd, second: Bdd): Bdd {
    return this.ite(first, second, this.not(second));
  }

  all(bdds: readonly Bdd[]): Bdd {
    return this.deepestFirst(bdds).reduce((rest, bdd) => this.ite(bdd, rest, NEVER), ALWAYS);
  }

  any(bdds: readonly Bdd[]): Bdd {
    return this.deepestFirst(bdds).reduce((rest, bdd) => this.ite(bdd, ALWAYS, rest), NEVER);
  }

  ite(test: Bdd, whenTrue: Bdd, whenFalse: Bdd): Bdd {
    if (test === ALWAYS || whenTrue === whenFalse) return whenTrue;
    if (test === NEVER) return whenFalse;
    if (whenTrue === ALWAYS && whenFalse === NEVER) return test;

    const known = this.recall(test, whenTrue, whenFalse);
    if (known !== undefined) return known;

    const level = Math.min(this.top(test), this.top(whenTrue), this.top(whenFalse));
    const side = (value: boolean): Bdd => {
      const [yes, no] = [this.branch(whenTrue, level, value), this.branch(whenFalse, level, value)];
      return this.ite(this.branch(test, level, value), yes, no);
    };
    return this.remember(test, whenTrue, whenFalse, this.node(level, side(false), side(true)));
  }

  /** A set of levels, in the form that `product` takes. */
  cube(levels: readonly number[]): Bdd {
    return this.all(levels.map((level) => this.variable(level)));
  }

  /** ∃cube. first ∧ second, without building the conjunction. */
  product(first: Bdd, second: Bdd, cube: Bdd): Bdd {
    if (first === NEVER || second === NEVER) return NEVER;

    const level = Math.min(this.top(first), this.top(second));
    while (this.top(cube) < level) cube = this.branch(cube, this.top(cube), true);
    if (cube === ALWAYS) return this.ite(first, second, NEVER);

    // The negative operand keeps these entries apart from those of `ite`.
    const known = this.recall(first, second, -cube);
    if (known !== undefined) return known;

    const side = (value: boolean): Bdd => {
      return this.product(
        this.branch(first, level, value),
        this.branch(second, level, value),
        cube,
      );
    };
    let result = side(false);
    if (this.top(cube) !== level) result = this.node(level, result, side(true));
    else if (result !== ALWAYS) result = this.ite(result, ALWAYS, side(true));
    return this.remember(first, second, -cube, result);
  }

  /** Replaces all variables at once. */
  substitute(root: Bdd, replacement: (level: number) => Bdd): Bdd {
    const results = new Map<Bdd, Bdd>();

    const visit = (bdd: Bdd): Bdd => {
      const known = bdd <= ALWAYS ? bdd : results.get(bdd);
      if (known !== undefined) return known;

      this.budget.tick();
      const [low, high] = [visit(this.nodes[4 * bdd + 1]), visit(this.nodes[4 * bdd + 2])];
      const result = this.ite(replacement(this.top(bdd)), high, low);
      results.set(bdd, result);
      return result;
    };
    return visit(root);
  }

  /** The levels that the function depends on. */
  support(root: Bdd): Set<number> {
    const levels = new Set<number>();
    const reached = new Set([root]);

    for (const bdd of reached) {
      if (bdd <= ALWAYS) continue;

      this.budget.tick();
      levels.add(this.top(bdd));
      reached.add(this.nodes[4 * bdd + 1]).add(this.nodes[4 * bdd + 2]);
    }
    return levels;
  }

  /** Joining in this order adds each diagram above the result so far, which is not copied. */
  deepestFirst(bdds: readonly Bdd[]): Bdd[] {
    return bdds.toSorted((first, second) => this.top(second) - this.top(first));
  }

  private node(level: number, low: Bdd, high: Bdd): Bdd {
    if (low === high) return low;

    const { nodes } = this;
    let found = this.buckets[this.hash(level, low, high)];
    for (; found !== NEVER; found = nodes[4 * found + 3]) {
      const at = 4 * found;
      if (nodes[at] === level && nodes[at + 1] === low && nodes[at + 2] === high) return found;
    }

    if (this.size === this.capacity) this.grow();
    const created = this.size++;
    this.nodes[4 * created] = level;
    this.nodes[4 * created + 1] = low;
    this.nodes[4 * created + 2] = high;
    this.enter(created);
    return created;
  }

  private enter(bdd: Bdd): void {
    const { nodes, buckets } = this;
    const bucket = this.hash(nodes[4 * bdd], nodes[4 * bdd + 1], nodes[4 * bdd + 2]);
    nodes[4 * bdd + 3] = buckets[bucket];
    buckets[bucket] = bdd;
  }

  private grow(): void {
    if (this.capacity === MOST_NODES) throw new TooManyNodes();

    const { nodes } = this;
    this.capacity *= 2;
    this.nodes = new Int32Array(4 * this.capacity);
    this.nodes.set(nodes);
    this.buckets = new Int32Array(this.capacity);
    this.cache = new Int32Array(4 * this.capacity);
    for (let bdd = ALWAYS + 1; bdd < this.size; bdd++) this.enter(bdd);
  }

  /** Precondition: the first operand is not `NEVER`, which marks an empty entry. */
  private recall(first: number, second: number, third: number): Bdd | undefined {
    this.budget.tick();
    const { cache } = this;
    const at = 4 * this.hash(first, second, third);
    const isHit = cache[at] === first && cache[at + 1] === second && cache[at + 2] === third;
    return isHit ? cache[at + 3] : undefined;
  }

  private remember(first: number, second: number, third: number, result: Bdd): Bdd {
    const { cache } = this;
    const at = 4 * this.hash(first, second, third);
    cache[at] = first;
    cache[at + 1] = second;
    cache[at + 2] = third;
    cache[at + 3] = result;
    return result;
  }

  private hash(first: number, second: number, third: number): number {
    const mixed =
      Math.imul(first, 0x9e3779b1) ^ Math.imul(second, 0x85ebca6b) ^ Math.imul(third, 0xc2b2ae35);
    return (mixed ^ (mixed >>> 15)) & (this.capacity - 1);
  }
}
