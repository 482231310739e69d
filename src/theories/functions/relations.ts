/**
 * Lemmas that link a Boolean call to another call on the same data, such as "if all keys of t are
 * below k and k ≤ x, then x is no key of t".
 */
import type { Budget } from "../../logic/budget.js";
import { and, atMost, implies, lessThan, member, not, notEqual } from "../../logic/builders.js";
import { isBuiltBy } from "../../logic/datatypes.js";
import { defaultValue } from "../../logic/default-values.js";
import { BOOL, elementSort, INT, isSetSort } from "../../logic/sorts.js";
import { constructorsOf } from "../../logic/symbols.js";
import { call, newVariable, type Term } from "../../logic/terms.js";
import { freeVariables } from "../../logic/traversal.js";
import type { FunctionCall } from "../../logic/uninterpreted.js";
import { TRUE } from "../../logic/values.js";
import { inspectedOperands } from "./recursion.js";
import { Samples } from "./samples.js";
import { LIMITS } from "./tuning.js";

/** Two patterns that share only their subject. */
export interface Pair {
  readonly key: string;
  readonly subject: Term;
  readonly premise: Term;
  readonly other: Term;
}

export interface Relation {
  readonly claim: Term;
  readonly joint: readonly Term[];
}

export function pairsAmong(calls: readonly FunctionCall[]): Pair[] {
  const others = calls.filter(({ sort }) => sort !== INT);

  return others
    .filter(({ sort }) => sort === BOOL)
    .flatMap((first) => {
      const shared = inspectedOperands(first).find(({ sort }) => sort !== INT);
      if (shared === undefined) return [];

      const subject = newVariable("t", shared.sort);
      const partners = others.filter(
        (term) => term !== first && inspectedOperands(term).includes(shared),
      );
      return partners.map((second) => {
        const [premise, other] = [first, second].map(({ symbol, operands }, side) => {
          const general = operands.map((one, at) =>
            one === shared ? subject : newVariable(`${"xy"[side]}${at}`, one.sort),
          );
          return call(symbol, general);
        });
        const key = [first, second]
          .map(({ symbol, operands }) => `${symbol.id}@${operands.indexOf(shared)}`)
          .join(" ");
        return { key, subject, premise, other };
      });
    });
}

/** For each thing to say of the other call, the weakest comparison under which the premise implies it. */
export function relationsOf(pair: Pair, budget: Budget): Relation[] {
  const { subject, premise } = pair;
  const { conclusions, joint } = conclusionsOn(pair);
  if (conclusions.length === 0) return [];

  const samples = new Samples([premise, ...conclusions], budget, LIMITS.testSamples);
  const holds = (claim: Term): boolean => samples.counterexampleTo(claim) === undefined;
  const conditions = comparisonsAmong([
    ...freeVariables([premise, ...conclusions]),
    ...fieldsOf(subject),
  ]);
  const isProper = notEqual(subject, defaultValue(subject.sort));

  return conclusions.flatMap((conclusion) => {
    const condition = conditions.find((one) => {
      if (!holds(implies(and([premise, one]), conclusion))) return false;
      return !holds(not(and([premise, one, isProper]))) && !holds(implies(one, conclusion));
    });
    if (condition === undefined) return [];
    return { claim: implies(and([premise, condition]), conclusion), joint };
  });
}

/** Its truth, whether it has some member, or how its first number compares with the subject's. */
function conclusionsOn({ subject, other }: Pair): { conclusions: Term[]; joint: Term[] } {
  if (other.sort === BOOL) return { conclusions: [other, not(other)], joint: [other] };

  if (isSetSort(other.sort)) {
    const element = newVariable("e", elementSort(other.sort));
    const joint = [other, member(element, newVariable("S", other.sort))];
    return { conclusions: [member(element, other), not(member(element, other))], joint };
  }

  const constructors = other.sort === subject.sort ? constructorsOf(other.sort) : [];
  const numbers = constructors
    .flatMap(({ selectors }) => selectors)
    .filter(({ range }) => range === INT);
  const conclusions = numbers.flatMap((selector) => {
    const [before, after] = [subject, other].map((term) => call(selector, [term]));
    const orders = [atMost(before, after), atMost(after, before)];
    return orders.map((order) => implies(isBuiltBy(selector.owner, other), order));
  });
  return { conclusions, joint: [other] };
}

function fieldsOf(subject: Term): Term[] {
  const selectors = constructorsOf(subject.sort).flatMap((constructor) => constructor.selectors);
  return selectors.map((selector) => call(selector, [subject]));
}

function comparisonsAmong(terms: readonly Term[]): Term[] {
  const numbers = terms.filter(({ sort }) => sort === INT);
  const all = (compare: (low: Term, high: Term) => Term): Term[] => {
    return numbers.flatMap((low) =>
      numbers.filter((high) => high !== low).map((high) => compare(low, high)),
    );
  };
  return [TRUE, ...all(atMost), ...all(lessThan)];
}
