// The rules of blocks and ranges, in proofs that are written by hand and then corrupted.
import { expect, test } from "vitest";
import { findProof, readProof } from "../../src/evidence/proof/text/reader.js";
import { writeProof } from "../../src/evidence/proof/text/writer.js";
import { printSExpression } from "../../src/logic/s-expression.js";
import { queryOf, responses } from "../support/scripts.js";
import { checkerOf } from "./replay.js";

const PREAMBLE = "(declare-heap (Int Int)) (declare-const a Int) (declare-const b Int)";
const script = (left, right) => `${PREAMBLE} (assert ${left}) (assert (not ${right}))`;

function check([left, right, steps], version = 2) {
  const proof = `(proof :version ${version} (variables (j Int) (k Int) (w Int)) (case ${steps}))`;
  return checkerOf(script(left, right))(proof);
}

const each = (guard, body = "(pto i 0)") => `(sep.each ((i Int)) ${guard} ${body})`;
const span = (low, high, body?) => each(`(and (<= ${low} i) (< i ${high}))`, body);
const ANY = "(exists ((v Int)) (pto i v))";

const DIVIDE = [
  span(1, 9),
  `(sep ${span(1, 5)} ${span(5, 9)})`,
  "(divide 0 (names j) (pure (< j 5))) (close 0 (atoms 1 2))",
];
const DROP = [span("a", "a"), "sep.emp", "(drop 0) (close 0)"];
const PICK = [
  span(1, 9),
  "(sep (pto 8 0) true)",
  `(pick 0 ${span(1, 9)} (terms 8) (case (close 0 (atoms 2 1))))`,
];
const WRAP = [
  "(pto 3 0)",
  span(3, 4),
  `(wrap ${span(3, 4)} 0 (terms 3) (atoms 0)) (close 0 (atoms 1))`,
];
const RECAST = [
  `(and (< a b) ${span("a", "b", ANY)})`,
  "(blk a b)",
  "(recast 0 (blk a b)) (close 0 (atoms 1))",
];

const SHIFTED = span(0, 4, "(pto (+ i 5) 0)");
const MEMBER = "(case (close 0 (terms 0) (atoms 0)))";
const GATHER = [
  `(sep ${span(1, 5)} ${SHIFTED})`,
  span(1, 9, ANY),
  `(gather ${span(1, 9, ANY)} (names k)
     (image 0 ${span(1, 5)} (names j) (forth j) (back k) ${MEMBER})
     (image 1 ${SHIFTED} (names j) (forth (+ j 5)) (back (- k 5)) ${MEMBER}))
   (close 0 (atoms 2))`,
];

const altered = (proof, from, to) => proof.map((text) => text.replaceAll(from, to));

test.each(Object.entries({ DIVIDE, DROP, PICK, WRAP, RECAST, GATHER }))(
  "%s is accepted, but not as version 1",
  async (_, proof) => {
    expect(await check(proof)).toBe("accepted");
    expect(await check(proof, 1)).not.toBe("accepted");
  },
);

