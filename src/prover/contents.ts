/**
 * What a structure holds: a set, a bag, a sequence or an algebraic list. The operations on such a list
 * are the problem's own functions, which are told by their values on short lists and not by name.
 */
import { type Scope } from "../heap/definitions.js";
import { termsOfHeap } from "../heap/heap.js";
import { rulesOf } from "../heap/rules.js";
import { access } from "../logic/datatypes.js";
import { atMost, difference, equal, member, not, union } from "../logic/builders.js";
import { type Heap, type Predicate } from "../logic/heap.js";
import { BOOL, elementSort, INT, isBagSort, isSetSort, type Sort } from "../logic/sorts.js";
import { instantiate } from "../logic/substitution.js";
import {
  type Constructor,
  constructorsOf,
  definitionOf,
  type RecursiveFunction,
} from "../logic/symbols.js";
import {
  call,
  isOperation,
  newVariable,
  operation,
  type Term,
  withOperands,
} from "../logic/terms.js";
import { subterms } from "../logic/traversal.js";
import { FALSE, integer, ONE, TRUE, ZERO } from "../logic/values.js";
import { normalise } from "./normal-form.js";
import { parametersOf } from "./predicates.js";
import { concatenation, factorsOf, isSequenceSort } from "./sequences.js";
import { type Setting } from "./setting.js";
import { isDifference } from "./sums.js";
import { mentions } from "./variables.js";

export interface Contents {
  readonly element: Sort;
  readonly has?: (element: Term, contents: Term) => Term;
  readonly size?: (contents: Term) => Term;
  /** Only where the members have an order. */
  readonly order?: Order;
}

export interface Order {
  readonly empty: Term;
  readonly append: (front: Term, back: Term) => Term;
  /** The operands of a concatenation, or else the term itself. */
  readonly factors: (contents: Term) => readonly Term[];
  readonly withoutFirst: (contents: Term) => Term;
  readonly withoutLast?: (contents: Term) => Term;
}

/** Unfoldings of recursive functions in one evaluation. Samples have a few cells. */
const MOST_UNFOLDINGS = 60;

export function contentsOf(
  sort: Sort,
  { functions }: Pick<Setting, "functions">,
): Contents | undefined {
  if (isSetSort(sort)) {
    return { element: elementSort(sort), has: member, size: measure("set.card") };
  }
  if (isBagSort(sort)) {
    const has = (element: Term, bag: Term): Term =>
      atMost(ONE, operation("bag.count", [element, bag], INT));
    return { element: elementSort(sort), has, size: measure("bag.card") };
  }
  return isSequenceSort(sort) ? sequenceContents(sort) : listContents(sort, functions);
}

function measure(operator: string): (contents: Term) => Term {
  return (contents) => operation(operator, [contents], INT);
}

function sequenceContents(sort: Sort): Contents {
  const size = measure("seq.len");
  const shortened = (start: Term) => (sequence: Term) =>
    operation("seq.extract", [sequence, start, difference(size(sequence), ONE)], sort);

  return {
    element: elementSort(sort),
    has: (element, sequence) =>
      operation("seq.contains", [sequence, operation("seq.unit", [element], sort)], BOOL),
    size,
    order: {
      empty: concatenation([], sort),
      append: (front, back) => concatenation([front, back], sort),
      factors: factorsOf,
      withoutFirst: shortened(ONE),
      withoutLast: shortened(ZERO),
    },
  };
}

/** The constructor that adds a member, if the sort is a list: it has that one and a constant. */
function consOf(sort: Sort): Constructor | undefined {
  const constructors = constructorsOf(sort);
  if (constructors.length !== 2 || !constructors.some(({ domain }) => domain.length === 0))
    return undefined;

  return constructors.find(({ domain }) => {
    return domain.length === 2 && domain.filter((field) => field === sort).length === 1;
  });
}

export function isListSort(sort: Sort): boolean {
  return isSequenceSort(sort) || consOf(sort) !== undefined;
}

