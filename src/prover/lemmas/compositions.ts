/**
 * Conjectures how one predicate goes into another: P(a) ⊨ Q(b), or P(a) ∗ R(c) ⊨ Q(b), where R is
 * what Q still wants once it has used up P. This one form covers composition, completion,
 * conversion, reversal and weakening.
 *
 * Q is matched against the most general sample of P, which shows how the locations of b and c come
 * from those of a. The other samples have to fit the same aliasing. Relations between data are then
 * fitted to all samples, and guards inferred for the conditions that remain.
 */
import { type Sequent } from "../../evidence/proof/proof.js";
import { Topic } from "../../heap/definitions.js";
import { rulesOf } from "../../heap/rules.js";
import { wsep } from "../../logic/builders.js";
import { callsItself } from "../../logic/call-graph.js";
import {
  type Heap,
  isPredicateCall,
  type Predicate,
  type PredicateCall,
} from "../../logic/heap.js";
import { pairUp, substituter, type Substitution } from "../../logic/substitution.js";
import { isOperation, isPlain, type Term, type Variable } from "../../logic/terms.js";
import { calleesOf, callOf, parametersOf } from "../predicates.js";
import { type Setting } from "../setting.js";
import { isAdditive } from "../sums.js";
import { aliasingsOf } from "./aliasings.js";
import { sizeOf } from "./fitting.js";
import { holeFillings, holePositions } from "./holes.js";
import { Template, templateOf } from "./observations.js";
import { type Sample, samplesOf } from "./samples.js";
import { fitStatement } from "./statements.js";

/** What may stand beside the source. `undefined` is for a conversion, which has nothing there. */
export function restsFor(
  source: Predicate,
  target: Predicate,
  setting: Setting,
): (Predicate | undefined)[] {
  const rests = [...new Set([target, ...calleesOf(target, setting)])];
  return mayWeaken(source, target, setting) ? [undefined, ...rests] : rests;
}

export async function conjectureCompositions(
  source: Predicate,
  rest: Predicate | undefined,
  target: Predicate,
  setting: Setting,
): Promise<Sequent[]> {
  const staysFolded = (callee: Predicate): boolean => {
    const isShared = callee === target || calleesOf(target, setting).has(callee);
    return callsItself(source) && isShared && !calleesOf(callee, setting).has(source);
  };
  const samples = samplesOf(source, staysFolded, setting);
  const template = templateOf(source, rest, target);
  const aliasings = aliasingsOf(template, samples, setting);
  const conjectures = await fitAll(template, aliasings, samples, setting);

  const weakerRest =
    aliasings.length > 0 && template.rest && (await weaken(template.rest, setting));
  if (!weakerRest) return conjectures;
  return [
    ...conjectures,
    ...(await fitAll({ ...template, weakerRest }, aliasings, samples, setting)),
  ];
}

/** Where the target joins its own cases by `wsep`, so may the premises of a composition be joined. */
export function overlaidForms(
  statements: readonly Sequent[],
  target: Predicate,
  setting: Setting,
): Sequent[] {
  const joinsCall = (atom: Term): boolean =>
    isOperation(atom, "wsep") && atom.operands.some(isPredicateCall);
  if (!rulesOf(target, setting).some(({ atoms }) => atoms.some(joinsCall))) return [];

  return statements
    .filter(({ atoms }) => atoms.length > 1)
    .map((statement) => ({ ...statement, atoms: [wsep(statement.atoms)] }));
}

/** At most one conjecture for each aliasing. */
async function fitAll(
  template: Template,
  aliasings: readonly Substitution[],
  samples: readonly Sample[],
  setting: Setting,
): Promise<Sequent[]> {
  const conjectures: Sequent[] = [];

  for (const aliasing of aliasings) {
    for (const filling of holeFillings(template, setting)) {
      const conjecture = await fitStatement(
        template,
        new Map([...aliasing, ...filling]),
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

const WEAKENINGS = new Topic<readonly Sequent[]>();

/** The call with looser bounds, if its predicate has integers that are only bounds. */
async function weaken(call: PredicateCall, setting: Setting): Promise<Heap | undefined> {
  const { symbol } = call;
  if (!isPlain(call) || !mayWeaken(symbol, symbol, setting)) return undefined;

  const weakenings = setting.definitions.table(WEAKENINGS);
  if (!weakenings.has(symbol)) {
    const template = templateOf(symbol, undefined, symbol);
    const samples = samplesOf(symbol, () => false, setting);
    const aliasings = aliasingsOf(template, samples, setting);
    weakenings.set(symbol, await fitAll(template, aliasings, samples, setting));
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
