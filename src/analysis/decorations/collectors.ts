/**
 * A set parameter is a collector if every rule makes it a union of singletons of slots and of
 * collectors of its calls. Its value is then the set of slots that a derivation puts into it.
 * Collectors are found as a greatest fixed point: assume that all set parameters are, and drop those
 * that some rule fails to define.
 */
import { contentOf } from "../../heap/atoms.js";
import { callsOf, cellsOf } from "../../heap/heap.js";
import type { Budget } from "../../logic/budget.js";
import type { Predicate } from "../../logic/heap.js";
import { isSetSort } from "../../logic/sorts.js";
import { definitionOf } from "../../logic/symbols.js";
import { isOperation, type Term } from "../../logic/terms.js";
import { freeVariables, subterms } from "../../logic/traversal.js";
import type { NormalRule } from "./normal-rules.js";
import type { Skeleton } from "./slots.js";

/** Some collectors of one predicate, a bit for each. */
export type CollectorSet = number;

const MOST_COLLECTORS = 30;

/** What a rule puts into the collectors of its predicate. */
export interface Collection {
  /** For each slot, the collectors that have it as a singleton. */
  readonly direct: readonly CollectorSet[];
  /** For each call and each collector of the callee, the collectors that include it. */
  readonly inherited: readonly (readonly CollectorSet[])[];
  /** The conjuncts that this accounts for. */
  readonly definitions: ReadonlySet<Term>;
  /** False if the rule also equates two collectors of calls, or stores a set in a cell. */
  readonly isExact: boolean;
}

/** A slot, or the variable that stands for a collector of a call. */
type Source = Term;

export class Collectors {
  private readonly dropped = new Set<Term>();

  constructor(rules: ReadonlyMap<NormalRule, Skeleton>, budget: Budget) {
    for (let before = -1; before < this.dropped.size;) {
      before = this.dropped.size;

      for (const [rule, skeleton] of rules) {
        budget.tick();
        const sets = rule.parameters.filter(({ sort }) => isSetSort(sort));
        if (sets.length === 0) continue;

        const { sources } = this.define(rule, skeleton);
        sets.forEach((set, index) => {
          if (!sources.has(set) || index >= MOST_COLLECTORS) this.dropped.add(set);
        });
      }
    }
  }

  get areAllSetParameters(): boolean {
    return this.dropped.size === 0;
  }

  /** The operands that a call passes for collectors. */
  among(predicate: Predicate, operands: readonly Term[]): Term[] {
    const { parameters } = definitionOf(predicate);
    return operands.filter(({ sort }, index) => {
      return isSetSort(sort) && !this.dropped.has(parameters[index]);
    });
  }

  collectionOf(rule: NormalRule, skeleton: Skeleton): Collection {
    const { sources, definitions } = this.define(rule, skeleton);
    const own = this.among(rule.predicate, rule.parameters);
    const membershipOf = (source: Source): CollectorSet =>
      own.reduce((all, set, bit) => (sources.get(set)?.has(source) ? all | (1 << bit) : all), 0);

    const passed = this.passedBy(rule);
    const stored = freeVariables(cellsOf(rule.heap).map(contentOf));
    return {
      direct: skeleton.slots.map(membershipOf),
      inherited: passed.map((sets, call) =>
        sets.map((set, index) => (isFirstUse(passed, call, index) ? membershipOf(set) : 0)),
      ),
      definitions,
      isExact:
        passed.every((sets, call) => sets.every((_, index) => isFirstUse(passed, call, index))) &&
        ![...stored].some((variable) => isSetSort(variable.sort)),
    };
  }

  private passedBy({ heap }: NormalRule): Term[][] {
    return callsOf(heap).map(({ symbol: predicate, operands }) => this.among(predicate, operands));
  }

  /** Reads equations as definitions, each of a variable that has none yet, until none is left. */
  private define(
    rule: NormalRule,
    { slots, residue }: Skeleton,
  ): { sources: Map<Term, ReadonlySet<Source>>; definitions: Set<Term> } {
    const sources = new Map<Term, ReadonlySet<Source>>();
    for (const set of this.passedBy(rule).flat()) sources.set(set, new Set([set]));

    const definitions = new Set<Term>();
    const defines = (variable: Term, union: Term): boolean => {
      if (!rule.locals.has(variable) || sources.has(variable)) return false;

      const parts = sourcesOfUnion(union, slots, sources);
      if (parts !== undefined) sources.set(variable, parts);
      return parts !== undefined;
    };

    const equations = residue.filter((conjunct) => {
      return isOperation(conjunct, "=") && isSetSort(conjunct.operands[0].sort);
    });
    for (let before = -1; before < definitions.size;) {
      before = definitions.size;

      for (const equation of equations) {
        const [left, right] = equation.operands;
        if (defines(left, right) || defines(right, left)) definitions.add(equation);
      }
    }
    return { sources, definitions };
  }
}

/** The caller's collectors that include any of these collectors of a callee. */
export function inherit(
  membership: CollectorSet,
  includers: readonly CollectorSet[],
): CollectorSet {
  return includers.reduce((all, own, bit) => ((membership >> bit) & 1 ? all | own : all), 0);
}

function isFirstUse(passed: readonly (readonly Term[])[], call: number, index: number): boolean {
  const set = passed[call][index];
  return (
    passed.findIndex((sets) => sets.includes(set)) === call && passed[call].indexOf(set) === index
  );
}

function sourcesOfUnion(
  union: Term,
  slots: readonly Term[],
  known: ReadonlyMap<Term, ReadonlySet<Source>>,
): Set<Source> | undefined {
  const isUnion = (term: Term): boolean => isOperation(term, "set.union");
  const sources = new Set<Source>();

  for (const part of subterms([union], isUnion)) {
    if (isUnion(part) || isOperation(part, "set.empty")) continue;

    const isSlot = isOperation(part, "set.singleton") && slots.includes(part.operands[0]);
    const own = isSlot ? part.operands : known.get(part);
    if (own === undefined) return undefined;
    for (const source of own) sources.add(source);
  }
  return sources;
}
