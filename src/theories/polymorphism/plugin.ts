/**
 * An assertion with sort parameters holds at every sort. Some of its instances may refute the query,
 * but no number of them shows that it has a model.
 */
import { tuplesOf } from "../../logic/containers.js";
import { Feature, featuresOfSort, hasFeature } from "../../logic/features.js";
import { instantiateSorts } from "../../logic/polymorphism.js";
import { sortParametersOf } from "../../logic/sort-parameters.js";
import { applySort, BOOL, newSortSymbol, type Sort } from "../../logic/sorts.js";
import { isOperation, type Term } from "../../logic/terms.js";
import { conjuncts, subterms, variablesBoundIn } from "../../logic/traversal.js";
import { incomplete } from "../../logic/verdict.js";
import type { Plugin } from "../plugin.js";

const UNREFUTED = incomplete(
  "an assertion with a sort parameter speaks of all sorts, and those tried do not refute it",
);

/** The second round also has the sorts that the first has brought in. */
const ROUNDS = 2;
const MOST_INSTANCES = 500;

export const polymorphismPlugin: Plugin = {
  async solve(query, { solve, budget }) {
    const formulas = conjuncts(query.assertions);
    const ground = formulas.filter((formula) => !hasFeature(formula, Feature.polymorphic));
    const general = formulas.filter((formula) => isOperation(formula, "par"));
    const anySort = applySort(newSortSymbol("uninterpreted", "Any"));

    let instances: Term[] = [];
    for (let round = 0; round < ROUNDS; round++) {
      const sorts = [...new Set([...groundSortsIn([...formulas, ...instances]), BOOL, anySort])];
      instances = general.flatMap(({ operands }) => instancesOf(operands[0], sorts));

      const verdict = await solve({ ...query, assertions: [...ground, ...instances] }, budget);
      if (verdict.answer === "unsat") return verdict;
    }
    return UNREFUTED;
  },
};

function sortsIn(roots: readonly Term[]): Sort[] {
  const terms = subterms(roots);
  const sorts = new Set([...terms, ...variablesBoundIn(terms)].map(({ sort }) => sort));
  for (const sort of sorts) for (const operand of sort.operands) sorts.add(operand);
  return [...sorts];
}

function groundSortsIn(roots: readonly Term[]): Sort[] {
  return sortsIn(roots).filter((sort) => (featuresOfSort(sort) & Feature.polymorphic) === 0);
}

function instancesOf(body: Term, sorts: readonly Sort[]): Term[] {
  const parameters = sortParametersOf(sortsIn([body]));
  const choices = sorts.slice(0, Math.floor(MOST_INSTANCES ** (1 / parameters.length)));

  return (
    tuplesOf(
      parameters.map(() => choices),
      MOST_INSTANCES,
    ) ?? []
  ).map((tuple) => {
    const chosen = new Map(parameters.map((parameter, index) => [parameter, tuple[index]]));
    return instantiateSorts({ parameters: [], body }, chosen).body;
  });
}
