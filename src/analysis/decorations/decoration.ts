/**
 * A decoration is what one complete unfolding of a predicate says about its interface: which slots
 * are equal, distinct, allocated and collected. All else in the unfolding can be given fresh values,
 * so this is all that its satisfiability in any context depends on.
 */
import { equal, notEqual } from "../../logic/builders.js";
import type { Sort } from "../../logic/sorts.js";
import type { Term } from "../../logic/terms.js";
import { valueAt } from "../../pure/arithmetic/linear.js";
import type { CollectorSet } from "./collectors.js";
import type { SlotPair } from "./slots.js";
import type { AnalysedRule } from "./system.js";

/** A class of equal slots is known by its least member, its leader. */
export interface InterfaceFacts {
  /** For each slot of the interface, its leader. */
  readonly leaders: readonly number[];
  /** Between leaders, without those that allocation implies. */
  readonly disequalities: readonly SlotPair[];
  /** For each slot, the layer in which it is allocated. */
  readonly layers: readonly (Sort | undefined)[];
  readonly memberships: readonly CollectorSet[];
  /**
   * All that follows, as a square of bits with equalities below the diagonal and disequalities above
   * it, and then a row for each layer.
   */
  readonly facts: Int32Array;
}

export interface Decoration extends InterfaceFacts {
  /** Every way to obtain it. Only an exhaustive fixpoint fills this in. */
  readonly productions: Production[];
  /** The smallest derivation that has been met. */
  witness: Derivation;
  isSubsumed: boolean;
}

/** A rule with a decoration for each of its calls. */
export interface Production {
  readonly rule: AnalysedRule;
  readonly children: readonly Decoration[];
  /** For each slot of the rule, its leader. */
  readonly leaders: readonly number[];
  readonly hidden: readonly HiddenClass[];
}

/** A class of a rule's slots that has none of the interface. */
export interface HiddenClass {
  readonly leader: number;
  readonly layer: Sort | undefined;
  readonly membership: CollectorSet;
  /** The leaders in the interface from which it must differ. */
  readonly apartFrom: readonly number[];
}

/** A tree of productions. Subtrees may be shared. */
export interface Derivation {
  readonly production: Production;
  readonly children: readonly Derivation[];
  /** The values of the predicate's counters. */
  readonly counters: readonly bigint[];
  /** The number of nodes in the tree. */
  readonly size: number;
  /** The number of those that have a cell, or are above one that has. A model needs no others. */
  readonly allocatingSize: number;
}

export function derive(production: Production, children: readonly Derivation[]): Derivation {
  const { outputs } = production.rule.counting;
  const counters = outputs.map((output) => {
    const inputs = inputsOf(production, children);
    return valueAt(output, inputs);
  });

  const size = children.reduce((total, child) => total + child.size, 1);
  const below = children.reduce((total, child) => total + child.allocatingSize, 0);
  const allocates = below > 0 || production.rule.skeleton.cells.length > 0;
  return { production, children, counters, size, allocatingSize: allocates ? below + 1 : 0 };
}

/** The values that the children give to the rule's unknowns for their counters. */
export function inputsOf({ rule }: Production, children: readonly Derivation[]): Map<Term, bigint> {
  return new Map(
    rule.counting.inputs.flatMap((inputs, call) => {
      return inputs.map((input, index) => [input, children[call].counters[index]] as const);
    }),
  );
}

/** Whether the first fits every context that the second fits, collectors and counters aside. */
export function subsumes(general: InterfaceFacts, special: InterfaceFacts): boolean {
  return general.facts.every((word, index) => (word & ~special.facts[index]) === 0);
}

/** The equalities and disequalities of a decoration, with these terms in its slots. */
export function comparisonsOf(
  { leaders, disequalities }: InterfaceFacts,
  terms: readonly Term[],
): Term[] {
  return [
    ...leaders.map((leader, slot) => equal(terms[leader], terms[slot])),
    ...disequalities.map(([one, other]) => notEqual(terms[one], terms[other])),
  ];
}

/** One slot for each cell that the interface names, with its layer. */
export function allocatedLeaders({ leaders, layers }: InterfaceFacts): [number, Sort][] {
  return layers.flatMap((layer, slot): [number, Sort][] => {
    return layer !== undefined && leaders[slot] === slot ? [[slot, layer]] : [];
  });
}
