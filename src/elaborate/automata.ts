/** `define-automaton`, and the Boolean combinations of automata that `check-empty` takes. */
import { type Automaton, firstAutomatonOf, type Language } from "../logic/automata.js";
import { InputError } from "../logic/diagnostics.js";
import { pairUp } from "../logic/substitution.js";
import { BOOL } from "../logic/sorts.js";
import { isSpatial, newVariable, type Term, type Variable } from "../logic/terms.js";
import { FALSE } from "../logic/values.js";
import type * as Tree from "../syntax/generated/SmtLibParser.js";
import { errorAt } from "../syntax/source-errors.js";
import { describeUnknown, showName } from "../syntax/suggestions.js";
import { firstWord, nameOf } from "../syntax/tokens.js";
import type { VerifierCommand } from "./commands.js";
import type { Environment } from "./environment.js";
import { formulaOf } from "./formulas.js";
import { distinctNames } from "./lexemes.js";
import { nonPositiveSubterms } from "../logic/polarity.js";
import { newVariables } from "./terms.js";

const ATTRIBUTES = [":events", ":states", ":initial", ":final", ":rules"];

/** What the formulas of an automaton may mention. */
type Signature = Pick<Automaton, "variables" | "old" | "events" | "states">;

export function defineAutomaton(node: Tree.DefineAutomatonContext, environment: Environment): void {
  const name = nameOf(node._name!);
  if (environment.automata.has(name)) {
    const cause = `the automaton ${showName(name)} is already defined`;
    throw errorAt(node._name!, "duplicate-name", cause);
  }

  const [events, states, initial, final, rules] = attributesOf(node);
  const variables = newVariables(node._variables, environment);
  distinctNames([...node._variables.map((variable) => variable._name!), ...states._names]);
  const signature: Signature = {
    variables,
    old: variables.map((variable) => newVariable(`old ${variable.name}`, variable.sort)),
    events: distinctNames(events._names),
    states: states._names.map((state) => newVariable(nameOf(state), BOOL)),
  };

  environment.automata.set(name, {
    ...signature,
    name,
    initial: positiveFormula(initial._formula!, false, signature, environment),
    final: new Set(final._names.map((state) => signature.states[stateIndex(state, signature)])),
    rules: rulesOf(rules._transitions, signature, environment),
  });
  environment.trail.record(() => environment.automata.delete(name));
}

/** In the order of `ATTRIBUTES`, however they were written. */
function attributesOf(node: Tree.DefineAutomatonContext): Tree.AutomatonAttributeContext[] {
  return ATTRIBUTES.map((keyword) => {
    const [first, second] = node._attributes.filter((one) => firstWord(one) === keyword);
    if (!first) throw errorAt(node._name!, "bad-definition", `the automaton lacks ${keyword}`);
    if (second) throw errorAt(second, "bad-definition", `${keyword} is given twice`);
    return first;
  });
}

function rulesOf(
  nodes: readonly Tree.TransitionContext[],
  signature: Signature,
  environment: Environment,
): Automaton["rules"] {
  const written = new Map(signature.events.map((event) => [event, new Map<number, Term>()]));

  for (const node of nodes) {
    const state = stateIndex(node._source!, signature);
    const event = nameOf(node._event!);
    const rules = written.get(event);
    if (rules === undefined) {
      throw errorAt(node._event!, "unknown-name", describeUnknown("event", event, written.keys()));
    }
    if (rules.has(state)) {
      const pair = `the state ${showName(nameOf(node._source!))} and the event ${showName(event)}`;
      throw errorAt(node, "bad-definition", `there is a second rule for ${pair}`);
    }
    rules.set(state, positiveFormula(node._formula!, true, signature, environment));
  }

  const completed = (rules: Map<number, Term>): Term[] =>
    signature.states.map((_, state) => rules.get(state) ?? FALSE);
  return new Map([...written].map(([event, rules]) => [event, completed(rules)]));
}

function stateIndex(node: Tree.SymbolContext, { states }: Signature): number {
  const names = states.map(({ name }) => name);
  const index = names.indexOf(nameOf(node));
  if (index >= 0) return index;
  throw errorAt(node, "unknown-name", describeUnknown("state", nameOf(node), names));
}

