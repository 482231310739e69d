/** States a composition of one aliasing, with the relations and guards that its samples call for. */
import { type Sequent } from "../../evidence/proof/proof.js";
import { type Scope } from "../../heap/definitions.js";
import { not } from "../../logic/builders.js";
import { isPointsTo } from "../../logic/heap.js";
import { pairUp, substitute, type Substitution } from "../../logic/substitution.js";
import { isOperation, type Term, type Variable } from "../../logic/terms.js";
import { freeVariables } from "../../logic/traversal.js";
import { overlap, subtractedFrom } from "../contents.js";
import { invariantOf } from "../invariants.js";
import { type Setting } from "../setting.js";
import { mentions } from "../variables.js";
import { fitApplication, fitRelations } from "./fitting.js";
import { type Guards, inferGuards, type Trial } from "./guards.js";
import {
  bestOf,
  conditionsOf,
  matchesOn,
  type Observation,
  type Template,
} from "./observations.js";
import { type Sample } from "./samples.js";

/** What the samples say of the sought variables. */
interface Fitted {
  /** The aliasing, and the data that can be written in terms of earlier variables. */
  readonly known: Substitution;
  /** The relations that cannot be written so. */
  readonly equations: readonly Term[];
  readonly existentials: readonly Variable[];
  /** The others, for which the statement is to hold whatever their values. */
  readonly free: readonly Variable[];
}

/** `undefined` if some sample does not fit the aliasing, or no guards make it hold. */
export async function fitStatement(
  template: Template,
  aliasing: Substitution,
  samples: readonly Sample[],
  setting: Setting,
): Promise<Sequent | undefined> {
  const observations: Observation[] = [];
  for (const sample of samples) {
    const best = bestOf(matchesOn(template, aliasing, sample, setting), setting);
    if (best === undefined) return undefined;
    observations.push(best);
  }

  const fitted = fitSought(template, aliasing, observations, setting);
  const { existentials, free } = fitted;
  if (template.rest !== undefined && existentials.length > 0) return undefined;

  const trials = observations.map((observation) => trialOf(template, observation, setting));
  const guards = await inferGuards(trials, [...template.given, ...free], free, setting);
  if (guards === undefined) return undefined;

  const pure = [...new Set([...guards.pure, ...disjointParts(template, fitted, setting)])];
  return statementOf(template, fitted, { ...guards, pure });
}

/** A set from which each step takes its member away has no member for two steps. */
function disjointParts({ target }: Template, { known }: Fitted, setting: Setting): Term[] {
  return subtractedFrom(target.symbol, setting).flatMap((position) => {
    const whole = known.get(target.operands[position] as Variable);
    if (whole === undefined || !isOperation(whole, "set.union")) return [];
    return not(overlap(whole.operands[0], whole.operands[1]));
  });
}

function fitSought(
  template: Template,
  aliasing: Substitution,
  observations: readonly Observation[],
  setting: Setting,
): Fitted {
  const variables = [...template.given, ...template.sought];
  const known = new Map(aliasing);
  const equations: Term[] = [];
  const related = new Set<Variable>();

  const rows = observations.map(({ values }) => values);
  for (const { variable, value, equation } of fitRelations(variables, rows)) {
    if (!template.sought.includes(variable) || known.has(variable)) continue;

    related.add(variable);
    if (value === undefined) equations.push(equation);
    else known.set(variable, value);
  }

  for (const [position, variable] of variables.entries()) {
    if (position < template.given.length || known.has(variable) || related.has(variable)) continue;

    const value = fitApplication(position, variables, rows, setting);
    if (value !== undefined) known.set(variable, value);
  }

  // What the sample determines, but the operands of the source do not, can only be said to exist.
  const [{ match, values }] = observations;
  const tied = freeVariables([...known.values(), ...equations]);
  const open = template.sought.filter((variable) => !known.has(variable));
  const existentials = open.filter((variable) => {
    const value = values[variables.indexOf(variable)];
    const isLoose = value.kind !== "variable" && !tied.has(variable);
    return !related.has(variable) && (isLoose || match.unifier.isGround(value));
  });
  const free = open.filter((variable) => !existentials.includes(variable));
  return { known, equations, existentials, free };
}

function statementOf(template: Template, fitted: Fitted, guards: Guards): Sequent {
  const { known, equations, existentials, free } = fitted;

  // A known value may mention a variable that is known too.
  const place = (term: Term): Term => substitute(substitute(term, known), known);
  const isExistential = (term: Term): boolean =>
    mentions(term, (one) => existentials.includes(one));
  const atoms = [template.source, ...(template.rest ? [place(template.rest)] : [])];
  const pure = [...equations.filter((one) => !isExistential(one)), ...guards.pure].map(place);
  const target = place(template.target);
  const mentioned = freeVariables([...atoms, ...pure, target]);

  return {
    variables: [...template.given, ...free].filter((variable) => mentioned.has(variable)),
    pure,
    atoms,
    avoided: guards.avoided.map((location) => ({ atom: 0, location })),
    conclusion: [
      { existentials, pure: equations.filter(isExistential).map(place), atoms: [target] },
    ],
  };
}

function trialOf(template: Template, observation: Observation, setting: Scope): Trial {
  const { facts, parts } = observation.sample.goal;
  const values = pairUp([...template.given, ...template.sought], observation.values);
  const cells = [...parts.values()].filter(({ atom }) => isPointsTo(atom));

  return {
    values,
    facts: [
      ...facts.formulas,
      ...(template.rest ? invariantOf(substitute(template.rest, values), setting) : []),
    ],
    conditions: conditionsOf(observation),
    addresses: cells.map(({ atom }) => atom.operands[0]),
  };
}
