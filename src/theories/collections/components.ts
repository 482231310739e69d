/** Collections that no operator or law connects are reduced apart, each with its own elements. */
import { UnionFind } from "../../pure/union-find.js";
import { entryOf } from "../../logic/containers.js";
import type { Sort } from "../../logic/sorts.js";
import type { Term, Variable } from "../../logic/terms.js";
import type { Abstraction } from "./abstraction.js";
import type { Law } from "./probe.js";
import { isLeaf, nodesOf, combinatorOf } from "./vocabulary.js";

export interface Component {
  /** The sort of its collections. */
  readonly sort: Sort;
  readonly laws: Law[];
  readonly cardinalities: Map<Term, Variable>;
  /** The elements at which a formula looks at its collections. */
  readonly observed: Set<Term>;
  /** The collections that laws, formulas and cardinalities mention. */
  readonly roots: Set<Term>;
}

/** The index set: the observed elements, and those of singletons. */
export function namedElementsOf({ observed, roots }: Component): Term[] {
  const singletons = nodesOf(roots).filter((node) => combinatorOf(node) === "singleton");
  return [...new Set([...observed, ...singletons.map(({ operands }) => operands[0])])];
}

export function componentsOf({ laws, observations, cardinalities }: Abstraction): Component[] {
  const classOf = connect([
    ...laws.map(({ left, right }) => [left, right]),
    ...observations.map(({ collections }) => collections),
    ...[...cardinalities.keys()].map((collection) => [collection]),
  ]);

  const components = new Map<Term, Component>();
  const componentOf = (collections: readonly Term[]): Component => {
    const component = entryOf(components, classOf(collections), () => ({
      sort: collections[0].sort,
      laws: [],
      cardinalities: new Map<Term, Variable>(),
      observed: new Set<Term>(),
      roots: new Set<Term>(),
    }));

    for (const collection of collections) component.roots.add(collection);
    return component;
  };

  for (const law of laws) componentOf([law.left, law.right]).laws.push(law);
  for (const { element, collections } of observations)
    componentOf(collections).observed.add(element);
  for (const [collection, size] of cardinalities) {
    componentOf([collection]).cardinalities.set(collection, size);
  }
  return [...components.values()];
}

/** Joins the terms that have a variable. The result names the class of a group. */
function connect(groups: readonly (readonly Term[])[]): (group: readonly Term[]) => Term {
  const classes = new UnionFind<Term>();
  const withVariable = new Set<Term>();

  const unite = (terms: readonly Term[]): Term | undefined => {
    const members = terms.filter((term) => withVariable.has(term));
    for (const member of members) classes.assumeEqual(members[0], member);
    return members.at(0);
  };

  for (const node of nodesOf(groups.flat())) {
    const hasVariable = isLeaf(node)
      ? node.kind === "variable"
      : unite(node.operands) !== undefined;
    if (!hasVariable) continue;

    withVariable.add(node);
    unite([node, ...node.operands]);
  }

  groups.forEach(unite);
  return (group) => classes.find(unite(group) ?? group[0]);
}
