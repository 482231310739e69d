/** Loads the search for models of arrays only where addresses lie on a line. */
import { isLinearSort } from "../../logic/blocks.js";
import { outsideFragment } from "../../logic/verdict.js";
import type { Plugin } from "../plugin.js";

export const arraysPlugin: Plugin = {
  async solve(query, context) {
    if (![...context.addresses.sorts].some(isLinearSort)) {
      return outsideFragment("no address is an integer or a bit-vector");
    }
    return (await import("./models.js")).findModel(query, context);
  },
};
