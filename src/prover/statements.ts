/** States an absorption of one layout, with the relations and guards that its samples call for. */
import type { Sequent } from "../evidence/proof/proof.js";
import { pairUp, substitute, type Substitution } from "../logic/substitution.js";
import type { Term, Variable } from "../logic/terms.js";
import { freeVariables } from "../logic/traversal.js";
import { isCell } from "./atoms.js";
import { fitRelations } from "./fitting.js";
import { type Guards, inferGuards, type Trial } from "./guards.js";
import { invariantOf } from "./invariants.js";
import { bestOf, conditionsOf, matchesOn, type Observation, type Shape } from "./observations.js";
import type { Sample } from "./samples.js";
import type { Setting } from "./setting.js";
import { mentions } from "./variables.js";

/** What the samples say of the sought variables. */
interface Fitted {
  /** The layout, and the data that can be written in terms of earlier variables. */
  readonly known: Substitution;
  /** The relations that cannot be written so. */
  readonly equations: readonly Term[];
  readonly existentials: readonly Variable[];
  /** The others, for which the statement is to hold whatever their values. */
  readonly free: readonly Variable[];
}

/** `undefined` if some sample does not fit the layout, or no guards make it hold. */
export async function fitStatement(
  shape: Shape,
  layout: Substitution,
  samples: readonly Sample[],
  setting: Setting,
): Promise<Sequent | undefined> {
  const observations: Observation[] = [];
  for (const sample of samples) {
    const best = bestOf(matchesOn(shape, layout, sample, setting));
    if (best === undefined) return undefined;
    observations.push(best);
  }

  const fitted = fitSought(shape, layout, observations);
  const { existentials, free } = fitted;
  if (shape.rest !== undefined && existentials.length > 0) return undefined;

  const trials = observations.map((observation) => trialOf(shape, observation));
  const guards = await inferGuards(trials, [...shape.given, ...free], free, setting);
  return guards && statementOf(shape, fitted, guards);
}

function fitSought(
  shape: Shape,
  layout: Substitution,
  observations: readonly Observation[],
): Fitted {
  const variables = [...shape.given, ...shape.sought];
  const known = new Map(layout);
  const equations: Term[] = [];
  const related = new Set<Variable>();

  const rows = observations.map(({ values }) => values);
  for (const { variable, value, equation } of fitRelations(variables, rows)) {
    if (!shape.sought.includes(variable) || known.has(variable)) continue;

    related.add(variable);
    if (value === undefined) equations.push(equation);
    else known.set(variable, value);
  }

  // What the sample determines, but the operands of the source do not, can only be said to exist.
  const [{ match, values }] = observations;
  const tied = freeVariables([...known.values(), ...equations]);
  const open = shape.sought.filter((variable) => !known.has(variable));
  const existentials = open.filter((variable) => {
    const value = values[variables.indexOf(variable)];
    const isLoose = value.kind !== "variable" && !tied.has(variable);
    return !related.has(variable) && (isLoose || match.unifier.isGround(value));
  });
  const free = open.filter((variable) => !existentials.includes(variable));
  return { known, equations, existentials, free };
}

function statementOf(shape: Shape, fitted: Fitted, guards: Guards): Sequent {
  const { known, equations, existentials, free } = fitted;

  // A known value may mention a variable that is known too.
  const place = (term: Term): Term => substitute(substitute(term, known), known);
  const isExistential = (term: Term): boolean =>
    mentions(term, (one) => existentials.includes(one));
  const atoms = [shape.source, ...(shape.rest ? [place(shape.rest)] : [])];
  const pure = [...equations.filter((one) => !isExistential(one)), ...guards.pure].map(place);
  const target = place(shape.target);
  const mentioned = freeVariables([...atoms, ...pure, target]);

  return {
    variables: [...shape.given, ...free].filter((variable) => mentioned.has(variable)),
    pure,
    atoms,
    avoided: guards.avoided.map((location) => ({ atom: 0, location })),
    conclusion: [
      { existentials, pure: equations.filter(isExistential).map(place), atoms: [target] },
    ],
  };
}

function trialOf(shape: Shape, observation: Observation): Trial {
  const { facts, parts } = observation.sample.goal;
  const values = pairUp([...shape.given, ...shape.sought], observation.values);
  const cells = [...parts.values()].filter(({ atom }) => isCell(atom));

  return {
    values,
    facts: [...facts.formulas, ...(shape.rest ? invariantOf(substitute(shape.rest, values)) : [])],
    conditions: conditionsOf(observation),
    addresses: cells.map(({ atom }) => atom.operands[0]),
  };
}
