/** `slsmt check --recheck`: none of slsmt's own procedures decides a side condition. */
import { Feature } from "../logic/features.js";
import { type PluginRow, PLUGINS } from "./plugins.js";

export type Rechecker = "z3" | "cvc5";

const SETS_AS_ARRAYS: PluginRow = {
  name: "sets-as-arrays",
  needs: Feature.set,
  refuses: Feature.spatial | Feature.polymorphic,
  load: async () => (await import("../theories/pass-through/sets-as-arrays.js")).setsAsArraysPlugin,
};

/** Precondition: the solver is the backend. */
export function rowsOfRechecker(solver: Rechecker): PluginRow[] {
  const rowNamed = (wanted: string): PluginRow => PLUGINS.find(({ name }) => name === wanted)!;
  const collections = { ...rowNamed("cvc5-extensions"), needs: Feature.bag | Feature.set };
  return [rowNamed("pass-through"), solver === "cvc5" ? collections : SETS_AS_ARRAYS];
}