function positiveFormula(
  node: Tree.TermContext,
  isRule: boolean,
  { variables, old, states }: Signature,
  environment: Environment,
): Term {
  const what = isRule ? "a rule" : "the initial formula";
  const namesake = [...variables, ...states].find(({ name }) => name === "old");
  const locals = [...old, ...variables, ...states].filter((one) => one !== namesake);
  const formula = withOld(
    isRule ? pairUp(variables, old) : undefined,
    namesake,
    environment,
    () => {
      return formulaOf(node, what, environment, locals);
    },
  );
  if (isSpatial(formula)) throw errorAt(node, "bad-definition", `${what} cannot speak of the heap`);

  const nonPositive = nonPositiveSubterms(formula);
  const negated = states.find((state) => nonPositive.has(state));
  if (negated === undefined) return formula;

  const cause = `the state ${showName(negated.name)} occurs in a position that is not positive`;
  throw errorAt(node, "bad-definition", cause);
}

/**
 * While the action runs, `old` hides a function of the script's that has this name. With no operand it
 * is the `namesake`, a variable or state that would otherwise hide the operator.
 */
function withOld(
  previous: ReadonlyMap<Variable, Term> | undefined,
  namesake: Variable | undefined,
  { functions }: Environment,
  action: () => Term,
): Term {
  const rule = ({ operands }: { operands: readonly Term[] }): Term => {
    if (namesake && operands.length === 0) return namesake;
    if (!previous) throw new InputError("bad-definition", "old can be used only in a rule");

    const value = operands.length === 1 ? previous.get(operands[0] as Variable) : undefined;
    if (value !== undefined) return value;
    throw new InputError("bad-definition", "old takes one variable of the automaton");
  };

  const hidden = functions.get("old");
  functions.set("old", [{ domain: [BOOL], rule }]);
  try {
    return action();
  } finally {
    if (hidden) functions.set("old", hidden);
    else functions.delete("old");
  }
}

export function checkEmpty(
  node: Tree.CheckEmptyContext,
  environment: Environment,
): VerifierCommand {
  return { kind: "check-empty", language: languageOf(node._subject!, environment) };
}

function languageOf(node: Tree.LanguageContext, environment: Environment): Language {
  if (node._name) {
    const name = nameOf(node._name);
    const automaton = environment.automata.get(name);
    if (automaton !== undefined) return { kind: "automaton", automaton };

    const cause = describeUnknown("automaton", name, environment.automata.keys());
    throw errorAt(node, "unknown-name", cause);
  }

  const kind = nameOf(node._operator!);
  if (kind !== "union" && kind !== "intersection" && kind !== "complement") {
    const cause = `expected union, intersection or complement, found ${showName(kind)}`;
    throw errorAt(node._operator!, "unknown-name", cause);
  }
  if (kind === "complement" && node._operands.length > 1) {
    throw errorAt(node._operator!, "arity", "complement takes one automaton");
  }

  const operands = node._operands.map((operand) => languageOf(operand, environment));
  const automata = operands.map(firstAutomatonOf);
  automata.forEach((automaton, index) => {
    const difference = differenceOf(automata[0], automaton);
    if (difference === undefined) return;

    const names = `${showName(automata[0].name)} and ${showName(automaton.name)}`;
    const cause = `${names} must have the same ${difference} to be combined`;
    throw errorAt(node._operands[index], "sort-mismatch", cause);
  });
  return { kind, operands };
}

/** Neither the order of the variables matters, nor that of the events. */
function differenceOf(first: Automaton, second: Automaton): string | undefined {
  const isShared = ({ name, sort }: Variable): boolean =>
    second.variables.some((other) => other.name === name && other.sort === sort);
  if (first.variables.length !== second.variables.length || !first.variables.every(isShared)) {
    return "variables";
  }

  const events = new Set([...first.events, ...second.events]);
  return events.size > Math.min(first.events.length, second.events.length) ? "events" : undefined;
}
