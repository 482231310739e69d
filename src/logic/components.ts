import { descend, type Recursion, unwind } from "./recursion.js";

/** Tarjan's algorithm. A component comes after every component that it has an edge to. */
export function stronglyConnectedComponents<Node>(
  nodes: Iterable<Node>,
  successors: (node: Node) => Iterable<Node>,
): Node[][] {
  const components: Node[][] = [];
  const stack: Node[] = [];
  /** Where a node stands on the stack, or `Infinity` once its component is complete. */
  const positions = new Map<Node, number>();

  /** Gives the lowest position on the stack that the node reaches. */
  function* visit(node: Node): Recursion<number> {
    const position = stack.push(node) - 1;
    positions.set(node, position);

    let lowest = position;
    for (const successor of successors(node)) {
      lowest = Math.min(lowest, positions.get(successor) ?? (yield* descend(visit(successor))));
    }
    if (lowest < position) return lowest;

    const component = stack.splice(position);
    for (const member of component) positions.set(member, Infinity);
    components.push(component);
    return Infinity;
  }

  for (const node of nodes) if (!positions.has(node)) unwind(visit(node));
  return components;
}
