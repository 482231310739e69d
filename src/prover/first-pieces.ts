/** The predicates that may describe what comes before a cut. */
import { layersOf } from "../heap/overlays.js";
import { symbolicSystemOf } from "../heap/rules.js";
import { callsItself, constantsOfDefinitions } from "../logic/call-graph.js";
import type { Predicate } from "../logic/heap.js";
import type { Sort } from "../logic/sorts.js";
import { isNil } from "../logic/terms.js";
import { isRefusal } from "../logic/verdict.js";
import { establishInvariants } from "./invariants.js";
import { calleesOf, callOf, parametersOf } from "./predicates.js";
import type { Setting } from "./setting.js";

/**
 * Each has an operand of this sort. A list that ends in nil needs a segment, which may not be among
 * the `predicates` of the problem.
 */
export function* firstPieces(
  whole: Predicate,
  sort: Sort,
  predicates: readonly Predicate[],
  setting: Setting,
): Generator<Predicate> {
  const mentioned = new Set([whole, ...calleesOf(whole, setting), ...predicates]);
  const mayBePiece = (one: Predicate): boolean =>
    one.kind === "predicate" && callsItself(one) && one.domain.includes(sort);
  yield* [...mentioned].filter(mayBePiece);

  for (const other of (setting.vocabulary ?? []).filter(mayBePiece)) {
    const isLonger = other.domain.length > whole.domain.length;
    if (!isLonger || mentioned.has(other) || !isReadable(other, setting)) continue;

    const reached = [other, ...calleesOf(other, setting)];
    const constants = [...constantsOfDefinitions(reached)];
    if (!constants.every((one) => isNil(one) || setting.constants.has(one))) continue;

    establishInvariants(reached, setting);
    yield other;
  }
}

/** Its rules are symbolic heaps, or overlays of cells and calls. */
function isReadable(predicate: Predicate, setting: Setting): boolean {
  if (!isRefusal(symbolicSystemOf([predicate], setting))) return true;
  return layersOf(callOf(predicate, parametersOf(predicate)), setting) !== undefined;
}
