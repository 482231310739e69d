/** What a zone over a rule's nodes says about its interface, with the other nodes quantified away. */
import type { Budget } from "../../logic/budget.js";
import { ZERO } from "../../logic/values.js";
import type { Comparison } from "./comparisons.js";
import type { Product, ProductRule } from "./product.js";
import type { Zone } from "./zone.js";

export interface Projection {
  readonly comparisons: readonly Comparison<number>[];
  readonly allocated: readonly number[];
}

/** Sums of such gaps stay exact in a `number`. */
const LARGEST_GAP = 2 ** 40;

/** The disjunction of the results follows from the zone, and for order alone is equivalent to it. */
export function project(
  zone: Zone,
  allocated: readonly number[],
  rule: ProductRule,
  product: Product,
  budget: Budget,
): Projection[] {
  const visible = Array.from({ length: rule.interfaceSize }, (_, node) => node);

  return withHiddenNodesOrdered(zone, visible, budget).map((ordered) => {
    const namesOf = (node: number): number[] =>
      visible.filter((name) => ordered.areEqual(name, node));
    const disequalities = ordered.disequalities().flatMap(({ low, high }) => {
      return namesOf(low).flatMap((one) =>
        namesOf(high).map((other) => ({ low: one, high: other })),
      );
    });

    return {
      comparisons: [...gapsAmong(visible, ordered, product), ...disequalities],
      allocated: [...new Set(allocated.flatMap(namesOf))],
    };
  });
}

/**
 * A hidden node that is unbounded on one side can avoid any values, so its disequalities say nothing.
 * One between two bounds may have no room, so its disequalities are split into `<` and `>`.
 */
function withHiddenNodesOrdered(start: Zone, visible: readonly number[], budget: Budget): Zone[] {
  const nodes = Array.from({ length: start.size }, (_, node) => node);
  const finished: Zone[] = [];
  const pending = [start];

  for (const zone of pending) {
    budget.check();
    const isConfined = (node: number): boolean => {
      if (visible.some((name) => zone.areEqual(name, node))) return false;

      const others = nodes.filter((other) => !zone.areEqual(other, node));
      const hasLower = others.some((other) => zone.gap(other, node) > -Infinity);
      return hasLower && others.some((other) => zone.gap(node, other) > -Infinity);
    };

    const split = zone.disequalities().find(({ low, high }) => isConfined(low) || isConfined(high));
    if (split === undefined) {
      finished.push(zone);
      continue;
    }

    for (const [low, high] of [
      [split.low, split.high],
      [split.high, split.low],
    ]) {
      const ordered = zone.with([{ low, high, gap: 1 }]);
      if (ordered !== undefined) pending.push(ordered);
    }
  }
  return finished;
}

/** Gaps below a floor are forgotten, so that by Dickson's lemma the fixpoint is reached. */
function gapsAmong(nodes: readonly number[], zone: Zone, product: Product): Comparison<number>[] {
  const { globals, largestLiteral, largestOffset } = product;
  const zero = globals.indexOf(ZERO);
  const gaps: Comparison<number>[] = [];

  for (const low of nodes) {
    for (const high of nodes) {
      const floor = -largestOffset - (low === zero || high === zero ? largestLiteral : 0);
      const gap = Math.min(zone.gap(low, high), LARGEST_GAP);
      if (low !== high && gap >= floor) gaps.push({ low, high, gap });
    }
  }
  return gaps;
}
