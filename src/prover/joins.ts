/**
 * Joins two given calls by a composition. The matcher uses a lemma only with a given call as its
 * first premise, so it cannot convert or split what two calls make together. Little is lost if
 * nothing else mentions the location where they meet.
 */
import { type Scope } from "../heap/definitions.js";
import { type PredicateCall } from "../logic/heap.js";
import { isNil, type Term } from "../logic/terms.js";
import { type Goal, numberedCalls } from "./goal.js";
import { compositionsWith } from "./lemmas/library.js";
import type { OpenLemmas } from "./lemmas/open-lemmas.js";
import { isLocationName } from "./locations.js";
import { calleesOf } from "./predicates.js";
import { type Setting } from "./setting.js";
import { apply, type Hint, type Step } from "./steps.js";
import { mentions } from "./variables.js";

export async function* joins(
  goal: Goal,
  openLemmas: OpenLemmas,
  setting: Setting,
): AsyncGenerator<Step | undefined> {
  for (const [first, front] of numberedCalls(goal)) {
    for (const back of privateNeighbours(goal, front, setting)) {
      for (const whole of calleesOf(back.symbol, setting)) {
        for (const lemma of await compositionsWith(front.symbol, back.symbol, whole, setting)) {
          if (!openLemmas.isUsable(lemma)) continue;

          const rest = lemma.statement.atoms[1];
          const hints = rest.operands.map((own, at): Hint => [own, back.operands[at]]);
          yield await apply(goal, lemma, { first, hints }, setting);
        }
      }
    }
  }
}

/** The calls with which this one shares a location that no third atom, on either side, mentions. */
function privateNeighbours(goal: Goal, call: PredicateCall, setting: Scope): PredicateCall[] {
  const given = [...goal.parts.values()].map(({ atom }) => atom);
  const wanted = goal.conclusion.flatMap(({ atoms, pure }) => [...atoms, ...pure]);
  const others = [...given, ...wanted].filter((term) => term !== call);

  const holders = (location: Term): Term[] =>
    others.filter((term) => mentions(term, (variable) => variable === location));
  const soleHolders = call.operands
    .filter((operand) => isLocationName(operand, setting.addresses) && !isNil(operand))
    .map(holders)
    .flatMap((terms) => (terms.length === 1 ? terms : []));
  return numberedCalls(goal).flatMap(([, other]) => (soleHolders.includes(other) ? [other] : []));
}
