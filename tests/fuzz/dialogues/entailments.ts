// Makes commands for verifiers out of any random entailment, so that each meets every kind of atom.
import type { Random } from "../../support/random.js";
import { constantsIn, exists, isHeaded, opened, read, renamed, wordsIn } from "./syntax.js";

export interface Entailment {
  declarations: unknown[];
  left;
  right;
}

/** The last assertion is the denied right side. */
export function entailmentOf(script: string): Entailment {
  const commands = read(script);
  const formulas = commands.filter(([name]) => name === "assert").map(([, formula]) => formula);
  const last = formulas.pop();

  return {
    declarations: commands.filter(([name]) => name !== "assert"),
    left: formulas.length === 1 ? formulas[0] : ["and", "true", ...formulas],
    right: isHeaded(last, "not") ? last[1] : ["not", last],
  };
}

function constantsOf({ declarations }: Entailment, formula) {
  return constantsIn(declarations).filter(([name]) => wordsIn(formula).includes(name));
}

function someOf(random: Random, items, probability: number) {
  return items.filter(() => random.chance(probability));
}

/** Changes the operands of each outermost `sep`. `true` is left out of them first. */
function withAtoms(formula, change) {
  if (isHeaded(formula, "exists")) return exists(formula[1], withAtoms(formula[2], change));
  if (isHeaded(formula, "sep")) {
    return ["sep", "sep.emp", ...change(formula.slice(1).filter((atom) => atom !== "true"))];
  }
  if (!isHeaded(formula, "and", "or")) return formula;
  return [formula[0], ...formula.slice(1).map((part) => withAtoms(part, change))];
}

const withFewerAtoms = (random: Random, formula) =>
  withAtoms(formula, (atoms) => someOf(random, atoms, 0.7));

/** A part of one of the sides, in which a constant may have become something to be found. */
function randomPart(random: Random, entailment: Entailment) {
  const side = random.chance(0.7) ? entailment.right : entailment.left;
  const [variables, part] = opened(withFewerAtoms(random, side));

  // For an index of the 2014 dialect, a frame has a plain set or no parameter at all.
  const constant = random.pick(
    constantsOf(entailment, part).filter(([, sort]) => sort !== "SetLoc"),
  );
  if (constant === undefined || random.chance(0.5)) return [variables, part];

  const [name, sort] = constant;
  return [[...variables, ["found", sort]], renamed(part, new Map([[name, "found"]]))];
}

/** The formula with the constants of one sort permuted. */
function permuted(random: Random, { declarations }: Entailment, formula) {
  const constants = constantsIn(declarations);
  const [, sort] = random.pick(constants);
  const names = constants.filter(([, own]) => String(own) === String(sort)).map(([name]) => name);
  const others = random.chance(0.5) ? random.shuffled(names) : names;
  return renamed(formula, new Map(names.map((name, at) => [name, others[at]])));
}

function lemmas(random: Random, entailment: Entailment, command: string) {
  const { left, right } = entailment;
  const variables = someOf(random, constantsOf(entailment, [left, right]), 0.8);
  const [given, wanted] = permuted(random, entailment, [left, right]);
  const beside = random.pick(["sep.emp", "sep.emp", permuted(random, entailment, right)]);
  const other = permuted(random, entailment, wanted);

  return [
    ["push"],
    [command, "lemma", variables, left, right],
    ["check-entail", ["sep", given, beside], ["sep", other, beside]],
    ["get-frame", "F!", given, withFewerAtoms(random, wanted)],
    ["pop"],
    ["check-entail", given, wanted],
  ];
}

/** The commands that follow the declarations. */
export const USES: Record<string, (random: Random, entailment: Entailment) => unknown[]> = {
  entailments(random, { left, right }) {
    // The command sees the facts among these assertions, and must not see the heap.
    const context = isHeaded(left, "and") ? someOf(random, left.slice(1), 0.5) : [];
    const rest = context.length > 0 ? left.filter((one) => one !== context[0]) : left;
    return [...context.map((formula) => ["assert", formula]), ["check-entail", rest, right]];
  },

  frames(random, entailment) {
    const join = random.chance(0.15) ? [":join", "wsep"] : [];
    const wanted = exists(...randomPart(random, entailment));
    return [["get-frame", "F!", entailment.left, wanted, ...join], ["get-frame-next"]];
  },

  borrows(random, entailment) {
    const [variables, part] = randomPart(random, entailment);
    const atoms = isHeaded(part, "sep") ? part.slice(1) : [part];
    const marked = atoms.map((atom) => (random.chance(0.7) ? ["borrow", atom] : atom));
    const wanted = exists(variables, ["sep", "sep.emp", ...marked]);

    if (random.chance(0.75)) return [["get-frame", "F!", entailment.left, wanted]];
    return [["get-biabduct", "M!", "F!", withFewerAtoms(random, entailment.left), wanted]];
  },

  abduction(random, entailment) {
    const wanted = exists(...randomPart(random, entailment));
    return [["get-biabduct", "M!", "F!", withFewerAtoms(random, entailment.left), wanted]];
  },

  consequences(random, entailment) {
    const state = random.pick([entailment.left, entailment.left, entailment.right]);
    const constants = random.shuffled(constantsOf(entailment, state));
    const hidden = constants.splice(0, random.integer(0, 2));
    return [["get-pure", "I!", someOf(random, constants, 0.6), exists(hidden, state)]];
  },

  joins(random, entailment) {
    const { left, right } = entailment;
    const other = random.pick([right, withFewerAtoms(random, left)]);
    const states = random.shuffled([left, permuted(random, entailment, other)]);
    return [["get-join", "J!", someOf(random, constantsOf(entailment, states), 0.75), ...states]];
  },

  lemmas: (random, entailment) => lemmas(random, entailment, "prove-lemma"),
  assumptions: (random, entailment) => lemmas(random, entailment, "assume-lemma"),

  interpolants(random, entailment) {
    const goal = exists(...randomPart(random, entailment));
    return [
      ["assert", entailment.left],
      ["get-interpolant", "I!", random.pick([entailment.right, ["sep", goal, "true"]])],
      ["get-interpolant-next"],
    ];
  },
};
