/** A satisfiability problem as Horn clauses over locations and Booleans, with one goal. */
import { addressOf } from "../../heap/atoms.js";
import { callsOf, cellsOf, instantiateHeap, mapTerms, separate } from "../../heap/heap.js";
import type { SymbolicProblem } from "../../heap/problem.js";
import { readHeaps } from "../../heap/reader.js";
import { definitionIn, type PredicateRules, type PredicateSystem } from "../../heap/rules.js";
import type { Budget } from "../../logic/budget.js";
import { sep } from "../../logic/builders.js";
import { entryOf } from "../../logic/containers.js";
import type { Heap, PointsTo, Predicate, PredicateCall } from "../../logic/heap.js";
import { freshCopies, pairUp, substituter } from "../../logic/substitution.js";
import { isNil, type Term, type Variable } from "../../logic/terms.js";
import { conjuncts, freeVariables } from "../../logic/traversal.js";
import { GiveUp, isRefusal } from "../../logic/verdict.js";

/** No two relations share a variable, nil aside. */
export interface Relation {
  /** The goal has none. */
  readonly predicate?: Predicate;
  readonly parameters: Variable[];
  readonly flags: Flag[];
  readonly clauses: Clause[];
}

/** A Boolean parameter that says whether another is allocated. */
export interface Flag {
  /** Of the parameter that it speaks of. */
  readonly position: number;
  readonly isAllocated: Variable;
}

export interface Clause {
  readonly constraints: Term[];
  readonly premises: readonly Premise[];
  readonly cells: readonly PointsTo[];
  /** The case that it comes from, with no call inlined. */
  readonly source: Heap;
  /** The existentials of the inlined calls, in their order. */
  readonly inlined: readonly Variable[];
}

export interface Premise {
  readonly relation: Relation;
  readonly operands: Term[];
}

/** Relations that depend on one another. */
export type Component = readonly Relation[];

export interface Program {
  /** Each comes after those that it depends on. The last holds just the goal. */
  readonly components: readonly Component[];
  /** It has no parameter. The declared constants are variables of its clauses. */
  readonly goal: Relation;
}

/** The constants that definitions mention become further parameters of every predicate. */
export function toProgram({ left, system }: SymbolicProblem, budget: Budget): Program {
  const constants = constantsOf(system);
  const relations = new Map<Predicate, Relation>();
  const relationOf = (predicate: Predicate): Relation => {
    return entryOf(relations, predicate, () => {
      return { predicate, parameters: [], flags: [], clauses: [] };
    });
  };

  const toClause = (source: Heap, heap: Heap, passedOn: readonly Term[]): Clause => {
    const premises = callsOf(heap).map(({ symbol, operands }) => {
      return { relation: relationOf(symbol), operands: [...operands, ...passedOn] };
    });
    const inlined = heap.existentials.slice(source.existentials.length);
    return { constraints: conjuncts(heap.pure), premises, cells: cellsOf(heap), source, inlined };
  };

  for (const { predicate, parameters, rules } of system.members.values()) {
    const originals = [...parameters, ...constants];
    const copies = freshCopies(originals);
    const relation = relationOf(predicate);
    for (const copy of copies) relation.parameters.push(copy);

    for (const rule of rules) {
      const renaming = pairUp(originals, copies);
      const heap = instantiateHeap(inlineLeaves(rule, system, budget), renaming);
      const existentials = heap.existentials.slice(0, rule.existentials.length);
      const rename = substituter(
        new Map([...renaming, ...pairUp(rule.existentials, existentials)]),
      );
      const source = mapTerms({ ...rule, existentials }, rename);
      relation.clauses.push(toClause(source, heap, copies.slice(parameters.length)));
    }
  }

  const clauses = left.map((heap) => toClause(heap, inlineLeaves(heap, system, budget), constants));
  const goal = { parameters: [], flags: [], clauses };
  const components = system.components.map(({ predicates }) => predicates.map(relationOf));
  return { components: [...components, [goal]], goal };
}

export function constantsOf(system: PredicateSystem): Variable[] {
  return [...system.constants].filter((constant) => !isNil(constant));
}

export function isLeaf({ rules }: PredicateRules): boolean {
  return rules.length === 1 && callsOf(rules[0]).length === 0;
}

/** A shared test such as "is nil" would otherwise put all its operands into one flow class. */
function inlineLeaves(heap: Heap, system: PredicateSystem, budget: Budget): Heap {
  const isInlined = ({ symbol }: PredicateCall): boolean => isLeaf(definitionIn(system, symbol));

  budget.check();
  if (!callsOf(heap).some(isInlined)) return heap;

  const inlined = readHeaps(sep(heap.atoms), budget, { isInlined });
  if (isRefusal(inlined)) throw new GiveUp(inlined.reason);
  return separate([{ ...heap, atoms: [] }, ...inlined]);
}

export function clausesOf(relations: readonly Relation[]): Clause[] {
  return relations.flatMap(({ clauses }) => clauses);
}

/** The variables other than nil, in order of first occurrence. */
export function variablesIn(terms: readonly Term[]): Variable[] {
  return [...freeVariables(terms)].filter((variable) => !isNil(variable));
}

/** Those that satisfiability depends on, which what a cell holds is not. */
export function variablesOfClause(relation: Relation, clause: Clause): Variable[] {
  return variablesIn([
    ...relation.parameters,
    ...clause.constraints,
    ...clause.premises.flatMap(({ operands }) => operands),
    ...clause.cells.map(addressOf),
  ]);
}