// prettier-ignore
test.each([
  ["the halves meet elsewhere", altered(DIVIDE, "(< j 5)", "(<= j 5)"), /does not follow/],
  ["the condition reads the heap", altered(DIVIDE, "(< j 5)", "(pto j 0)"), /speaks of the heap/],
  ["a cell is divided", ["(pto a 0)", ...DIVIDE.slice(1)], /sep.each is expected/],
  ["a dropped range has a member", altered(DROP, "(< i a)", "(<= i a)"), /does not follow/],
  ["the index is past the end", altered(PICK, "8", "9"), /does not follow/],
  ["the picked range is another", [span(1, 8), ...PICK.slice(1)], /does not follow/],
  ["a picked member stays in the range", [PICK[0], `(sep (pto 8 0) ${PICK[0]})`, PICK[2]], /does not follow/],
  ["a case of the body is skipped", altered(PICK, "(pto i 0)", "(or (pto i 0) (pto i 1))"), /number of cases/],
  ["a wrapped range has two members", altered(WRAP, "(< i 4)", "(< i 5)"), /does not follow/],
  ["a wrapped range has none", altered(WRAP, "(< i 4)", "(< i 3)"), /does not follow/],
  ["the wrapped cell is another", altered(WRAP, "(pto 3 0)", "(pto 3 1)"), /does not follow/],
  ["a block may be empty", altered(RECAST, "(< a b)", "(<= a b)"), /does not follow/],
  ["a block is longer than its range", altered(RECAST, "(blk a b)", "(blk a (+ b 1))"), /does not follow/],
  ["a block gets known contents", ["(blk a b)", span("a", "b"), `(recast 0 ${span("a", "b")}) (close 0 (atoms 1))`], /any contents/],
  ["the images leave a gap", altered(GATHER, "(< i 9)", "(< i 10)"), /does not follow/],
  ["an image reaches beyond", altered(GATHER, "(< i 9)", "(< i 8)"), /does not follow/],
  ["the images overlap", altered(GATHER, "(< i 5)", "(< i 6)"), /does not follow/],
  ["back does not undo forth", altered(GATHER, "(- k 5)", "(- k 4)"), /does not follow/],
  ["an atom is gathered twice", altered(GATHER, "(image 1", "(image 0"), /no atom 0/],
  ["a member has other contents", altered(GATHER, "(terms 0)", "(terms 1)"), /does not follow/],
  ["a member uses an atom outside it", altered(GATHER, "(atoms 0)", "(atoms 1)"), /no atom 1/],
  ["the members are not proved", altered(GATHER, MEMBER, ""), /number of cases/],
])("refused if %s", async (_, proof, cause) => {
  expect(await check(proof)).toMatch(cause);
});

test("two members cannot go to one index", async () => {
  const [many, one] = [span(1, 3, "(pto (* 2 i) 0)"), span(1, 2, "true")];
  const image = `(image 0 ${many} (names j) (forth 1) (back 1) (case (close 0 (atoms 0))))`;
  const steps = `(gather ${one} (names k) ${image}) (close 0 (atoms 1))`;
  expect(await check([many, one, steps])).toMatch(/does not follow/);
});

test("a printed proof about an array predicate is accepted", async () => {
  const cells = `(define-fun-rec blk ((p Int) (n Int)) Bool (or (and (= n 0) sep.emp)
    (exists ((v Int)) (and (> n 0) (sep (pto p v) (blk (+ p 1) (- n 1)))))))`;
  const problem = `${PREAMBLE} ${cells} (assert (sep (blk a 500) (pto (+ a 500) b) (blk (+ a 501) 523)))
    (assert (not (sep (blk a 1000) (blk (+ a 1000) 24))))`;

  const printed = await responses(
    `(set-option :produce-proofs true) ${problem} (check-sat) (get-proof)`,
  );
  expect(printed[0]).toBe("unsat");
  expect(await checkerOf(problem)(printed.slice(1).join("\n"))).toBe("accepted");
});

test.each([
  ["a term", (formula) => formula],
  ["a quantified formula", (formula) => `(forall ((q Int)) (wand (pto q q) ${formula}))`],
])("two ranges with one large body are printed and read back in %s", async (_, within) => {
  const problem = `(declare-heap (Int Int)) (declare-const a Int) (declare-const b Int)
    (define-fun all ((n Int)) Bool
      (sep.each ((i Int)) (< 0 i n) (pto i (+ (* 2 i) (* 3 i) (* 4 i) (* 5 i) (* 6 i)))))
    (assert (sep (all a) (all b))) (assert (not ${within("(sep (all a) (all b) true)")}))`;
  const { assertions, layers } = queryOf(problem);
  const cases = [{ variables: [], derivation: { rule: "absurd" } }];

  const proof = { opaque: assertions, invariants: [], lemmas: [], cases };
  const text = printSExpression(writeProof(proof, assertions, layers));
  expect(readProof(findProof(text), assertions, layers).opaque).toHaveLength(2);
});
