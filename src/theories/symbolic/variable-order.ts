/**
 * The levels of the variables' bits. Each component has an order of its own, which follows the data
 * flow: variables stay near those that they are compared with or passed for, and the operands of a
 * premise keep the order that was found for its relation.
 */
import type { Budget } from "../../logic/budget.js";
import type { Term } from "../../logic/terms.js";
import { subterms } from "../../logic/traversal.js";
import { arrange } from "./arrangement.js";
import { LEVELS } from "./bdd.js";
import {
  type Clause,
  type Component,
  type Program,
  type Relation,
  variablesIn,
  variablesOfClause,
} from "./clauses.js";
import { comparesLocations } from "./domains.js";

/** Every bit has three adjacent levels, so that relations between tuples can be composed. */
export const Copy = { head: 0, middle: 1, premise: 2 } as const;
export type Copy = (typeof Copy)[keyof typeof Copy];
export const COPIES = 3;

/** The levels of each variable in its `head` copy. */
export type VariableOrder = ReadonlyMap<Term, readonly number[]>;

/** For each relation, chains of positions of parameters that depend on one another. */
type Couplings = Map<Relation, number[][]>;

/** Gives `undefined` if a component has more bits than there are levels. */
export function orderVariables(
  { components }: Program,
  widthOf: (variable: Term) => number,
  budget: Budget,
): VariableOrder | undefined {
  const variableOrder = new Map<Term, number[]>();
  const couplings: Couplings = new Map();

  for (const component of components) {
    const variables = variablesOf(component);
    const bits = variables.reduce((total, variable) => total + widthOf(variable), 0);
    if (bits * COPIES > LEVELS) return undefined;

    const chains = component.flatMap(({ clauses }) => {
      return clauses.flatMap((clause) => chainsOf(clause, couplings));
    });
    const rows = arrange([...chains, ...variables.map((variable) => [variable])], budget);

    let used = 0;
    for (const variable of rows.flat()) {
      const levels = Array.from({ length: widthOf(variable) }, () => COPIES * used++);
      variableOrder.set(variable, levels);
    }
    for (const relation of component) couplings.set(relation, couplingsOf(relation, rows));
  }
  return variableOrder;
}

function variablesOf(component: Component): Term[] {
  const variables = component.flatMap((relation) => [
    ...relation.parameters,
    ...relation.clauses.flatMap((clause) => variablesOfClause(relation, clause)),
  ]);
  return [...new Set(variables)];
}

function chainsOf({ constraints, premises }: Clause, couplings: Couplings): Term[][] {
  const formulas = new Set([...constraints, ...subterms(constraints).filter(comparesLocations)]);

  const ofPremises = premises.flatMap(({ relation, operands }) => {
    const known = couplings.get(relation);
    if (known !== undefined) return known.map((chain) => chain.map((index) => operands[index]));
    return operands.map((operand, index) => [operand, relation.parameters[index]]);
  });
  return [...[...formulas].map((formula) => [formula]), ...ofPremises].map(variablesIn);
}

/** A choice between clauses ties together even parameters that no constraint connects. */
function couplingsOf({ parameters, clauses }: Relation, rows: readonly Term[][]): number[][] {
  const positions = new Map<Term, number>(parameters.map((parameter, index) => [parameter, index]));
  const chains = rows.map((row) => row.flatMap((variable) => positions.get(variable) ?? []));
  return clauses.length > 1 ? [chains.flat()] : chains;
}
