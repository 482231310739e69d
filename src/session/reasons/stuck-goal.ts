/** The goal at which a proof stuck, for a reader who knows only the script's names. */
import type { Elaborator } from "../../elaborate/elaborator.js";
import { heapToTerm } from "../../heap/heap.js";
import { or } from "../../logic/builders.js";
import { entryOf } from "../../logic/containers.js";
import { restoreWithin } from "../../logic/restoring.js";
import { printSymbol } from "../../logic/s-expression.js";
import { isNil, type Variable } from "../../logic/terms.js";
import type { StuckGoal } from "../../logic/trace.js";
import { reword } from "../../queries/wording.js";
import { Namer } from "../verifier/definition-view.js";
import { quote } from "./quotation.js";

const LONGEST_SIDE = 240;

export function describeStuckGoal(
  goal: StuckGoal,
  elaborator: Elaborator,
  parameters: readonly Variable[] = [],
): string {
  const script = elaborator.formulaNotation();
  const known = new Set([...elaborator.declaredSymbols(), ...parameters]);
  const reserved = parameters.map(({ name }) => name);
  const namer = new Namer(elaborator, reserved);

  // Unfolding makes many variables of one name.
  const names = new Map<Variable, string>();
  const variable = (one: Variable): string => {
    if (known.has(one) || isNil(one)) return script.variable(one);
    return entryOf(names, one, () => printSymbol(namer.fresh(one.name)));
  };

  const sides = [heapToTerm(goal.left), or(goal.right.map(heapToTerm))];
  const [left, right] = restoreWithin(sides).map((side) => {
    return quote(reword(side), { ...script, variable }, LONGEST_SIDE);
  });
  return `the proof stuck at ${left} |= ${right}`;
}
