import type { Layer } from "../logic/model.js";
import { INT, type Sort } from "../logic/sorts.js";
import type { Term } from "../logic/terms.js";

/** What `declare-heap` says about locations. Nothing else tells whether a term is one. */
export class Addresses {
  readonly sorts: ReadonlySet<Sort>;

  constructor(readonly layers: readonly Layer[]) {
    this.sorts = new Set(layers.map(({ location }) => location));
  }

  /** An integer may as well be a size or a key, so it is left to arithmetic and does not count. */
  isAddress({ sort }: Term): boolean {
    return sort !== INT && this.sorts.has(sort);
  }
}
