/**
 * Every state of a tree, depth first. The successors of a state may change a store, and undo that
 * when they are resumed. So the store fits each state while it is being visited.
 */
export function* depthFirst<State>(
  roots: Iterator<State>,
  successors: (state: State) => Iterator<State>,
): Generator<State, void> {
  const branches = [roots];

  while (branches.length > 0) {
    const next = branches[branches.length - 1].next();
    if (next.done) {
      branches.pop();
    } else {
      yield next.value;
      branches.push(successors(next.value));
    }
  }
}
