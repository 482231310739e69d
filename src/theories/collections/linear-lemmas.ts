/**
 * Linear facts about sizes, one group for each operator, such as |A ∪ B| = |A| + |B| − |A ∩ B|.
 * They hold element by element, and so of the sizes within any finite set of elements.
 */
import type { Budget } from "../../logic/budget.js";
import { and, atMost, difference, equal, implies, lessThan, sum } from "../../logic/builders.js";
import { entryOf } from "../../logic/containers.js";
import { INT, isSetSort } from "../../logic/sorts.js";
import { newVariable, type Term } from "../../logic/terms.js";
import { ZERO } from "../../logic/values.js";
import { type Law, sidesOf } from "./probe.js";
import { isLeaf, nodesOf, combinatorOf } from "./vocabulary.js";

/** What follows for the given sizes from the laws and from the sizes of singletons. */
export function linearLemmas(
  given: ReadonlyMap<Term, Term>,
  laws: readonly Law[],
  sizeOfSingleton: (singleton: Term) => Term,
  budget: Budget,
): Term[] {
  const lemmas: Term[] = [];
  const sizes = new Map<Term, Term>();
  const overlaps = new Map<Term, Map<Term, Term>>();
  const size = (node: Term): Term => sizes.get(node) as Term;

  const atMostAll = (limits: readonly Term[]): Term => {
    const part = newVariable("size", INT);
    lemmas.push(atMost(ZERO, part), and(limits.map((limit) => atMost(part, limit))));
    return part;
  };

  const overlap = (left: Term, right: Term): Term => {
    if (left === right) return size(left);

    const known = entryOf(overlaps, left, () => new Map<Term, Term>());
    const mirrored = overlaps.get(right)?.get(left);
    return mirrored ?? entryOf(known, right, () => atMostAll([size(left), size(right)]));
  };

  const sizeOfLeaf = (leaf: Term): Term => {
    if (combinatorOf(leaf) === "empty") return ZERO;
    return combinatorOf(leaf) === "singleton" ? sizeOfSingleton(leaf) : atMostAll([]);
  };

  const sizeOfSupport = (bag: Term): Term => {
    const support = atMostAll([size(bag)]);
    lemmas.push(implies(lessThan(ZERO, size(bag)), lessThan(ZERO, support)));
    return support;
  };

  const sizeUnder = (node: Term): Term => {
    const combinator = combinatorOf(node);
    const [left, right] = node.operands;
    if (combinator === "sum") return sum(node.operands.map(size));
    if (combinator === "support") return sizeOfSupport(left);
    if (combinator === "minimum") return overlap(left, right);

    const surplus = difference(size(left), overlap(left, right));
    if (combinator === "maximum") return sum([surplus, size(right)]);
    if (combinator === "subtract" || isSetSort(node.sort)) return surplus;

    const rest = atMostAll([surplus]);
    lemmas.push(implies(equal(overlap(left, right), ZERO), equal(rest, size(left))));
    return rest;
  };

  for (const node of nodesOf([...given.keys(), ...sidesOf(laws)])) {
    budget.tick();
    const value = isLeaf(node) ? sizeOfLeaf(node) : sizeUnder(node);
    const name = given.get(node) ?? (value.operands.length > 0 ? newVariable("size", INT) : value);
    sizes.set(node, name);
    lemmas.push(equal(name, value));
  }

  for (const { guard, left, right, isEquality } of laws) {
    budget.tick();
    const contained = isEquality ? [left, right] : [left];
    lemmas.push(
      implies(guard, and(contained.map((side) => equal(size(side), overlap(left, right))))),
    );
  }
  return lemmas;
}
