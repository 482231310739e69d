import { describe, expect, test } from "vitest";
import { viewsPlugin } from "../../src/theories/blocks/views/plugin.js";
import { answerOf } from "../support/plugins.js";
import { queryOf, responses } from "../support/scripts.js";
import { PREAMBLE } from "./entailments.js";

const SETS = ["S", "T", "U", "V"].map((name) => `(declare-const ${name} (Set Int))`).join(" ");

const ARENA = `${PREAMBLE} ${SETS}
  (define-fun chunk ((x Int) (size Int) (link Int)) Bool
    (sep (pto x size) (pto (+ x 1) link) (blk (+ x 2) (+ x size))))
  (define-fun both ((head Int) (F (Set Int))) Bool (and (arena a b F) (sep (free F head 0) true)))
  (define-fun sound ((head Int)) Bool (exists ((F (Set Int))) (both head F)))`;

/** No two free chunks are neighbours, and the free list is doubly linked. */
const COALESCED = `${ARENA}
  (define-fun-rec sparse ((x Int) (was Bool) (y Int) (last Bool) (F (Set Int))) Bool
    (or (and (= x y) (= was last) (= F none) sep.emp)
        (exists ((size Int) (G (Set Int)) (link Int))
          (or (sep (chunk x size (- 1)) (sparse (+ x size) false y last F))
              (and (not was) (>= link 0) (= F (set.insert x G))
                   (sep (chunk x size link) (sparse (+ x size) true y last G)))))))
  (define-fun-rec ring ((x Int) (back Int) (F (Set Int))) Bool
    (or (and (= x 0) (= F none) sep.emp)
        (exists ((link Int) (G (Set Int)))
          (and (distinct x 0) (= F (set.insert x G))
               (sep (pto (+ x 1) link) (pto (+ x 2) back) (ring link x G))))))`;

const RECORDS = `
  (declare-sort L 0) (declare-datatype Node ((node (left L) (right L)))) (declare-heap (L Node))
  (declare-const x L) (declare-const y L) (declare-const S (Set L))
  (define-fun closed () Bool
    (sep.each ((u L)) (set.member u S)
      (exists ((l L) (r L)) (and (set.member l S) (pto u (node l r))))))`;

const around = (chunks, list) =>
  `(and (sep (arena a f S) ${chunks} (arena (+ f 8) b T)) (sep ${list} true))`;
const REST = "(free (set.union S T) h 0)";

/** Each row has a valid entailment, with a hole, and what makes it valid and what makes it a near miss. */
test.each([
  ["take", ARENA, around("(chunk f 8 ?)", REST), "(sound h)", "(- 1)", "h"],
  ["put back", ARENA, around("(chunk f 8 h)", REST), "(sound ?)", "f", "h"],
  ["split", ARENA, around("(chunk f 4 (+ f 4)) (chunk (+ f 4) 4 ?)", REST), "(sound f)", "h", "f"],
  [
    "coalesce",
    ARENA,
    around("(pto f ?) (pto (+ f 1) h) (blk (+ f 2) (+ f 4)) (chunk (+ f 4) 4 n)", REST),
    "(sound f)",
    "8",
    "7",
  ],
  ["bounds", ARENA, "(and (set.member f S) (both h S))", "(<= a f (- b ?))", "3", "4"],
  [
    "predecessor",
    ARENA,
    "(and (set.member f S) ? (both h S))",
    "(exists ((p Int)) (sep (pto (+ p 1) f) true))",
    "(distinct f h)",
    "true",
  ],
  [
    "neighbours",
    COALESCED,
    "(sep (sparse a false f ? S) (chunk f 8 0) (sparse (+ f 8) true b false T))",
    "(sparse a false b false (set.insert f (set.union S T)))",
    "false",
    "true",
  ],
  [
    "back links",
    COALESCED,
    "(and (distinct f 0) (sep (pto (+ f 1) h) (pto (+ f 2) 0) (ring h ? S) true) (arena a b T))",
    "(sep (ring f 0 (set.insert f S)) true)",
    "f",
    "0",
  ],
  [
    "closed graph",
    RECORDS,
    "(and (set.member x S) closed)",
    "(exists ((l L) (r L) (next Node)) (and (sep (pto x (node l r)) true) (sep (pto ? next) true)))",
    "l",
    "r",
  ],
])("%s, and its near miss", async (_, preamble, left, right, valid, nearMiss) => {
  for (const [filling, expected] of [
    [valid, "unsat"],
    [nearMiss, "sat"],
  ]) {
    const script = `${preamble} (assert ${left}) (assert (not ${right}))`.replace("?", filling);
    expect(await answerOf(viewsPlugin, queryOf(script), script), script).toBe(expected);
  }
});

test("disjuncts that share an existential set each get a witness of their own", async () => {
  const script = `${ARENA}
    (assert (and (sep (arena a f S) (arena f b T)) (set.member n S)))
    (assert (not (exists ((F (Set Int)))
      (and (set.member n F) (or (sep (arena a f F) (pto h 0) true) (sep (arena f b F) true))))))`;

  expect(await answerOf(viewsPlugin, queryOf(script), script)).toBe("sat");
});

describe("frames", () => {
  async function afterFrame(wanted, checks) {
    const request = `(get-frame R (and (distinct f 0) (both f S)) (exists ((v Int)) ${wanted}))`;
    const [frame] = await responses(`${ARENA} ${request}`);
    return responses(`${ARENA} ${frame} ${checks}`);
  }

  test("a view that lacks the cell survives a write to it", async () => {
    const check = "(check-entail (exists ((v Int)) (sep (pto f 9) (R v))) (sep (free S f 0) true))";
    expect(await afterFrame("(pto f v)", check)).toEqual(["valid"]);
  });

  test("a single view gives up a cell in the body of a member", async () => {
    const given = "(and (set.member f S) (arena a b S))";
    const [frame] = await responses(
      `${ARENA} (get-frame R ${given} (exists ((v Int)) (pto (+ f 2) v)))`,
    );
    expect(frame).toMatch(/^\(define-fun R .*\(pto \(\+ f 1\) /s);
  });

  test("a cell of both views leaves both, and goes back", async () => {
    const check = (link) =>
      `(check-entail (and (distinct f 0) (sep (pto (+ f 1) ${link}) (R n))) (sound f))`;
    const printed = await afterFrame("(pto (+ f 1) v)", `${check("n")} ${check("f")}`);
    expect(printed).toEqual(["valid", "invalid"]);
  });
});
