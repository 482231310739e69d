/** One automaton for a Boolean combination, in linear time. A checked invariant is about this one. */
import { type Automaton, firstAutomatonOf, type Language } from "../../logic/automata.js";
import { and, not, or, rebuild } from "../../logic/builders.js";
import { entryOf } from "../../logic/containers.js";
import { BOOL } from "../../logic/sorts.js";
import { substituter } from "../../logic/substitution.js";
import { newVariable, type Term, type Variable } from "../../logic/terms.js";
import { foldTerm } from "../../logic/traversal.js";

export interface Combination extends Automaton {
  /** A state and its copy in the complement, where the combination has both. */
  readonly opposites: readonly (readonly [Variable, Variable])[];
}

export function combine(language: Language): Combination {
  const first = firstAutomatonOf(language);
  if (language.kind === "automaton") return { ...first, opposites: [] };

  // Equal states accept the same words, so each automaton is needed at most once with each sign.
  const [plain, complemented] = [0, 1].map(() => new Map<Automaton, Automaton>());
  const initialOf = (part: Language, isComplemented: boolean): Term => {
    if (part.kind === "automaton") {
      const make = (): Automaton => copyOf(part.automaton, isComplemented, first);
      return entryOf(isComplemented ? complemented : plain, part.automaton, make).initial;
    }
    if (part.kind === "complement") return initialOf(part.operands[0], !isComplemented);

    const operands = part.operands.map((operand) => initialOf(operand, isComplemented));
    return (part.kind === "union") === isComplemented ? and(operands) : or(operands);
  };

  const initial = initialOf(language, false);
  const parts = [...plain.values(), ...complemented.values()];
  const rulesAt = (event: string): Term[] => parts.flatMap(({ rules }) => rules.get(event)!);
  return {
    ...first,
    initial,
    states: parts.flatMap(({ states }) => states),
    final: new Set(parts.flatMap(({ final }) => [...final])),
    rules: new Map(first.events.map((event) => [event, rulesAt(event)])),
    opposites: [...plain].flatMap(([automaton, { states }]) => {
      const others = complemented.get(automaton)?.states ?? [];
      return others.map((other, index) => [states[index], other] as const);
    }),
  };
}

/**
 * With new states, and over the variables of `model`. The complement has ¬F(¬q…) for each formula
 * F(q…), so a missing rule becomes `true`, and its final states are the others.
 */
function copyOf(automaton: Automaton, isComplemented: boolean, model: Automaton): Automaton {
  const prefix = `${isComplemented ? "not." : ""}${automaton.name}.`;
  const states = automaton.states.map(({ name }) => newVariable(prefix + name, BOOL));
  const signed = (formula: Term): Term => (isComplemented ? not(formula) : formula);

  const renaming = new Map(automaton.states.map((state, index) => [state, signed(states[index])]));
  automaton.variables.forEach((variable, index) => {
    const position = model.variables.findIndex(({ name }) => name === variable.name);
    renaming.set(variable, model.variables[position]);
    renaming.set(automaton.old[index], model.old[position]);
  });

  const rename = substituter(renaming);
  const copy = (formula: Term): Term => signed(foldTerm(rename(formula), rebuild));
  const isFinal = (index: number): boolean => automaton.final.has(automaton.states[index]);
  return {
    ...model,
    states,
    initial: copy(automaton.initial),
    final: new Set(states.filter((_, index) => isFinal(index) !== isComplemented)),
    rules: new Map([...automaton.rules].map(([event, rules]) => [event, rules.map(copy)])),
  };
}
