/** A left side with what can be read off it whatever the stack. */
import { isOverlaid } from "../../../heap/places.js";
import type { Budget } from "../../../logic/budget.js";
import { entryOf } from "../../../logic/containers.js";
import type { Sort } from "../../../logic/sorts.js";
import { isNil, type Term } from "../../../logic/terms.js";
import { conjuncts } from "../../../logic/traversal.js";
import { statedComparisons } from "../../../pure/equalities.js";
import type { UnionFind } from "../../../pure/union-find.js";
import { NormalForm } from "../normal-form.js";
import type { Atom, Edge, Side } from "./atoms.js";
import { regionsOf } from "./regions.js";

export class LeftSide {
  readonly atoms: readonly Atom[];
  readonly edges: readonly Edge[];
  readonly facts: UnionFind<Term>;
  readonly isOverlaid: boolean;
  private readonly layers = new Map<Sort, NormalForm<Edge>>();

  constructor({ atoms, pure }: Side) {
    this.atoms = atoms;
    this.edges = atoms.filter((atom) => atom.kind !== "junk");
    this.facts = statedComparisons(conjuncts([pure]));
    this.isOverlaid = atoms.some(({ place }) => isOverlaid(place));
  }

  /** The edges that start in a layer. No two share a location there, however they are joined. */
  inLayer(layer: Sort): NormalForm<Edge> {
    return entryOf(this.layers, layer, () => {
      const edges = this.edges.filter((edge) => regionsOf(edge)[0].block.contents.includes(layer));
      return new NormalForm(edges, this.facts);
    });
  }

  /** Whether the location is never on the spines of a path, all of whose edges start in the layer. */
  staysOff(location: Term, path: readonly Edge[], layer: Sort, budget: Budget): boolean {
    return isNil(location) || this.inLayer(layer).isAnchoredOutside(location, path, budget);
  }
}
