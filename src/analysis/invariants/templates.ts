/** What an invariant of a predicate may say. It is read off the sorts and the rules. */
import { addressOf } from "../../heap/atoms.js";
import { cellsOf, termsOfHeap } from "../../heap/heap.js";
import {
  calledPredicates,
  definitionIn,
  type PredicateRules,
  type PredicateSystem,
} from "../../heap/rules.js";
import { isBlock, isIteration } from "../../logic/blocks.js";
import { atMost, equal, not } from "../../logic/builders.js";
import { defaultValue } from "../../logic/default-values.js";
import { Feature, hasFeature } from "../../logic/features.js";
import {
  BOOL,
  elementSort,
  INT,
  isBagSort,
  isCollectionSort,
  isSetSort,
  type Sort,
} from "../../logic/sorts.js";
import {
  hasCollections,
  isOperation,
  nil,
  operation,
  type Term,
  type Variable,
} from "../../logic/terms.js";
import { freeVariables, subterms } from "../../logic/traversal.js";
import { compareValues, integer, integerOf, isValue } from "../../logic/values.js";
import type { Measures } from "./arithmetic.js";
import { integersNearCollections, mayCount } from "./roles.js";

export interface Template {
  /** Formulas over the parameters and constants, the more telling ones first. */
  readonly candidates: readonly Term[];
  readonly measures: Measures;
  /** Further candidates, in the words of the rules. They are the first to go if redundant. */
  readonly stated: readonly Term[];
  /** Whether a conjunct of a rule is worth its cost as a premise. */
  readonly heeds: (conjunct: Term) => boolean;
}

/**
 * `plain` leaves out cardinalities and congruences, and `bare` all bags and sets as well. `extents`
 * has only the order of integers, and which of them bound the members of a set.
 */
export type Richness = "rich" | "plain" | "extents" | "bare";

/**
 * The predicate lays out memory by arithmetic, and collects addresses in a set. What counts is then
 * between which addresses the members lie, and with so many integers the other templates take seconds.
 */
export function hasExtents(system: PredicateSystem, definition: PredicateRules): boolean {
  const definitions = reachedFrom(system, definition);
  const atoms = definitions.flatMap(({ rules }) => rules.flatMap((rule) => rule.atoms));
  return (
    definition.parameters.some(isIntegerSet) &&
    cellSorts(definitions).includes(INT) &&
    atoms.some((atom) => isBlock(atom) || isIteration(atom))
  );
}

function isIntegerSet({ sort }: Term): boolean {
  return isSetSort(sort) && elementSort(sort) === INT;
}

function extentsOf({ parameters }: PredicateRules): Template {
  const integers = parameters.filter(({ sort }) => sort === INT);
  const orders = comparablePairs(integers).flatMap(([one, other]) => {
    return [atMost(one, other), atMost(other, one)];
  });
  const bounds = parameters.filter(isIntegerSet).flatMap((set) => {
    return integers.flatMap((bound) => {
      const single = operation("set.singleton", [bound], set.sort);
      return [operation("bag.<=", [single, set], BOOL), operation("bag.<", [set, single], BOOL)];
    });
  });
  return {
    heeds: () => true,
    candidates: [...orders, ...bounds],
    stated: [],
    measures: { terms: [], thresholds: [], hasCongruences: false },
  };
}

function isAllowed(term: Term, richness: Richness): boolean {
  return richness !== "bare" || !hasCollections(term);
}

/** Each threshold can cost a round for each bound. */
const MOST_LITERALS = 8;

/** Candidates about three collections are cubic in number. */
const MOST_SUMMANDS = 4;

export function templateOf(
  system: PredicateSystem,
  definition: PredicateRules,
  richness: Richness,
): Template {
  if (richness === "extents") return extentsOf(definition);

  const definitions = reachedFrom(system, definition);
  const subjects = subjectsOf(definitions).filter((subject) => isAllowed(subject, richness));
  const integers = subjects.filter(({ sort }) => sort === INT);
  const collections = subjects.filter(({ sort }) => isCollectionSort(sort));

  const near = integersNearCollections(definitions);
  const members = subjects.filter((subject) => subject.sort !== INT || near.has(subject));

  const locationSorts = new Set(cellSorts(definitions));
  const comparable = subjects.filter(({ sort }) => sort !== INT || locationSorts.has(INT));
  const candidates = [
    ...collections.flatMap((subject) => bothWays(equal(subject, defaultValue(subject.sort)))),
    ...subjects.filter(({ sort }) => sort === BOOL).flatMap(bothWays),
    ...comparablePairs(comparable).flatMap(([first, second]) => bothWays(equal(first, second))),
    ...comparablePairs(collections).flatMap((pair) => pairFacts(pair, collections)),
    ...collections.flatMap((collection) => memberFacts(collection, members)),
  ];

  const areSizesWorthwhile = collections.length === 1 || definitions.some(mayCount);
  const isRich = richness === "rich";
  const sizes =
    isRich && integers.length > 0 && areSizesWorthwhile ? collections.map(cardinality) : [];
  const terms = [...integers, ...sizes];

  // The order of members is costly, and tells little unless some subject is a member.
  const needsOrder = members.some(({ sort }) => sort === INT);
  return {
    heeds: (conjunct) =>
      isAllowed(conjunct, richness) && (needsOrder || !isLocalOrder(conjunct, subjects)),
    candidates: [...new Set(candidates)],
    stated: statedFacts(definition).filter((fact) => isAllowed(fact, richness)),
    measures: { terms, thresholds: thresholdsOf(definitions), hasCongruences: isRich },
  };
}

