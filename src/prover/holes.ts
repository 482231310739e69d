/** The data that a segment carries for its hole, and what may supply it in an absorption. */
import { type PredicateAtom, readCases } from "../evidence/proof/reading.js";
import type { Substitution } from "../logic/substitution.js";
import { isOperation, type Term, type Variable } from "../logic/terms.js";
import { conjuncts } from "../logic/traversal.js";
import { parametersOf, type Predicate, recursiveCalls } from "./definitions.js";
import type { Shape } from "./observations.js";
import type { Setting } from "./setting.js";
import { isAdditive } from "./sums.js";

const MOST_PLUGGINGS = 6;

/** The ways to give the data of the source's hole to the rest, or else to the target's own hole. */
export function pluggings({ source, rest, target }: Shape, setting: Setting): Substitution[] {
  const operandsOf = ({ symbol, operands }: PredicateAtom, inHole: boolean): Variable[] => {
    const positions = holePositions(symbol, setting);
    return operands.filter((_, at) => positions.includes(at) === inHole) as Variable[];
  };
  const holes = operandsOf(source, true);
  const plugs = rest ? operandsOf(rest, false) : operandsOf(target, true);

  let ways = [new Map<Variable, Term>()];
  for (const hole of holes) {
    ways = ways.flatMap((way) => {
      const fitting = plugs.filter((plug) => plug.sort === hole.sort && !way.has(plug));
      return fitting.length === 0 ? [way] : fitting.map((plug) => new Map(way).set(plug, hole));
    });
    ways = ways.slice(0, MOST_PLUGGINGS);
  }
  return ways;
}

/**
 * A segment may carry the data of its hole: a parameter that recursion hands down unchanged, and
 * that the empty case equates with another.
 */
export function holePositions(predicate: Predicate, { budget }: Setting): number[] {
  const cases = readCases(predicate, budget);
  const calls = cases.flatMap((heap) => recursiveCalls(predicate, heap));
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
    return isAdditive(parameter.sort) && isHandedDown && isEquated ? [position] : [];
  });
}
