/** The searches that workers run. Each differs from what the main thread does. */
import type { BackendChoice } from "../../backend/backend.js";
import { findOnPath } from "../../backend/programs.js";
import { Feature, hasFeature } from "../../logic/features.js";
import type { Query } from "../../theories/plugin.js";
import type { PluginRow } from "../plugins.js";

export interface Search {
  /** The one plugin that gets the query. Without it, the whole dispatch table does. */
  readonly plugin?: keyof typeof LONE_PLUGINS;
  readonly backend: BackendChoice;
}

const LONE_PLUGINS = {
  "counter-model": async () =>
    (await import("../../theories/induction/plugin.js")).counterModelsAlone,
  proof: async () => (await import("../../theories/induction/plugin.js")).proofsAlone,
};

/** The most promising first. */
export function searchesFor({ assertions }: Query, backend: BackendChoice): Search[] {
  const searches: Search[] = [];
  if (assertions.some((assertion) => hasFeature(assertion, Feature.spatial))) {
    searches.push({ plugin: "counter-model", backend }, { plugin: "proof", backend });
  }

  const other = backend === "cvc5" ? "z3" : "cvc5";
  if (findOnPath(other) !== undefined) searches.push({ backend: other });
  return searches;
}

export function pluginsOf({ plugin }: Search): PluginRow[] | undefined {
  if (plugin === undefined) return undefined;
  const accepts = Feature.abstract | Feature.block;
  return [{ name: plugin, needs: 0, accepts, givesProofs: true, load: LONE_PLUGINS[plugin] }];
}

export function nameOf({ plugin, backend }: Search): string {
  return plugin === undefined
    ? `the worker with ${backend}`
    : `the worker for the ${plugin} search`;
}
