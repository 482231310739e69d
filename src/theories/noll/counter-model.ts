/** The canonical heap of a scene as a model. */
import { FreshValues } from "../../logic/fresh-values.js";
import { defaultValue } from "../../logic/default-values.js";
import type { Cell, Layer, Model } from "../../logic/model.js";
import { call, nil, type Term } from "../../logic/terms.js";
import type { Link } from "../../analysis/links.js";
import type { Scene } from "./scene.js";

/** With a layer for it, the heap gets a stray cell, which no exact right side can cover. */
export function canonicalModel(scene: Scene, strayLayer: Layer | undefined): Model {
  const { stack } = scene;
  const fresh = new FreshValues(stack.values.values());
  const heap: Cell[] = [];

  for (const [location, edge] of scene.owners) {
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
  if (link === "content") return next;

  const fields = link.owner.domain.map((sort, position) => {
    if (position === link.position) return next;
    return sort === next.sort ? fresh.next(sort) : defaultValue(sort);
  });
  return call(link.owner, fields);
}
