/** Atoms about shared sets and bags, in three ever richer vocabularies. */
import { equal, member, singleton } from "../../../logic/builders.js";
import { groupBy, pairsOf } from "../../../logic/containers.js";
import {
  BOOL,
  elementSort,
  EXT_INT,
  INT,
  isBagSort,
  isSetSort,
  type Sort,
} from "../../../logic/sorts.js";
import { isCollection, isOperation, operation, type Term } from "../../../logic/terms.js";
import { foldTerm } from "../../../logic/traversal.js";
import { ONE, ZERO } from "../../../logic/values.js";
import { affineOf } from "../../../pure/arithmetic/affine.js";
import {
  atomic,
  combine,
  type Linear,
  shifted,
  subtract,
} from "../../../pure/arithmetic/linear.js";
import { integerSum } from "../../../pure/arithmetic/sums.js";
import { reword } from "../../wording.js";
import {
  addArithmetic,
  addRemainders,
  type Reduction,
  shadowsOf,
  sharedIntegers,
} from "./measures.js";
import type { Sides } from "./sides.js";
import { Vocabulary } from "./vocabulary.js";

const MOST_ELEMENTS = 8;
const MOST_COMPOUNDS = 6;
/** So many collections are combined in pairs, and their Venn regions are counted. */
const MOST_COMBINED = 4;

const SET = { empty: "set.empty", size: "set.card", subset: "set.subset" };
const BAG = { empty: "bag.empty", size: "bag.card", subset: "bag.subbag" };
const SET_OPERATORS = { meet: "set.inter", minus: "set.minus", joins: ["set.union"] };
const BAG_OPERATORS = {
  meet: "bag.inter_min",
  minus: "bag.difference_subtract",
  joins: ["bag.union_disjoint", "bag.union_max"],
};

/** The shared terms that have to do with one sort of collection. */
interface Family {
  readonly sort: Sort;
  /** Those that no operator on collections builds. */
  readonly leaves: readonly Term[];
  readonly compounds: readonly Term[];
  readonly elements: readonly Term[];
}

export function* collectionVocabularies(sides: Sides): Generator<Vocabulary> {
  const { forms, bounds } = shadowsOf(sides, reductionOf(sides));
  const families = familiesOf(sides, bounds);
  const integers = sharedIntegers(sides);
  const sizes = families.flatMap(({ leaves }) => leaves.map(sizeOf));

  const first = new Vocabulary();
  addArithmetic(first, forms, [...sizes, ...integers, ...families.flatMap(countsOf)]);
  for (const family of families) addRelations(first, family);
  yield first;

  const second = new Vocabulary();
  addRemainders(second, [...sizes, ...integers], sides);
  for (const family of families) addExtremes(second, family);
  for (const family of families) addCombinations(second, family, [...sizes, ...integers]);
  yield second;

  const third = new Vocabulary();
  for (const family of families) addRegions(third, family, integers);
  yield third;
}

function isCompound(term: Term): boolean {
  return term.kind === "operation" && /^(?:set|bag)\b/.test(term.operator);
}

function familiesOf(sides: Sides, bounds: readonly Term[]): Family[] {
  const named = namedElements(sides);

  return [...groupBy(sides.shared.filter(isCollection), ({ sort }) => sort)].map(([sort, all]) => {
    const opaque = sides.shared.filter(({ kind }) => kind === "variable" || kind === "call");
    const elements = [...new Set([...named, ...opaque, ...bounds])]
      .filter((term) => term.sort === elementSort(sort))
      .slice(0, MOST_ELEMENTS);
    const compounds = all.filter((term) => isCompound(term) && term.operands.some(isCollection));
    const leaves = all.filter((term) => !isCompound(term));
    return { sort, leaves, compounds: compounds.slice(0, MOST_COMPOUNDS), elements };
  });
}

function namedElements(sides: Sides): Term[] {
  const heads = ["set.singleton", "set.member", "bag", "bag.count", "ext.of"];
  const uses = sides.terms.filter((term) => heads.some((head) => isOperation(term, head)));
  return [...new Set(uses.map(({ operands }) => operands[0]))].filter((one) => sides.isShared(one));
}

function namesOf(sort: Sort): typeof SET & typeof SET_OPERATORS {
  return isSetSort(sort) ? { ...SET, ...SET_OPERATORS } : { ...BAG, ...BAG_OPERATORS };
}

function sizeOf(collection: Term): Term {
  return operation(namesOf(collection.sort).size, [collection], INT);
}

function countOf(element: Term, bag: Term): Term {
  return operation("bag.count", [element, bag], INT);
}

