/**
 * A script often declares a map and asserts that it equals a lambda. To us both are arrays, but
 * cvc5 cannot equate an array with a lambda. So the lambda takes the constant's place.
 */
import type { BackendSatisfiable } from "../../backend/backend.js";
import { constantsOfDefinitions, reachableDefinitions } from "../../logic/call-graph.js";
import { isLambda, reduceApplications } from "../../logic/lambdas.js";
import { printDefineFun, printTerm } from "../../logic/printer.js";
import { substitute, type Substitution } from "../../logic/substitution.js";
import { isOperation, type Term, type Variable } from "../../logic/terms.js";
import { conjuncts, freeVariables } from "../../logic/traversal.js";

export function withoutNamedMaps(assertions: readonly Term[]): {
  formulas: Term[];
  maps: Substitution;
} {
  const beyondReach = constantsOfDefinitions(reachableDefinitions(assertions));
  const maps = new Map<Variable, Term>();
  const rest: Term[] = [];

  for (const formula of conjuncts(assertions)) {
    const naming = isOperation(formula, "=")
      ? namingIn(formula.operands.map((side) => expand(side, maps)))
      : undefined;
    if (naming === undefined || beyondReach.has(naming[0])) {
      rest.push(formula);
      continue;
    }

    for (const [name, lambda] of maps) maps.set(name, expand(lambda, new Map([naming])));
    maps.set(...naming);
  }
  return { formulas: rest.map((formula) => expand(formula, maps)), maps };
}

function namingIn(sides: readonly Term[]): [Variable, Term] | undefined {
  const name = sides.find((side) => side.kind === "variable");
  const lambda = sides.find(isLambda);
  return name && lambda && !freeVariables([lambda]).has(name) ? [name, lambda] : undefined;
}

function expand(term: Term, maps: Substitution): Term {
  return maps.size === 0 ? term : reduceApplications(substitute(term, maps));
}

/** The same model, in which each named map has its lambda as its value. */
export function withNamedMaps(found: BackendSatisfiable, maps: Substitution): BackendSatisfiable {
  const expandAll = (terms: readonly Term[]): Term[] => terms.map((term) => expand(term, maps));

  return {
    ...found,
    values: (terms, budget) => found.values(expandAll(terms), budget),

    async model(budget) {
      const model = await found.model(budget);
      return { ...model, constants: new Map([...model.constants, ...maps]) };
    },

    async printValues(terms, notation, budget) {
      const expanded = expandAll(terms);
      const texts = await found.printValues(
        expanded.filter((term) => !isLambda(term)),
        notation,
        budget,
      );
      return expanded.map((term) =>
        isLambda(term) ? printTerm(term, notation, budget) : texts.shift()!,
      );
    },

    async printDefinitions(symbols, notation, budget) {
      const others = symbols.filter((symbol) => symbol.kind !== "variable" || !maps.has(symbol));
      const named = [...maps].map(([name, lambda]) => {
        return printDefineFun(
          notation.variable(name),
          [],
          name.sort,
          printTerm(lambda, notation, budget),
          notation,
        );
      });
      return [...(await found.printDefinitions(others, notation, budget)), ...named];
    },
  };
}
