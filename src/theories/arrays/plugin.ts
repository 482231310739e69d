/** Loads the search for models of arrays only where addresses are integers. */
import { INT } from "../../logic/sorts.js";
import { outsideFragment } from "../../logic/verdict.js";
import type { Plugin } from "../plugin.js";

export const arraysPlugin: Plugin = {
  async solve(query, context) {
    if (!context.addresses.sorts.has(INT)) return outsideFragment("no address is an integer");
    return (await import("./models.js")).findModel(query, context);
  },
};