function listContents(sort: Sort, functions: readonly RecursiveFunction[]): Contents | undefined {
  const cons = consOf(sort);
  if (cons === undefined) return undefined;

  const tail = cons.domain.indexOf(sort);
  const element = cons.domain[1 - tail];
  const empty = call(constructorsOf(sort).find((other) => other !== cons) as Constructor, []);
  const bySort = ({ domain }: Constructor | RecursiveFunction, head: Term, list: Term): Term[] =>
    domain.map((own) => (own === sort ? list : head));

  const [first, second] = [newVariable("first", element), newVariable("second", element)];
  const back = newVariable("back", sort);
  const pair = (end: Term): Term =>
    call(cons, bySort(cons, first, call(cons, bySort(cons, second, end))));
  const gives = (symbol: RecursiveFunction, operands: readonly Term[], value: Term): boolean =>
    accepts(symbol, operands) && evaluate(call(symbol, operands)) === value;

  const size = functions.find((one) => gives(one, [pair(empty)], integer(2)));
  const append = functions.find((one) => gives(one, [pair(empty), back], pair(back)));
  const has = functions.find((one) => {
    const isIn = (list: Term, value: Term): boolean => gives(one, bySort(one, second, list), value);
    return one.domain.length === 2 && isIn(empty, FALSE) && isIn(pair(empty), TRUE);
  });

  const factors = (list: Term): readonly Term[] =>
    list.kind === "call" && list.symbol === append ? list.operands : [list];
  return {
    element,
    has: has && ((one, list) => call(has, bySort(has, one, list))),
    size: size && ((list) => call(size, [list])),
    order: append && {
      empty,
      append: (front, rest) => call(append, [front, rest]),
      factors,
      withoutFirst: (list) => access(cons.selectors[tail], list),
    },
  };
}

export function accepts({ domain }: RecursiveFunction, operands: readonly Term[]): boolean {
  return (
    domain.length === operands.length && domain.every((sort, at) => sort === operands[at].sort)
  );
}

/** The normal form, with each call of a recursive function unfolded whose case is plain to see. */
export function evaluate(root: Term): Term {
  let fuel = MOST_UNFOLDINGS;

  const visit = (term: Term): Term => {
    if (term.kind === "binder" || term.operands.length === 0 || fuel <= 0) return term;

    const reduced = normalise(withOperands(term, term.operands.map(visit)));
    if (reduced.kind !== "call" || reduced.symbol.kind !== "recursive") return reduced;

    fuel--;
    const body = normalise(instantiate(definitionOf(reduced.symbol), reduced.operands));
    const isOpen = subterms([body]).some(
      (part) => part.kind === "call" && part.symbol.kind === "tester",
    );
    return isOpen ? reduced : visit(body);
  };
  return visit(normalise(root));
}

/** The positions of the sets and bags from which the recursive cases take members away. */
export function subtractedFrom(predicate: Predicate, scope: Scope): number[] {
  const differences = subterms(rulesOf(predicate, scope).flatMap(termsOfHeap)).filter(isDifference);
  return parametersOf(predicate).flatMap((parameter, position) =>
    differences.some(({ operands }) => operands[0] === parameter) ? [position] : [],
  );
}

export function overlap(one: Term, other: Term): Term {
  return not(equal(operation("set.inter", [one, other], one.sort), union(one.sort, [])));
}

/** The members that these terms name one by one, in contents of this sort. */
export function namedMembers(terms: readonly Term[], sort: Sort): Term[] {
  const cons = consOf(sort);
  const members = subterms(terms, ({ kind }) => kind !== "binder").flatMap((term) => {
    if (term.sort !== sort) return [];
    if (term.kind === "call" && term.symbol === cons)
      return term.operands.filter((field) => field.sort !== sort);

    const isSingle = ["set.singleton", "bag", "seq.unit"].some((one) => isOperation(term, one));
    return isSingle ? [term.operands[0]] : [];
  });
  return [...new Set(members)];
}

/** The members that one case of a definition adds to the contents in this variable. */
export function addedMembers({ pure, atoms }: Heap, contents: Term): Term[] {
  const operands = atoms.flatMap((atom) => atom.operands);
  const concerned = [...pure, ...operands].filter((term) =>
    mentions(term, (one) => one === contents),
  );
  const equations = concerned.filter((term) => isOperation(term, "=") || term.sort !== BOOL);
  return namedMembers(equations, contents.sort);
}
