/** Guesses at what two states both say of their bags and sets. Each guess has yet to be proved. */
import { isEquation, latticeOf, type Vector } from "../../analysis/invariants/lattice.js";
import { equal, scale, singleton, sum } from "../../logic/builders.js";
import { defaultValue } from "../../logic/default-values.js";
import { BOOL, elementSort, INT, isSetSort, type Sort } from "../../logic/sorts.js";
import { substitute } from "../../logic/substitution.js";
import {
  binder,
  hasCollections,
  isCollection,
  isOperation,
  newVariable,
  operation,
  type Term,
} from "../../logic/terms.js";
import { subterms } from "../../logic/traversal.js";
import { integer, integerOf, isValue, membersOf } from "../../logic/values.js";
import type { Facts } from "../../prover/facts.js";
import { variablesOf } from "../../prover/variables.js";
import { addScaled, atomic, type Linear, subtract } from "../../pure/arithmetic/linear.js";

export function single(member: Term, sort: Sort): Term {
  return isSetSort(sort) ? singleton(member) : operation("bag", [member, integer(1)], sort);
}

function memberOfSingle(term: Term): Term | undefined {
  const isSingle = isOperation(term, "set.singleton") || isOperation(term, "bag");
  return isSingle ? term.operands[0] : undefined;
}

/** A collection as a sum of variables and single members, as if each union were disjoint. */
function summandsOf(term: Term): Linear {
  const total = (parts: readonly Term[]): Linear => {
    return parts.reduce<Linear>((form, part) => addScaled(form, 1n, summandsOf(part)), new Map());
  };

  if (term === defaultValue(term.sort)) return new Map();
  if (isOperation(term, "set.union") || isOperation(term, "bag.union_disjoint"))
    return total(term.operands);
  if (isOperation(term, "set.minus") || isOperation(term, "bag.difference_subtract"))
    return subtract(summandsOf(term.operands[0]), total(term.operands.slice(1)));

  const count = isOperation(term, "bag") ? integerOf(term.operands[1]) : undefined;
  return count === undefined
    ? atomic(term)
    : new Map([[single(term.operands[0], term.sort), count]]);
}

function equationsIn(facts: Iterable<Term>, sort: Sort): Linear[] {
  return [...facts]
    .filter((fact) => isOperation(fact, "=") && fact.operands[0].sort === sort)
    .map(({ operands }) => subtract(summandsOf(operands[0]), summandsOf(operands[1])));
}

/** A basis of the vectors that are orthogonal to all of these. */
function orthogonalTo(vectors: readonly Vector[], dimension: number): Vector[] {
  const origin = Array.from({ length: dimension }, () => 0n);
  return latticeOf([origin, ...vectors])
    .filter(isEquation)
    .map(({ coefficients }) => coefficients);
}

/**
 * Equations between unions, such as B = C ⊎ {v} ⊎ D. Read as linear equations, those of each state have
 * a space of solutions. What vanishes on both spaces is a guess.
 */
export function unionEquations(sides: readonly Facts[], subjects: readonly Term[]): Term[] {
  const sorts = new Set(subjects.filter(isCollection).map(({ sort }) => sort));

  return [...sorts].flatMap((sort) => {
    const members = subjects.filter((subject) => subject.sort === elementSort(sort));
    const singles = members.map((member) => single(member, sort));
    const terms = [...subjects.filter((subject) => subject.sort === sort), ...singles];

    const solutions = sides.flatMap((facts) => solutionsOf(facts, terms, sort));
    return orthogonalTo(solutions, terms.length)
      .filter((vector) => vector.slice(0, terms.length - singles.length).some(Boolean))
      .map((vector) => equal(unionOf(vector, 1n, terms), unionOf(vector, -1n, terms)));
  });
}

function solutionsOf(facts: Facts, terms: readonly Term[], sort: Sort): Vector[] {
  const stated = equationsIn(facts.formulas, sort);
  const summands = [...new Set([...terms, ...stated.flatMap((form) => [...form.keys()])])];

  const aliases = summands.flatMap((summand, position) => {
    const member = memberOfSingle(summand);
    const alias = summands.slice(0, position).find((other) => {
      const second = memberOfSingle(other);
      return member && second && facts.plainlyImply(equal(member, second));
    });
    return alias === undefined ? [] : [subtract(atomic(summand), atomic(alias))];
  });

  const rows = [...stated, ...aliases].map((form) => summands.map((one) => form.get(one) ?? 0n));
  return orthogonalTo(rows, summands.length).map((vector) => vector.slice(0, terms.length));
}

function unionOf(vector: Vector, sign: bigint, terms: readonly Term[]): Term {
  const { sort } = terms[0];
  const parts = terms.flatMap((term, position) => {
    return Array.from({ length: Number(sign * vector[position]) }, () => term);
  });
  if (parts.length < 2) return parts.at(0) ?? defaultValue(sort);
  return operation(isSetSort(sort) ? "set.union" : "bag.union_disjoint", parts, sort);
}

export function sizeOf(bag: Term): Term {
  return operation("bag.card", [bag], INT);
}

/** The equations between bags, as equations between their sizes. */
export function sizeEquations(facts: Iterable<Term>, sort: Sort): Term[] {
  return equationsIn(facts, sort).map((form) => {
    const sizes = [...form].map(([summand, factor]) => {
      return scale(factor, memberOfSingle(summand) ? summand.operands[1] : sizeOf(summand));
    });
    return equal(sum(sizes), integer(0));
  });
}

/** The terms that the facts put into some collection. */
export function membersIn(facts: Iterable<Term>): Term[] {
  const members = subterms(facts).flatMap((term) => {
    return isCollection(term) && isValue(term) ? membersOf(term) : (memberOfSingle(term) ?? []);
  });
  return [...new Set(members)];
}

/** That all members lie above the bound, and that all lie below it. */
export function memberBounds(collection: Term, bound: Term, order: "bag.<" | "bag.<="): Term[] {
  const limit = single(bound, collection.sort);
  return [operation(order, [limit, collection], BOOL), operation(order, [collection, limit], BOOL)];
}

/** What a fact says of one member or of all members of one collection, said of all of another. */
export function memberProperties(
  facts: readonly Term[],
  members: readonly Term[],
  collection: Term,
): Term[] {
  const quantifier = isSetSort(collection.sort) ? "set.all" : "bag.all";
  const sort = elementSort(collection.sort);
  const stated = facts.filter((fact) => {
    return isOperation(fact, quantifier) && fact.operands[1].sort === collection.sort;
  });

  // A plain comparison is a bound, which needs no lambda.
  const telling = facts.filter((fact) => !hasCollections(fact) && !isBound(fact));
  const lifted = members.flatMap((member) => {
    if (member.kind !== "variable" || member.sort !== sort) return [];

    return telling
      .filter((fact) => variablesOf(fact).has(member) && !isOperation(fact, "or"))
      .map((fact) => {
        const each = newVariable("member", sort);
        return binder("lambda", [each], substitute(fact, new Map([[member, each]])));
      });
  });

  const tests = [...stated.map(({ operands }) => operands[0]), ...lifted];
  return tests.map((test) => operation(quantifier, [test, collection], BOOL));
}

function isBound(fact: Term): boolean {
  const isOwn = (term: Term): boolean => ["select", "mod"].some((one) => isOperation(term, one));
  return !subterms([fact]).some((term) => term.kind === "call" || isOwn(term));
}
