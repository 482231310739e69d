/** A predicate and all that it calls, read as slots, collectors and counters. Computed once. */
import { addressOf } from "../../heap/atoms.js";
import { perPredicate, type Scope } from "../../heap/definitions.js";
import { cellsOf, isExact } from "../../heap/heap.js";
import { definitionIn, symbolicSystemOf } from "../../heap/rules.js";
import { hasFreshValues } from "../../logic/fresh-values.js";
import type { Predicate, PredicateCall } from "../../logic/heap.js";
import { definitionOf } from "../../logic/symbols.js";
import type { Term } from "../../logic/terms.js";
import { isRefusal, outsideFragment, type Unknown } from "../../logic/verdict.js";
import type { Linear } from "../../pure/arithmetic/linear.js";
import { type Collection, Collectors } from "./collectors.js";
import { Counters, type Counting } from "./counters.js";
import { collectsOwnCells, followsFromSeparation } from "./disjointness.js";
import { CounterBounds } from "./guards.js";
import { type NormalRule, normalRules } from "./normal-rules.js";
import { type Skeleton, Slots } from "./slots.js";

export interface AnalysedRule extends NormalRule {
  readonly skeleton: Skeleton;
  readonly collection: Collection;
  readonly counting: Counting;
}

/** The operands of a call, by the roles of their parameters. */
export interface Roles {
  readonly slots: readonly Term[];
  readonly collectors: readonly Term[];
  readonly counters: readonly Linear[];
}

export interface AnalysedSystem {
  readonly root: Predicate;
  readonly predicates: readonly Predicate[];
  /** Callees first. */
  readonly rules: readonly AnalysedRule[];
  /** If false, some constraint has been dropped, and the analysis admits more than the rules do. */
  readonly isExact: boolean;
  /** Whether some rule allows cells that it does not list. */
  readonly isOpen: boolean;
  rolesOf(call: PredicateCall): Roles;
}

/** The cells of a rule are kept apart pair by pair, in one step that no time limit can interrupt. */
const MOST_CELLS = 500;

export const analysedSystem = perPredicate(analyse);

function analyse(root: Predicate, scope: Scope): AnalysedSystem | Unknown {
  const { budget } = scope;
  const system = symbolicSystemOf([root], scope);
  if (isRefusal(system)) return system;

  const normal = system.components
    .flatMap(({ predicates }) => predicates)
    .flatMap((predicate) => normalRules(definitionIn(system, predicate), budget));
  const cells = normal.flatMap(({ heap }) => cellsOf(heap));
  if (!cells.every((cell) => hasFreshValues(addressOf(cell).sort))) {
    return outsideFragment(
      "a predicate allocates locations that are neither integers nor of a declared sort",
    );
  }
  if (normal.some(({ heap }) => cellsOf(heap).length > MOST_CELLS)) {
    return outsideFragment("a rule has too many cells for decorations");
  }

  const slots = new Slots(normal);
  const skeletons = new Map(normal.map((rule) => [rule, slots.skeletonOf(rule)]));
  const collectors = new Collectors(skeletons, budget);
  const counters = new Counters(system, skeletons, slots, budget);

  const rules = [...skeletons].map(([rule, skeleton]) => {
    budget.check();
    const collection = collectors.collectionOf(rule, skeleton);
    return { ...rule, skeleton, collection, counting: counters.countingOf(rule, skeleton) };
  });
  const bounds = new CounterBounds(new Map(rules.map((rule) => [rule, rule.counting])), budget);

  const areMembersCells = rules.every((rule) => collectsOwnCells(rule.collection, rule.skeleton));
  const isImplied = (rule: NormalRule, conjunct: Term): boolean =>
    bounds.implies(rule, conjunct) ||
    (areMembersCells && followsFromSeparation(conjunct, rule, collectors));

  return {
    root,
    predicates: [...system.members.keys()],
    rules,
    isExact: collectors.areAllSetParameters && rules.every((rule) => isCaptured(rule, isImplied)),
    isOpen: rules.some(({ heap }) => !isExact(heap)),
    rolesOf: ({ symbol: predicate, operands }) => ({
      slots: slots.interfaceOf(definitionOf(predicate).parameters, operands),
      collectors: collectors.among(predicate, operands),
      counters: counters.of(predicate, operands),
    }),
  };
}

function isCaptured(
  rule: AnalysedRule,
  isImplied: (rule: NormalRule, conjunct: Term) => boolean,
): boolean {
  const { skeleton, collection, counting } = rule;
  const isAccountedFor = (conjunct: Term): boolean =>
    collection.definitions.has(conjunct) ||
    counting.equations.has(conjunct) ||
    isImplied(rule, conjunct);

  return collection.isExact && counting.isExact && skeleton.residue.every(isAccountedFor);
}
