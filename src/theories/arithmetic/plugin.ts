/** Spares the side conditions of other plugins a backend, where they are small and linear. */
import { decideInProcess } from "../../pure/arithmetic/decide.js";
import type { Plugin } from "../plugin.js";

export const arithmeticPlugin: Plugin = {
  solve: ({ assertions }, { budget }) => Promise.resolve(decideInProcess(assertions, budget)),
};
