/** Lets the other theories see one record where a query has several layers of one location. */
import { isRefusal } from "../../logic/verdict.js";
import type { Plugin } from "../plugin.js";
import { fuseLayers } from "./fusion.js";

export const fusionPlugin: Plugin = {
  async solve(query, context) {
    const fusion = fuseLayers(query, context.budget);
    if (isRefusal(fusion)) return fusion;

    const verdict = await context.solve(fusion.query, context.budget);
    if (verdict.answer !== "sat") return verdict;
    return { ...verdict, model: async (budget) => fusion.split(await verdict.model(budget)) };
  },
};
