/** Lets the other theories see a declared location sort where addresses are only compared and stored. */
import { outsideFragment } from "../../logic/verdict.js";
import type { Plugin } from "../plugin.js";

export const addressesPlugin: Plugin = {
  async solve(query, context) {
    if (context.addresses.interpretedSorts.length === 0) {
      return outsideFragment("the location sorts are declared ones");
    }
    return (await import("./procedure.js")).solveRenamed(query, context);
  },
};
