// Random predicate systems and overlaid formulas.
import type { Random } from "../support/random.js";

const NIL = "(as nil Loc)";
export const PRELUDE = `
(declare-sort Loc 0)
(declare-datatypes ((Red 0) (Blue 0)) (((red (red.next Loc))) ((blue (blue.next Loc)))))
(declare-heap (Loc Red) (Loc Blue))
(declare-const a Loc) (declare-const b Loc) (declare-const c Loc)`;

export interface Flavour {
  /** The names of the set parameters, and of the integer ones. */
  sets: string[];
  integers: string[];
  /** Whether rules may have what the reduction drops: members that dangle, and guards. */
  isWild?: boolean;
}

const union = (sets) =>
  sets.length < 2 ? (sets[0] ?? "(as set.empty (Set Loc))") : `(set.union ${sets.join(" ")})`;
const numeral = (value) => (value < 0 ? `(- ${-value})` : `${value}`);

function comparison(random: Random, places) {
  const [left, right] = random.shuffled(places);
  return `(${random.pick(["=", "distinct", "distinct"])} ${left} ${right})`;
}

function randomRule(random: Random, flavour: Flavour, layer, callees) {
  const places = ["x", "y", "u", "v", NIL];
  const addresses = random.chance(0.75) ? [random.pick(["x", "x", "x", "y", "u"])] : [];
  if (random.chance(0.15)) addresses.push(random.pick(["u", "v"]));

  const colour = () => (random.chance(0.9) ? layer : random.pick(["red", "blue"]));
  const cells = addresses.map((address) => `(pto ${address} (${colour()} ${random.pick(places)}))`);
  const calls = callees.map((callee, index) => {
    const first = random.pick([["u", "v"][index], ["u", "v"][index], ...places]);
    const second = random.pick(["y", "y", "y", "y", "y", ...places]);
    const others = [...flavour.sets, ...flavour.integers].map((name) => name + index);
    return `(${callee} ${first} ${second} ${others.join(" ")})`;
  });

  const pure = random.several(0, 2, () => comparison(random, places));
  if (random.chance(0.1))
    pure.push(`(or ${comparison(random, places)} ${comparison(random, places)})`);

  for (const set of flavour.sets) {
    const members = addresses.filter(() => random.chance(0.8));
    if (flavour.isWild && random.chance(0.2)) members.push(random.pick(places));
    const inner = callees.flatMap((_, index) =>
      random.chance(0.85) ? random.pick(flavour.sets) + index : [],
    );
    pure.push(
      `(= ${set} ${union([...members.map((member) => `(set.singleton ${member})`), ...inner])})`,
    );
    if (flavour.isWild && inner.length > 0 && random.chance(0.2)) {
      pure.push(`(not (set.member ${random.pick(places)} ${inner[0]}))`);
    }
  }
  for (const equation of integerConstraints(random, flavour, callees)) pure.push(equation);

  const bound = callees.flatMap((_, index) => [
    ...flavour.sets.map((name) => `(${name}${index} (Set Loc))`),
    ...flavour.integers.map((name) => `(${name}${index} Int)`),
  ]);
  const spatial = `(sep sep.emp ${[...cells, ...calls].join(" ")})`;
  return `(exists ((u Loc) (v Loc) ${bound.join(" ")}) (and ${pure.join(" ")} ${spatial}))`;
}

/** Each parameter is a sum over the calls, or with two of them, perhaps only their difference is. */
function integerConstraints(random: Random, { integers, isWild }: Flavour, callees) {
  const step = () => numeral(random.integer(-1, 2));
  if (integers.length === 2 && callees.length === 0 && random.chance(0.7)) {
    return [`(= ${integers[0]} (+ ${integers[1]} ${step()}))`];
  }

  return integers.flatMap((name) => {
    const factor = () => (isWild && random.chance(0.2) ? random.pick(["2", "(- 1)", "0"]) : "1");
    const inner = callees.map((_, index) => `(* ${factor()} ${name}${index})`);
    const equation = `(= ${name} (+ 0 ${step()} ${inner.join(" ")}))`;
    const guard = `(${random.pick(["<", "<=", ">", ">=", "distinct"])} ${name} ${step()})`;
    return isWild && random.chance(0.4) ? [equation, guard] : [equation];
  });
}

