/** Which locations of a composition are equal to which of its source. */
import { isPointsTo } from "../../logic/heap.js";
import { isBuiltinSort } from "../../logic/sorts.js";
import { type Substitution } from "../../logic/substitution.js";
import { isNil, type Term, type Variable } from "../../logic/terms.js";
import { atomic, combine } from "../../pure/arithmetic/linear.js";
import { isListSort, subtractedFrom } from "../contents.js";
import { type State } from "../matches.js";
import { type Setting } from "../setting.js";
import { isAdditive, termOfSum } from "../sums.js";
import { TUNING } from "../tuning.js";
import { matchesOn, type Template } from "./observations.js";
import { pointersOf } from "./pointers.js";
import { type Sample } from "./samples.js";

/** Ways to tie each sought variable that is not data to nil or to an earlier variable. */
export function aliasingsOf(
  template: Template,
  samples: readonly Sample[],
  setting: Setting,
): Substitution[] {
  if (samples.length === 0) return [];

  const variables = [...template.given, ...template.sought];
  const restOperands = (template.rest?.operands ?? []) as readonly Variable[];
  const aliasings = new Map<string, Substitution>();
  const maps = new Map([...sharedMaps(template), ...unitedContents(template, setting)]);

  const calls = template.rest ? [template.rest, template.target] : [template.target];
  const pointers = calls.flatMap((call) => pointersOf(call, setting));
  const isData = (one: Variable): boolean => isAdditive(one.sort) && !pointers.includes(one);
  const isWorthwhile = aliasingFilter(template, isData, samples[0], setting);

  for (const { values } of matchesOn(template, maps, samples[0], setting, isWorthwhile)) {
    const aliasing = new Map(maps);

    for (const [position, variable] of variables.entries()) {
      if (position < template.given.length || isData(variable) || maps.has(variable)) continue;

      const value = values[position];
      const earliest = variables[values.indexOf(value)];
      if (earliest !== variable) aliasing.set(variable, earliest);
      else if (isConstant(value, setting)) aliasing.set(variable, value);
    }

    const isAttached = restOperands.some(
      (one) => !maps.has(one) && template.given.includes(aliasing.get(one) as Variable),
    );
    if (template.rest !== undefined && !isAttached) continue;
    aliasings.set(template.sought.map((variable) => aliasing.get(variable)?.id).join(), aliasing);
  }
  return [...aliasings.values()]
    .sort((one, other) => other.size - one.size)
    .slice(0, TUNING.aliasings);
}

/** A match only reads a map, so it never shows that two are one. They are taken to be, in order. */
function sharedMaps({ given, rest, target }: Template): Substitution {
  const maps = new Map<Variable, Term>();

  for (const { operands } of rest ? [rest, target] : [target]) {
    const left = given.filter(({ sort }) => isBuiltinSort(sort, "Array"));

    for (const operand of operands as readonly Variable[]) {
      const at = left.findIndex(({ sort }) => sort === operand.sort);
      if (at >= 0) maps.set(operand, left.splice(at, 1)[0]);
    }
  }
  return maps;
}

/** A definition that takes its members away never shows the whole in a match. It is taken to be the sum. */
function unitedContents({ source, rest, target }: Template, setting: Setting): Substitution {
  const united = subtractedFrom(target.symbol, setting).flatMap((position) => {
    const whole = target.operands[position] as Variable;
    const parts = [source, rest].flatMap(
      (call) => call?.operands.find(({ sort }) => sort === whole.sort) ?? [],
    );
    const total = termOfSum(combine(parts.map((part) => [1n, atomic(part)])), whole.sort);
    return total && parts.length > 0 ? [[whole, total] as const] : [];
  });
  return new Map(united);
}

function isConstant(term: Term, { constants }: Setting): boolean {
  return isNil(term) || constants.has(term as Variable);
}

/**
 * A composition cannot name a location inside its source. And where the target has several derivations
 * of one heap, they meet again in states that can only give the same aliasings.
 */
function aliasingFilter(
  template: Template,
  isData: (variable: Variable) => boolean,
  sample: Sample,
  setting: Setting,
): (state: State) => boolean {
  const placed = template.sought.filter((one) => !isData(one) && !isListSort(one.sort));
  const seen = new Set<string>();

  return ({ unifier, wanted, unused }) => {
    const values = placed.map(unifier.resolve);
    const isInner = (value: Term): boolean =>
      unifier.isGround(value) && !sample.operands.includes(value) && !isConstant(value, setting);
    if (template.rest !== undefined && values.some(isInner)) return false;
    if (wanted.some(({ atom }) => isPointsTo(atom))) return true;

    const atoms = wanted.map(({ atom }) => unifier.resolve(atom));
    const key = `${values.concat(atoms).map(({ id }) => id)} ${unused}`;
    const isNew = !seen.has(key);
    seen.add(key);
    return isNew;
  };
}
