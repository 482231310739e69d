/** Whether a concrete heap satisfies a formula of the example verifier, by search and without the solver. */
import { atomsOf } from "slsmt";
import { evaluate } from "./interpreter.js";

const GUESS = 6;

/** `values` is by the names of variables, and `heap` has the array of fields of each location. */
export function satisfies(predicates, formula, values, heap) {
  const locations = new Set(["null", "elsewhere", ...heap.keys()]);
  for (const value of [...values.values(), ...[...heap.values()].flat()]) {
    if (typeof value === "string") locations.add(value);
  }
  const domains = { Loc: [...locations], Int: [-1, 0, 1, 2], Bool: [false, true] };

  const lookUp = (scope) => (name) => scope.get(name).value;
  const valueOf = (term, scope) => evaluate(term, lookUp(scope));
  const equation = (term, scope, variable) => {
    return {
      term: ["=", term, "?"],
      scope: { get: (name) => (name === "?" ? variable : scope.get(name)) },
    };
  };

  /** The goals are conjoined, and their cells are separate and make up the heap. */
  function solve(goals, heap, unfoldings) {
    if (goals.length === 0) return heap.size === 0;

    const easy = goals.findIndex((goal) => rankOf(goal) <= 1);
    const ranks = easy < 0 ? goals.map(rankOf) : [];
    const position = easy < 0 ? ranks.indexOf(Math.min(...ranks)) : easy;
    if (ranks[position] === GUESS && heap.size > 0) return false;

    const { term, scope } = goals[position];
    const others = goals.toSpliced(position, 1);
    const next = (added, rest = heap, left = unfoldings) =>
      solve([...added, ...others], rest, left);
    const [head, ...operands] = typeof term === "string" ? [term] : term;

    if (head === "and" || head === "sep") return next(operands.map((term) => ({ term, scope })));
    if (head === "or") return operands.some((term) => next([{ term, scope }]));
    if (head === "sep.emp") return next([]);
    if (head === "exists") {
      const variables = operands[0].map(([name, sort]) => [name, { sort }]);
      return next([{ term: operands[1], scope: new Map([...scope, ...variables]) }]);
    }

    if (head === "pto") {
      const [address, [, ...fields]] = operands;
      return [...heap].some(([location, contents]) => {
        if ((valueOf(address, scope) ?? location) !== location) return false;
        const equations = [address, ...fields].map((term, at) => {
          return equation(term, scope, { value: [location, ...contents][at] });
        });
        return next(equations, new Map([...heap].filter(([other]) => other !== location)));
      });
    }

    if (predicates.has(head)) {
      const { parameters, body } = predicates.get(head);
      const variables = parameters.map(([, sort], at) => scope.get(operands[at]) ?? { sort });
      const inner = new Map(parameters.map(([name], at) => [name, variables[at]]));
      const equations = variables
        .map((variable, at) => equation(operands[at], scope, variable))
        .filter((_, at) => !scope.has(operands[at]));
      const added = [...equations, { term: body, scope: inner }];
      return unfoldings > 0 && next(added, heap, unfoldings - 1);
    }

    const truth = valueOf(term, scope);
    if (truth !== undefined) return truth && next([]);

    const variable = openVariablesOf(term, scope)[0];
    const solution = solutionOf(term, scope);
    const holds = (solution === undefined ? domains[variable.sort] : [solution]).some((value) => {
      variable.value = value;
      return next([{ term, scope }]);
    });
    variable.value = undefined;
    return holds;
  }

  function openVariablesOf(term, scope) {
    const variables = atomsOf(term).map((atom) => scope.get(atom));
    return variables.filter((variable) => variable !== undefined && variable.value === undefined);
  }

  /** The value of the one open variable, if the term equates it with a value. */
  function solutionOf(term, scope) {
    if (term[0] !== "=" || term.length !== 3) return undefined;
    const known = (one, other) => (typeof one === "string" ? valueOf(other, scope) : undefined);
    return known(term[1], term[2]) ?? known(term[2], term[1]);
  }

  /** What needs no choice goes first, and guessing a value last. */
  function rankOf({ term, scope }) {
    const head = typeof term === "string" ? term : term[0];
    if (["and", "sep", "sep.emp", "exists"].includes(head)) return 0;
    if (head === "pto") return valueOf(term[1], scope) === undefined ? 4 : 2;
    if (head === "or") return 3;
    if (predicates.has(head)) return 5;
    return (valueOf(term, scope) ?? solutionOf(term, scope)) === undefined ? GUESS : 1;
  }

  const scope = new Map([...values].map(([name, value]) => [name, { value }]));
  return solve([{ term: formula, scope }], heap, 10 * heap.size + 10);
}
