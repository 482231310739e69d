/**
 * Satisfiability of symbolic heaps whose predicates carry any data. Invariants refute, and unfolding
 * finds models. See docs/inductive-satisfiability.md.
 */
import { isRefusal } from "../../heaps/conversion.js";
import { inferInvariants } from "../../heaps/invariants/inference.js";
import { readSatisfiability } from "../../heaps/satisfiability.js";
import type { Plugin } from "../plugin.js";
import { modelOfDerivation } from "./model.js";
import { UnfoldingSearch } from "./search.js";

export const unfoldingPlugin: Plugin = {
  async solve({ assertions, layers }, { decide, budget }) {
    const problem = readSatisfiability(assertions, budget);
    if (isRefusal(problem)) return problem;

    const { heaps, system } = problem;
    const invariants = await inferInvariants(system, decide, budget);
    const result = await new UnfoldingSearch(heaps, system, invariants, decide, budget).next(
      budget,
    );
    if (result.answer !== "sat") return result;

    return {
      answer: "sat",
      basis: "candidate",
      model: (later) => modelOfDerivation(result, layers, decide, later),
    };
  },
};
