import { expect, test } from "vitest";
import { checkerOf } from "../proofs/replay.js";
import { Random, seeds } from "../support/random.js";
import { answer, queryOf, responses } from "../support/scripts.js";
import { hasModelWithShares } from "../support/share-oracle.js";
import { INVALID, VALID } from "./entailments.js";
import { BOUNDS, PREAMBLE } from "./formulas.js";
import { denial, FLAT, half, LINKED } from "./preambles.js";

test.each(VALID)("%s is proved, and the printed proof is accepted", async (_, ...parts) => {
  const script = denial(...parts);
  const printed = await responses(`${script} (check-sat) (get-proof)`, { only: ["induction"] });

  expect(printed[0]).toBe("unsat");
  expect(printed[1]).toMatch(/^\(proof :version 3/);
  expect(await checkerOf(script)(printed[1])).toBe("accepted");
});

test.each(INVALID)("%s has a counter-model", async (_, ...parts) => {
  expect(await answer(denial(...parts))).toBe("sat");
});

/** Shares of two cells in two layers, in any nesting that keeps them on a grid of quarters. */
function randomSide(random: Random, depth: number, halvings: number) {
  if (halvings > 0 && random.chance(0.45)) return half(randomSide(random, depth, halvings - 1));
  if (depth === 0 || random.chance(0.15)) {
    return `(pto ${random.pick(["x", "x", "y"])} ${random.pick(["y", "y", "y", "true"])})`;
  }
  const operands = [0, 1].map(() => randomSide(random, depth - 1, halvings));
  return `(${random.pick(["sep", "sep", "wsep"])} ${operands.join(" ")})`;
}

test("what is proved has no counter-model by brute force", async () => {
  let proved = 0;

  for (const seed of seeds(25)) {
    const random = new Random(seed);
    const [left, right] = [1, random.integer(0, 1)].map((depth) => randomSide(random, depth, 1));
    const script = denial(PREAMBLE, left, random.chance(0.5) ? right : `(sep ${right} true)`);
    if ((await answer(script, { only: ["induction"] })) !== "unsat") continue;

    proved++;
    expect(hasModelWithShares(queryOf(script), BOUNDS, 0.5), `seed ${seed}: ${script}`).toBe(false);
  }
  expect(proved).toBeGreaterThan(3);
});

const FRAMES = [
  [
    "reading through a share",
    LINKED,
    "(and (distinct x null) (share p (tree x)))",
    "(exists ((l L) (r L)) (share p (pto x (fork l r))))",
    "(share p (sep (tree l) (tree r)))",
  ],
  [
    "two readers",
    LINKED,
    "(sep (tree x) (cell y))",
    `(sep ${half("(tree x)")} ${half("(tree x)")})`,
    "Bool (pto y",
  ],
  [
    "a writer after two readers",
    LINKED,
    `(sep ${half("(tree x)")} (cell y) ${half("(tree x)")})`,
    "(tree x)",
    "Bool (pto y",
  ],
  [
    "a smaller share",
    LINKED,
    "(and (< 0 q p) (share p (tree x)))",
    "(share q (tree x))",
    "(share (- p q) (tree x))",
  ],
  [
    "a member of an array",
    FLAT,
    "(and (<= a k) (< k b) (share p (array a b)))",
    "(exists ((u Int)) (share p (pto k u)))",
    "(= u (f k))",
  ],
];

test.each(FRAMES)("there is a frame for %s", async (_, preamble, left, right, expected) => {
  const [frame] = await responses(`${preamble} (get-frame F ${left} ${right})`);
  expect(frame).toContain(expected);
});

test("a reader that lends half of its share of the subtrees gets its tree back", async () => {
  const lent = "(sep (share (/ p 2) (tree a)) (share (/ p 2) (tree b)))";
  const opened = "(share p (sep (pto x (fork a b)) (tree a) (tree b)))";
  const [frame] = await responses(`${LINKED} (get-frame F ${opened} ${lent})`);

  const back = `(check-entail (sep F ${lent}) (share p (tree x)))`;
  expect(await responses(`${LINKED} ${frame} ${back}`)).toEqual(["valid"]);
});

test.each([
  [
    LINKED,
    "(and (distinct x null) (share p (tree x)))",
    "(exists ((l L) (r L)) (pto x (fork l r)))",
    /only a share of \(pto x \(fork l r\)\) is held, but it is wanted whole/,
  ],
  [
    FLAT,
    `(and (<= a k) (< k b) ${half("(array a b)")})`,
    "(exists ((u Int)) (pto k u))",
    /only a share of \(pto k u\)/,
  ],
  [LINKED, "(share 0.25 (cell x))", half("(cell x)"), /only a smaller share of \(pto x/],
])("a frame that wants too much says so %#", async (preamble, left, right, reason) => {
  const printed = await responses(
    `${preamble} (get-frame F ${left} ${right}) (get-info :explanation)`,
  );
  expect(printed[0]).toBe("fail");
  expect(printed[1]).toMatch(reason);
});

test.each([
  ["(share 0.25 (tree x))", "(tree x)", "M () Bool (share (/ 3.0 4.0) (tree x))"],
  ["(cell x)", `(sep ${half("(cell x)")} (share p (tree y)))`, "M () Bool (share p (tree y))"],
  ["(share p (tree x))", "(exists ((l L) (r L)) (share p (pto x (fork l r))))", "(distinct x"],
])("abduction finds what %s lacks", async (left, right, expected) => {
  const printed = await responses(`${LINKED} (get-biabduct M F ${left} ${right})`);
  expect(printed.join(" ")).toContain(expected);
});

test("the pure consequence of two shares says that they agree, and not that they are apart", async () => {
  const shares = "(sep (share p (pto x (node a m))) (share q (pto y (node b n))))";
  const [consequence] = await responses(`${LINKED} (get-pure P () ${shares})`);
  const withAlias = (fact) => answer(`${LINKED} ${consequence} (assert (and P (= x y) ${fact}))`);

  expect(await withAlias("(distinct m n)")).toBe("unsat");
  expect(await withAlias("(> (+ p q) 1)")).toBe("unsat");
  expect(await withAlias("true")).toBe("sat");
});
