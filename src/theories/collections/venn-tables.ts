/**
 * An exact distribution for sets that does not list the Venn regions. The operators and laws form a
 * network over one element's memberships, which is split into a tree of small tables. Each row gets
 * a population, and neighbouring tables must have equally many elements with each pattern on the
 * sets that they share. Such populations can always be paired off into whole elements. A chain of
 * n inclusions or disjoint unions takes O(n) rows.
 *
 * The row in which all memberships are false has no population: there are always enough elements
 * that are in no set of a table.
 */
import type { Budget } from "../../logic/budget.js";
import { atMost, equal, sum } from "../../logic/builders.js";
import { INT } from "../../logic/sorts.js";
import { newVariable, type Term } from "../../logic/terms.js";
import { ZERO } from "../../logic/values.js";
import type { Distribution, Numbers, Region, Remainder } from "./cardinality.js";
import { combineCounts } from "./contents.js";
import { type Cluster, groupRows, joinTree, keyOf, type Table } from "./join-tree.js";
import { sidesOf } from "./probe.js";
import { isLeaf, nodesOf, combinatorOf } from "./vocabulary.js";

const MOST_ROWS_IN_A_TABLE = 600;

/** For the clusters that take part in a share, the population of each row, by its key. */
type Populations = Map<Cluster, Map<string, Term>>;

interface Group {
  readonly row: bigint;
  population: bigint;
}

/** Nothing if the sets are too entangled for small tables. */
export function vennTables(remainder: Remainder, budget: Budget): Distribution | undefined {
  const { laws, shares, leaves } = remainder;
  const nodes = nodesOf([...leaves, ...shares.keys(), ...sidesOf(laws)]);
  const bits = new Map<Term, bigint>();
  for (const node of nodes) {
    const canHold = !["empty", "singleton"].includes(combinatorOf(node));
    bits.set(node, canHold ? 1n << BigInt(bits.size) : 0n);
  }
  const bitOf = (node: Term): bigint => bits.get(node) as bigint;

  const clusters = joinTree(
    tablesOf(nodes, remainder, bitOf, budget),
    MOST_ROWS_IN_A_TABLE,
    budget,
  );
  if (clusters === undefined) return undefined;

  const counted = [...shares.keys()].reduce((mask, node) => mask | bitOf(node), 0n);
  const populations = populate(clusters, counted, budget);
  const unknowns = [...populations.values()].flatMap((rows) => [...rows.values()]);

  const formulas = [
    ...unknowns.map((population) => atMost(ZERO, population)),
    ...[...populations.keys()].flatMap((cluster) => agreements(cluster, populations, budget)),
    ...[...shares].map(([node, share]) =>
      equal(share, populationOfSet(bitOf(node), populations, budget)),
    ),
  ];

  const regions = (valueOf: Numbers): Region[] => {
    return glue(clusters, populations, valueOf).map(({ row, population }) => {
      const containing = leaves.filter((leaf) => (row & bitOf(leaf)) !== 0n);
      return { counts: new Map(containing.map((leaf) => [leaf, 1n])), population };
    });
  };
  return { formulas, unknowns, regions };
}

/** A set with no unnamed member has the empty mask for its bit. */
function tablesOf(
  nodes: readonly Term[],
  { laws }: Remainder,
  bitOf: (node: Term) => bigint,
  budget: Budget,
): Table[] {
  const table = (sets: readonly Term[], allows: (memberships: bigint[]) => boolean): Table => {
    budget.tick();
    let rows = [0n];
    let scope = 0n;
    for (const bit of sets.map(bitOf)) {
      if ((scope & bit) !== bit) rows = rows.flatMap((row) => [row, row | bit]);
      scope |= bit;
    }

    const memberships = (row: bigint): bigint[] => sets.map((set) => (row & bitOf(set) ? 1n : 0n));
    return { scope, rows: rows.filter((row) => allows(memberships(row))) };
  };

  const ofNodes = nodes.map((node) => {
    if (isLeaf(node)) return table([node], () => true);
    return table([node, ...node.operands], ([result, left, right]) => {
      return result === combineCounts(combinatorOf(node), left, right);
    });
  });
  const ofLaws = laws.map(({ left, right, isEquality }) => {
    return table([left, right], ([low, high]) => (isEquality ? low === high : low <= high));
  });
  return [...ofNodes, ...ofLaws];
}

/** A subtree with no counted set of its own only restricts the rows above it. */
function populate(clusters: readonly Cluster[], counted: bigint, budget: Budget): Populations {
  const populations: Populations = new Map();

  for (const cluster of clusters) {
    budget.check();
    const hasCounted = (cluster.scope & ~cluster.separator & counted) !== 0n;
    if (!hasCounted && !cluster.children.some((child) => populations.has(child))) continue;

    const rows = cluster.rows.filter((row) => row !== 0n);
    populations.set(cluster, new Map(rows.map((row) => [keyOf(row), newVariable("region", INT)])));
  }
  return populations;
}

function total(cluster: Cluster, rows: readonly bigint[], populations: Populations): Term {
  return sum(rows.map((row) => populations.get(cluster)?.get(keyOf(row)) ?? ZERO));
}

function populationOfSet(bit: bigint, populations: Populations, budget: Budget): Term {
  for (const cluster of populations.keys()) {
    budget.tick();
    if ((cluster.scope & bit) === 0n) continue;

    const rows = cluster.rows.filter((row) => (row & bit) !== 0n);
    return total(cluster, rows, populations);
  }
  return ZERO;
}

function agreements(parent: Cluster, populations: Populations, budget: Budget): Term[] {
  const populated = parent.children.filter((child) => populations.has(child));

  return populated.flatMap((child) => {
    budget.check();
    const above = groupRows(parent.rows, child.separator);
    const below = groupRows(child.rows, child.separator);
    below.delete(keyOf(0n));

    return [...below].map(([pattern, rows]) => {
      return equal(
        total(child, rows, populations),
        total(parent, above.get(pattern) ?? [], populations),
      );
    });
  });
}

/** From the roots down, extends each group of elements by the rows that agree with it. */
function glue(clusters: readonly Cluster[], populations: Populations, valueOf: Numbers): Group[] {
  let groups: Group[] = [];

  for (const cluster of [...clusters].reverse()) {
    const own = populations.get(cluster);
    const supplies = new Map<string, Group[]>();

    for (const [pattern, rows] of groupRows(cluster.rows, cluster.separator)) {
      const supply = rows.map((row) => {
        const unknown = own?.get(keyOf(row));
        return { row, population: unknown === undefined ? 0n : valueOf(unknown) };
      });
      supplies.set(pattern, own ? supply.filter(({ population }) => population > 0n) : supply);
    }

    groups = groups.flatMap((group) => {
      const pattern = group.row & cluster.separator;
      if (pattern === 0n) return [group];

      const supply = supplies.get(keyOf(pattern)) as Group[];
      return own ? share(group, supply) : [{ ...group, row: group.row | supply[0].row }];
    });
    if (own) groups = groups.concat(supplies.get(keyOf(0n)) ?? []);
  }
  return groups;
}

/** Splits a group among the rows of a supply, and uses them up. */
function share(group: Group, supply: Group[]): Group[] {
  const parts: Group[] = [];

  for (let rest = group.population; rest > 0n;) {
    const source = supply[supply.length - 1];
    const population = rest < source.population ? rest : source.population;
    parts.push({ row: group.row | source.row, population });

    rest -= population;
    source.population -= population;
    if (source.population === 0n) supply.pop();
  }
  return parts;
}
