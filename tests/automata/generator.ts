// Random automata over one integer, each as text and as a function that runs it.
import { readSExpressions } from "../../src/logic/s-expression.js";
import type { Random } from "../support/random.js";

export const VALUES = [0, 1, 2];
export const EVENTS = ["a", "b"];
const STATES = ["p", "q", "r"];

type Formula = { text: string; holds: (old: number, x: number, states: boolean[]) => boolean };
export type Word = { first: number; steps: [event: string, x: number][] };
export type Language = { text: string; accepts: (word: Word) => boolean };

function atom(random: Random, isRule: boolean): Formula {
  const [state, value] = [random.integer(0, STATES.length - 1), random.pick(VALUES)];
  if (random.chance(0.5)) return { text: STATES[state], holds: (_, __, states) => states[state] };

  const atoms: Formula[] = [
    { text: `(= x ${value})`, holds: (_, x) => x === value },
    { text: `(< x ${value})`, holds: (_, x) => x < value },
    { text: `(distinct (old x) ${value})`, holds: (old) => old !== value },
    { text: "(= x (+ (old x) 1))", holds: (old, x) => x === old + 1 },
    { text: "(not (<= (old x) x))", holds: (old, x) => old > x },
  ];
  return random.pick(isRule ? atoms : atoms.slice(0, 2));
}

function formula(random: Random, depth: number, isRule: boolean): Formula {
  if (depth === 0) return atom(random, isRule);

  const [left, right] = [0, 1].map(() => formula(random, random.integer(0, depth - 1), isRule));
  const isAnd = random.chance(0.6);
  return {
    text: `(${isAnd ? "and" : "or"} ${left.text} ${right.text})`,
    holds: (...at) =>
      isAnd ? left.holds(...at) && right.holds(...at) : left.holds(...at) || right.holds(...at),
  };
}

export function randomAutomaton(random: Random, name: string): Language & { definition: string } {
  const start = formula(random, random.integer(0, 1), false);
  const final = STATES.map((_, index) => index > 0 && random.chance(0.5));
  const rules = EVENTS.map(() => {
    return STATES.map(() => (random.chance(0.8) ? formula(random, 2, true) : undefined));
  });

  const written = EVENTS.flatMap((event, row) => {
    return STATES.map((state, column) => {
      return rules[row][column] ? `(${state} ${event} ${rules[row][column].text})` : "";
    });
  });
  const definition = `(define-automaton ${name} ((x Int)) :events (${EVENTS.join(" ")})
    :states (${STATES.join(" ")}) :initial (and p ${start.text})
    :final (${STATES.filter((_, index) => final[index]).join(" ")}) :rules (${written.join(" ")}))`;

  const accepts = ({ first, steps }: Word) => {
    const values = [first, ...steps.map(([, x]) => x)];
    const truths = steps.reduceRight((later, [event, x], index) => {
      return rules[EVENTS.indexOf(event)].map((rule) => !!rule?.holds(values[index], x, later));
    }, final);
    return truths[0] && start.holds(NaN, first, truths);
  };
  return { text: name, definition, accepts };
}

export function randomLanguage(random: Random, automata: Language[], depth: number): Language {
  if (depth === 0) return random.pick(automata);

  const [left, right] = [0, 1].map(() => {
    return randomLanguage(random, automata, random.integer(0, depth - 1));
  });
  const operations: [string, Language["accepts"]][] = [
    [`(complement ${left.text})`, (word) => !left.accepts(word)],
    [`(union ${left.text} ${right.text})`, (word) => left.accepts(word) || right.accepts(word)],
    [
      `(intersection ${left.text} ${right.text})`,
      (word) => left.accepts(word) && right.accepts(word),
    ],
    [
      `(intersection ${left.text} (complement ${right.text}))`,
      (word) => left.accepts(word) && !right.accepts(word),
    ],
  ];
  const [text, accepts] = random.pick(operations);
  return { text, accepts };
}

export function wordsUpTo(length: number): Word[] {
  const empty = VALUES.map((first) => ({ first, steps: [] }));
  if (length === 0) return empty;

  const letters = EVENTS.flatMap((event) => VALUES.map((x): [string, number] => [event, x]));
  const longer = wordsUpTo(length - 1).flatMap(({ first, steps }) => {
    return letters.map((letter) => ({ first, steps: [...steps, letter] }));
  });
  return [...empty, ...longer];
}

export function readWord(text: string): Word {
  const numberOf = (value) => (typeof value === "string" ? Number(value) : -Number(value[1]));
  const [first, ...steps] = readSExpressions(text)![0];
  return {
    first: numberOf(first[0][1]),
    steps: steps.map(([event, [, x]]) => [event as string, numberOf(x)]),
  };
}
