/** Loads the prover early only where addresses can be computed with. */
import { outsideFragment } from "../../logic/verdict.js";
import type { Plugin } from "../plugin.js";

export const rangesPlugin: Plugin = {
  async solve(query, context) {
    if (context.addresses.interpretedSorts.length === 0) {
      return outsideFragment("no address can be computed with");
    }
    return (await import("./plugin.js")).arrayProofs.solve(query, context);
  },
};
