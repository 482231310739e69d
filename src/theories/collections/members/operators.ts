/** The further operators on sets and bags, in terms of the basic ones and of quantifiers. */
import { and, equal, exists, forall, implies, ite, not, or } from "../../../logic/builders.js";
import { chooserOf, universeOf } from "../../../logic/collection-symbols.js";
import { Feature, hasFeature } from "../../../logic/features.js";
import { areIdentical } from "../../../logic/intern-table.js";
import { select } from "../../../logic/lambdas.js";
import { elementSort, INT, isSetSort } from "../../../logic/sorts.js";
import { constructorsOf } from "../../../logic/symbols.js";
import {
  call,
  isConstruction,
  newVariable,
  operation,
  type Term,
  withOperands,
} from "../../../logic/terms.js";
import { foldTerm } from "../../../logic/traversal.js";
import { isTupleSort } from "../../../logic/tuples.js";
import { ZERO } from "../../../logic/values.js";
import {
  cardinalityOf,
  contains,
  countIn,
  emptyOf,
  excess,
  included,
  isLookup,
  without,
} from "../vocabulary.js";

const KINDS = new Map([
  ["set.universe", "universe"],
  ["set.complement", "complement"],
  ["rel.product", "product"],
  ["table.product", "product"],
  ...["choose", "filter", "all", "some"].flatMap((kind): [string, string][] => [
    [`set.${kind}`, kind],
    [`bag.${kind}`, kind],
  ]),
]);

/** Which of the operators that are decided here the term applies, if any. */
export function decidedOperatorOf(term: Term): string | undefined {
  return term.kind === "operation" ? KINDS.get(term.operator) : undefined;
}

/** Leaves only `choose`, and those filters and products that are not just looked into. */
export function expandOperators(root: Term, memo: Map<Term, Term>): Term {
  const combine = (term: Term, operands: Term[]): Term => expand(withOperands(term, operands));
  return foldTerm(root, combine, memo, (term) =>
    hasFeature(term, Feature.cvc5) ? undefined : term,
  );
}

function expand(term: Term): Term {
  const [first, second] = term.operands;
  if (isLookup(term)) return lookUp(first, second);

  switch (decidedOperatorOf(term)) {
    case "universe":
      return universeOf(term.sort);
    case "complement":
      return without(universeOf(term.sort), first);
    case "all":
    case "some": {
      const member = newVariable("member", elementSort(second.sort));
      const [isMember, passes] = [isIn(member, second), select(first, [member])];
      if (decidedOperatorOf(term) === "all") return forall([member], implies(isMember, passes));
      return exists([member], and([isMember, passes]));
    }
    default:
      return term;
  }
}

function isIn(element: Term, collection: Term): Term {
  return isSetSort(collection.sort) ? lookUp(element, collection) : contains(collection, element);
}

/** Membership in a set, or the count in a bag. */
function lookUp(element: Term, collection: Term): Term {
  const isSet = isSetSort(collection.sort);
  const [first, second] = collection.operands;

  if (decidedOperatorOf(collection) === "filter") {
    const [passes, found] = [select(first, [element]), lookUp(element, second)];
    return isSet ? and([found, passes]) : ite(passes, found, ZERO);
  }
  if (decidedOperatorOf(collection) === "product") {
    const [front, back] = halvesOf(element, collection);
    const found = [lookUp(front, first), lookUp(back, second)];
    return isSet ? and(found) : operation("*", found, INT);
  }
  return isSet ? contains(collection, element) : countIn(collection, element);
}

function fieldsOf(tuple: Term): readonly Term[] {
  if (isConstruction(tuple)) return tuple.operands;
  return constructorsOf(tuple.sort)[0].selectors.map((selector) => call(selector, [tuple]));
}

function halvesOf(tuple: Term, product: Term): [Term, Term] {
  const [front, back] = product.operands.map(({ sort }) => constructorsOf(elementSort(sort))[0]);
  const fields = fieldsOf(tuple);
  const { length } = front.domain;
  return [call(front, fields.slice(0, length)), call(back, fields.slice(length))];
}

/** A basic term that takes the place of another, and the formulas that make them equal. */
export interface Naming {
  readonly name: Term;
  readonly axioms: readonly Term[];
}

/** For a closed `choose`, filter or product. The size of a product is nonlinear, so it is optional. */
export function nameOf(term: Term, isCounted: boolean): Naming {
  if (decidedOperatorOf(term) === "filter") return nameFilter(term);
  if (decidedOperatorOf(term) === "product") return nameProduct(term, isCounted);

  const [collection] = term.operands;
  const name = call(chooserOf(collection.sort), [collection]);
  const isEmpty = equal(collection, emptyOf(collection.sort));
  return { name, axioms: [or([isEmpty, contains(collection, name)])] };
}

/** F = filter p S  iff  F ⊆ S, all of F passes, and nothing of S − F does. */
function nameFilter({ sort, operands: [test, whole] }: Term): Naming {
  const name = newVariable("filtered", sort);
  const member = newVariable("member", elementSort(sort));
  const passes = select(test, [member]);

  const kept = implies(contains(name, member), passes);
  const dropped = implies(contains(excess(whole, name), member), not(passes));
  return { name, axioms: [included(name, whole), forall([member], and([kept, dropped]))] };
}

/** The first axiom is the definition. The second follows, and brings in the tuples that it needs. */
function nameProduct(product: Term, isCounted: boolean): Naming {
  const name = newVariable("product", product.sort);
  const tuple = newVariable("tuple", elementSort(product.sort));
  const halves = product.operands.map(({ sort }) => newVariable("half", elementSort(sort)));
  const joined = call(constructorsOf(tuple.sort)[0], halves.flatMap(fieldsOf));

  const areMembers = and(halves.map((half, side) => contains(product.operands[side], half)));
  const size = operation("*", product.operands.map(cardinalityOf), INT);
  const axioms = [
    forall([tuple], equal(lookUp(tuple, name), lookUp(tuple, product))),
    forall(halves, implies(areMembers, contains(name, joined))),
    ...(isCounted ? [equal(cardinalityOf(name), size)] : []),
  ];
  return { name, axioms };
}

/** Takes tuples apart where they are built, or each instance would name the same tuple anew. */
export function simplifyTuples(root: Term): Term {
  const combine = (term: Term, operands: Term[]): Term => {
    if (term.kind !== "call" || operands.length === 0) return withOperands(term, operands);

    const [first] = operands;
    const { symbol } = term;
    if (symbol.kind === "selector" && isConstruction(first) && first.symbol === symbol.owner) {
      return first.operands[symbol.position];
    }

    const source = first.operands.at(0);
    const isRebuilt =
      isConstruction(term) &&
      isTupleSort(term.sort) &&
      source?.sort === term.sort &&
      areIdentical(fieldsOf(source), operands);
    return isRebuilt ? source : withOperands(term, operands);
  };
  return foldTerm(root, combine, new Map(), (term) =>
    hasFeature(term, Feature.tuple) ? undefined : term,
  );
}
