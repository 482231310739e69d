import { Feature, OWN_THEORIES, SPECIAL_ATOMS } from "../logic/features.js";
import type { Plugin } from "../theories/plugin.js";

export interface PluginRow {
  readonly name: string;
  /** The plugin is offered a query that has one of these features, or any query if this is 0, */
  readonly needs: number;
  /** and likewise one of these, */
  readonly alsoNeeds?: number;
  /** if these are all the `SPECIAL_ATOMS` that it has, */
  readonly accepts?: number;
  /** unless it has one of these other features. */
  readonly refuses?: number;
  /** A heap-free query of the user's own gets the backend's answer, so it skips such a plugin. */
  readonly isForSubqueries?: boolean;
  /** It is not even loaded if every location sort is a declared one. */
  readonly needsInterpretedAddresses?: boolean;
  /** Too slow a resort for side conditions. */
  readonly isForUsersQuery?: boolean;
  /** Its proofs are of the query that it was given or of its fusion, so `slsmt check` replays them. */
  readonly givesProofs?: boolean;
  /** It can give a model by rules, which are of the query that it was given. */
  readonly givesRules?: boolean;
  readonly load: () => Promise<Plugin>;
}

/** The dispatch table, cheapest complete procedure first. */
export const PLUGINS: readonly PluginRow[] = [
  {
    name: "polymorphism",
    needs: Feature.polymorphic,
    accepts: SPECIAL_ATOMS,
    load: async () => (await import("../theories/polymorphism/plugin.js")).polymorphismPlugin,
  },
  {
    name: "arithmetic",
    needs: 0,
    refuses: OWN_THEORIES,
    isForSubqueries: true,
    load: async () => (await import("../theories/arithmetic/plugin.js")).arithmeticPlugin,
  },
  {
    name: "functions",
    needs: Feature.recursive,
    accepts: Feature.abstract | Feature.block,
    refuses: Feature.predicate | Feature.polymorphic,
    givesProofs: true,
    load: async () => (await import("../theories/functions/plugin.js")).functionsPlugin,
  },
  {
    name: "pass-through",
    needs: 0,
    refuses: OWN_THEORIES,
    load: async () => (await import("../theories/pass-through/plugin.js")).passThroughPlugin,
  },
  {
    name: "collections",
    needs: Feature.bag | Feature.set,
    refuses: Feature.spatial | Feature.polymorphic,
    load: async () => (await import("../theories/collections/plugin.js")).collectionsPlugin,
  },
  {
    name: "members",
    needs: Feature.quantifier | Feature.cvc5,
    alsoNeeds: Feature.bag | Feature.set,
    refuses: Feature.spatial | Feature.polymorphic,
    load: async () => (await import("../theories/collections/members/plugin.js")).membersPlugin,
  },
  {
    name: "cvc5-extensions",
    needs: Feature.cvc5,
    alsoNeeds: Feature.bag | Feature.set,
    refuses: Feature.spatial | Feature.polymorphic,
    load: async () => (await import("../theories/cvc5-extensions/plugin.js")).cvc5ExtensionsPlugin,
  },
  {
    name: "cvc5-sets",
    needs: Feature.quantifier | Feature.tuple,
    alsoNeeds: Feature.bag | Feature.set,
    refuses: Feature.spatial | Feature.polymorphic | Feature.cvc5,
    isForUsersQuery: true,
    load: async () => (await import("../theories/cvc5-extensions/plugin.js")).cvc5ExtensionsPlugin,
  },
  {
    name: "whole-cells",
    needs: Feature.share,
    accepts: SPECIAL_ATOMS,
    refuses: Feature.polymorphic,
    load: async () => (await import("../theories/shares/plugin.js")).wholeCellsPlugin,
  },
  {
    name: "blocks",
    needs: Feature.block,
    accepts: Feature.block,
    refuses: Feature.polymorphic,
    load: async () => (await import("../theories/blocks/plugin.js")).blocksPlugin,
  },
  {
    name: "fusion",
    needs: Feature.spatial,
    givesProofs: true,
    load: async () => (await import("../theories/fusion/plugin.js")).fusionPlugin,
  },
  {
    name: "addresses",
    needsInterpretedAddresses: true,
    needs: Feature.spatial,
    givesProofs: true,
    load: async () => (await import("../theories/addresses/plugin.js")).addressesPlugin,
  },
  {
    name: "arrays",
    needsInterpretedAddresses: true,
    needs: Feature.predicate | Feature.block,
    accepts: Feature.block,
    refuses: Feature.polymorphic,
    load: async () => (await import("../theories/arrays/plugin.js")).arraysPlugin,
  },
  {
    name: "locality",
    needs: Feature.spatial,
    accepts: SPECIAL_ATOMS,
    givesProofs: true,
    load: async () => (await import("../theories/induction/local.js")).localityPlugin,
  },
  {
    name: "ranges",
    needsInterpretedAddresses: true,
    needs: Feature.predicate,
    accepts: Feature.abstract,
    refuses: Feature.polymorphic,
    givesProofs: true,
    load: async () => (await import("../theories/induction/arrays.js")).rangesPlugin,
  },
  {
    name: "noll",
    needs: Feature.spatial,
    load: async () => (await import("../theories/noll/plugin.js")).nollPlugin,
  },
  {
    name: "boolean",
    needs: Feature.spatial,
    refuses: Feature.predicate,
    load: async () => (await import("../theories/boolean/plugin.js")).booleanPlugin,
  },
  {
    name: "osl",
    needs: Feature.spatial,
    givesRules: true,
    load: async () => (await import("../theories/osl/plugin.js")).oslPlugin,
  },
  {
    name: "symbolic",
    needs: Feature.predicate,
    refuses: Feature.bag | Feature.set,
    givesRules: true,
    load: async () => (await import("../theories/symbolic/plugin.js")).symbolicPlugin,
  },
  {
    name: "unfolding",
    needs: Feature.predicate,
    load: async () => (await import("../theories/unfolding/plugin.js")).unfoldingPlugin,
  },
  {
    name: "segments",
    needs: Feature.predicate,
    load: async () => (await import("../theories/segments/plugin.js")).segmentsPlugin,
  },
  {
    name: "patterns",
    needs: Feature.predicate | Feature.quantifier,
    alsoNeeds: Feature.spatial,
    load: async () => (await import("../theories/patterns/plugin.js")).patternsPlugin,
  },
  {
    name: "finite-sorts",
    needs: OWN_THEORIES,
    refuses: Feature.polymorphic,
    isForUsersQuery: true,
    load: async () => (await import("../theories/finite-sorts/plugin.js")).finiteSortsPlugin,
  },
  {
    name: "views",
    needs: Feature.block | Feature.set,
    alsoNeeds: Feature.spatial,
    accepts: Feature.block,
    refuses: Feature.polymorphic | Feature.bag,
    load: async () => (await import("../theories/blocks/views/plugin.js")).viewsPlugin,
  },
  {
    name: "short-ranges",
    needs: Feature.block,
    accepts: SPECIAL_ATOMS,
    refuses: Feature.polymorphic,
    isForUsersQuery: true,
    load: async () => (await import("../theories/blocks/short-ranges.js")).shortRangesPlugin,
  },
  {
    name: "sizes",
    needs: Feature.predicate,
    refuses: Feature.bag | Feature.set | Feature.polymorphic,
    isForUsersQuery: true,
    load: async () => (await import("../theories/sizes/plugin.js")).sizesPlugin,
  },
  {
    name: "induction",
    needs: Feature.spatial,
    accepts: SPECIAL_ATOMS,
    givesProofs: true,
    load: async () => (await import("../theories/induction/plugin.js")).inductionPlugin,
  },
  {
    name: "shares",
    needs: Feature.share,
    accepts: SPECIAL_ATOMS,
    refuses: Feature.polymorphic,
    load: async () => (await import("../theories/shares/plugin.js")).sharesPlugin,
  },
  {
    name: "interpretations",
    needs: Feature.abstract,
    accepts: SPECIAL_ATOMS,
    refuses: Feature.polymorphic,
    load: async () => (await import("../theories/interpretations/plugin.js")).interpretationsPlugin,
  },
  {
    name: "combinations",
    needs: Feature.predicate | Feature.quantifier,
    alsoNeeds: Feature.spatial,
    accepts: Feature.block,
    load: async () => (await import("../theories/combinations/plugin.js")).combinationsPlugin,
  },
];
