/** A satisfiability problem as Horn clauses over locations and Booleans, with one goal. */
import { definitionIn, type PredicateSystem, unfoldCall } from "../../heap/predicates.js";
import type { SatisfiabilityProblem } from "../../heap/satisfiability.js";
import {
  instantiateHeap,
  type PointsTo,
  type PredicateCall,
  separate,
  type SymbolicHeap,
} from "../../heap/symbolic-heap.js";
import type { Budget } from "../../logic/budget.js";
import { entryOf } from "../../logic/containers.js";
import { freshCopies, pairUp } from "../../logic/substitution.js";
import type { RecursiveFunction } from "../../logic/symbols.js";
import { isNil, type Term, type Variable } from "../../logic/terms.js";
import { conjuncts, freeVariables } from "../../logic/traversal.js";

/** No two relations share a variable, nil aside. */
export interface Relation {
  readonly parameters: Variable[];
  readonly clauses: Clause[];
}

export interface Clause {
  readonly constraints: Term[];
  readonly premises: readonly Premise[];
  readonly cells: readonly PointsTo[];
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
export function toProgram({ heaps, system }: SatisfiabilityProblem, budget: Budget): Program {
  const constants = [...system.constants].filter((constant) => !isNil(constant));
  const relations = new Map<RecursiveFunction, Relation>();
  const relationOf = (predicate: RecursiveFunction): Relation => {
    return entryOf(relations, predicate, () => ({ parameters: [], clauses: [] }));
  };

  const toClause = (heap: SymbolicHeap, passedOn: readonly Term[]): Clause => {
    const premises = heap.calls.map(({ predicate, operands }) => {
      return { relation: relationOf(predicate), operands: [...operands, ...passedOn] };
    });
    return { constraints: conjuncts(heap.pure), premises, cells: heap.cells };
  };

  for (const { predicate, parameters, rules } of system.definitions.values()) {
    const originals = [...parameters, ...constants];
    const copies = freshCopies(originals);
    const relation = relationOf(predicate);
    for (const copy of copies) relation.parameters.push(copy);

    for (const rule of rules) {
      const renamed = instantiateHeap(
        inlineLeaves(rule, system, budget),
        pairUp(originals, copies),
      );
      relation.clauses.push(toClause(renamed, copies.slice(parameters.length)));
    }
  }

  const clauses = heaps.map((heap) => toClause(inlineLeaves(heap, system, budget), constants));
  const goal = { parameters: [], clauses };
  const components = system.components.map(({ predicates }) => predicates.map(relationOf));
  return { components: [...components, [goal]], goal };
}

/** A shared test such as "is nil" would otherwise put all its operands into one flow class. */
function inlineLeaves(heap: SymbolicHeap, system: PredicateSystem, budget: Budget): SymbolicHeap {
  const isLeaf = ({ predicate }: PredicateCall): boolean => {
    const { rules } = definitionIn(system, predicate);
    return rules.length === 1 && rules[0].calls.length === 0;
  };

  budget.check();
  const bodies = heap.calls.filter(isLeaf).flatMap((call) => unfoldCall(system, call));
  return separate([{ ...heap, calls: heap.calls.filter((call) => !isLeaf(call)) }, ...bodies]);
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
    ...clause.cells.map(({ location }) => location),
  ]);
}
