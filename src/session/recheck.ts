/** `slsmt check --recheck`: none of slsmt's own procedures decides a side condition. */
import { Feature } from "../logic/features.js";
import { type PluginRow, PLUGINS } from "./plugins.js";

export type Rechecker = "z3" | "cvc5";

/** Precondition: the solver is the backend. z3's sets are arrays, which may be infinite. */
export function rowsOfRechecker(solver: Rechecker): PluginRow[] {
  const rowNamed = (wanted: string): PluginRow => PLUGINS.find(({ name }) => name === wanted)!;
  const collections = { ...rowNamed("cvc5-extensions"), needs: Feature.bag | Feature.set };
  return [rowNamed("pass-through"), ...(solver === "cvc5" ? [collections] : [])];
}
