/**
 * Splits a propositional constraint network into a tree of small tables, by variable elimination.
 * A variable is a bit, a scope is a mask, and a row is the mask of the variables that are true.
 * Rows that agree along the tree's edges glue to a solution of the whole network.
 */
import type { Budget } from "../../logic/budget.js";
import { entryOf, groupBy } from "../../logic/containers.js";

export interface Table {
  readonly scope: bigint;
  readonly rows: readonly bigint[];
}

export interface Cluster extends Table {
  /** The variables that it shares with the rest of the tree above it. */
  readonly separator: bigint;
  readonly children: readonly Cluster[];
}

/** A table that is still to be joined: a given one, or a cluster's rows on its separator. */
interface Factor extends Table {
  readonly source?: Cluster;
}

/** The clusters, each after its children, or nothing if one would have more rows than the limit. */
export function joinTree(
  tables: readonly Table[],
  mostRows: number,
  budget: Budget,
): Cluster[] | undefined {
  const network = new Network();
  for (const table of tables) {
    budget.check();
    network.add(table);
  }

  const clusters: Cluster[] = [];
  for (let bit = network.leastConnected(); bit !== undefined; bit = network.leastConnected()) {
    budget.check();
    const factors = network.takeAround(bit);
    const table = joinAll(factors, mostRows, budget);
    if (table === undefined) return undefined;

    const separator = network.stillUsed(table.scope);
    const children = factors.flatMap(({ source }) => source ?? []);
    const cluster = { ...table, separator, children };
    clusters.push(cluster);

    const rows = [...new Set(table.rows.map((row) => row & separator))];
    network.add({ scope: separator, rows, source: cluster });
  }
  return clusters;
}

function bitsOf(mask: bigint): bigint[] {
  const bits: bigint[] = [];
  for (let rest = mask; rest !== 0n; rest &= rest - 1n) bits.push(rest & -rest);
  return bits;
}

/** Hashing a long `bigint` looks at its low digits alone, so masks are keyed by their text. */
export function keyOf(mask: bigint): string {
  return mask.toString(32);
}

interface Vertex {
  readonly bit: bigint;
  readonly factors: Set<Factor>;
  degree?: number;
}

class Network {
  private readonly vertices = new Map<string, Vertex>();

  add(factor: Factor): void {
    for (const bit of bitsOf(factor.scope)) {
      const vertex = entryOf(this.vertices, keyOf(bit), () => ({
        bit,
        factors: new Set<Factor>(),
      }));
      vertex.factors.add(factor);
      vertex.degree = undefined;
    }
  }

  leastConnected(): Vertex | undefined {
    let best: Vertex | undefined;

    for (const vertex of this.vertices.values()) {
      vertex.degree ??= bitsOf(scopeOf(vertex.factors)).length;
      if (vertex.degree < (best?.degree ?? Infinity)) best = vertex;
    }
    return best;
  }

  /** Removes the factors of a variable, and all others that mention no further variable. */
  takeAround(centre: Vertex): Factor[] {
    const scope = scopeOf(centre.factors);
    const taken = new Set(centre.factors);

    for (const bit of bitsOf(scope)) {
      const { factors } = this.vertices.get(keyOf(bit)) as Vertex;
      for (const factor of factors) {
        if ((factor.scope & ~scope) !== 0n) continue;
        taken.add(factor);
        factors.delete(factor);
      }
      if (factors.size === 0) this.vertices.delete(keyOf(bit));
    }
    return [...taken];
  }

  stillUsed(scope: bigint): bigint {
    const used = bitsOf(scope).filter((bit) => this.vertices.has(keyOf(bit)));
    return used.reduce((mask, bit) => mask | bit, 0n);
  }
}

function scopeOf(tables: Iterable<Table>): bigint {
  let scope = 0n;
  for (const table of tables) scope |= table.scope;
  return scope;
}

/** Tables that add no variable only remove rows, so they go first. */
function joinAll(tables: readonly Table[], mostRows: number, budget: Budget): Table | undefined {
  let joined: Table = { scope: 0n, rows: [0n] };
  const pending = new Set(tables);

  for (const next of pending) {
    const wider = join(joined, next, mostRows, budget);
    if (wider === undefined) return undefined;
    joined = wider;
    pending.delete(next);

    for (const filter of pending) {
      if ((filter.scope & ~joined.scope) !== 0n) continue;
      joined = join(joined, filter, Infinity, budget) as Table;
      pending.delete(filter);
    }
  }
  return joined;
}

/** The rows by their values on a mask. */
export function groupRows(rows: readonly bigint[], mask: bigint): Map<string, bigint[]> {
  return groupBy(rows, (row) => keyOf(row & mask));
}

function join(left: Table, right: Table, mostRows: number, budget: Budget): Table | undefined {
  const shared = left.scope & right.scope;
  const partners = groupRows(right.rows, shared);
  const rows: bigint[] = [];

  for (const row of left.rows) {
    budget.tick();
    for (const partner of partners.get(keyOf(row & shared)) ?? []) rows.push(row | partner);
    if (rows.length > mostRows) return undefined;
  }
  return { scope: left.scope | right.scope, rows };
}
