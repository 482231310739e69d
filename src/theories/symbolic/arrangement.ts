/**
 * Puts the vertices of a graph in a row so that few edges cross any gap. The graph is given as
 * chains, which are sequences whose members should stay near one another.
 */
import type { Budget } from "../../logic/budget.js";

type Graph<Vertex> = ReadonlyMap<Vertex, ReadonlyMap<Vertex, number>>;

interface Row<Vertex> {
  readonly vertices: Vertex[];
  /** The weight that crosses a gap, summed over the gaps. */
  readonly cost: number;
}

/** The weights of the edges to the next members of a chain. */
const WEIGHTS = [2, 1];

/** A sweep tends to end at the rim of the graph, which is a good place to start the next. */
const SWEEPS = 4;

/** A row for each connected part, short ones first. Each runs the way that its longest chain does. */
export function arrange<Vertex>(
  chains: readonly (readonly Vertex[])[],
  budget: Budget,
): Vertex[][] {
  const graph = graphOf(chains);
  const placed = new Set<Vertex>();
  const rows: Vertex[][] = [];

  for (const chain of chains.toSorted((first, second) => second.length - first.length)) {
    if (chain.length === 0 || placed.has(chain[0])) continue;

    const row = bestRow(graph, chain[0], budget);
    if (row.indexOf(chain[0]) > row.indexOf(chain[chain.length - 1])) row.reverse();
    for (const vertex of row) placed.add(vertex);
    rows.push(row);
  }
  return rows.sort((first, second) => first.length - second.length);
}

function graphOf<Vertex>(chains: readonly (readonly Vertex[])[]): Graph<Vertex> {
  const graph = new Map(chains.flat().map((vertex) => [vertex, new Map<Vertex, number>()]));
  const connect = (from: Vertex, to: Vertex, weight: number): void => {
    const edges = graph.get(from);
    if (from !== to) edges?.set(to, (edges.get(to) ?? 0) + weight);
  };

  for (const chain of chains) {
    for (const [index, vertex] of chain.entries()) {
      chain.slice(index + 1, index + 1 + WEIGHTS.length).forEach((later, distance) => {
        connect(vertex, later, WEIGHTS[distance]);
        connect(later, vertex, WEIGHTS[distance]);
      });
    }
  }
  return graph;
}

function bestRow<Vertex>(graph: Graph<Vertex>, start: Vertex, budget: Budget): Vertex[] {
  let best = sweep(graph, start, budget);

  for (let count = 1, last = best; count < SWEEPS; count++) {
    last = sweep(graph, last.vertices[last.vertices.length - 1], budget);
    if (last.cost < best.cost) best = last;
  }
  return best.vertices;
}

/** Always places next the neighbour that leaves the least weight crossing the gap. */
function sweep<Vertex>(graph: Graph<Vertex>, start: Vertex, budget: Budget): Row<Vertex> {
  const degreeOf = (vertex: Vertex): number => {
    return [...(graph.get(vertex)?.values() ?? [])].reduce((total, weight) => total + weight, 0);
  };
  const growths = new Map([[start, degreeOf(start)]]);
  const placed = new Set<Vertex>();
  let [crossing, cost] = [0, 0];

  while (growths.size > 0) {
    budget.tick();
    const [next, growth] = [...growths].reduce((best, other) =>
      other[1] < best[1] ? other : best,
    );
    growths.delete(next);
    placed.add(next);
    crossing += growth;
    cost += crossing;

    for (const [neighbour, weight] of graph.get(next) ?? []) {
      if (placed.has(neighbour)) continue;
      growths.set(neighbour, (growths.get(neighbour) ?? degreeOf(neighbour)) - 2 * weight);
    }
  }
  return { vertices: [...placed], cost };
}
