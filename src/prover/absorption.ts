/**
 * Conjectures how one predicate goes into another: P(a) ⊨ Q(b), or P(a) ∗ R(c) ⊨ Q(b), where R is
 * what Q still wants once it has used up P. This one form covers composition, completion,
 * conversion, reversal and weakening.
 *
 * Q is matched against the most general sample of P, which shows how the locations of b and c come
 * from those of a. The other samples have to fit the same layout. Relations between data are then
 * fitted to all samples, and guards inferred for the conditions that remain.
 */
import type { Heap, Sequent } from "../evidence/proof/proof.js";
import type { PredicateAtom } from "../evidence/proof/reading.js";
import { isPlain } from "../evidence/proof/side-conditions.js";
import { callsItself } from "../logic/call-graph.js";
import { pairUp, substituter, type Substitution } from "../logic/substitution.js";
import type { Variable } from "../logic/terms.js";
import { calleesOf, callOf, parametersOf, type Predicate } from "./definitions.js";
import { sizeOf } from "./fitting.js";
import { holePositions, pluggings } from "./holes.js";
import { layoutsOf } from "./layouts.js";
import { type Shape, shapeOf } from "./observations.js";
import { type Sample, samplesOf } from "./samples.js";
import type { Setting } from "./setting.js";
import { fitStatement } from "./statements.js";
import { isAdditive } from "./sums.js";

/** What may stand beside the source. `undefined` is for a conversion, which has nothing there. */
export function restsFor(
  source: Predicate,
  target: Predicate,
  setting: Setting,
): (Predicate | undefined)[] {
  const rests = [...new Set([target, ...calleesOf(target)])];
  return mayWeaken(source, target, setting) ? [undefined, ...rests] : rests;
}

export async function conjectureAbsorptions(
  source: Predicate,
  rest: Predicate | undefined,
  target: Predicate,
  setting: Setting,
): Promise<Sequent[]> {
  const staysFolded = (callee: Predicate): boolean => {
    const isShared = callee === target || calleesOf(target).has(callee);
    return callsItself(source) && isShared && !calleesOf(callee).has(source);
  };
  const samples = samplesOf(source, staysFolded, setting);
  const shape = shapeOf(source, rest, target);
  const layouts = layoutsOf(shape, samples, setting);
  const conjectures = await fitAll(shape, layouts, samples, setting);

  const weakerRest = layouts.length > 0 && shape.rest && (await weaken(shape.rest, setting));
  if (!weakerRest) return conjectures;
  return [...conjectures, ...(await fitAll({ ...shape, weakerRest }, layouts, samples, setting))];
}

/** At most one conjecture for each layout. */
async function fitAll(
  shape: Shape,
  layouts: readonly Substitution[],
  samples: readonly Sample[],
  setting: Setting,
): Promise<Sequent[]> {
  const conjectures: Sequent[] = [];

  for (const layout of layouts) {
    for (const plugging of pluggings(shape, setting)) {
      const conjecture = await fitStatement(
        shape,
        new Map([...layout, ...plugging]),
        samples,
        setting,
      );
      if (conjecture === undefined) continue;

      if (conjecture.conclusion[0].atoms[0] !== conjecture.atoms[0]) conjectures.push(conjecture);
      break;
    }
  }
  return conjectures;
}

const weakenings = new WeakMap<Predicate, readonly Sequent[]>();

/** The call with looser bounds, if its predicate has integers that are only bounds. */
async function weaken(call: PredicateAtom, setting: Setting): Promise<Heap | undefined> {
  const { symbol } = call;
  if (!isPlain(call) || !mayWeaken(symbol, symbol, setting)) return undefined;

  if (!weakenings.has(symbol)) {
    const shape = shapeOf(symbol, undefined, symbol);
    const samples = samplesOf(symbol, () => false, setting);
    const layouts = layoutsOf(shape, samples, setting);
    weakenings.set(symbol, await fitAll(shape, layouts, samples, setting));
  }

  const weakening = weakenings.get(symbol)?.find(({ pure }) => pure.length > 0);
  if (weakening === undefined || weakening.conclusion[0].existentials.length > 0) return undefined;

  const parameters = weakening.atoms[0].operands as readonly Variable[];
  const existentials = weakening.variables.filter((variable) => !parameters.includes(variable));
  const atCall = substituter(pairUp(parameters, call.operands));
  return {
    existentials,
    pure: weakening.pure.map(atCall),
    atoms: weakening.conclusion[0].atoms.map(atCall),
  };
}

/** A predicate is converted to itself only to weaken its data. A hole or a size cannot be. */
function mayWeaken(source: Predicate, target: Predicate, setting: Setting): boolean {
  if (source !== target) return true;

  const data = source.domain.filter(isAdditive);
  if (data.length === 0 || holePositions(source, setting).length > 0) return false;
  return data.length > 1 || sizeOf(callOf(source, parametersOf(source)), setting) === undefined;
}