/** Two predicates, p0 and p1, that may call each other. Each keeps mostly to one layer. */
function randomSystem(random: Random, flavour: Flavour) {
  const parameters = [
    "(x Loc) (y Loc)",
    ...flavour.sets.map((name) => `(${name} (Set Loc))`),
    ...flavour.integers.map((name) => `(${name} Int)`),
  ].join(" ");

  const bodies = ["red", "blue"].map((layer, own) => {
    const callee = () => `p${random.chance(0.8) ? own : 1 - own}`;
    const rules = random.several(2, 3, (index) => {
      const count = index === 0 ? 0 : random.pick([1, 1, 1, 2, 0]);
      return randomRule(random, flavour, layer, Array.from({ length: count }, callee));
    });
    return `(or ${rules.join("\n    ")})`;
  });

  return `(define-funs-rec ((p0 (${parameters}) Bool) (p1 (${parameters}) Bool))
  (${bodies.join("\n")}))`;
}

/** Declarations and assertions about the predicates of `randomSystem`. */
function randomQuery(random: Random, flavour: Flavour, hasIndex = false) {
  const places = ["a", "b", "c", "a", "b", "c", NIL];
  const sets = flavour.sets.length > 0 || hasIndex ? ["A", "B"] : [];
  const integers = flavour.integers.length > 0 ? ["i", "j"] : [];

  const atom = () => {
    if (random.chance(0.05)) return random.pick(["true", "sep.emp"]);
    if (random.chance(0.2)) {
      return `(pto ${random.pick(places)} (${random.pick(["red", "blue"])} ${random.pick(places)}))`;
    }
    const others = [
      ...flavour.sets.map(() => random.pick(sets)),
      ...flavour.integers.map(() => random.pick(integers)),
    ];
    return `(p${random.integer(0, 1)} ${random.pick(places)} ${random.pick(places)} ${others.join(" ")})`;
  };
  const formula = (size) => {
    const connective = random.pick(["sep", "wsep", "wsep", "or"]);
    const inner =
      size === 1
        ? atom()
        : `(${connective} ${random.shuffled([formula(1), formula(size - 1)]).join(" ")})`;
    return hasIndex && random.chance(0.4) ? `(index ${random.pick(sets)} ${inner})` : inner;
  };

  const setFact = () =>
    random.pick([
      `(set.member ${random.pick(places)} ${random.pick(sets)})`,
      `(not (set.member ${random.pick(places)} ${random.pick(sets)}))`,
      `(${random.pick(["=", ">="])} (set.card ${random.pick(sets)}) ${random.integer(1, 3)})`,
      `(${random.pick(["=", "distinct", "set.subset"])} A B)`,
    ]);
  const integerFact = () =>
    `(${random.pick(["=", "<", ">"])} i ${random.pick(["j", "0", "1", "2", "3"])})`;

  const assertions = [
    formula(random.integer(1, 3)),
    ...random.several(0, 2, () => comparison(random, ["a", "b", "c", NIL])),
    ...(sets.length > 0 ? random.several(1, 2, setFact) : []),
    ...(integers.length > 0 ? random.several(1, 2, integerFact) : []),
  ];
  return [
    ...sets.map((name) => `(declare-const ${name} (Set Loc))`),
    ...integers.map((name) => `(declare-const ${name} Int)`),
    ...assertions.map((assertion) => `(assert ${assertion})`),
  ].join("\n");
}

export function randomScript(random: Random, flavour: Flavour, hasIndex = false) {
  return [PRELUDE, randomSystem(random, flavour), randomQuery(random, flavour, hasIndex)].join(
    "\n",
  );
}