/** An order between bags that mentions no subject. */
function isLocalOrder(conjunct: Term, subjects: readonly Variable[]): boolean {
  if (!isOperation(conjunct, "bag.<") && !isOperation(conjunct, "bag.<=")) return false;

  const mentioned = freeVariables([conjunct]);
  return !subjects.some((subject) => mentioned.has(subject));
}

/** The definition, and then all that it calls. What else is in the system has no say. */
function reachedFrom(system: PredicateSystem, definition: PredicateRules): PredicateRules[] {
  const reached = new Set([definition]);

  for (const { rules } of reached) {
    for (const callee of calledPredicates(rules)) reached.add(definitionIn(system, callee));
  }
  return [...reached];
}

function cellSorts(definitions: readonly PredicateRules[]): Sort[] {
  const cells = definitions.flatMap(({ rules }) => rules.flatMap(cellsOf));
  return cells.map((cell) => addressOf(cell).sort);
}

function subjectsOf(definitions: readonly PredicateRules[]): Variable[] {
  const constants = definitions.flatMap((definition) => [...definition.constants]);
  const nils = cellSorts(definitions).map(nil);
  return [...new Set([...definitions[0].parameters, ...constants, ...nils])];
}

function thresholdsOf(definitions: readonly PredicateRules[]): bigint[] {
  const terms = subterms(definitions.flatMap(({ rules }) => rules.flatMap(termsOfHeap)));
  const literals = terms.filter((term) => term.sort === INT && isValue(term)).sort(compareValues);

  const half = MOST_LITERALS / 2;
  const extremes = [...literals.slice(0, half), ...literals.slice(-half)];
  const values = [0n, 1n, ...extremes.flatMap((literal) => integerOf(literal) ?? [])];
  const near = values.flatMap((value) => [value - 1n, value, value + 1n]);
  const thresholds = new Set([...near, ...near.map((value) => -value)]);
  return [...thresholds].sort((one, other) => Number(one - other));
}

/** The conjuncts of the rules that mention no existential. */
function statedFacts({ rules }: PredicateRules): Term[] {
  return rules.flatMap(({ pure, existentials }) => {
    return pure.filter((conjunct) => {
      const free = freeVariables([conjunct]);
      const isLocal = existentials.some((variable) => free.has(variable));
      return !isLocal && !hasFeature(conjunct, Feature.quantifier);
    });
  });
}

function pairFacts([first, second]: [Term, Term], collections: readonly Term[]): Term[] {
  const { sort } = first;
  const [inclusion, union, intersection] = isBagSort(sort)
    ? ["bag.subbag", "bag.union_disjoint", "bag.inter_min"]
    : ["set.subset", "set.union", "set.inter"];

  const others = collections.filter(
    (other) => other.sort === sort && other !== first && other !== second,
  );
  const totals = collections.length <= MOST_SUMMANDS ? others : [];
  return [
    ...totals.map((total) => equal(total, operation(union, [first, second], sort))),
    operation(inclusion, [first, second], BOOL),
    operation(inclusion, [second, first], BOOL),
    equal(operation(intersection, [first, second], sort), defaultValue(sort)),
  ];
}

/** Whether a subject is in the collection, and whether it bounds the members. */
function memberFacts(collection: Term, subjects: readonly Term[]): Term[] {
  const { sort } = collection;
  const members = subjects.filter((subject) => subject.sort === elementSort(sort));

  return members.flatMap((member) => {
    const isMember = isSetSort(sort)
      ? operation("set.member", [member, collection], BOOL)
      : atMost(integer(1), operation("bag.count", [member, collection], INT));
    const single = isSetSort(sort)
      ? operation("set.singleton", [member], sort)
      : operation("bag", [member, integer(1)], sort);
    const orders = (member.sort === INT ? ["bag.<", "bag.<="] : []).flatMap((order) => [
      operation(order, [single, collection], BOOL),
      operation(order, [collection, single], BOOL),
    ]);
    return [...orders, ...bothWays(isMember)];
  });
}

function cardinality(collection: Term): Term {
  return operation(isBagSort(collection.sort) ? "bag.card" : "set.card", [collection], INT);
}

function bothWays(formula: Term): Term[] {
  return [formula, not(formula)];
}

/** The unordered pairs of terms of one sort. */
function comparablePairs(terms: readonly Term[]): [Term, Term][] {
  return terms.flatMap((first, index) => {
    const later = terms.slice(index + 1).filter(({ sort }) => sort === first.sort);
    return later.map((second): [Term, Term] => [first, second]);
  });
}
