/** A segment has parameters for the data beyond its end. In a composition, the rest supplies them. */
import { rulesOf } from "../../heap/rules.js";
import { type Predicate, type PredicateCall } from "../../logic/heap.js";
import { type Substitution } from "../../logic/substitution.js";
import { isOperation, type Term, type Variable } from "../../logic/terms.js";
import { conjuncts } from "../../logic/traversal.js";
import { parametersOf, recursiveCalls } from "../predicates.js";
import { type Setting } from "../setting.js";
import { isAdditive } from "../sums.js";
import { TUNING } from "../tuning.js";
import type { Template } from "./observations.js";
import { pointerPositions } from "./pointers.js";

/** The ways to give the data of the source's hole to the rest, or else to the target's own hole. */
export function holeFillings({ source, rest, target }: Template, setting: Setting): Substitution[] {
  const operandsOf = ({ symbol, operands }: PredicateCall, inHole: boolean): Variable[] => {
    const positions = holePositions(symbol, setting);
    return operands.filter((_, at) => positions.includes(at) === inHole) as Variable[];
  };
  const holes = operandsOf(source, true);
  const fillers = rest ? operandsOf(rest, false) : operandsOf(target, true);

  let ways = [new Map<Variable, Term>()];
  for (const hole of holes) {
    ways = ways.flatMap((way) => {
      const fitting = fillers.filter((filler) => filler.sort === hole.sort && !way.has(filler));
      return fitting.length === 0 ? [way] : fitting.map((filler) => new Map(way).set(filler, hole));
    });
    ways = ways.slice(0, TUNING.holeFillings);
  }
  return ways;
}

/**
 * A segment may carry the data of its hole: a parameter that recursion hands down unchanged, and
 * that the empty case equates with another.
 */
export function holePositions(predicate: Predicate, setting: Setting): number[] {
  const cases = rulesOf(predicate, setting);
  const pointers = pointerPositions(predicate, setting);
  const calls = cases.flatMap((heap) => recursiveCalls(predicate, heap, setting));
  const ofEmptyCases = conjuncts(
    cases.flatMap(({ atoms, pure }) => (atoms.length === 0 ? pure : [])),
  );

  return parametersOf(predicate).flatMap((parameter, position) => {
    const isHandedDown = calls.every(({ operands }) => operands.includes(parameter));
    const isEquated = ofEmptyCases.some((formula) => {
      const { operands } = formula;
      return (
        isOperation(formula, "=") &&
        operands.includes(parameter) &&
        operands.every(({ kind }) => kind === "variable")
      );
    });
    const isData = isAdditive(parameter.sort) && !pointers.includes(position);
    return isData && isHandedDown && isEquated ? [position] : [];
  });
}
