/** Collections that no operator or law connects are reduced apart, each with its own elements. */
import type { Sort } from "../../logic/sorts.js";
import type { Term, Variable } from "../../logic/terms.js";
import type { Abstraction } from "./abstraction.js";
import type { Law } from "./probe.js";
import { entryOf, isLeaf, nodesOf, shapeOf } from "./vocabulary.js";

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
  const singletons = nodesOf(roots).filter((node) => shapeOf(node) === "singleton");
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

/** Union-find over the terms that have a variable. The result names the class of a group. */
function connect(groups: readonly (readonly Term[])[]): (group: readonly Term[]) => Term {
  const parents = new Map<Term, Term>();

  const find = (term: Term): Term => {
    for (let parent = parents.get(term); parent && parent !== term; parent = parents.get(term)) {
      const grandparent = parents.get(parent) as Term;
      parents.set(term, grandparent);
      term = grandparent;
    }
    return term;
  };

  const unite = (terms: readonly Term[]): Term | undefined => {
    const classes = terms.filter((term) => parents.has(term)).map(find);
    for (const member of classes) parents.set(member, classes[0]);
    return classes.at(0);
  };

  for (const node of nodesOf(groups.flat())) {
    const parent = isLeaf(node) ? undefined : unite(node.operands);
    if (parent !== undefined || node.kind === "variable") parents.set(node, parent ?? node);
  }

  groups.forEach(unite);
  return (group) => unite(group) ?? group[0];
}
