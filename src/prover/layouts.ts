/** How the locations of an absorption come from those of its source. */
import type { Substitution } from "../logic/substitution.js";
import { isNil, type Term, type Variable } from "../logic/terms.js";
import { isCell } from "./atoms.js";
import type { State } from "./matches.js";
import { matchesOn, type Shape } from "./observations.js";
import type { Sample } from "./samples.js";
import type { Setting } from "./setting.js";
import { isAdditive } from "./sums.js";

const MOST_LAYOUTS = 3;

/** Ways to tie each sought variable that is not data to nil or to an earlier variable. */
export function layoutsOf(
  shape: Shape,
  samples: readonly Sample[],
  setting: Setting,
): Substitution[] {
  if (samples.length === 0) return [];

  const variables = [...shape.given, ...shape.sought];
  const restOperands = (shape.rest?.operands ?? []) as readonly Variable[];
  const layouts = new Map<string, Substitution>();

  const isWorthwhile = layoutFilter(shape, samples[0], setting);

  for (const { values } of matchesOn(shape, new Map(), samples[0], setting, isWorthwhile)) {
    const layout = new Map<Variable, Term>();

    for (const [position, variable] of variables.entries()) {
      if (position < shape.given.length || isAdditive(variable.sort)) continue;

      const value = values[position];
      const earliest = variables[values.indexOf(value)];
      if (earliest !== variable) layout.set(variable, earliest);
      else if (isConstant(value, setting)) layout.set(variable, value);
    }

    const isAttached = restOperands.some((one) =>
      shape.given.includes(layout.get(one) as Variable),
    );
    if (shape.rest !== undefined && !isAttached) continue;
    layouts.set(shape.sought.map((variable) => layout.get(variable)?.id).join(), layout);
  }
  return [...layouts.values()].sort((one, other) => other.size - one.size).slice(0, MOST_LAYOUTS);
}

function isConstant(term: Term, { constants }: Setting): boolean {
  return isNil(term) || constants.has(term as Variable);
}

/**
 * A composition cannot name a location inside its source. And where the target has several derivations
 * of one heap, they meet again in states that can only give the same layouts.
 */
function layoutFilter(shape: Shape, sample: Sample, setting: Setting): (state: State) => boolean {
  const placed = shape.sought.filter(({ sort }) => !isAdditive(sort));
  const seen = new Set<string>();

  return ({ unifier, wanted, unused }) => {
    const values = placed.map(unifier.resolve);
    const isInner = (value: Term): boolean =>
      unifier.isGround(value) && !sample.operands.includes(value) && !isConstant(value, setting);
    if (shape.rest !== undefined && values.some(isInner)) return false;
    if (wanted.some(({ atom }) => isCell(atom))) return true;

    const atoms = wanted.map(({ atom }) => unifier.resolve(atom));
    const key = `${values.concat(atoms).map(({ id }) => id)} ${unused}`;
    const isNew = !seen.has(key);
    seen.add(key);
    return isNew;
  };
}