function extremeOf(operator: "bag.min" | "bag.max", bag: Term): Term {
  return operation(operator, [bag], EXT_INT);
}

function finite(extended: Term): Term {
  return isOperation(extended, "ext.of")
    ? extended.operands[0]
    : operation("ext.int", [extended], INT);
}

function single(element: Term, sort: Sort): Term {
  return isSetSort(sort) ? singleton(element) : operation("bag", [element, ONE], sort);
}

function countsOf({ sort, leaves, elements }: Family): Term[] {
  return isSetSort(sort) ? [] : elements.flatMap((one) => leaves.map((bag) => countOf(one, bag)));
}

/** Unions count as disjoint, and differences as exact. The bounds next to those are tried too. */
function reductionOf(sides: Sides): Reduction {
  const elements = namedElements(sides).slice(0, MOST_ELEMENTS);

  const measure = (root: Term, element?: Term): Linear => {
    const combined = (term: Term, parts: Linear[]): Linear => {
      const { minus, joins, empty } = namesOf(term.sort);
      if (isOperation(term, minus)) return subtract(parts[0], parts[1]);
      if ([empty, ...joins].some((join) => isOperation(term, join)))
        return combine(parts.map((part) => [1n, part]));

      const { operands } = term;
      if (isOperation(term, "set.singleton")) return affineOf(ONE);
      if (isOperation(term, "bag"))
        return affineOf(element === undefined || element === operands[0] ? operands[1] : ZERO);
      return atomic(element === undefined ? sizeOf(term) : countOf(element, term));
    };
    return foldTerm(root, combined, new Map(), (term) =>
      isCollection(term) ? undefined : new Map(),
    );
  };

  const extreme = (operator: "bag.min" | "bag.max", bag: Term): Linear => {
    return affineOf(isOperation(bag, "bag") ? bag.operands[0] : finite(extremeOf(operator, bag)));
  };

  return {
    expand(term) {
      const { operands } = term;
      if (isOperation(term, "bag.count")) return measure(operands[1], operands[0]);
      const isSize = isOperation(term, "bag.card") || isOperation(term, "set.card");
      return isSize ? measure(operands[0]) : atomic(term);
    },

    formsOf(atom) {
      if (atom.kind !== "operation" || atom.sort !== BOOL || atom.operands.length !== 2) return [];
      const [first, second] = atom.operands;

      if (first.sort === EXT_INT)
        return [subtract(affineOf(finite(first)), affineOf(finite(second)))];
      if (!isCollection(first) || first.sort !== second.sort) return [];

      const isBag = isBagSort(first.sort);
      if (atom.operator.startsWith("bag.<"))
        return isBag ? [subtract(extreme("bag.max", first), extreme("bag.min", second))] : [];

      const counted = elements.filter(({ sort }) => isBag && sort === elementSort(first.sort));
      return [undefined, ...counted].map((one) =>
        subtract(measure(first, one), measure(second, one)),
      );
    },
  };
}

function addInclusions(vocabulary: Vocabulary, first: Term, second: Term): void {
  const { subset } = namesOf(first.sort);
  vocabulary.addAtom(operation(subset, [first, second], BOOL));
  vocabulary.addAtom(operation(subset, [second, first], BOOL));
}

function addOrders(vocabulary: Vocabulary, first: Term, second: Term): void {
  if (elementSort(first.sort) !== INT) return;

  for (const order of ["bag.<=", "bag.<"]) {
    vocabulary.addAtom(operation(order, [first, second], BOOL), 0.5);
    vocabulary.addAtom(operation(order, [second, first], BOOL), 0.5);
  }
}

function addRelations(vocabulary: Vocabulary, { sort, leaves, compounds, elements }: Family): void {
  const names = namesOf(sort);
  const empty = operation(names.empty, [], sort);
  const collections = [...leaves, ...compounds];

  for (const [first, second] of pairsOf(elements)) {
    vocabulary.addAtom(equal(first, second));
    if (first.sort === INT) vocabulary.addMeasure(subtract(affineOf(first), affineOf(second)));
  }

  for (const [first, second] of pairsOf(collections)) {
    addInclusions(vocabulary, first, second);
    addOrders(vocabulary, first, second);
    vocabulary.addAtom(equal(first, second));
    vocabulary.addAtom(equal(operation(names.meet, [first, second], sort), empty), -2);
  }

  for (const collection of collections) {
    vocabulary.addMeasure(atomic(sizeOf(collection)));

    for (const element of elements) {
      if (isSetSort(sort)) vocabulary.addAtom(member(element, collection));
      else vocabulary.addMeasure(atomic(countOf(element, collection)));

      vocabulary.addAtom(operation(names.subset, [collection, single(element, sort)], BOOL), 1);
      addOrders(vocabulary, collection, single(element, sort));
    }
  }
}

