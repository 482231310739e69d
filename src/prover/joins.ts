/**
 * Joins two given calls by a composition. The matcher uses a lemma only with a given call as its
 * first premise, so it cannot convert or split what two calls make together. Little is lost if
 * nothing else mentions the location where they meet.
 */
import type { PredicateAtom } from "../evidence/proof/reading.js";
import { isNil, type Term } from "../logic/terms.js";
import { calleesOf } from "./definitions.js";
import { callsOf, type Goal } from "./goal.js";
import type { Ledger } from "./ledger.js";
import { absorptionsWith } from "./library.js";
import { isLocationName } from "./locations.js";
import type { Setting } from "./setting.js";
import { apply, type Hint, type Step } from "./steps.js";
import { mentions } from "./variables.js";

export async function* joins(
  goal: Goal,
  ledger: Ledger,
  setting: Setting,
): AsyncGenerator<Step | undefined> {
  for (const [first, front] of callsOf(goal)) {
    for (const back of privateNeighbours(goal, front)) {
      for (const whole of calleesOf(back.symbol)) {
        for (const lemma of await absorptionsWith(front.symbol, back.symbol, whole, setting)) {
          if (!ledger.isUsable(lemma)) continue;

          const rest = lemma.statement.atoms[1];
          const hints = rest.operands.map((own, at): Hint => [own, back.operands[at]]);
          yield await apply(goal, lemma, { first, hints }, setting);
        }
      }
    }
  }
}

/** The calls with which this one shares a location that no third atom, on either side, mentions. */
function privateNeighbours(goal: Goal, call: PredicateAtom): PredicateAtom[] {
  const given = [...goal.parts.values()].map(({ atom }) => atom);
  const wanted = goal.conclusion.flatMap(({ atoms, pure }) => [...atoms, ...pure]);
  const others = [...given, ...wanted].filter((term) => term !== call);

  const holders = (location: Term): Term[] =>
    others.filter((term) => mentions(term, (variable) => variable === location));
  const soleHolders = call.operands
    .filter((operand) => isLocationName(operand) && !isNil(operand))
    .map(holders)
    .flatMap((terms) => (terms.length === 1 ? terms : []));
  return callsOf(goal).flatMap(([, other]) => (soleHolders.includes(other) ? [other] : []));
}
