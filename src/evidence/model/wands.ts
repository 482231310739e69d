/** A −∗ B holds on h if B holds on h ∪ e, for each heap e that satisfies A and has no location of h. */
import { and, implies } from "../../logic/builders.js";
import { entryOf } from "../../logic/containers.js";
import type { Cell } from "../../logic/model.js";
import type { Recursion } from "../../logic/recursion.js";
import { isSpatial, nil, type Term } from "../../logic/terms.js";
import { FALSE, TRUE } from "../../logic/values.js";
import { extensionsFor } from "./extensions.js";
import { Heap } from "./heap.js";
import type { Matching, Place } from "./matches.js";
import type { Scope } from "./scope.js";
import { type ShapeOf, shapeOf } from "./shapes.js";

export class Wands {
  /** One object for each set of cells, so that nested wands share what is known about it. */
  private readonly heaps = new Map<string, Heap>();

  constructor(private readonly matcher: Matching) {}

  *condition(wand: ShapeOf<"wand">, scope: Scope, place: Place): Recursion<Term> {
    const { matcher } = this;
    const { premise, conclusion } = wand;
    const { isOptimistic } = place;
    if (!isSpatial(conclusion) && scope.reduce(conclusion) === TRUE) return TRUE;

    if ((place.region & place.heap.inRuns) !== 0n) {
      matcher.cutShort("a wand extends a heap with a long run of cells");
      return isOptimistic ? TRUE : FALSE;
    }

    const present: readonly Cell[] = place.heap.cellsIn(place.region);
    if (present.length === 0 && areOneCall(premise, conclusion, scope)) return TRUE;

    const allocated = new Set(present.map((cell) => cell.location));
    const { candidates, areExhaustive } = extensionsFor(wand, scope, matcher.layers, allocated);
    const conditions: Term[] = [];

    for (const cells of candidates) {
      scope.world.budget.tick();
      if (!canExtend(allocated, cells, scope)) continue;

      const given = yield* matcher.condition(premise, scope, this.placeOf(cells, !isOptimistic));
      if (given === FALSE) continue;

      const joined = this.placeOf(present.concat(cells), isOptimistic);
      conditions.push(implies(given, yield* matcher.condition(conclusion, scope, joined)));
      if (conditions.at(-1) === FALSE) return FALSE;
    }

    if (areExhaustive) return and(conditions);

    matcher.cutShort("a wand ranges over more heaps than can be listed");
    return isOptimistic ? and(conditions) : FALSE;
  }

  private placeOf(cells: readonly Cell[], isOptimistic: boolean): Place {
    const names = cells.map(({ location, content }) => `${location.id} ${content.id}`);
    const key = names.sort().join();

    const heap = entryOf(this.heaps, key, () => new Heap(cells, this.matcher.layers));
    return { heap, region: heap.whole, isOptimistic };
  }
}

/** Whether the cells form a heap that has none of these locations. */
function canExtend(allocated: ReadonlySet<Term>, cells: readonly Cell[], scope: Scope): boolean {
  const addresses = new Set(
    cells.map(({ location, content }) => `${location.id} ${content.sort.id}`),
  );
  const isFree = ({ location }: Cell): boolean => {
    return !allocated.has(location) && location !== scope.reduce(nil(location.sort));
  };
  return addresses.size === cells.length && cells.every(isFree);
}

/** A −∗ A holds of the empty heap, however many heaps A has. */
function areOneCall(first: Term, second: Term, scope: Scope): boolean {
  const [one, other] = [shapeOf(first), shapeOf(second)];
  if (!("predicate" in one) || !("predicate" in other) || one.predicate !== other.predicate)
    return false;
  return one.operands.every((term, at) => scope.reduce(term) === scope.reduce(other.operands[at]));
}