function addExtremes(vocabulary: Vocabulary, { sort, leaves, elements }: Family): void {
  if (elementSort(sort) !== INT) return;

  for (const element of elements) {
    for (const offset of [-1n, 1n, -2n, 2n]) {
      const neighbour = single(reword(integerSum(shifted(affineOf(element), offset))), sort);
      for (const leaf of leaves) addOrders(vocabulary, leaf, neighbour);
    }
  }
  if (isSetSort(sort)) return;

  const extremes = leaves.flatMap((bag) => [extremeOf("bag.min", bag), extremeOf("bag.max", bag)]);
  for (const extreme of extremes) vocabulary.addMeasure(atomic(finite(extreme)));
  for (const [first, second] of pairsOf(extremes)) {
    vocabulary.addAtom(operation("ext.<=", [first, second], BOOL));
    vocabulary.addAtom(operation("ext.<=", [second, first], BOOL));
    vocabulary.addMeasure(subtract(atomic(finite(first)), atomic(finite(second))), 1);
  }
}

/** The results of one operator on two leaves, or on a leaf and an element. */
function combinationsOf({ sort, leaves }: Family, elements: readonly Term[]): Term[] {
  const { meet, minus, joins } = namesOf(sort);
  const few = leaves.slice(0, MOST_COMBINED);
  const apply = (operator: string, ...operands: Term[]): Term =>
    operation(operator, operands, sort);

  const ofLeaves = [...pairsOf(few)].flatMap(([first, second]) => [
    ...[meet, minus, ...joins].map((operator) => apply(operator, first, second)),
    apply(minus, second, first),
  ]);
  const withElements = elements.flatMap((element) => {
    return few.flatMap((leaf) =>
      [minus, joins[0]].map((one) => apply(one, leaf, single(element, sort))),
    );
  });
  const supports = isSetSort(sort) ? [] : few.map((bag) => apply("bag.setof", bag));
  return [...ofLeaves, ...supports, ...withElements];
}

function addCombinations(vocabulary: Vocabulary, family: Family, measures: readonly Term[]): void {
  const { sort, leaves } = family;
  const elements = family.elements.slice(0, MOST_COMBINED);

  for (const combination of combinationsOf(family, elements)) {
    const size = atomic(sizeOf(combination));
    vocabulary.addMeasure(size);
    if (isBagSort(sort))
      vocabulary.addMeasure(atomic(sizeOf(operation("bag.setof", [combination], sort))));
    for (const other of measures.slice(0, MOST_COMPOUNDS))
      vocabulary.addMeasure(subtract(size, atomic(other)));

    for (const leaf of leaves) {
      addInclusions(vocabulary, combination, leaf);
      addOrders(vocabulary, combination, leaf);
      vocabulary.addAtom(equal(leaf, combination));
    }
    for (const element of elements) addOrders(vocabulary, combination, single(element, sort));
  }
}

/** The sizes of the Venn regions tell all that a formula without order can say of sets. */
function addRegions(vocabulary: Vocabulary, family: Family, integers: readonly Term[]): void {
  const { sort, leaves, elements } = family;
  const { meet, minus, joins } = namesOf(sort);
  const few = leaves.slice(0, MOST_COMBINED);
  const apply = (operator: string) => (first: Term, second: Term) => {
    return operation(operator, [first, second], sort);
  };

  for (let choice = 1; choice < 2 ** few.length; choice++) {
    const within = few.filter((_, at) => choice & (1 << at));
    const beyond = few.filter((leaf) => !within.includes(leaf));
    const region = beyond.reduce(apply(minus), within.reduce(apply(meet)));
    const singles = elements.slice(0, MOST_COMBINED).map((element) => single(element, sort));

    for (const part of [
      region,
      singles.reduce(apply(minus), region),
      within.reduce(apply(joins[0])),
    ]) {
      vocabulary.addMeasure(atomic(sizeOf(part)));
      for (const other of integers)
        vocabulary.addMeasure(subtract(atomic(sizeOf(part)), atomic(other)));
      for (const other of [...leaves, ...singles]) addOrders(vocabulary, part, other);
    }
  }

  for (const [first, second] of pairsOf(combinationsOf(family, []))) {
    addInclusions(vocabulary, first, second);
    addOrders(vocabulary, first, second);
  }
}
