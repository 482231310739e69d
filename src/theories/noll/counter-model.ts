/** A canonical heap as a model. */
import { type Link, linkTo } from "../../analysis/links.js";
import { defaultValue } from "../../logic/default-values.js";
import { FreshValues } from "../../logic/fresh-values.js";
import type { Cell, Layer, Model } from "../../logic/model.js";
import { nil, type Term } from "../../logic/terms.js";
import type { CanonicalHeap } from "./canonical-heap.js";

/** With a layer for it, the heap gets a stray cell, which no exact right side can cover. */
export function canonicalModel(
  { stack, owners }: CanonicalHeap,
  strayLayer: Layer | undefined,
): Model {
  const fresh = new FreshValues(stack.values.values());
  const heap: Cell[] = [];

  for (const [location, edge] of owners) {
    if (edge.kind === "cell") {
      heap.push({ location, content: stack.valueOf(edge.content) });
      continue;
    }

    const middle = fresh.next(location.sort);
    heap.push({ location, content: contentFor(edge.link, middle, fresh) });
    heap.push({
      location: middle,
      content: contentFor(edge.link, stack.valueOf(edge.target), fresh),
    });
  }

  const constants = new Map(stack.model.constants);
  if (strayLayer !== undefined) {
    const { location, cell } = strayLayer;
    constants.set(nil(location), stack.valueOf(nil(location)));
    heap.push({ location: fresh.next(location), content: defaultValue(cell) });
  }
  return { ...stack.model, constants, heap };
}

/** The other pointer fields dangle, so that no segment along one of them gets through the cell. */
function contentFor(link: Link, next: Term, fresh: FreshValues): Term {
  return linkTo(next, link, (sort) => (sort === next.sort ? fresh.next(sort) : defaultValue(sort)));
}
