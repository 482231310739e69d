/**
 * A slot is a value of which a rule says only what it equals and whether it is allocated. Variables
 * of declared sorts are slots. So are integers, unless they take part in arithmetic and are no
 * addresses. Rigid terms that are compared with slots become further parameters of every predicate.
 */
import { addressOf } from "../../heap/atoms.js";
import { callsOf, cellsOf } from "../../heap/heap.js";
import { Feature, hasFeature } from "../../logic/features.js";
import { hasFreshValues } from "../../logic/fresh-values.js";
import { INT, type Sort } from "../../logic/sorts.js";
import { definitionOf } from "../../logic/symbols.js";
import { isOperation, nil, type Term } from "../../logic/terms.js";
import { freeVariables, subterms } from "../../logic/traversal.js";
import { type Comparison, readComparison } from "../../pure/equalities.js";
import { UnionFind } from "../../pure/union-find.js";
import { isRigid, type NormalRule } from "./normal-rules.js";

export type SlotPair = readonly [number, number];

/** A rule over the numbers of its slots. Those of the predicate's interface come first. */
export interface Skeleton {
  readonly slots: readonly Term[];
  readonly interfaceSize: number;
  readonly equalities: readonly SlotPair[];
  readonly disequalities: readonly SlotPair[];
  /** A layer is known by the sort of its contents. */
  readonly cells: readonly { readonly slot: number; readonly layer: Sort }[];
  /** For each call, the slots that fill the callee's interface. */
  readonly calls: readonly (readonly number[])[];
  /** The slot of nil, for each sort that the system allocates. */
  readonly nils: ReadonlyMap<Sort, number>;
  /** The conjuncts that are not comparisons of slots. */
  readonly residue: readonly Term[];
}

export class Slots {
  /** Integer variables that are compared, or passed one for the other, share their role. */
  private readonly groups = new UnionFind<Term>();
  private readonly arithmetic = new Set<Term>();
  private readonly nils: readonly Term[];
  private readonly rigidTerms: readonly Term[];

  constructor(rules: readonly NormalRule[]) {
    const computed = rules.flatMap((rule) => this.group(rule));
    const addresses = rules.flatMap(({ heap }) => cellsOf(heap).map(addressOf));
    const members = rules.flatMap(({ heap }) => singletonMembers(heap.pure));

    for (const variable of computed) this.arithmetic.add(this.groups.find(variable));
    for (const term of [...addresses, ...members]) this.arithmetic.delete(this.groups.find(term));

    this.nils = [...new Set(addresses.map(({ sort }) => nil(sort)))];
    this.rigidTerms = [...new Set([...this.nils, ...rules.flatMap((rule) => this.rigidIn(rule))])];
  }

  /** Precondition: the variable is local to a rule. */
  has(variable: Term): boolean {
    if (variable.sort !== INT) return hasFreshValues(variable.sort);
    return !this.arithmetic.has(this.groups.find(variable));
  }

  /** What fills the interface of a predicate with these parameters, when it has these operands. */
  interfaceOf(parameters: readonly Term[], operands: readonly Term[]): Term[] {
    return [...operands.filter((_, index) => this.has(parameters[index])), ...this.rigidTerms];
  }

  skeletonOf(rule: NormalRule): Skeleton {
    const { parameters, heap } = rule;
    const outer = this.interfaceOf(parameters, parameters);
    const slots = [...outer, ...heap.existentials.filter((variable) => this.has(variable))];
    const numbers = new Map(slots.map((term, slot) => [term, slot]));
    const slotOf = (term: Term): number => numbers.get(term) as number;

    const comparisons = heap.pure.map((conjunct) => this.comparisonOfSlots(conjunct, rule));
    const pairs = (isEqual: boolean): SlotPair[] =>
      comparisons.flatMap((comparison): SlotPair[] => {
        if (comparison?.isEqual !== isEqual) return [];
        return [[slotOf(comparison.left), slotOf(comparison.right)]];
      });

    return {
      slots,
      interfaceSize: outer.length,
      equalities: pairs(true),
      disequalities: pairs(false),
      cells: cellsOf(heap).map(({ operands: [location, content] }) => {
        return { slot: slotOf(location), layer: content.sort };
      }),
      calls: callsOf(heap).map(({ symbol: predicate, operands }) => {
        return this.interfaceOf(definitionOf(predicate).parameters, operands).map(slotOf);
      }),
      nils: new Map(this.nils.map((term) => [term.sort, slotOf(term)])),
      residue: heap.pure.filter((_, index) => comparisons[index] === undefined),
    };
  }

  /** Joins the groups that the rule connects, and gives the variables that it computes with. */
  private group(rule: NormalRule): Term[] {
    for (const { symbol: predicate, operands } of callsOf(rule.heap)) {
      definitionOf(predicate).parameters.forEach((parameter, index) => {
        if (parameter.sort === INT) this.groups.assumeEqual(parameter, operands[index]);
      });
    }

    const others = rule.heap.pure.filter((conjunct) => {
      const comparison = plainComparison(conjunct, rule);
      if (comparison === undefined) return true;

      const { left, right } = comparison;
      if (rule.locals.has(left) && rule.locals.has(right)) this.groups.assumeEqual(left, right);
      return false;
    });
    return [...freeVariables(others)];
  }

  private comparisonOfSlots(conjunct: Term, rule: NormalRule): Comparison | undefined {
    const comparison = plainComparison(conjunct, rule);
    const fits = (side: Term): boolean => !rule.locals.has(side) || this.has(side);
    return comparison && fits(comparison.left) && fits(comparison.right) ? comparison : undefined;
  }

  private rigidIn(rule: NormalRule): Term[] {
    const sides = rule.heap.pure.flatMap((conjunct) => {
      const comparison = this.comparisonOfSlots(conjunct, rule);
      return comparison === undefined ? [] : [comparison.left, comparison.right];
    });

    return [...sides, ...singletonMembers(rule.heap.pure)].filter((term) => {
      return hasFreshValues(term.sort) && isRigid(term, rule);
    });
  }
}

function plainComparison(conjunct: Term, rule: NormalRule): Comparison | undefined {
  const comparison = readComparison(conjunct);
  if (comparison === undefined || !hasFreshValues(comparison.left.sort)) return undefined;

  const isPlain = (side: Term): boolean => rule.locals.has(side) || isRigid(side, rule);
  return isPlain(comparison.left) && isPlain(comparison.right) ? comparison : undefined;
}

function singletonMembers(conjuncts: readonly Term[]): Term[] {
  const isEntered = (term: Term): boolean =>
    hasFeature(term, Feature.set) && term.kind !== "binder";

  return subterms(conjuncts, isEntered).flatMap((term) => {
    return isOperation(term, "set.singleton") ? term.operands : [];
  });
}
