import { sizeOf } from "../logic/domains.js";
import type { Layer } from "../logic/model.js";
import { INT, type Sort } from "../logic/sorts.js";
import type { Term } from "../logic/terms.js";

/** What `declare-heap` says about locations. Nothing else tells whether a term is one. */
export class Addresses {
  readonly sorts: ReadonlySet<Sort>;

  constructor(readonly layers: readonly Layer[]) {
    this.sorts = new Set(layers.map(({ location }) => location));
  }

  /** `Int`, bit-vectors and datatypes: the location sorts that a script can compute with. */
  get interpretedSorts(): Sort[] {
    return [...this.sorts].filter(({ symbol }) => symbol.kind !== "uninterpreted");
  }

  /** Whether a heap can leave no fresh address of some sort. */
  get canRunOut(): boolean {
    return [...this.sorts].some((sort) => sizeOf(sort) !== "infinite");
  }

  /** An integer may as well be a size or a key, so it is left to arithmetic and does not count. */
  isAddress({ sort }: Term): boolean {
    return sort !== INT && this.sorts.has(sort);
  }
}
