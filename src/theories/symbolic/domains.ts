/**
 * How many values each location variable needs. Variables that are compared with or passed for one
 * another form a flow class. Nothing relates two classes, so each has values of its own, and 0 is nil.
 *
 * If no two variables of a class are ever required to differ, one value besides nil is enough:
 * merging all others keeps every equality and every comparison with nil. Otherwise the class gets
 * as many as one clause has variables in it. Going down a derivation, each clause can then give
 * its new locations values that its other variables do not have.
 */
import type { Budget } from "../../logic/budget.js";
import { BOOL } from "../../logic/sorts.js";
import { isOperation, type Term } from "../../logic/terms.js";
import { subterms } from "../../logic/traversal.js";
import { UnionFind } from "../../pure/union-find.js";
import { clausesOf, type Program, variablesIn, variablesOfClause } from "./clauses.js";

/** The representative of a variable's flow class. */
export type FlowClasses = (variable: Term) => Term;

export function flowClassesOf({ components }: Program, budget: Budget): FlowClasses {
  const classes = new UnionFind<Term>();
  const join = (terms: readonly Term[]): void => {
    budget.tick();
    const variables = variablesIn(terms).filter(({ sort }) => sort !== BOOL);
    for (const variable of variables) classes.assumeEqual(variables[0], variable);
  };

  for (const { constraints, premises } of clausesOf(components.flat())) {
    for (const { operands } of subterms(constraints).filter(comparesLocations)) join(operands);
    for (const { relation, operands } of premises) {
      operands.forEach((operand, index) => join([operand, relation.parameters[index]]));
    }
  }
  return (variable) => classes.find(variable);
}

export function comparesLocations(term: Term): boolean {
  const isComparison = isOperation(term, "=") || isOperation(term, "distinct");
  return isComparison && term.operands[0].sort !== BOOL;
}

/** The number of bits for each variable. Precondition: separation is stated in the constraints. */
export function widthsOf(
  { components }: Program,
  classOf: FlowClasses,
  budget: Budget,
): (variable: Term) => number {
  const relations = components.flat();
  const constraints = clausesOf(relations).flatMap((clause) => clause.constraints);
  const sizes = new Map(toldApart(constraints).map((variable) => [classOf(variable), 1]));

  for (const relation of relations) {
    for (const clause of relation.clauses) {
      budget.check();
      const counts = new Map<Term, number>();

      for (const flowClass of variablesOfClause(relation, clause).map(classOf)) {
        const count = (counts.get(flowClass) ?? 0) + 1;
        counts.set(flowClass, count);
        if (count > (sizes.get(flowClass) ?? Infinity)) sizes.set(flowClass, count);
      }
    }
  }
  return (variable) => (sizes.get(classOf(variable)) ?? 1).toString(2).length;
}

/** A variable from each comparison that may require two variables to differ. */
function toldApart(constraints: readonly Term[]): Term[] {
  const asserted = new Set(constraints);
  const denied = new Set<Term>();
  const found: Term[] = [];

  for (const term of subterms(constraints).toReversed()) {
    const [isAsserted, isDenied] = [asserted.has(term), denied.has(term)];

    if (comparesLocations(term)) {
      const variables = variablesIn(term.operands);
      const mayDiffer = isOperation(term, "=") ? isDenied : isAsserted;
      if (mayDiffer && variables.length > 1) found.push(variables[0]);
      continue;
    }

    const keepsPolarity = isOperation(term, "and") || isOperation(term, "or");
    const flipsPolarity = isOperation(term, "not");
    for (const operand of term.operands) {
      if (keepsPolarity ? isAsserted : !flipsPolarity || isDenied) asserted.add(operand);
      if (keepsPolarity ? isDenied : !flipsPolarity || isAsserted) denied.add(operand);
    }
  }
  return found;
}
