// Random formulas for the two sides of an interpolation problem. A side has constants of its own,
// which end in its mark.
import { Random } from "../support/random.js";
import { answer } from "../support/scripts.js";

export interface Theory {
  readonly declarations: string;
  side(random: Random, mark: "1" | "2"): string;
}

function declare(sort: string, names: string) {
  return names.replace(/\w+/g, (name) => `(declare-const ${name} ${sort})`);
}

function conjunction(random: Random, atom: () => string) {
  const literal = () => (random.chance(0.25) ? `(not ${atom()})` : atom());
  const fact = () => (random.chance(0.1) ? `(or ${literal()} ${literal()})` : literal());
  return `(and ${random.several(2, 4, fact).join(" ")})`;
}

function collections(kind: "set" | "bag"): Theory {
  const isSet = kind === "set";
  const operators = isSet
    ? ["set.union", "set.inter", "set.minus"]
    : ["bag.union_disjoint", "bag.union_max", "bag.inter_min", "bag.difference_subtract"];

  const side = (random: Random, mark: string) => {
    const leaf = () => random.pick(["S", "T", `U${mark}`]);
    const element = () => random.pick(["x", "x", `k${mark}`, `k${mark}`, "1"]);
    const single = () => (isSet ? `(set.singleton ${element()})` : `(bag ${element()} 1)`);
    const part = () => (random.chance(0.4) ? single() : leaf());
    const term = () =>
      random.chance(0.4) ? `(${random.pick(operators)} ${leaf()} ${part()})` : leaf();
    const size = () => `(${kind}.card ${leaf()})`;
    const number = () => random.pick([size, size, element, () => `(+ ${size()} 1)`, () => "2"])();

    return conjunction(random, () => {
      return random.pick([
        () => `(= ${leaf()} ${term()})`,
        () => `(${isSet ? "set.subset" : "bag.subbag"} ${term()} ${term()})`,
        () => `(${kind}.member ${element()} ${term()})`,
        () => `(${random.pick(["<", "<=", "="])} ${size()} ${number()})`,
        () => `(${random.pick(["<", "<="])} ${part()} ${part()})`,
      ])();
    });
  };
  const sort = isSet ? "(Set Int)" : "(Bag Int)";
  return { declarations: declare(sort, "S T U1 U2") + declare("Int", "x k1 k2"), side };
}

const strings: Theory = {
  declarations: declare("String", "s t u1 u2"),

  side(random, mark) {
    const word = () => random.pick(['"a"', '"b"', '"ab"', '"ba"']);
    const language = () => {
      const [first, second] = [`(str.to_re ${word()})`, `(str.to_re ${word()})`];
      return random.pick([
        `(re.* ${first})`,
        `(re.+ ${first})`,
        `(re.++ (re.* ${first}) ${second})`,
        `(re.++ ${first} re.all)`,
      ]);
    };

    return conjunction(random, () => {
      const [first, second, third] = random.shuffled(["s", "t", `u${mark}`]);
      return random.pick([
        `(= ${first} (str.++ ${word()} ${second}))`,
        `(= ${first} (str.++ ${second} ${random.pick([word(), third])}))`,
        `(${random.pick(["str.prefixof", "str.suffixof"])} ${word()} ${first})`,
        `(str.contains ${first} ${word()})`,
        `(str.in_re ${first} ${language()})`,
        `(< (str.len ${first}) ${random.pick(["2", `(str.len ${second})`])})`,
      ]);
    });
  },
};

const heaps: Theory = {
  declarations: `
    (declare-sort Loc 0)
    (declare-datatypes ((Node 0)) (((node (next Loc)))))
    (declare-heap (Loc Node))
    (define-fun-rec ls ((a Loc) (b Loc)) Bool
      (or (and (= a b) sep.emp)
          (exists ((c Loc)) (and (distinct a b) (sep (pto a (node c)) (ls c b))))))
    (define-fun-rec seg ((a Loc) (b Loc) (n Int)) Bool
      (or (and (= a b) (= n 0) sep.emp)
          (exists ((c Loc)) (and (> n 0) (sep (pto a (node c)) (seg c b (- n 1)))))))
    (define-fun null () Loc (as sep.nil Loc))
    ${declare("Loc", "x y p1 q1 p2")}`,

  side(random, mark) {
    if (mark === "2") {
      const start = random.pick(["x", "p2"]);
      const claim = random.pick([
        `(ls ${start} null)`,
        `(sep (ls ${start} y) (ls y null))`,
        `(exists ((c Loc)) (sep (pto ${start} (node c)) true))`,
        `(exists ((c Loc)) (sep (pto ${start} (node c)) (ls c null)))`,
        `(exists ((n Int)) (and (> n 0) (seg ${start} null n)))`,
        `(distinct ${start} ${random.pick(["y", "null"])})`,
      ]);
      return `(not (=> (= p2 x) ${claim}))`;
    }

    const stops = ["x", ...random.shuffled(["y", "p1", "q1"]).slice(random.integer(0, 2)), "null"];
    const atoms = stops.slice(1).map((to, at) => {
      const cell = `(pto ${stops[at]} (node ${to}))`;
      return random.pick([cell, cell, `(ls ${stops[at]} ${to})`, `(seg ${stops[at]} ${to} 1)`]);
    });
    const fact = random.pick(["true", "(distinct x p1)", "(distinct y null)"]);
    return `(and ${fact} (sep ${random.shuffled(atoms).join(" ")}))`;
  },
};

export const THEORIES = { sets: collections("set"), bags: collections("bag"), strings, heaps };

export const asserted = (...formulas) => formulas.map((formula) => `(assert ${formula})`).join("");

/** Two satisfiable formulas that contradict each other. */
export async function pairOf({ declarations, side }, seed) {
  const random = new Random(seed);
  const decide = (...formulas) => answer(declarations + asserted(...formulas), { timeout: 1000 });
  const sides = { 1: [], 2: [] };

  for (;;) {
    for (const [mark, other] of ["12", "21"]) {
      const formula = side(random, mark);
      if ((await decide(formula)) !== "sat") continue;

      sides[mark].push(formula);
      for (const partner of sides[other].slice(-4)) {
        if ((await decide(formula, partner)) === "unsat")
          return mark === "1" ? [formula, partner] : [partner, formula];
      }
    }
  }
}
