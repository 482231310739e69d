/** With shares, the heaps that extend a wand's heap may have more of the cells that it has. */
import { and, equal, forall, implies } from "../../../logic/builders.js";
import type { Cell } from "../../../logic/model.js";
import type { Recursion } from "../../../logic/recursion.js";
import { isSpatial, nil, type Term, type Variable } from "../../../logic/terms.js";
import { FALSE, isValue, TRUE } from "../../../logic/values.js";
import { unknownsIn } from "../constraints.js";
import { Heap } from "../heap.js";
import type { Matching } from "../matches.js";
import { Real } from "../reals.js";
import type { Scope } from "../scope.js";
import type { ShapeOf } from "../shapes.js";
import { type Amounts, cellsOf, combined, isRun, type Offer, sameLayers } from "./amounts.js";
import { type Outline, Outliner, type Stake } from "./outlines.js";

const MOST_COST = 2;

interface Tester {
  readonly regions: Matching;
  condition(formula: Term, scope: Scope, offer: Offer): Recursion<Term>;
}

/** The condition under which the wand holds on the whole room. */
export function* wandCondition(
  tester: Tester,
  wand: ShapeOf<"wand">,
  scope: Scope,
  offer: Offer,
): Recursion<Term> {
  if (!isSpatial(wand.conclusion) && scope.reduce(wand.conclusion) === TRUE) return TRUE;

  const outliner = new Outliner(tester.regions.layers, MOST_COST);
  const conditions: Term[] = [];
  let areAllTried = true;

  for (const outline of outliner.outlinesOf(wand.premise, offer.unit, scope.withConstraints([]))) {
    scope.world.budget.tick();
    if (outline === undefined) continue;

    const stakes = closedStakes(outline, offer);
    if (stakes === undefined) areAllTried = false;
    else conditions.push(yield* conditionFor(tester, wand, stakes, scope, offer));

    if (conditions.at(-1) === FALSE) return FALSE;
  }
  if (areAllTried && !outliner.isCutShort) return and(conditions);

  tester.regions.cutShort("a wand ranges over more heaps than can be listed");
  return offer.isOptimistic ? and(conditions) : FALSE;
}

function isAtOnePlace(first: Cell, second: Cell): boolean {
  return first.location === second.location && first.content.sort === second.content.sort;
}

/** `undefined` unless the outline and the room make one heap, in which only amounts are open. */
function closedStakes({ stakes, scope }: Outline, { room }: Offer): Stake[] | undefined {
  if (stakes.some(({ end }) => end !== undefined) || [...room.keys()].some(isRun)) return undefined;

  const reduced = stakes.map((stake) => {
    const { location, content, amount } = stake;
    return {
      location: scope.reduce(location),
      content: scope.reduce(content),
      amount: scope.reduce(amount),
    };
  });

  // A cell whose amount is open may be absent, and then does not fix the content.
  const doubtful = cellsOf(room).filter((cell) => !isValue(room.get(cell)!));
  const isClosed = (stake: Stake): boolean =>
    isValue(stake.location) &&
    [...unknownsIn(stake.content)].every((variable) => scope.world.open?.has(variable)) &&
    doubtful.every(
      (cell) =>
        !isAtOnePlace(cell, stake) ||
        cell.content === stake.content ||
        scope.world.open !== undefined,
    );
  return reduced.every(isClosed) ? reduced : undefined;
}

function* conditionFor(
  tester: Tester,
  { premise, conclusion }: ShapeOf<"wand">,
  stakes: readonly Stake[],
  outer: Scope,
  offer: Offer,
): Recursion<Term> {
  if (stakes.some(({ location }) => location === outer.reduce(nil(location.sort)))) return TRUE;

  const present = cellsOf(offer.room).map((cell) => ({ ...cell, amount: offer.room.get(cell)! }));
  const all = [...present, ...stakes];
  const cells = all.filter((one, at) => all.findIndex((it) => isAtOnePlace(it, one)) === at);
  const heap = new Heap(cells, tester.regions.layers);

  const [own, added] = [present, stakes].map((part) => amountsIn(heap, part));
  const joined = combined(own, added, "plus");
  const isCompatible = and([
    ...stakes.map(({ amount }) => Real.isPositive(amount)),
    ...stakes.map((one) => equal(one.content, cells.find((it) => isAtOnePlace(it, one))!.content)),
    ...[...joined.values()].map((amount) => Real.atMost(amount, offer.unit)),
    ...sameLayers(own, added),
  ]);
  if (isCompatible === FALSE) return TRUE;

  const fractions = fractionsIn(stakes, outer);
  const scope = outer.declare(fractions);
  const extension = { ...offer, heap, room: added, isOptimistic: !offer.isOptimistic };
  const given = and([isCompatible, yield* tester.condition(premise, scope, extension)]);
  if (given === FALSE) return TRUE;

  const result = yield* tester.condition(conclusion, scope, { ...offer, heap, room: joined });
  return forall(fractions, implies(given, result));
}

function amountsIn(heap: Heap, stakes: readonly Stake[]): Amounts {
  return stakes.reduce<Amounts>((amounts, stake) => {
    const cell = heap.cellsAt(stake.location).find((it) => isAtOnePlace(it, stake))!;
    return combined(amounts, new Map([[cell, stake.amount]]), "plus");
  }, new Map());
}

/** The unknowns that the premise has brought in. */
function fractionsIn(stakes: readonly Stake[], { bindings, world }: Scope): Variable[] {
  const all = new Set(stakes.flatMap(({ amount }) => [...unknownsIn(amount)]));
  return [...all].filter((variable) => !bindings.has(variable) && !world.open?.has(variable));
}
