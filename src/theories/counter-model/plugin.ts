import type { Plugin } from "../plugin.js";
import { CounterModelSearch } from "./search.js";

export const counterModelPlugin: Plugin = {
  solve: (query, context) => new CounterModelSearch(query, context).run(context.budget),
};
