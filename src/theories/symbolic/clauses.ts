/** A satisfiability problem as Horn clauses over locations and Booleans, with one goal. */
import { addressOf } from "../../heap/atoms.js";
import { callsOf, cellsOf, instantiateHeap, separate } from "../../heap/heap.js";
import type { SymbolicProblem } from "../../heap/problem.js";
import { readHeaps } from "../../heap/reader.js";
import { definitionIn, type PredicateSystem } from "../../heap/rules.js";
import type { Budget } from "../../logic/budget.js";
import { sep } from "../../logic/builders.js";
import { entryOf } from "../../logic/containers.js";
import type { Heap, PointsTo, Predicate, PredicateCall } from "../../logic/heap.js";
import { freshCopies, pairUp } from "../../logic/substitution.js";
import { isNil, type Term, type Variable } from "../../logic/terms.js";
import { conjuncts, freeVariables } from "../../logic/traversal.js";
import { GiveUp, isRefusal } from "../../logic/verdict.js";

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
export function toProgram({ left, system }: SymbolicProblem, budget: Budget): Program {
  const constants = [...system.constants].filter((constant) => !isNil(constant));
  const relations = new Map<Predicate, Relation>();
  const relationOf = (predicate: Predicate): Relation => {
    return entryOf(relations, predicate, () => ({ parameters: [], clauses: [] }));
  };

  const toClause = (heap: Heap, passedOn: readonly Term[]): Clause => {
    const premises = callsOf(heap).map(({ symbol, operands }) => {
      return { relation: relationOf(symbol), operands: [...operands, ...passedOn] };
    });
    return { constraints: conjuncts(heap.pure), premises, cells: cellsOf(heap) };
  };

  for (const { predicate, parameters, rules } of system.members.values()) {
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

  const clauses = left.map((heap) => toClause(inlineLeaves(heap, system, budget), constants));
  const goal = { parameters: [], clauses };
  const components = system.components.map(({ predicates }) => predicates.map(relationOf));
  return { components: [...components, [goal]], goal };
}

/** A shared test such as "is nil" would otherwise put all its operands into one flow class. */
function inlineLeaves(heap: Heap, system: PredicateSystem, budget: Budget): Heap {
  const isLeaf = ({ symbol }: PredicateCall): boolean => {
    const { rules } = definitionIn(system, symbol);
    return rules.length === 1 && callsOf(rules[0]).length === 0;
  };

  budget.check();
  if (!callsOf(heap).some(isLeaf)) return heap;

  const inlined = readHeaps(sep(heap.atoms), budget, { isInlined: isLeaf });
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
