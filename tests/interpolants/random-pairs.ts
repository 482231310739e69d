// Random unsatisfiable pairs, and a check of their interpolants that uses only `check-sat`.
import { Random } from "../support/random.js";
import { answer, responses } from "../support/scripts.js";

/**
 * For each sort, the shapes of its terms, in which `<Sort>` is a hole and `@` is the side's own letter.
 * A sort with a count has that many shared constants, and two for each side.
 */
export interface Theory {
  preamble?: string;
  /** Declared once for each side. */
  own?: string;
  constants: Record<string, number>;
  shapes: Record<string, string[]>;
}

const ORDER = (sort) =>
  ["<", "<=", "=", "=", "distinct"].map((one) => `(${one} <${sort}> <${sort}>)`);
const EQUALITY = (sort) => ["=", "=", "distinct"].map((one) => `(${one} <${sort}> <${sort}>)`);
const SUMS = ["0", "1", "(+ <Int> 1)", "(+ <Int> <Int>)", "(- <Int> <Int>)"];

export const THEORIES: Record<string, Theory> = {
  integers: {
    constants: { Int: 3 },
    shapes: {
      Bool: ORDER("Int"),
      Int: [...SUMS, "5", "(* 2 <Int>)", "(* 3 <Int>)", "(ite <Bool> <Int> <Int>)"],
    },
  },
  divisibility: {
    constants: { Int: 2 },
    shapes: {
      Bool: [...ORDER("Int"), "((_ divisible 2) <Int>)", "(= (mod <Int> 3) 1)"],
      Int: [...SUMS, "(* 2 <Int>)", "(* 4 <Int>)", "(mod <Int> 4)", "(div <Int> 3)", "(abs <Int>)"],
    },
  },
  reals: {
    constants: { Real: 3 },
    shapes: {
      Bool: ORDER("Real"),
      Real: [
        "0.0",
        "1.5",
        "(+ <Real> <Real>)",
        "(- <Real> <Real>)",
        "(* 2.0 <Real>)",
        "(/ <Real> 3.0)",
      ],
    },
  },
  functions: {
    preamble:
      "(declare-sort U 0) (declare-fun f (U) U) (declare-fun g (U U) U) (declare-fun p (U) Bool)",
    own: "(declare-fun h@ (U) U)",
    constants: { U: 3 },
    shapes: {
      Bool: [...EQUALITY("U"), "(= <U> <U>)", "(p <U>)", "(not (p <U>))"],
      U: ["(f <U>)", "(f <U>)", "(g <U> <U>)", "(h@ <U>)"],
    },
  },
  "functions of integers": {
    preamble: "(declare-fun f (Int) Int)",
    own: "(declare-fun h@ (Int) Int)",
    constants: { Int: 2 },
    shapes: {
      Bool: ORDER("Int"),
      Int: [...SUMS, "(f <Int>)", "(f <Int>)", "(f <Int>)", "(h@ <Int>)"],
    },
  },
  datatypes: {
    preamble: `(declare-datatype Stack ((bottom) (on (top Int) (below Stack))))
      (declare-datatype Colour ((red) (green) (blue)))`,
    constants: { Stack: 2, Int: 1, Colour: 1 },
    shapes: {
      Bool: [
        ...EQUALITY("Stack"),
        ...EQUALITY("Stack"),
        "(< <Int> <Int>)",
        "((_ is on) <Stack>)",
        "(distinct <Colour> <Colour> <Colour>)",
      ],
      Stack: ["bottom", "(on <Int> <Stack>)", "(on <Int> <Stack>)", "(below <Stack>)"],
      Int: ["0", "(+ <Int> 1)", "(top <Stack>)"],
      Colour: ["red"],
    },
  },
  arrays: {
    preamble: "(define-sort Row () (Array Int Int))",
    constants: { Row: 2, Int: 2 },
    shapes: {
      Bool: [...ORDER("Int"), ...EQUALITY("Row")],
      Row: ["(store <Row> <Int> <Int>)"],
      Int: ["0", "(+ <Int> 1)", "(select <Row> <Int>)", "(select <Row> <Int>)"],
    },
  },
};

type Side = "a" | "b";

function constantsOf({ constants }: Theory, sort: string, owner: Side | "s") {
  const count = owner === "s" ? constants[sort] : 2;
  return Array.from({ length: count }, (_, index) => `${owner}${sort}${index}`);
}

function declarationsOf(theory: Theory, owner: Side | "s") {
  const constants = Object.keys(theory.constants).flatMap((sort) =>
    constantsOf(theory, sort, owner).map((name) => `(declare-const ${name} ${sort})`),
  );
  const others = owner === "s" ? theory.preamble : theory.own?.replaceAll("@", owner);
  return `${others ?? ""} ${constants.join(" ")}\n`;
}

function randomFact(theory: Theory, side: Side, random: Random) {
  const term = (sort: string, depth: number) => {
    if (sort !== "Bool" && (depth <= 0 || random.chance(0.5))) {
      return random.pick(constantsOf(theory, sort, random.chance(0.6) ? "s" : side));
    }
    const shape = random.pick(theory.shapes[sort]).replaceAll("@", side);
    return shape.replace(/<(\w+)>/g, (_, inner) => term(inner, depth - 1));
  };
  return random.chance(0.25) ? `(or ${term("Bool", 2)} ${term("Bool", 3)})` : term("Bool", 3);
}

/** Both sides grow in turn, and stay satisfiable, until they contradict each other. */
export async function randomPair(theory: Theory, seed: number, options = {}) {
  const random = new Random(seed);
  const declarations = (["s", "a", "b"] as const)
    .map((one) => declarationsOf(theory, one))
    .join("");
  const check = (facts) => answer(`${declarations} (assert (and ${facts.join(" ")}))`, options);

  for (;;) {
    const sides = { a: ["true"], b: ["true"] };
    for (let round = 0; round < 8; round++) {
      const side = round % 2 === 0 ? "a" : "b";
      const facts = [
        ...sides[side],
        ...random.several(1, 3, () => randomFact(theory, side, random)),
      ];
      if ((await check(facts)) !== "sat") continue;

      sides[side] = facts;
      if (round === 0 || (await check([...sides.a, ...sides.b])) !== "unsat") continue;
      return {
        declarations,
        left: `(and ${sides.a.join(" ")})`,
        right: `(and ${sides.b.join(" ")})`,
      };
    }
  }
}

/** The response, and what the two entailments come to with only the shared symbols declared for it. */
export async function interpolateAndCheck(theory: Theory, pair, options = {}) {
  const { declarations, left, right } = pair;
  const script = `${declarations} (assert ${left}) (get-interpolant I (not ${right}))`;
  const [printed] = await responses(script, options);
  if (printed === "fail") return { script, printed, answers: [] };

  const answers = await responses(
    `${declarationsOf(theory, "s")} ${printed} ${declarationsOf(theory, "a")} ${declarationsOf(theory, "b")}
     (check-sat-assuming (${left} (not I))) (check-sat-assuming (${right} I))`,
    options,
  );
  return { script, printed, answers };
}
